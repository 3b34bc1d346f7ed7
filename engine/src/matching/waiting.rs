//! Orders that wait out of sight: stops, and orders for an auction. And orders that wait to expire.

use super::Matcher;
use crate::book::{Rank, Shelf, Slot};
use crate::{
    Activation, CancelReason, Event, EventSink, Market, Order, OrderId, OrderRules, OrderType,
    Phase, Price, Side, Stage, Timestamp, Validity,
};

// The queues of the dormant shelf. The closing call wakes both.
const FOR_ANY_AUCTION: Rank = Rank::queue(0);
const FOR_THE_CLOSE: Rank = Rank::queue(1);
/// The one queue of the triggered shelf, and of the parked one.
pub(super) const IN_TURN: Rank = Rank::queue(0);

impl Market {
    /// The good-till-time order that a timer is for, if it still ends then.
    pub(crate) fn expiring(&self, id: OrderId, due: Timestamp) -> Option<Slot> {
        self.book.find_any(id).filter(|&slot| {
            let order = self.book.order(slot);
            (order.validity, order.conditions.until) == (Validity::Gtt, due)
        })
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// A rising price reaches the lowest buy stop first, so buy stops rank as offers do.
    pub(super) fn stop_rank(&self, side: Side, trigger: Price) -> Rank {
        Rank::of(side.opposite(), Some(self.market.instrument.ticks.nearest_tick(trigger)))
    }

    /// Lines up the stops that a trade at `price` reaches: nearest trigger first, then oldest.
    #[inline]
    pub(crate) fn trigger_stops(&mut self, price: Price) {
        for side in Side::BOTH {
            while let Some(first) = self.market.book.front(Shelf::stops(side), Rank::LAST)
                && self
                    .market
                    .book
                    .order(first)
                    .conditions
                    .stop
                    .is_some_and(|at| side.keener(at, price) == price)
            {
                self.line_up(first);
            }
        }
    }

    /// A stop may keep its priority when it is changed, so a level's queue may be out of time order.
    #[cold]
    fn line_up(&mut self, first: Slot) {
        let (mut selection, book) = (std::mem::take(&mut self.desk.selection), &self.market.book);
        selection.extend(book.queue(first).map(|slot| (book.order(slot).priority.0, slot)));
        selection.sort_unstable_by_key(|&(priority, _)| priority);
        for (_, slot) in selection.drain(..) {
            let (order, firm) = self.take(slot);
            self.shelve(&order, firm, Shelf::TRIGGERED, IN_TURN);
        }
        self.desk.selection = selection;
    }

    pub(crate) fn expire_triggered(&mut self) {
        while let Some(slot) = self.market.book.front(Shelf::TRIGGERED, IN_TURN) {
            self.kill(slot, CancelReason::Expired);
        }
    }

    /// Where an order must wait, if it is for an auction whose call is not on.
    pub(super) fn dormant_queue(&self, order: &Order) -> Option<Rank> {
        let queue = match order.validity {
            Validity::Auction => FOR_ANY_AUCTION,
            Validity::Close => FOR_THE_CLOSE,
            _ => return None,
        };
        (Some(queue) > self.awake_through()).then_some(queue)
    }

    fn awake_through(&self) -> Option<Rank> {
        let closing = self.market.session.stage == Stage::ClosingCall;
        self.market.status.phase.is_call().then_some(if closing {
            FOR_THE_CLOSE
        } else {
            FOR_ANY_AUCTION
        })
    }

    /// Enters waiting orders one at a time, for as long as the phase takes them. Each may trigger
    /// more, or change the phase, so this is a loop and not a recursion.
    pub(super) fn admit_waiting(&mut self) {
        loop {
            let (book, phase) = (&self.market.book, self.market.status.phase);
            let triggered = book
                .front(Shelf::TRIGGERED, IN_TURN)
                .filter(|_| phase == Phase::Continuous || phase.is_call());
            let woken = || book.oldest(Shelf::DORMANT, self.awake_through()?, |_| true);
            let Some(slot) = triggered.or_else(woken) else { return };
            let (mut order, firm) = self.take(slot);
            let why = if order.conditions.stop.take().is_some() {
                order.order_type =
                    if order.price.is_some() { OrderType::Limit } else { OrderType::Market };
                order.validity =
                    order.conditions.triggered_validity.take().unwrap_or(order.validity);
                Activation::Triggered
            } else {
                Activation::Awakened
            };
            order.priority = self.desk.next_priority();
            self.events.emit(Event::Activated(order, why));
            let rank = self.market.rank(&order);
            let can_fill = || {
                self.preview(&Order { account: None, ..order }, firm, rank).quantity
                    == order.remaining
            };
            if order.validity == Validity::Fok && !can_fill() {
                self.events.emit(Event::Cancelled(order, CancelReason::ImmediateRemainder));
            } else {
                self.execute(order, firm, rank, None);
            }
        }
    }

    /// Puts a stored order at the back of its queue, unless it could never have been there.
    pub(crate) fn put_back(&mut self, order: &Order, shelf: Shelf) -> Result<(), &'static str> {
        let Order { price, conditions, remaining, quantity, .. } = *order;
        let is_possible = price.into_iter().chain(conditions.stop).all(Price::is_in_range)
            && (remaining.0..=OrderRules::MOST_QUANTITY).contains(&quantity.0)
            && order.instrument == self.market.instrument.index
            && order.account.is_none_or(|account| self.desk.ledger.has(account))
            && order.parked == (shelf == Shelf::PARKED);
        let firm = self.desk.members.firm_of(order.access).filter(|_| is_possible);
        let firm = firm.ok_or("an order has impossible terms, or no owner")?;
        let rank = match (shelf, conditions.stop) {
            (Shelf::TRIGGERED | Shelf::PARKED, _) => IN_TURN,
            (Shelf::DORMANT, _) if order.validity == Validity::Close => FOR_THE_CLOSE,
            (Shelf::DORMANT, _) => FOR_ANY_AUCTION,
            (_, Some(trigger)) => self.stop_rank(order.side, trigger),
            (_, None) => self.market.rank(order),
        };
        self.shelve(order, firm, shelf, rank);
        self.watch_expiry(order);
        Ok(())
    }

    pub(super) fn watch_expiry(&mut self, order: &Order) {
        if order.validity == Validity::Gtt {
            self.desk.timers.set(order.conditions.until, self.market.position, Some(order.id));
        }
    }
}
