//! Entering an order.

use super::Matcher;
use super::checks::require;
use crate::book::Rank;
use crate::members::FirmSlot;
use crate::{
    CancelReason, Event, EventSink, NewOrder, Order, OrderId, Priority, Refusal, Validity,
};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn enter(&mut self, id: OrderId, new: &NewOrder) -> Result<(), Refusal> {
        let firm = self.desk.members.firm_of(new.access)?;
        let mut order = Order {
            id,
            price: new.price,
            remaining: new.quantity,
            priority: Priority::default(),
            client_id: new.client_id,
            access: new.access,
            side: new.side,
            order_type: new.order_type,
            validity: new.validity,
            quantity: new.quantity,
            instrument: new.instrument,
            attribution: new.attribution,
        };
        let rank = self.check_terms(&order)?;
        if order.validity == Validity::Fok {
            require(self.can_fill(order.side, rank, order.quantity), Refusal::CannotFill)?;
        }
        self.check_room(firm).or_else(|full| require(order.validity.is_immediate(), full))?;

        order.priority = self.desk.next_priority();
        self.events.emit(Event::Accepted(order));
        self.execute(order, firm, rank, None);
        Ok(())
    }

    /// Trades an order that is not in the book as far as it goes, then rests or cancels the rest.
    #[inline(always)]
    pub(super) fn execute(
        &mut self,
        mut order: Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.sweep(&mut order, rank);
        if order.remaining.is_zero() {
            return;
        }
        if order.validity.is_immediate() {
            self.events.emit(Event::Cancelled(order, CancelReason::ImmediateRemainder));
        } else {
            self.rest(&order, firm, rank, replaces);
        }
    }
}
