//! Changing and cancelling orders.

use super::Matcher;
use super::checks::require;
use crate::book::Slot;
use crate::{
    CancelReason, Event, EventSink, MassCancel, Modify, Order, PriorityOnChange, Refusal, Target,
};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn modify(&mut self, modify: &Modify) -> Result<(), Refusal> {
        let (slot, firm) = self.desk.locate(self.market, &modify.target)?;
        let old = *self.market.book.order(slot);
        let Modify { target, price, quantity, validity } = *modify;
        let mut new = Order { access: target.access, price, quantity, validity, ..old };
        let rank = self.check_terms(&new)?;
        require(!validity.is_immediate(), Refusal::ImmediateOnChange)?;
        require(quantity > old.filled(), Refusal::QuantityAlreadyFilled)?;
        new.remaining = quantity - old.filled();

        if self.keeps_priority(&old, &new) {
            self.events.emit(Event::Modified(new));
            if new.remaining < old.remaining {
                self.consume(slot, old.remaining - new.remaining);
            }
            *self.market.book.order_mut(slot) = new;
        } else {
            new.priority = self.desk.next_priority();
            self.events.emit(Event::Modified(new));
            self.withdraw(slot);
            self.execute(new, firm, rank, Some(old.priority));
        }
        Ok(())
    }

    #[inline(always)]
    fn keeps_priority(&self, old: &Order, new: &Order) -> bool {
        self.desk.policy.priority_on_change == PriorityOnChange::KeepOnDecrease
            && new.quantity <= old.quantity
            && (new.price, new.validity) == (old.price, old.validity)
    }

    #[inline(always)]
    pub(crate) fn cancel(&mut self, target: &Target) -> Result<(), Refusal> {
        let (slot, _) = self.desk.locate(self.market, target)?;
        self.kill(slot, CancelReason::Requested);
        Ok(())
    }

    /// Cancels the firm's orders that pass the filters, oldest first.
    pub(crate) fn mass_cancel(&mut self, request: &MassCancel) -> Result<(), Refusal> {
        let firm = self.desk.members.firm_of(request.access)?;
        let book = &self.market.book;
        let mut selection = std::mem::take(&mut self.desk.selection);
        selection.extend(book.of_firm(firm).filter_map(|slot| {
            let order = book.order(slot);
            let selected = request.side.is_none_or(|side| side == order.side)
                && request.owner.is_none_or(|owner| owner == order.access)
                && request.execution.is_none_or(|code| code == order.attribution.execution);
            selected.then_some((order.id, slot))
        }));
        selection.sort_unstable_by_key(|&(id, _)| id);
        for (_, slot) in selection.drain(..) {
            self.kill(slot, CancelReason::MassCancel);
        }
        self.desk.selection = selection;
        Ok(())
    }

    #[inline(always)]
    fn kill(&mut self, slot: Slot, reason: CancelReason) {
        self.events.emit(Event::Cancelled(*self.market.book.order(slot), reason));
        self.withdraw(slot);
    }
}
