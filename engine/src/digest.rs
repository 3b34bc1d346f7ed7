//! A running fingerprint of events, by which a replay proves that it matches the live run.

use std::fmt;

use crate::{BookChange, Event, Fill, InstrumentId, Order, Price, Quote};

/// A digest of every event so far.
///
/// Each event is spelt out as 64-bit words, so the result depends on neither memory layout nor
/// compiler. It catches accidents, not forgery.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Digest(pub u64);

impl Digest {
    /// Folds in one event.
    #[inline]
    pub fn update(&mut self, event: &Event) {
        match event {
            Event::Accepted(order) => self.order(1, 0, order),
            Event::Modified(order) => self.order(2, 0, order),
            Event::Rejected { reason, order } => {
                self.words([3, reason.code().into(), order.unwrap_or_default().0]);
            }
            Event::Cancelled(order, reason) => self.order(4, *reason as u8, order),
            Event::Trade(trade) => {
                self.words([lead([5, trade.aggressor as u8, 0, 0], trade.instrument)]);
                self.words([trade.id.0.into(), price(Some(trade.price)), trade.quantity.0]);
                for Fill { order, client_id, access, remaining } in [trade.buy, trade.sell] {
                    self.words([
                        order.0,
                        client_id.0.cast_unsigned(),
                        access.0.into(),
                        remaining.0,
                    ]);
                }
            }
            Event::Book(BookChange::Added { quote, replaces }) => {
                self.quote(6, quote, replaces.unwrap_or_default().0);
            }
            Event::Book(BookChange::Reduced { quote, by }) => self.quote(7, quote, by.0),
            Event::Book(BookChange::Removed(quote)) => self.quote(8, quote, 0),
        }
    }

    /// Folds in words of the caller's own.
    #[inline]
    pub fn words<const N: usize>(&mut self, words: [u64; N]) {
        // Each step is a bijection of the state, so a difference never cancels out by itself.
        for word in words {
            self.0 = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
    }

    #[inline]
    fn order(&mut self, tag: u8, detail: u8, order: &Order) {
        let kind = (order.order_type as u8) << 4 | order.validity as u8;
        let sender = u64::from(order.access.0) << 32
            | u64::from(order.attribution.execution.cast_unsigned());
        self.words([lead([tag, detail, order.side as u8, kind], order.instrument), sender]);
        self.words([order.id.0, order.client_id.0.cast_unsigned(), order.priority.0]);
        self.words([price(order.price), order.quantity.0, order.remaining.0]);
    }

    #[inline]
    fn quote(&mut self, tag: u8, quote: &Quote, detail: u64) {
        self.words([lead([tag, quote.side as u8, 0, 0], quote.instrument), detail]);
        self.words([quote.priority.0, price(quote.price), quote.quantity.0]);
    }
}

/// An event's first word: its tag and small fields below, its instrument above.
#[inline]
fn lead(bytes: [u8; 4], instrument: InstrumentId) -> u64 {
    u64::from(instrument.0) << 32 | u64::from(u32::from_le_bytes(bytes))
}

#[inline]
fn price(price: Option<Price>) -> u64 {
    price.map_or(i64::MIN, Price::units).cast_unsigned()
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
