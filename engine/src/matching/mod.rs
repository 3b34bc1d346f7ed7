//! The trading rules: what a member's command does to one market.

mod amend;
mod checks;
mod continuous;
mod entry;

use crate::book::{Rank, Slot};
use crate::members::{FirmSlot, Members};
use crate::rulebook::OrderPolicy;
use crate::{
    BookChange, Event, EventSink, Market, Order, OrderId, Priority, Refusal, Target, Timestamp,
};

/// What all markets share.
#[derive(Debug, Default)]
pub(crate) struct Desk {
    pub(crate) policy: OrderPolicy,
    pub(crate) members: Members,
    pub(crate) now: Timestamp,
    orders_numbered: u64,
    last_priority: Priority,
    /// Room to sort a selection of orders in, kept to avoid allocating.
    selection: Vec<(OrderId, Slot)>,
}

impl Desk {
    #[inline]
    pub(crate) fn advance(&mut self, now: Timestamp) {
        self.now = self.now.max(now);
    }

    #[inline]
    pub(crate) fn next_order_id(&mut self) -> OrderId {
        self.orders_numbered += 1;
        OrderId(self.orders_numbered << 16 | u64::from(self.now.day()))
    }

    /// The time, moved on as far as needed to be unique.
    #[inline]
    fn next_priority(&mut self) -> Priority {
        self.last_priority = Priority(self.now.0.max(self.last_priority.0.saturating_add(1)));
        self.last_priority
    }

    /// Finds the order that a request names, and the firm of both.
    #[inline(always)]
    pub(crate) fn locate(
        &self,
        market: &Market,
        target: &Target,
    ) -> Result<(Slot, FirmSlot), Refusal> {
        let firm = self.members.firm_of(target.access)?;
        let slot = market.book.find(firm, target.order)?;
        let order = market.book.order(slot);
        let fits = target.side.is_none_or(|side| side == order.side)
            && target.order_type.is_none_or(|order_type| order_type == order.order_type);
        if fits { Ok((slot, firm)) } else { Err(Refusal::UnknownOrder) }
    }
}

/// One market, borrowed with all that is needed to trade in it.
pub(crate) struct Matcher<'a, S> {
    pub(crate) desk: &'a mut Desk,
    pub(crate) market: &'a mut Market,
    pub(crate) events: &'a mut S,
}

impl<S: EventSink> Matcher<'_, S> {
    /// Puts an order in the book and on show.
    #[inline(always)]
    fn rest(&mut self, order: &Order, firm: FirmSlot, rank: Rank, replaces: Option<Priority>) {
        self.market.book.insert(order, firm, rank);
        self.desk.members.order_opened(firm);
        self.events.emit(Event::Book(BookChange::Added { quote: order.quote(), replaces }));
    }

    /// Takes an order out of the book and off show.
    #[inline(always)]
    fn withdraw(&mut self, slot: Slot) {
        self.events.emit(Event::Book(BookChange::Removed(self.market.book.order(slot).quote())));
        let firm = self.market.book.remove(slot);
        self.desk.members.order_closed(firm);
    }
}
