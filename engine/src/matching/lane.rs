//! The terms of an order that are known to pass every check on price, quantity and value.
//!
//! Those checks are many, and they give the same answers from one order to the next. A lane is what
//! they come to near the price of a recent order, in a form that takes two comparisons. It only
//! ever says yes: any other order is checked in full.

use super::Matcher;
use crate::book::Rank;
use crate::ticks::{Steps, Tick};
use crate::{Band, Order, OrderType, Phase, Price, Validity};

/// The default lets nothing through. Whatever changes a phase, a collar or a rule goes back to it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lane {
    prices: Steps,
    /// The position of the lowest of them.
    lowest: Tick,
    quantities: Steps,
    /// A bit for each validity.
    validities: u32,
}

impl Lane {
    /// Where an order ranks, if it is a plain limit within the lane.
    #[inline(always)]
    fn rank(&self, order: &Order) -> Option<Rank> {
        let is_plain = order.order_type == OrderType::Limit
            && self.validities & 1 << order.validity as u32 != 0
            && order.conditions.is_empty()
            && !order.parked;
        let above = self.prices.position(order.price.filter(|_| is_plain)?.units())?;
        self.quantities.position(order.quantity.0.cast_signed())?;
        Some(Rank::of(order.side, Some(Tick(self.lowest.0 + above))))
    }
}

impl<S> Matcher<'_, S> {
    /// Where an order ranks, if the lane shows that it may enter continuous trading as it is.
    #[inline(always)]
    pub(super) fn rank_in_lane(&self, order: &Order) -> Option<Rank> {
        let rank = self.market.references.lane.rank(order)?;
        debug_assert_eq!(self.market.status.phase, Phase::Continuous);
        debug_assert_eq!(self.check_offered(order).and(self.check_terms(order)), Ok(rank));
        Some(rank)
    }

    /// Moves the lane to the price of an order that has passed its checks, unless it is there.
    pub(super) fn steer_lane(&mut self, order: &Order) {
        let (policy, market) = (&self.desk.policy, &mut *self.market);
        let is_elsewhere =
            |price: &Price| market.references.lane.prices.position(price.units()).is_none();
        let Some(price) = order.price.filter(is_elsewhere) else { return };
        if market.status.phase != Phase::Continuous || !policy.offers_type(OrderType::Limit) {
            return;
        }
        // A bound on the price turns the limit on value into one on quantity.
        let dearest = 2 * price.units().abs().max(1);
        let near = Band { low: Price::new(-dearest), high: Price::new(dearest) };
        let most = (policy.max_value / i128::from(dearest)).min(policy.max_quantity.0.into());
        let (prices, lowest) =
            market.instrument.ticks.around(price, near.within(market.references.collar));
        let lot = market.instrument.lot.0.try_into().unwrap_or(i64::MAX);
        let quantities = Steps::new(lot, lot, most as i64);
        let plain = [Validity::Day, Validity::Ioc].into_iter();
        let validities = plain.filter(|&it| policy.offers_validity(it)).map(|it| 1 << it as u32);
        market.references.lane = Lane { prices, lowest, quantities, validities: validities.sum() };
    }
}
