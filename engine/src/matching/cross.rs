//! Guaranteed crosses, which trade beside the book and leave it alone.

use super::Matcher;
use crate::refusal::require;
use crate::{
    Cross, Event, EventSink, Fill, Order, OrderId, OrderType, Phase, Quantity, Refusal, Side,
    TradeKind,
};

impl<S: EventSink> Matcher<'_, S> {
    pub(crate) fn cross(&mut self, id: OrderId, cross: &Cross) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(cross.buy.access)?;
        let mut buy = Order { side: Side::Buy, ..Order::new(id, &cross.buy) };
        require(self.desk.policy.crosses, Refusal::NotOffered)?;
        let plain = buy.conditions.is_empty() && cross.buy.min_quantity.is_zero();
        require(plain && buy.order_type == OrderType::Limit, Refusal::BadCross)?;
        self.check_open()?;
        require(self.market.status.phase == Phase::Continuous, Refusal::NotInThisPhase)?;
        let price = buy.price.ok_or(Refusal::MissingPrice)?;
        self.check_terms(&buy)?;

        let inside = |side: Side| {
            self.market.best_limit(side).is_none_or(|best| side.keener(best, price) == price)
        };
        require(inside(Side::Buy) && inside(Side::Sell), Refusal::OutsideSpread)?;
        require(self.market.references.thresholds().allow(price), Refusal::OutsideThreshold)?;
        require(!self.keeps_apart(sender.firm, sender.firm), Refusal::Unacceptable)?;
        buy.account = self.desk.ledger.of(buy.access);
        let fill = Fill { remaining: Quantity::ZERO, ..Fill::of(&buy) };
        let fills = [fill, Fill { by_algorithm: cross.seller.is_algorithmic(), ..fill }];
        let trade = self.draft(TradeKind::Cross, price, buy.quantity, fills);
        self.check_trade(trade)?;
        if sender.guarded {
            let sides = [buy, Order { side: Side::Sell, attribution: cross.seller, ..buy }];
            sides.iter().try_for_each(|side| self.check_guards(side, sender.firm))?;
            self.desk.members.count(sender.firm, &sides);
        }

        buy.priority = self.desk.next_priority();
        self.events.emit(Event::Accepted(buy));
        self.print(trade);
        Ok(())
    }
}
