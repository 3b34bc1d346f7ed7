//! One instrument's book: G6 and G7.

use std::cmp::Reverse;

use recinto_engine::*;

use super::outcome::{Entry, Outcome};

/// An instrument's definition, with prices in units.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub(super) index: InstrumentId,
    pub(super) group: &'static str,
    pub(super) reference: i64,
    /// Each range's lowest price and tick size, rising.
    pub(super) ticks: &'static [(i64, i64)],
    pub(super) lot: u64,
}

impl Listing {
    pub(super) fn tick_at(&self, units: i64) -> i64 {
        self.range_at(units).1
    }

    /// The highest multiple of the tick that is not above `units`.
    pub(super) fn floor(&self, units: i64) -> i64 {
        let (from, size) = self.range_at(units);
        units - (units - from) % size
    }

    fn range_at(&self, units: i64) -> (i64, i64) {
        *self.ticks.iter().rfind(|&&(from, _)| from <= units).unwrap()
    }
}

pub(super) struct Book {
    pub(super) listing: Listing,
    /// Both sides together, oldest first.
    pub(super) orders: Vec<Entry>,
    pub(super) last_price: Price,
    trades: u32,
}

impl Book {
    pub(super) fn new(listing: Listing) -> Self {
        Self { listing, orders: Vec::new(), last_price: Price::new(listing.reference), trades: 0 }
    }

    /// One side in trading order. The sorts are stable, so time breaks ties.
    pub(super) fn queue(&self, side: Side) -> Vec<Entry> {
        let mut queue: Vec<Entry> =
            self.orders.iter().filter(|it| it.side == side).copied().collect();
        // A market order's price is `None`, which sorts before every limit.
        match side {
            Side::Buy => queue.sort_by_key(|order| order.price.map(Reverse)),
            Side::Sell => queue.sort_by_key(|order| order.price),
        }
        queue
    }

    /// Trades an order as far as it goes, then rests or cancels what is left.
    pub(super) fn enter(&mut self, mut order: Entry) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for resting in self.queue(order.side.opposite()) {
            if order.remaining() > 0 && crosses(&order, &resting) {
                outcomes.push(self.trade(&mut order, resting));
            }
        }
        if order.remaining() > 0 {
            match order.validity {
                Validity::Day => self.orders.push(order),
                _ => outcomes.push(Outcome::Cancelled(order, CancelReason::ImmediateRemainder)),
            }
        }
        outcomes
    }

    pub(super) fn can_fill(&self, order: &Entry) -> bool {
        let opposite = self.queue(order.side.opposite());
        let reachable = opposite.iter().filter(|resting| crosses(order, resting));
        reachable.map(Entry::remaining).sum::<u64>() >= order.quantity
    }

    /// Rewrites an order where it stands.
    pub(super) fn update(&mut self, order: Entry) {
        *self.orders.iter_mut().find(|it| it.id == order.id).unwrap() = order;
    }

    pub(super) fn remove(&mut self, id: OrderId) {
        self.orders.retain(|order| order.id != id);
    }

    fn trade(&mut self, incoming: &mut Entry, mut resting: Entry) -> Outcome {
        let price = resting.price.unwrap_or_else(|| self.market_price(resting.side, incoming));
        let quantity = incoming.remaining().min(resting.remaining());
        incoming.filled += quantity;
        resting.filled += quantity;
        match resting.remaining() {
            0 => self.remove(resting.id),
            _ => self.update(resting),
        }
        self.last_price = price;
        self.trades += 1;
        Outcome::Trade {
            instrument: self.listing.index,
            id: TradeId(self.trades),
            price,
            quantity,
            aggressor: incoming.side,
            incoming: incoming.party(),
            resting: resting.party(),
        }
    }

    /// The price at which a market order that rests on `side` trades with `incoming`.
    fn market_price(&self, side: Side, incoming: &Entry) -> Price {
        let best_limit = self.queue(side).iter().find_map(|order| order.price);
        let last = self.last_price.units();
        let nearest = Price::new(self.listing.floor(last + self.listing.tick_at(last) / 2));
        let candidates = [Some(nearest), best_limit, incoming.price].into_iter().flatten();
        match side {
            Side::Buy => candidates.max().unwrap(),
            Side::Sell => candidates.min().unwrap(),
        }
    }
}

fn crosses(incoming: &Entry, resting: &Entry) -> bool {
    match (incoming.side, incoming.price, resting.price) {
        (Side::Buy, Some(bid), Some(offer)) | (Side::Sell, Some(offer), Some(bid)) => bid >= offer,
        _ => true,
    }
}
