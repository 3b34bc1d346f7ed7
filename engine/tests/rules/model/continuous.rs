//! What an incoming order does: G3, G6 to G11 and G19.

use recinto_engine::*;

use super::book::{Book, Print};
use super::entry::Entry;
use super::outcome::Outcome;
use super::setting::firm;

/// Why an order stopped trading with more to be had.
#[derive(PartialEq)]
enum Obstacle {
    OwnOrder,
    Threshold,
}

impl Book {
    /// Takes in an order that is new or has lost its priority, then the stops that it reaches.
    pub(super) fn enter(&mut self, order: Entry) {
        if order.is_stop() || self.is_dormant(&order) {
            self.waiting.push(order);
        } else {
            self.execute(order);
            self.release_stops();
        }
    }

    /// How much of an order would trade at once.
    pub(super) fn would_fill(&self, mut order: Entry) -> u64 {
        self.clone().sweep(&mut order);
        order.filled
    }

    /// G3, G10: gives a limit to an order that takes one from the market.
    pub(super) fn priced(&self, order: Entry) -> Entry {
        if order.price.is_some() || self.is_dormant(&order) {
            return order;
        }
        let price = match (self.phase, order.order_type) {
            (Phase::TradingAtLast, OrderType::Market | OrderType::MarketToLimit) => {
                Some(self.last_price)
            }
            (Phase::Continuous, OrderType::MarketToLimit) => {
                self.next_match(&order).map(|(_, price)| price)
            }
            _ => return order,
        };
        Entry { order_type: OrderType::MarketToLimit, price, ..order }
    }

    /// Whether the order is for an auction whose call has not begun.
    pub(super) fn is_dormant(&self, order: &Entry) -> bool {
        match order.validity {
            Validity::Auction => !self.is_in_call(),
            Validity::Close => !self.is_in_call() || self.period != Period::Closing,
            _ => false,
        }
    }

    /// G8: the stops that the last price has reached join the line, nearest trigger first.
    pub(super) fn line_up_stops(&mut self) {
        let mut stops: Vec<&Entry> =
            self.waiting.iter().filter(|it| it.is_reached_by(self.last_price)).collect();
        stops.retain(|stop| !self.reached.contains(&stop.id));
        stops.sort_by_key(|stop| match (stop.side, stop.conditions.stop.unwrap().units()) {
            (Side::Buy, trigger) => (0, trigger),
            (Side::Sell, trigger) => (1, -trigger),
        });
        self.reached.extend(stops.iter().map(|stop| stop.id));
    }

    /// G8: the stops in line enter one by one, unless they must wait out a pause.
    pub(super) fn release_stops(&mut self) {
        while self.phase != Phase::Paused
            && let Some(&id) = self.reached.first()
        {
            let mut order = self.order(id);
            self.remove(id);
            order.conditions.stop = None;
            order.order_type =
                if order.price.is_some() { OrderType::Limit } else { OrderType::Market };
            self.outcomes.push(Outcome::Activated(order, Activation::Triggered));
            self.execute(order);
        }
    }

    /// Trades an order as far as it goes, then rests or cancels what is left.
    fn execute(&mut self, mut order: Entry) {
        let obstacle = if self.is_in_call() { None } else { self.sweep(&mut order) };
        let pauses = self.controls.rules.reaction == Reaction::Pause;
        match obstacle {
            _ if order.remaining() == 0 => {}
            Some(Obstacle::OwnOrder) => self.cancel(order, CancelReason::SelfTrade),
            Some(Obstacle::Threshold) if pauses => self.cancel(order, CancelReason::Threshold),
            _ if order.is_immediate() => self.cancel(order, CancelReason::ImmediateRemainder),
            _ => self.orders.push(order),
        }
        if obstacle == Some(Obstacle::Threshold) {
            if pauses { self.pause() } else { self.reserve(self.controls.rules.reservation_s) }
        }
    }

    fn sweep(&mut self, order: &mut Entry) -> Option<Obstacle> {
        // G19: both thresholds are fixed for the whole of one incoming order.
        let (controls, last_price) = (self.controls, self.last_price);
        let continuous = self.phase == Phase::Continuous;
        while order.remaining() > 0 {
            let (resting, price) = self.next_match(order)?;
            match self_trade(order, &resting).filter(|_| continuous) {
                Some(SelfTrade::Resting) => self.cancel(resting, CancelReason::SelfTrade),
                Some(SelfTrade::Incoming) => return Some(Obstacle::OwnOrder),
                Some(SelfTrade::Both) => {
                    self.cancel(resting, CancelReason::SelfTrade);
                    return Some(Obstacle::OwnOrder);
                }
                None if continuous && controls.breach(price, last_price).is_some() => {
                    return Some(Obstacle::Threshold);
                }
                None => self.trade(order, resting, price),
            }
        }
        None
    }

    /// The resting order that `incoming` would trade with next, and at what price.
    fn next_match(&self, incoming: &Entry) -> Option<(Entry, Price)> {
        let side = incoming.side.opposite();
        let (resting, price) = if self.phase == Phase::TradingAtLast {
            let oldest =
                self.orders.iter().find(|it| it.side == side && it.accepts(self.last_price));
            (*oldest?, self.last_price)
        } else {
            let first = **self.queue(side).first()?;
            (first, first.price.unwrap_or_else(|| self.market_price(side, incoming)))
        };
        incoming.accepts(price).then_some((resting, price))
    }

    /// G7: the price at which a market order that rests on `side` trades with `incoming`.
    fn market_price(&self, side: Side, incoming: &Entry) -> Price {
        let last_price = self.listing.nearest(self.last_price);
        let best_limit = self.queue(side).iter().find_map(|order| order.price);
        let candidates = [Some(last_price), best_limit, incoming.price].into_iter().flatten();
        match side {
            Side::Buy => candidates.max().unwrap(),
            Side::Sell => candidates.min().unwrap(),
        }
    }

    fn trade(&mut self, incoming: &mut Entry, mut resting: Entry, price: Price) {
        let quantity = incoming.remaining().min(resting.shown);
        resting.filled += quantity;
        resting.shown -= quantity;
        incoming.filled += quantity;
        // G9: an incoming iceberg's fills use up one peak after another.
        while incoming.shown <= quantity {
            incoming.shown += incoming.peak();
        }
        incoming.shown = (incoming.shown - quantity).min(incoming.remaining());

        let continuous = self.phase == Phase::Continuous;
        let kind = if continuous { TradeKind::Continuous } else { TradeKind::AtLast };
        let print = Print { at: self.now, kind, price, quantity };
        self.record(print, Some(incoming.side), [incoming, &resting]);
        self.settle(resting);
    }
}

/// G11: what the incoming order wants cancelled, if the resting one counts as its own.
fn self_trade(incoming: &Entry, resting: &Entry) -> Option<SelfTrade> {
    let identity = |order: &Entry| (firm(order.access), order.conditions.self_trade_id);
    incoming.conditions.self_trade.filter(|_| identity(incoming) == identity(resting))
}
