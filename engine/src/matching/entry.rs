//! Entering an order.

use super::Matcher;
use crate::book::{Rank, Shelf};
use crate::members::{FirmSlot, Sender};
use crate::refusal::require;
use crate::{
    CancelReason, Event, EventSink, NewOrder, Order, OrderId, Phase, Priority, Quantity, Refusal,
    Validity,
};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn enter(&mut self, id: OrderId, new: &NewOrder) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(new.access)?;
        self.market.book.expect(sender.firm, new.client_id);
        let order = Order::new(id, new);
        self.check_offered(&order)?;
        if !self.is_ordinary(&order) || !new.min_quantity.is_zero() {
            std::hint::cold_path();
            return self.aside().enter_unusual(order, sender, new.min_quantity);
        }
        let rank = self.check_terms(&order)?;
        let order = self.accept(order, sender)?;
        self.place_ordinary(order, sender.firm, rank);
        Ok(())
    }

    #[inline(never)]
    fn enter_unusual(
        &mut self,
        mut order: Order,
        sender: Sender,
        minimum: Quantity,
    ) -> Result<(), Refusal> {
        self.check_open()?;
        self.complete(&mut order)?;
        self.fit_to_phase(&mut order)?;
        let rank = self.check_terms(&order)?;
        order.show_peak();
        if !minimum.is_zero() {
            require(self.desk.policy.min_quantity, Refusal::NotOffered)?;
            let waits = order.conditions.stop.is_some() || order.validity.is_for_auction();
            require(minimum <= order.quantity && !waits, Refusal::BadMinimum)?;
            require(!self.market.status.phase.is_call(), Refusal::NotInThisPhase)?;
            require(self.can_fill(&order, sender.firm, rank, minimum), Refusal::MinimumNotMet)?;
        }
        if order.validity == Validity::Fok {
            require(self.can_fill(&order, sender.firm, rank, order.quantity), Refusal::CannotFill)?;
        }
        let order = self.accept(order, sender)?;
        self.place(order, sender.firm, rank, None);
        Ok(())
    }

    #[inline(always)]
    fn accept(&mut self, mut order: Order, sender: Sender) -> Result<Order, Refusal> {
        let room = self.check_room(sender.firm, order.weight());
        room.or_else(|full| require(order.validity.is_immediate(), full))?;
        if sender.guarded {
            self.aside().pass_guards(order, sender.firm)?;
        }
        order.priority = self.desk.next_priority();
        self.events.emit(Event::Accepted(order));
        Ok(order)
    }

    /// [`Self::place`], with a short cut for the commonest order of all: one that only rests.
    #[inline(always)]
    fn place_ordinary(&mut self, order: Order, firm: FirmSlot, rank: Rank) {
        if self.market.book.reaches(order.side.opposite(), rank.reach()) {
            self.aside().place(order, firm, rank, None);
        } else {
            self.dispose(&order, firm, rank, None);
        }
    }

    /// Sends an order that is not in the book wherever it now belongs, and follows up.
    #[inline(never)]
    pub(super) fn place(
        &mut self,
        order: Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.watch_expiry(&order);
        if let Some(trigger) = order.conditions.stop {
            self.shelve(
                &order,
                firm,
                Shelf::stops(order.side),
                self.stop_rank(order.side, trigger),
            );
        } else if let Some(queue) = self.dormant_queue(&order) {
            self.shelve(&order, firm, Shelf::DORMANT, queue);
        } else {
            self.execute(order, firm, rank, replaces);
        }
        self.settle_fully();
    }

    /// Trades an order as far as the phase lets it, then rests or cancels what is left.
    pub(super) fn execute(
        &mut self,
        mut order: Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.market.has_auction_orders |= order.validity.is_for_auction();
        let stopped = match self.market.status.phase {
            Phase::Continuous => self.sweep(&mut order, firm, rank),
            Phase::TradingAtLast => self.sweep_at_last(&mut order, rank),
            _ => None,
        };
        let breach = stopped.and_then(|stopped| stopped.threshold());
        match stopped.and_then(|stopped| stopped.cancels(self.desk.controls.reaction)) {
            Some(reason) => self.events.emit(Event::Cancelled(order, reason)),
            None if order.remaining.is_zero() => {}
            None => self.dispose(&order, firm, rank, replaces),
        }
        if let Some(threshold) = breach {
            self.halt(threshold);
        }
    }

    #[inline(always)]
    fn dispose(&mut self, order: &Order, firm: FirmSlot, rank: Rank, replaces: Option<Priority>) {
        if order.validity.is_immediate() {
            self.events.emit(Event::Cancelled(*order, CancelReason::ImmediateRemainder));
        } else {
            self.rest(order, firm, rank, replaces);
        }
    }
}
