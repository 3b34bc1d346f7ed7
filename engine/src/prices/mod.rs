//! An instrument's prices: its references, the bands around them, and the day's trades.

mod bands;
mod figures;
mod tape;

pub(crate) use bands::Thresholds;
pub use bands::{Band, Bands, Percent, PercentError, Threshold};
pub(crate) use figures::Average;
pub use figures::{ClosingSource, Figures, Summary};
pub(crate) use tape::{Print, Tape};

use serde::{Deserialize, Serialize};

use crate::{ControlRules, Price, TickTable};

/// The reference prices, which may lie between ticks, and the controls around them.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct References {
    pub(crate) previous_close: Price,
    /// The last trade, else the previous close: the dynamic reference.
    pub(crate) last: Price,
    /// The previous close, then each auction's price.
    fixed: Price,
    /// After an auction with no price, the next continuous trade becomes the static reference.
    pub(crate) awaits_trade: bool,
    /// Where both thresholds are centred while a reservation repeats.
    pub(crate) centre: Option<Price>,
    /// Whether orders have met today.
    pub(crate) traded: bool,
    /// The widths of the entry collar and the static and dynamic thresholds.
    widths: [Percent; 3],
    /// Those that the operator has set for this instrument.
    overrides: [Option<Percent>; 3],
    /// Kept ready, because every order is checked against it.
    pub(crate) collar: Band,
}

impl References {
    pub(crate) fn new(close: Price, rules: &ControlRules) -> Self {
        let mut references = Self {
            previous_close: close,
            last: close,
            fixed: close,
            awaits_trade: false,
            centre: None,
            traded: false,
            widths: [Percent::OFF; 3],
            overrides: [None; 3],
            collar: Band::EVERYTHING,
        };
        references.configure(rules);
        references
    }

    pub(crate) fn configure(&mut self, rules: &ControlRules) {
        let defaults = [rules.entry_collar, rules.static_threshold, rules.dynamic_threshold];
        self.widths = std::array::from_fn(|at| self.overrides[at].unwrap_or(defaults[at]));
        self.set_static(self.fixed);
    }

    /// Overrides the `nth` width, counting the collar and then the two thresholds.
    pub(crate) fn set_width(&mut self, nth: usize, width: Option<Percent>, rules: &ControlRules) {
        self.overrides[nth] = width;
        self.configure(rules);
    }

    pub(crate) fn set_close(&mut self, close: Price) {
        (self.previous_close, self.last, self.awaits_trade, self.centre) =
            (close, close, false, None);
        self.set_static(close);
    }

    pub(crate) fn set_static(&mut self, price: Price) {
        self.fixed = price;
        self.collar = self.widths[0].around(price).unwrap_or(Band::EVERYTHING);
    }

    /// Whether every price is one that an order could have.
    pub(crate) fn are_in_range(&self) -> bool {
        let Self { previous_close, last, fixed, centre, collar: Band { low, high }, .. } = *self;
        [previous_close, last, fixed, low, high].into_iter().chain(centre).all(Price::is_in_range)
    }

    pub(crate) fn fixed(&self) -> Price {
        self.fixed
    }

    pub(crate) fn static_width(&self) -> Percent {
        self.widths[1]
    }

    #[inline]
    pub(crate) fn thresholds(&self) -> Thresholds {
        Thresholds {
            fixed: self.widths[1].around(self.centre.unwrap_or(self.fixed)),
            dynamic: self.widths[2].around(self.centre.unwrap_or(self.last)),
        }
    }

    /// The bands as the public sees them: from the lowest valid price inside to the highest.
    pub(crate) fn bands(&self, ticks: &TickTable) -> Bands {
        let on_ticks = |band: Band| Band {
            low: ticks.round_toward(band.low, band.high),
            high: ticks.round_toward(band.high, band.low),
        };
        let Thresholds { fixed, dynamic } = self.thresholds();
        let entry = self.widths[0].around(self.fixed);
        Bands {
            entry: entry.map(on_ticks),
            fixed: fixed.map(on_ticks),
            dynamic: dynamic.map(on_ticks),
        }
    }
}
