//! Everything that the model knows of one instrument, and the few ways in which its orders move.

use std::cmp::Reverse;

use recinto_engine::*;

use super::controls::Controls;
use super::entry::Entry;
use super::outcome::Outcome;
use super::setting::Listing;

/// A trade, as the prices of the day need it.
#[derive(Clone, Copy)]
pub(super) struct Print {
    pub(super) at: Timestamp,
    pub(super) kind: TradeKind,
    pub(super) price: Price,
    pub(super) quantity: u64,
}

#[derive(Clone)]
pub(super) struct Book {
    pub(super) listing: Listing,
    pub(super) controls: Controls,
    pub(super) closing_window_s: u32,
    pub(super) now: Timestamp,
    pub(super) phase: Phase,
    pub(super) period: Period,
    /// When the present reservation or pause ends.
    pub(super) halt_ends: Option<Timestamp>,
    /// Today's stages that have yet to begin.
    pub(super) agenda: Vec<(Timestamp, Stage)>,
    /// The public book: both sides together, oldest first.
    pub(super) orders: Vec<Entry>,
    /// Stops, and orders that await their auction, oldest first.
    pub(super) waiting: Vec<Entry>,
    /// The waiting stops that a trade has reached, in the order in which they will enter.
    pub(super) reached: Vec<OrderId>,
    pub(super) last_price: Price,
    /// The latest closing price, today's as soon as it is known.
    pub(super) closing_price: Price,
    /// When the closing price's average would begin, once the closing call has.
    pub(super) window_opens: Timestamp,
    /// Today's trades.
    pub(super) tape: Vec<Print>,
    /// What has happened since this was last emptied.
    pub(super) outcomes: Vec<Outcome>,
}

impl Book {
    pub(super) fn new(listing: Listing, rulebook: &Rulebook) -> Self {
        let reference = Price::new(listing.reference);
        Self {
            listing,
            controls: Controls::new(rulebook.controls, reference),
            closing_window_s: rulebook.timetable.closing_window_s,
            now: Timestamp(0),
            phase: Phase::Continuous,
            period: Period::Standard,
            halt_ends: None,
            agenda: Vec::new(),
            orders: Vec::new(),
            waiting: Vec::new(),
            reached: Vec::new(),
            last_price: reference,
            closing_price: reference,
            window_opens: Timestamp::NEVER,
            tape: Vec::new(),
            outcomes: Vec::new(),
        }
    }

    pub(super) fn is_in_call(&self) -> bool {
        matches!(self.phase, Phase::Call | Phase::Reserved)
    }

    /// Every live order, public or not.
    pub(super) fn live(&self) -> impl Iterator<Item = &Entry> {
        self.orders.iter().chain(&self.waiting)
    }

    /// G6, G7: one side in trading order. The sorts are stable, so time breaks ties.
    pub(super) fn queue(&self, side: Side) -> Vec<&Entry> {
        let mut queue: Vec<&Entry> = self.orders.iter().filter(|it| it.side == side).collect();
        // A market order's price is `None`, which sorts before every limit.
        match side {
            Side::Buy => queue.sort_by_key(|order| order.price.map(Reverse)),
            Side::Sell => queue.sort_by_key(|order| order.price),
        }
        queue
    }

    pub(super) fn order(&self, id: OrderId) -> Entry {
        *self.live().find(|order| order.id == id).unwrap()
    }

    /// Rewrites an order where it stands.
    pub(super) fn update(&mut self, order: Entry) {
        let mut live = self.orders.iter_mut().chain(&mut self.waiting);
        *live.find(|it| it.id == order.id).unwrap() = order;
    }

    pub(super) fn remove(&mut self, id: OrderId) {
        self.orders.retain(|order| order.id != id);
        self.waiting.retain(|order| order.id != id);
        self.reached.retain(|&stop| stop != id);
    }

    /// Sends a live order to the back of its queue in the public book.
    pub(super) fn requeue(&mut self, order: Entry, why: Activation) {
        self.remove(order.id);
        self.orders.push(order);
        self.outcomes.push(Outcome::Activated(order, why));
    }

    /// G9: puts back a resting order that has traded, with a new peak if the old one is gone.
    pub(super) fn settle(&mut self, order: Entry) {
        match (order.remaining(), order.shown) {
            (0, _) => self.remove(order.id),
            (_, 0) => self.requeue(order.with_fresh_peak(), Activation::Refilled),
            _ => self.update(order),
        }
    }

    pub(super) fn cancel(&mut self, order: Entry, why: CancelReason) {
        self.remove(order.id);
        self.outcomes.push(Outcome::Cancelled(order, why));
    }

    /// Cancels the live orders that are doomed, by id.
    pub(super) fn cancel_all(&mut self, why: CancelReason, doomed: impl Fn(&Entry) -> bool) {
        let mut orders: Vec<Entry> = self.live().copied().filter(doomed).collect();
        orders.sort_by_key(|order| order.id);
        orders.into_iter().for_each(|order| self.cancel(order, why));
    }

    /// Records a trade between two orders, which have been filled already.
    pub(super) fn record(
        &mut self,
        print: Print,
        aggressor: Option<Side>,
        mut orders: [&Entry; 2],
    ) {
        let Print { kind, price, quantity, .. } = print;
        orders.sort_by_key(|order| order.side == Side::Sell);
        let [buyer, seller] = orders.map(Into::into);
        self.tape.push(print);
        let id = TradeId(self.tape.len().try_into().unwrap());
        self.outcomes.push(Outcome::Trade { id, price, quantity, kind, aggressor, buyer, seller });
        self.last_price = price;
        self.controls.note_trade(kind, price);
        self.line_up_stops();
    }
}
