//! An instrument's trades, and the prices that follow from them (M8, V2).

use recinto_engine::*;

use super::trades::Record;
use crate::outcome::Traded;

#[derive(Default)]
pub(crate) struct Book {
    pub(crate) last: i64,
    /// The centre of the ranges.
    pub(crate) reference: i64,
    previous_close: i64,
    pub(super) paused_until: Option<Timestamp>,
    /// The stops that have been reached, in the order in which they will enter.
    pub(super) triggered: Vec<u64>,
    pub(crate) trades: Vec<Record>,
    /// The trades of the trading day before.
    pub(crate) earlier: Vec<Record>,
}

impl Book {
    pub(super) fn new(price: i64) -> Self {
        Self { last: price, reference: price, previous_close: price, ..Self::default() }
    }

    /// The trades that count toward prices.
    fn matched(&self) -> impl DoubleEndedIterator<Item = Traded> {
        self.trades.iter().filter(|it| it.stands && it.traded.orders.is_some()).map(|it| it.traded)
    }

    /// Voids one of the day's trades.
    pub(super) fn strike(&mut self, number: u32, rules: &Rulebook) {
        let record = &mut self.trades[number as usize - 1];
        record.stands = false;
        if record.traded.orders.is_some() && record.traded.price == self.last {
            let latest = self.matched().next_back();
            let otherwise =
                if rules.ranges.is_some() { self.reference } else { self.previous_close };
            self.last = latest.map_or(otherwise, |trade| trade.price);
        }
    }

    pub(super) fn begin_day(&mut self, closing: ClosingPrice) {
        let volume: i64 = self.matched().map(|trade| trade.quantity).sum();
        let value: i64 = self.matched().map(|trade| trade.price * trade.quantity).sum();
        if closing == ClosingPrice::Last {
            self.previous_close = self.last;
        } else if volume > 0 {
            self.previous_close = (2 * value + volume) / (2 * volume);
        }
        (self.last, self.reference) = (self.previous_close, self.previous_close);
        self.earlier = std::mem::take(&mut self.trades);
    }
}
