//! Continuous trading, and the stops that it triggers (M5, M6, T2, T3, G8).

use recinto_engine::*;

use super::{Model, Order};

/// What an incoming order would do.
pub(super) struct Sweep {
    pub(super) fills: Vec<(Order, i64)>,
    pub(super) left: i64,
    pub(super) meets_own: bool,
    passes_over: bool,
}

impl Model {
    pub(super) fn sweep(&self, order: &Order) -> Sweep {
        let mut sweep =
            Sweep { fills: Vec::new(), left: order.left, meets_own: false, passes_over: false };
        for resting in self.queue(order.book, order.side.opposite()) {
            if sweep.left == 0 || !order.reaches(resting.limit()) {
                break;
            }
            if self.is_barred_as_own(order.access, resting.access) {
                sweep.meets_own = true;
                break;
            }
            if self.avoid_each_other(order.access, resting.access) {
                sweep.passes_over = true;
                continue;
            }
            let quantity = sweep.left.min(resting.left);
            sweep.fills.push((resting, quantity));
            sweep.left -= quantity;
        }
        sweep
    }

    /// Gives an order a new priority, and trades it if it can.
    pub(super) fn place(&mut self, mut order: Order) {
        let is_call = self.stage == Stage::OpeningCall;
        self.priorities += 1;
        order.priority = self.priorities;
        order.dormant = order.validity == Validity::Auction && !is_call;
        self.keep(order);
        if is_call || !order.is_public() {
            return;
        }
        let sweep = self.sweep(&order);
        self.note_if(sweep.passes_over && !sweep.fills.is_empty(), "passed over");
        for &(resting, quantity) in &sweep.fills {
            let ids = if order.side == Side::Buy {
                [order.id, resting.id]
            } else {
                [resting.id, order.id]
            };
            self.fill(ids, resting.limit(), quantity);
            self.reach_stops(order.book, resting.limit());
        }
        if sweep.meets_own {
            self.cancel_where(CancelReason::SelfTrade, |it| it.id == order.id);
        } else if order.validity.is_immediate() {
            self.cancel_where(CancelReason::ImmediateRemainder, |it| it.id == order.id);
        } else if order.price.is_none() && sweep.left > 0 {
            self.note("market remainder rested");
            let price = sweep.fills.last().unwrap().0.price;
            self.keep(Order { price, left: sweep.left, ..order });
        }
    }

    /// Trades a buy with a sell.
    pub(super) fn fill(&mut self, ids: [u64; 2], price: i64, quantity: i64) {
        let orders = ids.map(|id| self.live(id).unwrap());
        for order in orders {
            self.keep(Order { left: order.left - quantity, ..order });
        }
        let (book, accesses) = (orders[0].book, orders.map(|order| order.access));
        self.books[book].last = price;
        self.note_if(price < 0, "traded below zero");
        self.trade(book, Some(ids), accesses, (price, quantity), true);
    }

    pub(super) fn reach_stops(&mut self, book: usize, price: i64) {
        let triggered = &mut self.books[book].triggered;
        let mut reached = self.orders.clone();
        reached.retain(|order| order.book == book && !order.parked && order.is_triggered_by(price));
        reached.retain(|order| !triggered.contains(&order.id));
        // A price that jumps reaches the triggers in the order in which it passes them.
        let sign = |order: &Order| if order.side == Side::Buy { 1 } else { -1 };
        reached.sort_by_key(|it| (it.side == Side::Sell, sign(it) * it.stop.unwrap(), it.priority));
        triggered.extend(reached.iter().map(|order| order.id));
    }

    pub(super) fn release_stops(&mut self, book: usize) {
        while self.phase(book) == Phase::Continuous && !self.books[book].triggered.is_empty() {
            let id = self.books[book].triggered.remove(0);
            if let Some(order) = self.live(id) {
                self.note("stop triggered");
                self.place(Order { stop: None, ..order });
            }
        }
    }
}
