//! The auction's price, in time that does not grow with the number of orders.

use super::Clearing;
use crate::book::Rank;
use crate::ticks::Tick;
use crate::{AuctionPrice, Market, Price, Quantity, Side};

impl Market {
    /// What an auction would do now.
    pub(crate) fn clearing(&mut self) -> Option<Clearing> {
        self.book.keep_sums(true);
        let quantity = Some(self.greatest_volume()).filter(|volume| !volume.is_zero())?;
        let price =
            if self.seeks_balance() { self.fixing(quantity)? } else { self.nearest_last(quantity) };
        let tick = self.instrument.ticks.nearest_tick(price);
        let [demand, supply] = Side::BOTH.map(|side| self.willing(side, tick));
        let surplus =
            (demand != supply).then_some(if demand > supply { Side::Buy } else { Side::Sell });
        Some(Clearing { price, quantity, imbalance: demand.max(supply) - quantity, surplus })
    }

    /// Whether the auction looks for the smallest imbalance. With a market order in the book, the
    /// prices that tie may have no end, so it does not.
    pub(super) fn seeks_balance(&self) -> bool {
        self.auction_price == AuctionPrice::SmallestImbalance
            && !Side::BOTH.into_iter().any(|side| self.book.reaches(side, Rank::MARKET))
    }

    /// Of the prices with the greatest volume, those that leave no better-priced limit unfilled
    /// form an interval. This is the one nearest the last price.
    fn nearest_last(&self, quantity: Quantity) -> Price {
        let last_unit = quantity - Quantity(1);
        // The price must suit the last order to trade on each side, and must not suit, any better
        // than its own limit, the first that does not trade in full.
        let marginal = |side| self.book.level_after(side, last_unit).and_then(|order| order.price);
        let unfilled = |side| {
            let first = self.book.level_after(side, quantity)?;
            first.price.or_else(|| self.best_limit(side))
        };
        let lowest = [marginal(Side::Sell), unfilled(Side::Buy)].into_iter().flatten();
        let highest = [marginal(Side::Buy), unfilled(Side::Sell)].into_iter().flatten();
        highest.fold(lowest.fold(self.last_on_tick(), Price::max), Price::min)
    }

    /// The quantity on a side that would trade at this price.
    pub(super) fn willing(&self, side: Side, tick: Tick) -> Quantity {
        self.book.quantity_through(side, Rank::of(side, Some(tick)))
    }

    /// Demand falls with price and supply rises, so volume peaks where they cross. That is seldom
    /// far from where it last was, so the search gallops out from there before it bisects.
    fn greatest_volume(&mut self) -> Quantity {
        let curves = |tick| Side::BOTH.map(|side| self.willing(side, Tick(tick)));
        let (ticks, lowest) = (&self.instrument.ticks, self.references.allowed.low);
        let top = ticks.nearest_tick(Price::MAX).0;
        let bottom = if lowest.units() > 0 { 1 } else { -Price::MAX.units() };
        // By convention demand covers supply below the lowest price, and not above the highest.
        let covers = |tick| {
            tick < bottom
                || tick <= top && matches!(curves(tick), [demand, supply] if demand >= supply)
        };

        let (mut low, mut high, mut step) = (self.crossing.0, self.crossing.0 + 1, 1);
        while !covers(low) {
            (low, high, step) = ((low - step).max(bottom - 1), low, step * 2);
        }
        while covers(high) {
            (low, high, step) = (high, (high + step).min(top + 1), step * 2);
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if covers(middle) { &mut low } else { &mut high }) = middle;
        }
        let volume =
            |tick: i64| curves(tick.clamp(bottom, top)).into_iter().min().unwrap_or_default();
        let greatest = volume(low).max(volume(high));
        self.crossing = Tick(low);
        greatest
    }
}
