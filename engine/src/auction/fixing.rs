//! The price of an auction that looks for the smallest imbalance, in time that grows with neither the
//! orders nor the ticks.

use std::cmp::Ordering;

use crate::ticks::Tick;
use crate::{Market, Price, Quantity, Side};

impl Market {
    /// The price at which `volume`, the greatest, trades. Every order must have a limit.
    ///
    /// Demand less supply falls as the price rises, so it is smallest on one side or the other of
    /// the crossing: the last tick at which demand covers supply.
    pub(super) fn fixing(&self, volume: Quantity) -> Option<Price> {
        let ticks = &self.instrument.ticks;
        let (low, high) = (self.crossing, Tick(self.crossing.0 + 1));
        let imbalance = |tick| {
            let [demand, supply] = Side::BOTH.map(|side| self.willing(side, tick));
            if demand.min(supply) == volume { demand.0.abs_diff(supply.0) } else { u64::MAX }
        };
        if imbalance(low) == 0 {
            // The balance holds down to the last offer needed, unless a further bid comes first.
            let limit =
                |side, ahead| Some(ticks.nearest_tick(self.book.level_after(side, ahead)?.price?));
            let needed = limit(Side::Sell, volume - Quantity(1))?;
            let lowest = limit(Side::Buy, volume).map_or(needed, |bid| needed.max(Tick(bid.0 + 1)));
            return Some(self.middle(ticks.price(lowest), ticks.price(low)));
        }
        Some(
            self.lesser(
                imbalance(low).cmp(&imbalance(high)),
                [low, high].map(|it| ticks.price(it)),
            ),
        )
    }

    /// The valid price nearest to the middle of two.
    pub(super) fn middle(&self, lowest: Price, highest: Price) -> Price {
        let (ticks, twice) = (&self.instrument.ticks, lowest.units() + highest.units());
        let below = ticks.round_toward(Price::new(twice.div_euclid(2)), lowest);
        let above = ticks.round_toward(Price::new((twice + 1).div_euclid(2)), highest);
        self.lesser((twice - 2 * below.units()).cmp(&(2 * above.units() - twice)), [below, above])
    }

    /// Of a lower price and a higher, the one whose measure is less, or else the one drawn.
    pub(super) fn lesser(&self, measures: Ordering, [lower, higher]: [Price; 2]) -> Price {
        match measures {
            Ordering::Equal if self.draws_higher => higher,
            Ordering::Less | Ordering::Equal => lower,
            Ordering::Greater => higher,
        }
    }
}
