//! Changing and cancelling orders.

use super::{Matcher, require};
use crate::book::{Shelf, Slot};
use crate::members::Sender;
use crate::{
    BookChange, CancelReason, Event, EventSink, MassCancel, Modify, Order, OrderType, Phase,
    PriorityOnChange, Refusal, Target, Validity,
};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn modify(&mut self, modify: &Modify) -> Result<(), Refusal> {
        let (slot, sender) = self.desk.locate(self.market, &modify.target)?;
        let old = self.market.book.order(slot);
        let Modify { target, price, quantity, validity, conditions } = *modify;
        let mut new =
            Order { access: target.access, price, quantity, validity, conditions, ..*old };
        require(self.desk.policy.offers_validity(validity), Refusal::ValidityNotOffered)?;
        require(!validity.is_immediate(), Refusal::ImmediateOnChange)?;
        self.check_quantity(quantity)?;
        require(quantity > old.filled(), Refusal::QuantityAlreadyFilled)?;
        new.remaining = quantity - old.filled();

        if !self.is_ordinary(&new) || old.validity != validity || self.keeps_priority(old, &new) {
            return self.modify_unusual(slot, new, sender);
        }
        let rank = self.check_terms(&new)?;
        if sender.guarded {
            self.pass_guards(new, sender.firm)?;
        }
        let former = std::mem::replace(&mut new.priority, self.desk.next_priority());
        self.events.emit(Event::Modified(new));
        self.take(slot);
        self.place_ordinary(new, sender.firm, rank, Some(former));
        Ok(())
    }

    #[inline(never)]
    fn modify_unusual(
        &mut self,
        slot: Slot,
        mut new: Order,
        sender: Sender,
    ) -> Result<(), Refusal> {
        let (old, shelf) = (*self.market.book.order(slot), self.market.book.shelf(slot));
        self.check_open()?;
        let for_auction = old.validity.is_for_auction() || new.validity.is_for_auction();
        require(!for_auction || old.validity == new.validity, Refusal::ValidityFixed)?;
        if old.order_type == OrderType::MarketToLimit && old.price.is_some() {
            (new.order_type, new.price) = (OrderType::Limit, new.price.or(old.price));
        }
        self.complete(&mut new)?;
        if (old.validity, new.validity) == (Validity::Gtc, Validity::Gtc) {
            new.conditions.until = new.conditions.until.min(old.conditions.until);
        }
        let in_place = self.keeps_priority(&old, &new) && shelf != Shelf::Triggered;
        if !in_place {
            self.fit_to_phase(&mut new)?;
        }
        // The collar may have moved since, and that must not stop an order from shrinking.
        let rank = if in_place { self.market.rank(&new) } else { self.check_terms(&new)? };
        if let Some(more) = new.weight().checked_sub(old.weight()).filter(|&more| more > 0) {
            self.check_room(sender.firm, more)?;
        }
        if sender.guarded {
            self.pass_guards(new, sender.firm)?;
        }

        new.show_peak();
        if in_place {
            new.show(new.shown().min(old.shown()));
            self.shrink(slot, &old, new);
            return Ok(());
        }
        // A stop has no place in the public book to lose.
        if new.conditions.stop.is_none() {
            new.priority = self.desk.next_priority();
        }
        self.events.emit(Event::Modified(new));
        self.take(slot);
        self.place(new, sender.firm, rank, shelf.is_public().then_some(old.priority));
        Ok(())
    }

    #[inline(always)]
    fn keeps_priority(&self, old: &Order, new: &Order) -> bool {
        let terms = |order: &Order| {
            (
                order.price,
                order.validity,
                order.conditions.stop,
                order.order_type == OrderType::Iceberg,
            )
        };
        self.desk.policy.priority_on_change == PriorityOnChange::KeepOnDecrease
            && new.quantity <= old.quantity
            && new.conditions.peak <= old.conditions.peak
            && terms(new) == terms(old)
    }

    fn shrink(&mut self, slot: Slot, old: &Order, new: Order) {
        self.events.emit(Event::Modified(new));
        *self.market.book.reduce(slot, old.remaining - new.remaining) = new;
        let firm = self.market.book.firm(slot);
        self.desk.members.closed(firm, old.weight());
        self.desk.members.opened(firm, new.weight());
        if self.market.book.shelf(slot).is_public() && new.shown() < old.shown() {
            self.events.emit(Event::Book(BookChange::Reduced {
                quote: new.quote(),
                by: old.shown() - new.shown(),
            }));
        }
        self.watch_expiry(&new);
        self.settle();
    }

    #[inline(always)]
    pub(crate) fn cancel(&mut self, target: &Target) -> Result<(), Refusal> {
        let (slot, _) = self.desk.locate(self.market, target)?;
        require(self.market.status.phase != Phase::Suspended, Refusal::InstrumentSuspended)?;
        self.kill(slot, CancelReason::Requested);
        self.settle();
        Ok(())
    }

    /// Cancels the firm's orders that pass the filters.
    pub(crate) fn mass_cancel(&mut self, request: &MassCancel) -> Result<(), Refusal> {
        let firm = self.desk.members.sender(request.access)?.firm;
        require(self.market.status.phase != Phase::Suspended, Refusal::InstrumentSuspended)?;
        self.kill_of_firm(firm, CancelReason::MassCancel, |order| {
            request.side.is_none_or(|side| side == order.side)
                && request.owner.is_none_or(|owner| owner == order.access)
                && request.execution.is_none_or(|code| code == order.attribution.execution)
        });
        Ok(())
    }
}
