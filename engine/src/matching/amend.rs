//! Changing and cancelling orders.

use super::Matcher;
use super::guards::Asked;
use crate::book::{Rank, Shelf, Slot};
use crate::members::{FirmSlot, Sender};
use crate::refusal::require;
use crate::{
    BookChange, CancelReason, Event, EventSink, Market, MassCancel, Modify, Order, OrderType,
    Phase, Priority, PriorityOnChange, Refusal, Target, Validity,
};

impl Market {
    /// Finds the order that a request names, among those of the sender's firm.
    #[inline(always)]
    pub(crate) fn locate(&self, firm: FirmSlot, target: &Target) -> Result<Slot, Refusal> {
        let slot = self.book.find(firm, target.order)?;
        let order = self.book.order(slot);
        // An order that has taken a price answers to either name.
        let fits = target.side.is_none_or(|side| side == order.side)
            && target.order_type.is_none_or(|named| {
                named == order.order_type || named == OrderType::Limit && order.has_taken_a_price()
            });
        require(fits, Refusal::UnknownOrder)?;
        Ok(slot)
    }
}

/// An order with new terms, unless they leave it nothing to trade.
#[inline(always)]
fn changed(old: &Order, modify: &Modify) -> Option<Order> {
    let Modify { target: Target { access, .. }, price, quantity, validity, persistent, conditions } =
        *modify;
    let remaining = (quantity > old.filled()).then(|| quantity - old.filled())?;
    Some(Order { access, price, quantity, remaining, validity, persistent, conditions, ..*old })
}

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn modify(&mut self, modify: &Modify) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(modify.target.access)?;
        let slot = self.market.locate(sender.firm, &modify.target)?;
        let Some((old, mut new, rank)) = self.plain_change(slot, modify) else {
            std::hint::cold_path();
            return self.aside().modify_unusual(slot, *modify, sender);
        };
        self.vet(&mut new, sender, Asked::Change)?;
        let replaces = Some(std::mem::replace(&mut new.priority, self.desk.next_priority()));
        if self.market.book.reaches(new.side.opposite(), rank.reach()) {
            self.reenter(slot, new, rank, replaces);
        } else {
            self.market.book.requeue(slot, &new, rank);
            self.release(&old);
            self.commit(&new);
            self.events.emit(Event::Modified(new));
            self.show(sender.firm, BookChange::Removed(old.quote()));
            self.show(sender.firm, BookChange::Added { quote: new.quote(), replaces });
        }
        Ok(())
    }

    /// An order before and after a change, and its new rank, if it is and stays a plain limit that
    /// needs no more checks, and goes to the back of a queue.
    #[inline(always)]
    fn plain_change(&self, slot: Slot, modify: &Modify) -> Option<(Order, Order, Rank)> {
        let old = self.market.book.plain_order(slot)?;
        let new = changed(&old, modify)?;
        let rank = self.rank_in_lane(&new)?;
        let is_plain = (old.validity, new.validity) == (Validity::Day, Validity::Day);
        (is_plain && !self.keeps_priority(&old, &new)).then_some((old, new, rank))
    }

    /// Whether an order that already exists has yet to meet the book.
    fn may_be_immediate(&self, order: &Order) -> bool {
        order.parked || order.conditions.stop.is_some() && self.desk.policy.immediate_stops
    }

    #[inline(never)]
    fn modify_unusual(
        &mut self,
        slot: Slot,
        modify: Modify,
        sender: Sender,
    ) -> Result<(), Refusal> {
        let (old, shelf) = (self.market.book.order(slot), self.market.book.shelf(slot));
        require(self.desk.policy.offers_validity(modify.validity), Refusal::ValidityNotOffered)?;
        require(
            !modify.validity.is_immediate() || self.may_be_immediate(&old),
            Refusal::ImmediateOnChange,
        )?;
        self.check_quantity(modify.quantity)?;
        let mut new = changed(&old, &modify).ok_or(Refusal::QuantityAlreadyFilled)?;
        match self.market.status.phase {
            Phase::Suspended => return Err(Refusal::InstrumentSuspended),
            _ if old.parked => {}
            _ => self.check_open()?,
        }
        let for_auction = old.validity.is_for_auction() || new.validity.is_for_auction();
        require(!for_auction || old.validity == new.validity, Refusal::ValidityFixed)?;
        if old.has_taken_a_price() {
            (new.order_type, new.price) = (OrderType::Limit, new.price.or(old.price));
        }
        self.complete(&mut new)?;
        if (old.validity, new.validity) == (Validity::Gtc, Validity::Gtc) {
            new.conditions.until = new.conditions.until.min(old.conditions.until);
        }
        let in_place = self.keeps_priority(&old, &new) && shelf != Shelf::TRIGGERED;
        if !in_place && !old.parked {
            self.fit_to_phase(&mut new)?;
        }
        // The collar may have moved since, and that must not stop an order from shrinking.
        let rank = if in_place { self.market.rank(&new) } else { self.check_terms(&new)? };
        if let Some(more) = new.weight().checked_sub(old.weight()).filter(|&more| more > 0) {
            self.check_room(sender.firm, more)?;
        }
        self.vet(&mut new, sender, Asked::Change)?;

        new.show_peak();
        if in_place {
            new.show(new.shown().min(old.shown()));
            self.shrink(slot, &old, new);
            return Ok(());
        }
        self.steer_lane(&new);
        if new.conditions.stop.is_none() || !self.desk.policy.stops_keep_priority {
            new.priority = self.desk.next_priority();
        }
        self.reenter(slot, new, rank, shelf.is_public().then_some(old.priority));
        Ok(())
    }

    /// Takes an order out, and has its changed self meet the book as a new one would.
    #[inline(always)]
    fn reenter(&mut self, slot: Slot, new: Order, rank: Rank, replaces: Option<Priority>) {
        self.events.emit(Event::Modified(new));
        let (_, firm) = self.take(slot);
        self.aside().place(new, firm, rank, replaces);
    }

    #[inline(always)]
    fn keeps_priority(&self, old: &Order, new: &Order) -> bool {
        let is_iceberg = |order: &Order| order.order_type == OrderType::Iceberg;
        self.desk.policy.priority_on_change == PriorityOnChange::KeepOnDecrease
            && new.price == old.price
            && new.quantity <= old.quantity
            && new.validity == old.validity
            && new.conditions.stop == old.conditions.stop
            && new.conditions.peak <= old.conditions.peak
            && is_iceberg(new) == is_iceberg(old)
    }

    fn shrink(&mut self, slot: Slot, old: &Order, new: Order) {
        self.events.emit(Event::Modified(new));
        self.market.book.rewrite(slot, &new);
        let firm = self.market.book.firm(slot);
        self.desk.members.closed(firm, old.weight());
        self.desk.members.opened(firm, new.weight());
        self.release(old);
        self.commit(&new);
        if self.market.book.shelf(slot).is_public() && new.shown() < old.shown() {
            self.show(
                firm,
                BookChange::Reduced { quote: new.quote(), by: old.shown() - new.shown() },
            );
        }
        self.watch_expiry(&new);
        self.settle();
    }

    #[inline(always)]
    pub(crate) fn cancel(&mut self, target: &Target) -> Result<(), Refusal> {
        let slot = self.market.locate(self.desk.members.sender(target.access)?.firm, target)?;
        match self.market.book.plain_order(slot) {
            Some(order) if self.market.status.phase == Phase::Continuous => {
                self.kill_order(slot, order, CancelReason::Requested);
                Ok(())
            }
            _ => self.aside().cancel_unusual(slot),
        }
    }

    #[cold]
    fn cancel_unusual(&mut self, slot: Slot) -> Result<(), Refusal> {
        self.check_not_suspended()?;
        self.kill(slot, CancelReason::Requested);
        self.settle();
        Ok(())
    }

    /// Cancels the firm's orders that pass the filters.
    pub(crate) fn mass_cancel(&mut self, request: &MassCancel) -> Result<(), Refusal> {
        let firm = self.desk.members.sender(request.access)?.firm;
        self.check_not_suspended()?;
        self.kill_of_firm(firm, CancelReason::MassCancel, |order| {
            request.side.is_none_or(|side| side == order.side)
                && request.owner.is_none_or(|owner| owner == order.access)
                && request.execution.is_none_or(|code| code == order.attribution.execution)
        });
        Ok(())
    }
}
