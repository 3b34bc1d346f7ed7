//! Our own workloads, for what the public streams never do.

use fastrand::Rng;
use recinto_bench::abi::{Cancel, Order};

use super::workload::Message;

const MESSAGES: usize = 2_000_000;

type Recipe = fn() -> Vec<Message>;

pub(super) const RECIPES: [(&str, Recipe); 4] =
    [("mixed", mixed), ("deep", deep), ("sweeps", sweeps), ("sparse", sparse)];

/// A book some thousands deep around a wandering price, whose cancels name orders of any age.
fn mixed() -> Vec<Message> {
    Flow::around(30_000).repeat(|flow| {
        flow.middle += if flow.messages.len() % 64 == 0 { flow.random.i64(-1..=1) } else { 0 };
        let (side, behind) = (flow.side(), flow.random.i64(1..=200).min(flow.random.i64(1..=200)));
        match flow.random.u8(..100) {
            0..8 => flow.take(side, 5, 1),
            8..18 if !flow.entered.is_empty() => flow.modify_any(behind),
            _ => flow.hover_at(5_000, side, behind),
        }
    })
}

/// Half a million orders on 4,000 levels. Each cancel names any of them, so it is old and cold.
fn deep() -> Vec<Message> {
    const DEPTH: usize = 500_000;
    Flow::around(30_000).repeat(|flow| {
        let (side, behind) = (flow.side(), flow.random.i64(1..=2_000));
        if flow.messages.len() < DEPTH {
            flow.quote(side, behind);
        } else {
            flow.hover_at(DEPTH, side, behind);
        }
    })
}

/// Some hundreds of orders gather on the 20 best levels of a side, and one order takes them all.
fn sweeps() -> Vec<Message> {
    Flow::around(30_000).repeat(|flow| {
        let (side, orders) = (flow.side(), flow.random.u32(100..=300));
        for _ in 0..orders {
            let behind = flow.random.i64(1..=20);
            flow.quote(side, behind);
        }
        flow.take(1 - side, 20, orders * 2);
    })
}

/// 20,000 orders over two million ticks, so that nearly each has a level of its own, far from the next.
fn sparse() -> Vec<Message> {
    const WIDTH: i64 = 1_000_000;
    Flow::around(2 * WIDTH).repeat(|flow| {
        let (side, behind) = (flow.side(), flow.random.i64(1..=WIDTH));
        flow.hover_at(20_000, side, behind);
    })
}

/// A workload in the making. An order's id is the position of the message that enters it.
struct Flow {
    random: Rng,
    middle: i64,
    messages: Vec<Message>,
    /// The id and side of each order that has not been cancelled. It may have traded.
    entered: Vec<(u64, u8)>,
}

impl Flow {
    fn around(middle: i64) -> Self {
        Self { random: Rng::with_seed(1), middle, messages: Vec::new(), entered: Vec::new() }
    }

    fn repeat(mut self, step: impl Fn(&mut Self)) -> Vec<Message> {
        while self.messages.len() < MESSAGES {
            step(&mut self);
        }
        self.messages
    }

    fn side(&mut self) -> u8 {
        self.random.u8(0..=1)
    }

    /// An order so many ticks behind the middle.
    fn order(&mut self, side: u8, behind: i64) -> Order {
        let (sequence, quantity) = (self.messages.len() as u64, self.random.u32(1..=100));
        let price = if side == 0 { self.middle - behind } else { self.middle + behind };
        Order { id: sequence, sequence, side, price, quantity, ..Order::default() }
    }

    fn quote(&mut self, side: u8, behind: i64) {
        let order = self.order(side, behind);
        self.entered.push((order.id, side));
        self.messages.push(Message::New(order));
    }

    /// An immediate order that reaches past the middle, for about so many orders' worth.
    fn take(&mut self, side: u8, past: i64, orders: u32) {
        let order = self.order(side, -past);
        let quantity = order.quantity + 50 * (orders - 1);
        self.messages.push(Message::New(Order { quantity, ioc: 1, ..order }));
    }

    fn modify_any(&mut self, behind: i64) {
        let (id, side) = self.entered[self.random.usize(..self.entered.len())];
        let order = self.order(side, behind);
        self.messages.push(Message::Modify(Order { id, ..order }));
    }

    /// Quotes or cancels, by a chance that keeps about `depth` orders entered.
    fn hover_at(&mut self, depth: usize, side: u8, behind: i64) {
        if self.random.usize(..2 * depth) >= self.entered.len() {
            return self.quote(side, behind);
        }
        let (id, _) = self.entered.swap_remove(self.random.usize(..self.entered.len()));
        self.messages.push(Message::Cancel(Cancel { id, sequence: self.messages.len() as u64 }));
    }
}
