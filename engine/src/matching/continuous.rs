//! An incoming order meets the book: by price and time, or in trading-at-last by time alone.

use super::Matcher;
use crate::book::{Rank, Slot};
use crate::members::FirmSlot;
use crate::{
    CancelReason, EventSink, Fill, Order, OwnOrders, Phase, Price, Quantity, Reaction, SelfTrade,
    Side, Threshold, TradeKind,
};

/// Why a sweep ended with orders still in reach.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stopped {
    SelfTrade,
    Breach(Threshold),
}

/// What an incoming order does with a resting one.
#[derive(Debug, Clone, Copy)]
pub(super) enum Encounter {
    Trade,
    /// Passes over it, and it keeps its place.
    Pass,
    /// Cancels one or both, since they are of one firm.
    Own(SelfTrade),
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
        let Order { price, side, .. } = self.market.book.order(resting);
        price.unwrap_or_else(|| {
            let limits = [self.market.best_limit(side), incoming_limit].into_iter().flatten();
            limits.fold(self.market.last_on_tick(), |price, limit| side.keener(price, limit))
        })
    }

    /// Whether either firm lists the other as unacceptable.
    #[inline]
    pub(super) fn avoids(&self, a: FirmSlot, b: FirmSlot) -> bool {
        self.desk.counterparties.may_avoid && self.desk.members.avoid_each_other(a, b)
    }

    /// Whether the rulebook keeps these firms' orders from trading.
    #[inline]
    pub(crate) fn keeps_apart(&self, a: FirmSlot, b: FirmSlot) -> bool {
        a == b && self.desk.counterparties.own_orders != OwnOrders::Trade || self.avoids(a, b)
    }

    #[inline]
    pub(super) fn encounter(&self, incoming: &Order, firm: FirmSlot, resting: Slot) -> Encounter {
        let (book, conditions) = (&self.market.book, &incoming.conditions);
        let (owner, is_continuous) =
            (book.firm(resting), self.market.status.phase == Phase::Continuous);
        let asked = conditions.self_trade.filter(|_| {
            owner == firm
                && book.order(resting).conditions.self_trade_id == conditions.self_trade_id
        });
        match asked {
            Some(mode) if is_continuous => Encounter::Own(mode),
            _ if !self.keeps_apart(firm, owner) => Encounter::Trade,
            _ if owner == firm && is_continuous => Encounter::Own(SelfTrade::Incoming),
            _ => Encounter::Pass,
        }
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
        let (thresholds, mut passed) = (self.market.references.thresholds(), None);
        while !incoming.remaining.is_zero() {
            let slot = match passed {
                None => self.market.book.front(incoming.side.opposite(), rank.reach())?,
                Some(passed) => self.market.book.behind(passed, rank.reach())?,
            };
            match self.encounter(incoming, firm, slot) {
                Encounter::Trade => {}
                Encounter::Pass => {
                    passed = Some(slot);
                    continue;
                }
                Encounter::Own(mode) => {
                    if mode != SelfTrade::Incoming {
                        self.kill(slot, CancelReason::SelfTrade);
                    }
                    if mode == SelfTrade::Resting {
                        continue;
                    }
                    return Some(Stopped::SelfTrade);
                }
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
    pub(super) fn sweep_at_last(
        &mut self,
        incoming: &mut Order,
        firm: FirmSlot,
        rank: Rank,
    ) -> Option<Stopped> {
        while !incoming.remaining.is_zero() {
            let book = &self.market.book;
            let slot = book.oldest(incoming.side.opposite().into(), rank.reach(), |slot| {
                !self.keeps_apart(firm, book.firm(slot))
            })?;
            self.fill(TradeKind::AtLast, incoming, slot, incoming.price?);
        }
        None
    }

    /// One trade, with as much as the resting order shows.
    #[inline(always)]
    fn fill(&mut self, kind: TradeKind, incoming: &mut Order, slot: Slot, price: Price) {
        let resting = self.market.book.order(slot);
        let quantity = incoming.remaining.min(resting.shown());
        let passive = Fill { remaining: resting.remaining - quantity, ..Fill::of(&resting) };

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
