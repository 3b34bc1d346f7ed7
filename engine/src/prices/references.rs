//! An instrument's reference prices, and the controls that follow them.

use serde::{Deserialize, Serialize};

use super::bands::Thresholds;
use crate::matching::{Desk, Lane};
use crate::{
    Band, Bands, ControlRules, Instrument, Margin, Percent, Price, PriceRules, Rulebook, TickTable,
};

/// A control whose width is a [`Percent`]. The numbers are positions in a stored engine.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Width {
    Collar = 0,
    Static = 1,
    Dynamic = 2,
}

/// The reference prices, which may lie between ticks, and the controls around them.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct References {
    pub(crate) previous_close: Price,
    /// The last trade, else the previous close: the dynamic reference.
    pub(crate) last: Price,
    /// The previous close, then each auction's price, or the last price as each period begins.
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
    /// The margins of the reasonable and the trading range, with the prices' decimals.
    ranges: Option<([Margin; 2], u8)>,
    /// Every price that the rulebook allows.
    pub(crate) allowed: Band,
    /// The limits that an order may have.
    pub(crate) collar: Band,
    #[serde(skip)]
    pub(crate) lane: Lane,
    /// Each band as it last was, and that on ticks, since rounding is slow.
    #[serde(skip)]
    rounded: [(Option<Band>, Option<Band>); 4],
    /// Whether the trading range has moved since the book was last checked against it.
    #[serde(skip)]
    pub(crate) range_has_moved: bool,
}

impl References {
    pub(crate) fn new(close: Price) -> Self {
        let allowed = PriceRules::default().allowed();
        Self {
            previous_close: close,
            last: close,
            fixed: close,
            awaits_trade: false,
            centre: None,
            traded: false,
            widths: [Percent::OFF; 3],
            overrides: [None; 3],
            ranges: None,
            allowed,
            collar: allowed,
            lane: Lane::default(),
            rounded: Default::default(),
            range_has_moved: false,
        }
    }

    pub(crate) fn configure(&mut self, desk: &Desk, instrument: &Instrument) {
        let Instrument { reasonable_range, trading_range, .. } = *instrument;
        (self.allowed, self.rounded) = (desk.prices.allowed(), Default::default());
        self.ranges = desk.ranges.map(|rules| {
            let margins = [
                reasonable_range.unwrap_or(rules.reasonable),
                trading_range.unwrap_or(rules.trading),
            ];
            (margins, desk.price_decimals)
        });
        self.apply_widths(&desk.controls);
    }

    fn apply_widths(&mut self, rules: &ControlRules) {
        let defaults = [rules.entry_collar, rules.static_threshold, rules.dynamic_threshold];
        self.widths = std::array::from_fn(|at| self.overrides[at].unwrap_or(defaults[at]));
        self.set_static(self.fixed);
    }

    /// Overrides a width, or with none goes back to the rulebook's.
    pub(crate) fn set_width(&mut self, which: Width, width: Option<Percent>, rules: &ControlRules) {
        self.overrides[which as usize] = width;
        self.apply_widths(rules);
    }

    pub(crate) fn set_close(&mut self, close: Price) {
        (self.previous_close, self.last, self.awaits_trade, self.centre) =
            (close, close, false, None);
        self.set_static(close);
    }

    pub(crate) fn set_static(&mut self, price: Price) {
        self.fixed = price;
        let narrower = [self.widths[Width::Collar as usize].around(price), self.range(1)]
            .into_iter()
            .flatten();
        self.collar = narrower.fold(self.allowed, Band::within);
        (self.range_has_moved, self.lane) = (self.ranges.is_some(), Lane::default());
    }

    /// The reasonable range, then the trading range.
    fn range(&self, nth: usize) -> Option<Band> {
        let (margins, decimals) = self.ranges?;
        Some(margins[nth].around(self.fixed, decimals).within(self.allowed))
    }

    pub(crate) fn reasonable(&self) -> Option<Band> {
        self.range(0).map(|range| range.within(self.collar))
    }

    #[inline]
    pub(crate) fn has_ranges(&self) -> bool {
        self.ranges.is_some()
    }

    /// Whether every price is one that an order could have.
    pub(crate) fn are_in_range(&self) -> bool {
        let Self { previous_close, last, fixed, centre, collar: Band { low, high }, .. } = *self;
        let prices = [previous_close, last, fixed, low, high, self.allowed.low, self.allowed.high];
        prices.into_iter().chain(centre).all(Price::is_in_range)
            && self.ranges.is_none_or(|(_, decimals)| decimals <= Rulebook::MOST_DECIMALS)
    }

    pub(crate) fn fixed(&self) -> Price {
        self.fixed
    }

    pub(crate) fn static_width(&self) -> Percent {
        self.widths[Width::Static as usize]
    }

    #[inline]
    pub(crate) fn thresholds(&self) -> Thresholds {
        Thresholds {
            fixed: self.widths[Width::Static as usize].around(self.centre.unwrap_or(self.fixed)),
            dynamic: self.widths[Width::Dynamic as usize].around(self.centre.unwrap_or(self.last)),
        }
    }

    /// The bands as the public sees them: from the lowest valid price inside to the highest.
    pub(crate) fn bands(&mut self, ticks: &TickTable) -> Bands {
        let Thresholds { fixed, dynamic } = self.thresholds();
        let has_collar = self.widths[Width::Collar as usize] != Percent::OFF || self.has_ranges();
        let exact = [has_collar.then_some(self.collar), self.reasonable(), fixed, dynamic];
        for (exact, (seen, on_ticks)) in exact.into_iter().zip(&mut self.rounded) {
            if std::mem::replace(seen, exact) != exact {
                *on_ticks = exact.map(|band| Band {
                    low: ticks.round_toward(band.low, band.high),
                    high: ticks.round_toward(band.high, band.low),
                });
            }
        }
        let [entry, reasonable, fixed, dynamic] = self.rounded.map(|(_, on_ticks)| on_ticks);
        Bands { entry, reasonable, fixed, dynamic }
    }
}
