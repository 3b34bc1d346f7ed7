//! Putting orders in the book and taking them out, with the counts and events that must follow.

use super::Matcher;
use crate::book::{Rank, Shelf, Slot};
use crate::members::FirmSlot;
use crate::{Activation, BookChange, CancelReason, Event, EventSink, Order, Priority, Quantity};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(super) fn shelve(&mut self, order: &Order, firm: FirmSlot, shelf: Shelf, rank: Rank) {
        self.desk.members.opened(firm, order.weight());
        self.commit(order);
        self.market.book.insert(order, firm, shelf, rank);
    }

    /// Puts an order in the public book.
    #[inline(always)]
    pub(crate) fn rest(
        &mut self,
        order: &Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.shelve(order, firm, order.side.into(), rank);
        self.show(firm, BookChange::Added { quote: order.quote(), replaces });
    }

    /// Takes an order off whatever shelf it is on.
    #[inline(always)]
    pub(crate) fn take(&mut self, slot: Slot) -> (Order, FirmSlot) {
        let order = self.market.book.order(slot);
        (order, self.take_with(slot, &order, None))
    }

    /// The same, with any reason for its cancellation told before the public hears.
    #[inline(always)]
    fn take_with(&mut self, slot: Slot, order: &Order, reason: Option<CancelReason>) -> FirmSlot {
        let book = &self.market.book;
        let (firm, shelf) = (book.firm(slot), book.shelf(slot));
        self.desk.members.closed(firm, order.weight());
        self.release(order);
        if let Some(reason) = reason {
            self.events.emit(Event::Cancelled(*order, reason));
        }
        self.market.book.remove(slot);
        if shelf.is_public() {
            self.show(firm, BookChange::Removed(order.quote()));
        }
        firm
    }

    /// Takes what has traded off a resting order.
    #[inline(always)]
    pub(crate) fn consume(&mut self, slot: Slot, quantity: Quantity) {
        let mut order = self.market.book.order(slot);
        if quantity == order.remaining {
            self.take_with(slot, &order, None);
        } else if quantity < order.shown() {
            self.release(&order);
            self.market.book.reduce(slot, quantity);
            order.remaining -= quantity;
            self.commit(&order);
            let change = BookChange::Reduced { quote: order.quote(), by: quantity };
            self.show(self.market.book.firm(slot), change);
        } else {
            self.refill(slot, quantity);
        }
    }

    /// An iceberg's peak is gone, and its next joins the back of the queue.
    #[inline(never)]
    fn refill(&mut self, slot: Slot, traded: Quantity) {
        let rank = self.market.book.rank(slot);
        let (mut order, firm) = self.take(slot);
        let former = std::mem::replace(&mut order.priority, self.desk.next_priority());
        order.remaining -= traded;
        order.show_peak();
        self.events.emit(Event::Activated(order, Activation::Refilled));
        self.rest(&order, firm, rank, Some(former));
    }

    #[inline(never)]
    pub(crate) fn kill(&mut self, slot: Slot, reason: CancelReason) {
        self.kill_order(slot, self.market.book.order(slot), reason);
    }

    #[inline(always)]
    pub(super) fn kill_order(&mut self, slot: Slot, order: Order, reason: CancelReason) {
        self.take_with(slot, &order, Some(reason));
    }

    /// Cancels the orders that pass a test, oldest first.
    pub(crate) fn kill_where(
        &mut self,
        reason: CancelReason,
        doomed: impl Fn(&Order, Shelf) -> bool,
    ) {
        let book = &self.market.book;
        let slots = book.all().filter(|&slot| doomed(&book.order(slot), book.shelf(slot)));
        self.desk.selection.extend(slots.map(|slot| (book.order(slot).id.0, slot)));
        self.for_selection(|at, slot| at.kill(slot, reason));
    }

    /// Cancels a firm's orders that pass a test, oldest first, without looking at anyone else's.
    pub(crate) fn kill_of_firm(
        &mut self,
        firm: FirmSlot,
        reason: CancelReason,
        doomed: impl Fn(&Order) -> bool,
    ) {
        if self.market.book.len() > 0 {
            self.select_of_firm(firm, doomed);
            self.for_selection(|at, slot| at.kill(slot, reason));
            self.settle();
        }
    }

    pub(super) fn select_of_firm(&mut self, firm: FirmSlot, chosen: impl Fn(&Order) -> bool) {
        let book = &self.market.book;
        let slots = book.of_firm(firm).filter(|&slot| chosen(&book.order(slot)));
        self.desk.selection.extend(slots.map(|slot| (book.order(slot).id.0, slot)));
    }

    /// Acts on the selected orders, oldest first.
    pub(super) fn for_selection(&mut self, mut act: impl FnMut(&mut Self, Slot)) {
        let mut selection = std::mem::take(&mut self.desk.selection);
        selection.sort_unstable_by_key(|&(id, _)| id);
        selection.drain(..).for_each(|(_, slot)| act(self, slot));
        self.desk.selection = selection;
    }
}
