//! The entry collar and the two thresholds: G17 to G20.

use recinto_engine::*;
use rust_decimal::Decimal;

#[derive(Clone, Copy)]
pub(super) struct Controls {
    pub(super) rules: ControlRules,
    pub(super) static_reference: Price,
    /// Whether the latest auction had no price, and nothing has traded since.
    awaits_reference: bool,
    /// Where both thresholds are centred, after a reservation has failed to uncross.
    pub(super) centre: Option<Price>,
}

impl Controls {
    pub(super) fn new(rules: ControlRules, static_reference: Price) -> Self {
        Self { rules, static_reference, awaits_reference: false, centre: None }
    }

    /// G17: an auction's price is the static reference.
    pub(super) fn note_auction(&mut self, price: Option<Price>) {
        self.static_reference = price.unwrap_or(self.static_reference);
        (self.centre, self.awaits_reference) = (None, price.is_none());
    }

    /// G17: after an auction with no price, the next continuous trade is.
    pub(super) fn note_trade(&mut self, kind: TradeKind, price: Price) {
        if self.awaits_reference && kind == TradeKind::Continuous {
            (self.static_reference, self.awaits_reference) = (price, false);
        }
    }

    pub(super) fn collar(&self) -> Option<Band> {
        band(self.static_reference, self.rules.entry_collar)
    }

    /// The static threshold and the dynamic one.
    pub(super) fn thresholds(&self, last_price: Price) -> [Option<Band>; 2] {
        [
            (self.static_reference, self.rules.static_threshold),
            (last_price, self.rules.dynamic_threshold),
        ]
        .map(|(reference, width)| band(self.centre.unwrap_or(reference), width))
    }

    pub(super) fn is_outside_collar(&self, limit: Price) -> bool {
        self.collar().is_some_and(|band| limit < band.low || limit > band.high)
    }

    /// The edge that a trade at `price` would pass; of two, the one further from it.
    pub(super) fn breach(&self, price: Price, last_price: Price) -> Option<Price> {
        let bands = self.thresholds(last_price).into_iter().flatten();
        let edges =
            bands.map(|band| price.clamp(band.low, band.high)).filter(|&edge| edge != price);
        edges.max_by_key(|edge| edge.units().abs_diff(price.units()))
    }
}

fn band(reference: Price, width: Percent) -> Option<Band> {
    if width == Percent::OFF {
        return None;
    }
    let percent: Decimal = width.to_string().trim_end_matches('%').parse().unwrap();
    let reach = (percent * Decimal::new(reference.units(), 2)).floor();
    let (centre, reach) = (reference.units(), i64::try_from(reach).unwrap());
    Some(Band { low: Price::new(centre - reach), high: Price::new(centre + reach) })
}
