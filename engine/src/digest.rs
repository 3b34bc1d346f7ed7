//! A running fingerprint of events, by which a replay proves that it matches the live run.

use std::fmt;

use crate::{BookChange, Event, Fill, Order, Price, Quote};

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
            Event::Accepted(order) => self.order(1, order),
            Event::Modified(order) => self.order(2, order),
            Event::Rejected { reason, order } => {
                self.words([3, reason.code().into(), order.unwrap_or_default().0]);
            }
            Event::Cancelled(order, reason) => {
                self.words([4, order.id.0, order.remaining.0, *reason as u64]);
            }
            Event::Trade(trade) => {
                self.words([5, trade.instrument.0.into(), trade.id.0.into()]);
                self.words([price(Some(trade.price)), trade.quantity.0, trade.aggressor as u64]);
                for Fill { order, access, remaining, .. } in [trade.buy, trade.sell] {
                    self.words([order.0, access.0.into(), remaining.0]);
                }
            }
            Event::Book(BookChange::Added { quote, .. }) => self.quote(6, quote),
            Event::Book(BookChange::Reduced { quote, .. }) => self.quote(7, quote),
            Event::Book(BookChange::Removed(quote)) => self.quote(8, quote),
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
    fn order(&mut self, tag: u64, order: &Order) {
        self.words([tag, order.id.0, order.instrument.0.into(), order.access.0.into()]);
        self.words([order.side as u64, order.priority.0, price(order.price), order.remaining.0]);
    }

    #[inline]
    fn quote(&mut self, tag: u64, quote: &Quote) {
        self.words([tag, quote.priority.0, price(quote.price), quote.quantity.0]);
    }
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
