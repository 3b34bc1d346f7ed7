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

    pub(super) fn is_outside_collar(&self, limit: Price) -> bool {
        edge_passed(limit, self.static_reference, self.rules.entry_collar).is_some()
    }

    /// The threshold that a trade at `price` would pass; of two, the one further from it.
    pub(super) fn breach(&self, price: Price, last_price: Price) -> Option<Price> {
        [
            (self.static_reference, self.rules.static_threshold),
            (last_price, self.rules.dynamic_threshold),
        ]
        .into_iter()
        .filter_map(|(reference, width)| {
            edge_passed(price, self.centre.unwrap_or(reference), width)
        })
        .max_by_key(|edge| edge.units().abs_diff(price.units()))
    }
}

/// The end of the band around `reference` that `price` lies beyond, if any.
fn edge_passed(price: Price, reference: Price, width: Percent) -> Option<Price> {
    if width == Percent::OFF {
        return None;
    }
    let percent: Decimal = width.to_string().trim_end_matches('%').parse().unwrap();
    let reach = (percent * Decimal::new(reference.units(), 2)).floor();
    let reach = i64::try_from(reach).unwrap();
    let inside = price.units().clamp(reference.units() - reach, reference.units() + reach);
    (inside != price.units()).then_some(Price::new(inside))
}
