//! One instrument and everything that trading has done to it.

use crate::book::{Book, Rank};
use crate::{Instrument, Order, Price, Refusal, Side, TradeId};

/// An instrument with its book and prices.
#[derive(Debug)]
pub struct Market {
    pub(crate) instrument: Instrument,
    pub(crate) book: Book,
    pub(crate) last_trade: TradeId,
    /// The last trade's price; before any, the reference price on its nearest tick.
    pub(crate) last_price: Price,
}

impl Market {
    pub(crate) fn new(instrument: Instrument) -> Self {
        let last_price = instrument.ticks.round(instrument.reference_price);
        Self { instrument, book: Book::default(), last_trade: TradeId(0), last_price }
    }

    /// Adopts a new definition of the same instrument.
    pub(crate) fn redefine(&mut self, instrument: Instrument) -> Result<(), Refusal> {
        let old = &self.instrument;
        if (&old.ticks, old.lot) != (&instrument.ticks, instrument.lot) && self.open_orders() > 0 {
            return Err(Refusal::BookNotEmpty);
        }
        if old.reference_price != instrument.reference_price {
            self.last_price = instrument.reference_price;
        }
        self.last_price = instrument.ticks.round(self.last_price);
        self.instrument = instrument;
        Ok(())
    }

    /// What is traded here.
    #[inline]
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// The last trade's price or, before any, the reference price.
    pub fn last_price(&self) -> Price {
        self.last_price
    }

    /// How many orders are live.
    pub fn open_orders(&self) -> usize {
        self.book.len()
    }

    /// The orders on one side of the book, in the order in which they would trade.
    pub fn orders(&self, side: Side) -> impl Iterator<Item = &Order> {
        self.book.in_line(side).map(|slot| self.book.order(slot))
    }

    /// The best price on a side, leaving market orders aside.
    pub fn best_limit(&self, side: Side) -> Option<Price> {
        self.book.levels(side).find_map(|(_, _, first)| self.book.order(first).price)
    }

    /// Checks every invariant, in time proportional to the book, and names the first broken one.
    pub fn audit(&self) -> Result<(), &'static str> {
        self.book.audit(&self.instrument.ticks)?;
        let best_bid: Option<Rank> = self.book.levels(Side::Buy).next().map(|(rank, ..)| rank);
        match best_bid.and_then(|bid| self.book.front(Side::Sell, bid.reach())) {
            Some(_) => Err("the book is crossed"),
            None => Ok(()),
        }
    }
}
