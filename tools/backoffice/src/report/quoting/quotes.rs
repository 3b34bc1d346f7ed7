//! What one market maker shows in one instrument, and whether that is enough.

use std::collections::BTreeMap;

use recinto_engine::{MarketMaker, Order, Price, Quantity, Rulebook, Side, Validity};

const BASIS_POINTS: i128 = 10_000;

/// What a bid and an offer must be, to count as a quote.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// In basis points of the midpoint.
    max_spread: Option<i128>,
    /// In basis points of the larger quantity.
    max_size_gap: Option<i128>,
    min_size: Size,
    /// What the least size is divided by.
    size_divisor: i128,
}

#[derive(Clone, Copy)]
enum Size {
    Quantity(Quantity),
    /// In units of price.
    Value(i128),
}

impl Terms {
    pub(super) fn ordinary(maker: &MarketMaker, rulebook: &Rulebook) -> Self {
        let rules = &rulebook.quoting;
        let scale =
            10_i128.pow(rulebook.price_decimals.into()) * i128::from(rulebook.prices.quantity);
        let value = i128::from(rules.min_value) * scale;
        Self {
            max_spread: maker.max_spread.unwrap_or(rules.max_spread).basis_points().map(i128::from),
            max_size_gap: rules.max_size_gap.basis_points().map(i128::from),
            min_size: maker.min_quantity.map_or(Size::Value(value), Size::Quantity),
            size_divisor: 1,
        }
    }

    pub(super) fn in_stress(maker: &MarketMaker, rulebook: &Rulebook) -> Self {
        let (ordinary, rules) = (Self::ordinary(maker, rulebook), &rulebook.quoting);
        if !maker.stress_relief {
            return ordinary;
        }
        let factor = i128::from(rules.stress_spread_factor);
        let max_spread = ordinary.max_spread.map(|spread| spread * factor);
        Self { max_spread, size_divisor: rules.stress_size_divisor.into(), ..ordinary }
    }

    fn is_large_enough(&self, price: Price, quantity: Quantity) -> bool {
        let (size, least) = match self.min_size {
            Size::Quantity(least) => (quantity.0.into(), least.0.into()),
            Size::Value(least) => (price.times(quantity), least),
        };
        size * self.size_divisor >= least
    }

    fn is_tight_enough(&self, bid: Price, offer: Price) -> bool {
        let [bid, offer] = [bid, offer].map(|price| i128::from(price.units()));
        self.max_spread.is_none_or(|most| 2 * (offer - bid) * BASIS_POINTS <= most * (offer + bid))
    }

    fn are_comparable(&self, one: Quantity, other: Quantity) -> bool {
        let [gap, larger] = [one.0.abs_diff(other.0), one.0.max(other.0)].map(i128::from);
        self.max_size_gap.is_none_or(|most| gap * BASIS_POINTS <= most * larger)
    }
}

/// The quantity on show at each price, by side.
#[derive(Default)]
pub(super) struct Quotes([BTreeMap<Price, Quantity>; 2]);

impl Quotes {
    pub(super) fn add(&mut self, order: &Order) {
        if let Some(price) = shown_at(order) {
            *self.0[order.side as usize].entry(price).or_default() += order.shown();
        }
    }

    pub(super) fn remove(&mut self, order: &Order) {
        let levels = &mut self.0[order.side as usize];
        if let Some(price) = shown_at(order)
            && let Some(left) = levels.remove(&price).filter(|&level| level > order.shown())
        {
            levels.insert(price, left - order.shown());
        }
    }

    /// Whether any bid and any offer together meet the terms, so that no further order can spoil a
    /// quote at other prices.
    pub(super) fn meet(&self, terms: &Terms) -> bool {
        let large = |side: Side| {
            let levels = self.0[side as usize].iter().map(|(&price, &quantity)| (price, quantity));
            levels.filter(|&(price, quantity)| terms.is_large_enough(price, quantity))
        };
        let Some((best_offer, _)) = large(Side::Sell).next() else { return false };
        let bids = large(Side::Buy).rev();
        bids.take_while(|&(bid, _)| terms.is_tight_enough(bid, best_offer)).any(|(bid, bid_for)| {
            large(Side::Sell)
                .take_while(|&(offer, _)| terms.is_tight_enough(bid, offer))
                .any(|(_, offered)| terms.are_comparable(bid_for, offered))
        })
    }
}

/// The limit at which the public sees an order in continuous trading, if it does.
fn shown_at(order: &Order) -> Option<Price> {
    let waits = order.conditions.stop.is_some()
        || matches!(order.validity, Validity::Auction | Validity::Close);
    order.price.filter(|_| !waits && !order.shown().is_zero())
}
