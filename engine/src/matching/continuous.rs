//! An incoming order meets the book: by price and time, or in trading-at-last by time alone.

use super::Matcher;
use crate::book::{Rank, Slot};
use crate::members::FirmSlot;
use crate::{
    CancelReason, EventSink, Fill, Order, Phase, Price, Quantity, Reaction, SelfTrade, Side,
    Threshold, TradeKind,
};

/// Why a sweep ended with orders still in reach.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stopped {
    SelfTrade,
    Breach(Threshold),
}

impl Stopped {
    pub(super) fn threshold(self) -> Option<Threshold> {
        if let Self::Breach(threshold) = self { Some(threshold) } else { None }
    }

    /// Why the incoming order goes, if it does.
    pub(super) fn cancels(self, reaction: Reaction) -> Option<CancelReason> {
        match self {
            Self::SelfTrade => Some(CancelReason::SelfTrade),
            Self::Breach(_) => (reaction == Reaction::Pause).then_some(CancelReason::Threshold),
        }
    }
}

impl<S> Matcher<'_, S> {
    /// A trade takes the resting order's limit. A market order has none: it takes the last price,
    /// unless that would pass over a better limit behind it or fall outside the incoming limit.
    #[inline]
    pub(super) fn price_of(&self, resting: Slot, incoming_limit: Option<Price>) -> Price {
        let Order { price, side, .. } = *self.market.book.order(resting);
        price.unwrap_or_else(|| {
            let limits = [self.market.best_limit(side), incoming_limit].into_iter().flatten();
            limits.fold(self.market.last_on_tick(), |price, limit| side.keener(price, limit))
        })
    }

    /// What the incoming order wants done, if the resting one is its own.
    #[inline]
    fn self_trade(&self, incoming: &Order, firm: FirmSlot, resting: Slot) -> Option<SelfTrade> {
        incoming.conditions.self_trade.filter(|_| {
            let book = &self.market.book;
            book.firm(resting) == firm
                && book.order(resting).conditions.self_trade_id == incoming.conditions.self_trade_id
        })
    }

    /// Whether an incoming order would trade at least `wanted` at once.
    pub(super) fn can_fill(
        &self,
        incoming: &Order,
        firm: FirmSlot,
        rank: Rank,
        wanted: Quantity,
    ) -> bool {
        let (book, thresholds) = (&self.market.book, self.market.references.thresholds());
        let continuous = self.market.status.phase == Phase::Continuous;
        let mut found = Quantity::ZERO;
        for (_, total, first) in
            book.levels(incoming.side.opposite().into()).take_while(|level| level.0 <= rank.reach())
        {
            let (available, ends_here) = match incoming.conditions.self_trade {
                Some(_) if continuous => self.available_to(incoming, firm, first, wanted - found),
                _ => (total, false),
            };
            if continuous
                && !available.is_zero()
                && !thresholds.allow(self.price_of(first, incoming.price))
            {
                return false;
            }
            found += available;
            if found >= wanted || ends_here {
                break;
            }
        }
        found >= wanted
    }

    /// How much of a level an order that avoids its own firm can have, and whether it stops there.
    fn available_to(
        &self,
        incoming: &Order,
        firm: FirmSlot,
        first: Slot,
        enough: Quantity,
    ) -> (Quantity, bool) {
        let (mut shown, mut hidden) = (Quantity::ZERO, Quantity::ZERO);
        for slot in self.market.book.queue(first) {
            let resting = self.market.book.order(slot);
            match self.self_trade(incoming, firm, slot) {
                _ if shown >= enough => break,
                None => (shown, hidden) = (shown + resting.shown(), hidden + resting.hidden),
                Some(SelfTrade::Resting) => {}
                // Later peaks would queue behind the order that stops it.
                Some(SelfTrade::Incoming | SelfTrade::Both) => return (shown, true),
            }
        }
        (shown + hidden, false)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Trades `incoming` against the orders within its reach. The thresholds hold still meanwhile.
    pub(super) fn sweep(
        &mut self,
        incoming: &mut Order,
        firm: FirmSlot,
        rank: Rank,
    ) -> Option<Stopped> {
        let thresholds = self.market.references.thresholds();
        while !incoming.remaining.is_zero() {
            let slot = self.market.book.front(incoming.side.opposite(), rank.reach())?;
            if let Some(mode) = self.self_trade(incoming, firm, slot) {
                if mode != SelfTrade::Incoming {
                    self.kill(slot, CancelReason::SelfTrade);
                }
                if mode == SelfTrade::Resting {
                    continue;
                }
                return Some(Stopped::SelfTrade);
            }
            let price = self.price_of(slot, incoming.price);
            if !thresholds.allow(price) {
                return thresholds.breach(price).map(|(threshold, _)| Stopped::Breach(threshold));
            }
            self.fill(TradeKind::Continuous, incoming, slot, price);
            if std::mem::take(&mut self.market.references.awaits_trade) {
                self.market.references.set_static(price);
            }
            self.trigger_stops(price);
        }
        None
    }

    /// Trades `incoming`, which has the one price allowed, with whoever accepts it, oldest first.
    pub(super) fn sweep_at_last(&mut self, incoming: &mut Order, rank: Rank) -> Option<Stopped> {
        while !incoming.remaining.is_zero() {
            let slot = self.market.book.oldest(incoming.side.opposite().into(), rank.reach())?;
            self.fill(TradeKind::AtLast, incoming, slot, incoming.price?);
        }
        None
    }

    /// One trade, with as much as the resting order shows.
    #[inline]
    fn fill(&mut self, kind: TradeKind, incoming: &mut Order, slot: Slot, price: Price) {
        let resting = self.market.book.order(slot);
        let quantity = incoming.remaining.min(resting.shown());
        let passive = Fill { remaining: resting.remaining - quantity, ..Fill::of(resting) };

        // An incoming iceberg's fills use up its peaks too.
        let (shown, peak) = (incoming.shown(), incoming.conditions.peak);
        incoming.remaining -= quantity;
        if quantity >= shown && !peak.is_zero() {
            incoming.show(peak - Quantity((quantity - shown).0 % peak.0));
        }

        let fills = match incoming.side {
            Side::Buy => [Fill::of(incoming), passive],
            Side::Sell => [passive, Fill::of(incoming)],
        };
        let mut trade = self.draft(kind, price, quantity, fills);
        trade.aggressor = Some(incoming.side);
        self.print(trade);
        self.consume(slot, quantity);
    }
}
