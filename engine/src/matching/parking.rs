//! Parked orders, which are outside the book and need no cover until they are activated.

use super::Matcher;
use super::guards::Asked;
use crate::book::Rank;
use crate::refusal::require;
use crate::{Event, EventSink, NewOrder, Order, OrderId, OrderType, Quantity, Refusal, Target};

impl<S: EventSink> Matcher<'_, S> {
    /// Takes an order at any hour.
    pub(crate) fn enter_parked(&mut self, id: OrderId, new: &NewOrder) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(new.access)?;
        require(self.desk.policy.parking, Refusal::NotOffered)?;
        let mut order = Order { parked: true, ..Order::new(id, new) };
        self.check_offered(&order)?;
        require(new.min_quantity.is_zero(), Refusal::BadMinimum)?;
        self.complete(&mut order)?;
        self.check_terms(&order)?;
        order.show_peak();
        self.check_room(sender.firm, order.weight())?;
        let order = self.accept(order, sender, Asked::Entry(Quantity::ZERO))?;
        self.events.emit(Event::Parked(order));
        self.place(order, sender.firm, Rank::LAST, None);
        Ok(())
    }

    pub(crate) fn park(&mut self, target: &Target) -> Result<(), Refusal> {
        let slot = self.market.locate(self.desk.members.sender(target.access)?.firm, target)?;
        require(self.desk.policy.parking, Refusal::NotOffered)?;
        self.check_not_suspended()?;
        let mut order = self.market.book.order(slot);
        self.desk.ledger.check_heir(target.access, order.account)?;
        require(!order.parked, Refusal::AlreadyParked)?;
        (order.access, order.parked) = (target.access, true);
        if order.has_taken_a_price() {
            order.order_type = OrderType::Limit;
        }
        order.show_peak();
        self.events.emit(Event::Parked(order));
        let (_, firm) = self.take(slot);
        self.place(order, firm, Rank::LAST, None);
        Ok(())
    }

    /// Checks a parked order as if it were new, and gives it a new priority.
    pub(crate) fn activate(&mut self, target: &Target) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(target.access)?;
        let parked = self.market.book.order(self.market.locate(sender.firm, target)?);
        require(parked.parked, Refusal::NotParked)?;
        self.readmit(
            Order { access: target.access, parked: false, ..parked },
            sender,
            Asked::Activation,
        )
    }
}
