//! The auction's price, in time that does not grow with the number of orders.

use super::Clearing;
use crate::book::Rank;
use crate::ticks::Tick;
use crate::{Market, Price, Quantity, Side};

impl Market {
    /// Of the prices with the greatest volume, those that leave no better-priced limit unfilled
    /// form an interval. The auction takes the one nearest the last price.
    pub(crate) fn clearing(&mut self) -> Option<Clearing> {
        self.book.keep_sums(true);
        let quantity = self.greatest_volume();
        let last_unit = Quantity(quantity.0.checked_sub(1)?);

        // The price must suit the last order to trade on each side, and must not suit, any better
        // than its own limit, the first that does not trade in full.
        let marginal = |side| self.book.level_after(side, last_unit).and_then(|order| order.price);
        let unfilled = |side| {
            let first = self.book.level_after(side, quantity)?;
            first.price.or_else(|| self.best_limit(side))
        };
        let lowest = [marginal(Side::Sell), unfilled(Side::Buy)].into_iter().flatten();
        let highest = [marginal(Side::Buy), unfilled(Side::Sell)].into_iter().flatten();
        let price = highest.fold(lowest.fold(self.last_on_tick(), Price::max), Price::min);

        let tick = self.instrument.ticks.nearest_tick(price);
        let [demand, supply] = Side::BOTH.map(|side| self.willing(side, tick));
        let surplus =
            (demand != supply).then_some(if demand > supply { Side::Buy } else { Side::Sell });
        Some(Clearing { price, quantity, imbalance: demand.max(supply) - quantity, surplus })
    }

    /// The quantity on a side that would trade at this price.
    fn willing(&self, side: Side, tick: Tick) -> Quantity {
        self.book.quantity_through(side, Rank::of(side, Some(tick)))
    }

    /// Demand falls with price and supply rises, so volume peaks where they cross. That is seldom
    /// far from where it last was, so the search gallops out from there before it bisects.
    fn greatest_volume(&mut self) -> Quantity {
        let curves = |tick| Side::BOTH.map(|side| self.willing(side, Tick(tick)));
        let top = self.instrument.ticks.nearest_tick(Price::MAX).0;
        // By convention demand covers supply below the lowest price, and not above the highest.
        let covers = |tick| {
            tick < 1 || tick <= top && matches!(curves(tick), [demand, supply] if demand >= supply)
        };

        let (mut low, mut high, mut step) = (self.crossing.0, self.crossing.0 + 1, 1);
        while !covers(low) {
            (low, high, step) = ((low - step).max(0), low, step * 2);
        }
        while covers(high) {
            (low, high, step) = (high, (high + step).min(top + 1), step * 2);
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if covers(middle) { &mut low } else { &mut high }) = middle;
        }
        let volume = |tick: i64| curves(tick.clamp(1, top)).into_iter().min().unwrap_or_default();
        let greatest = volume(low).max(volume(high));
        self.crossing = Tick(low);
        greatest
    }
}
