//! Continuous trading: an incoming order meets the book by price, then time.

use super::Matcher;
use crate::book::{Rank, Slot};
use crate::{BookChange, Event, EventSink, Fill, Order, Price, Quantity, Side, Trade, TradeId};

impl<S: EventSink> Matcher<'_, S> {
    /// Trades `incoming` against every resting order within its reach, until it is filled.
    #[inline(always)]
    pub(super) fn sweep(&mut self, incoming: &mut Order, rank: Rank) {
        while let Some(slot) = self.market.book.front(incoming.side.opposite(), rank.reach()) {
            let resting = self.market.book.order(slot);
            let price = match resting.price {
                Some(limit) => limit,
                None => self.market_order_price(resting.side, incoming.price),
            };
            let quantity = incoming.remaining.min(resting.remaining);
            incoming.remaining -= quantity;
            let passive = Fill { remaining: resting.remaining - quantity, ..Fill::of(resting) };
            self.trade(price, quantity, incoming, passive);
            self.consume(slot, quantity);
            if incoming.remaining.is_zero() {
                return;
            }
        }
    }

    /// Whether an incoming order would trade at least `quantity` at once.
    #[inline(never)]
    pub(super) fn can_fill(&self, side: Side, rank: Rank, quantity: Quantity) -> bool {
        let mut available = Quantity::ZERO;
        let levels = self.market.book.levels(side.opposite());
        levels.take_while(|&(level, ..)| level <= rank.reach()).any(|(_, resting, _)| {
            available += resting;
            available >= quantity
        })
    }

    /// A resting market order has no price of its own. It takes the last price, unless that would
    /// pass over a better limit behind it or fall outside the incoming order's limit.
    #[cold]
    fn market_order_price(&self, resting: Side, incoming_limit: Option<Price>) -> Price {
        let limits = [self.market.best_limit(resting), incoming_limit].into_iter().flatten();
        limits.fold(self.market.last_price, |price, limit| resting.keener(price, limit))
    }

    #[inline(always)]
    fn trade(&mut self, price: Price, quantity: Quantity, incoming: &Order, passive: Fill) {
        let market = &mut *self.market;
        market.last_price = price;
        market.last_trade = TradeId(market.last_trade.0.wrapping_add(1));
        let (buy, sell) = match incoming.side {
            Side::Buy => (Fill::of(incoming), passive),
            Side::Sell => (passive, Fill::of(incoming)),
        };
        self.events.emit(Event::Trade(Trade {
            instrument: incoming.instrument,
            id: market.last_trade,
            price,
            quantity,
            aggressor: incoming.side,
            buy,
            sell,
        }));
    }

    /// Takes quantity off a resting order, and the order off the book if nothing is left.
    #[inline(always)]
    pub(super) fn consume(&mut self, slot: Slot, quantity: Quantity) {
        if quantity == self.market.book.order(slot).remaining {
            self.withdraw(slot);
        } else {
            let quote = self.market.book.reduce(slot, quantity).quote();
            self.events.emit(Event::Book(BookChange::Reduced { quote, by: quantity }));
        }
    }
}
