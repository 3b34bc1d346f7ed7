//! Ending a call: who trades, with whom, and what becomes of the rest.

use super::Clearing;
use crate::book::{Rank, Slot};
use crate::matching::Matcher;
use crate::{
    Activation, AuctionPrice, CancelReason, Event, EventSink, Fill, Market, OrderType, Period,
    Price, Quantity, Side, TradeKind,
};

/// An order's share of an auction, or one of an iceberg's two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allotment {
    slot: Slot,
    quantity: Quantity,
    /// What the order will have left after it.
    leaves: Quantity,
    /// Whether the order has no later share.
    is_last: bool,
}

impl Market {
    /// Market orders by time, then limits by price and time. At the auction's own price, all that
    /// is on show goes before any that is hidden.
    fn allot(&self, side: Side, clearing: &Clearing, shares: &mut Vec<Allotment>) {
        let mut left = clearing.quantity;
        for slot in self.book.in_line(side.into()) {
            let order = self.book.order(slot);
            let at_price = order.price == Some(clearing.price);
            if left.is_zero()
                || order.price.is_some_and(|limit| side.keener(limit, clearing.price) != limit)
            {
                break;
            }
            let quantity = left.min(if at_price { order.shown() } else { order.remaining });
            shares.push(Allotment {
                slot,
                quantity,
                leaves: order.remaining - quantity,
                is_last: true,
            });
            left -= quantity;
        }
        for at in 0..shares.len() {
            let Allotment { slot, leaves, .. } = shares[at];
            let quantity = left.min(leaves);
            if !quantity.is_zero() {
                shares[at].is_last = false;
                shares.push(Allotment { slot, quantity, leaves: leaves - quantity, is_last: true });
                left -= quantity;
            }
        }
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Trades all that can trade at one price, whatever the thresholds, and leaves the book
    /// uncrossed. Stops that the price reaches wait to enter, unless this is the close.
    pub(crate) fn uncross(&mut self, period: Period) {
        self.market.draws_higher = self.market.auction_price == AuctionPrice::SmallestImbalance
            && self.desk.draw() % 2 == 1;
        self.events.auction_due(self.market);
        let is_screened = self.desk.counterparties.screens();
        let clearing =
            self.market.clearing().filter(|_| !is_screened || self.has_acceptable_pair());
        self.market.draws_higher = false;
        self.market.book.keep_sums(false);
        (self.market.indicative, self.market.uncrossed) = (None, true);
        self.events.emit(Event::Uncrossing(self.market.instrument.index, period, clearing));

        let references = &mut self.market.references;
        (references.awaits_trade, references.centre) = (clearing.is_none(), None);
        if let Some(clearing) = clearing {
            references.set_static(clearing.price);
            let kind = match period {
                Period::Opening => TradeKind::OpeningAuction,
                Period::Standard => TradeKind::IntradayAuction,
                Period::Closing => TradeKind::ClosingAuction,
            };
            if is_screened {
                self.pair_acceptable(kind, clearing.price);
            } else {
                self.pair_off(kind, &clearing);
            }
        }
        if std::mem::take(&mut self.market.has_auction_orders) {
            self.kill_where(CancelReason::Expired, |order, shelf| {
                shelf.is_public() && order.validity.is_for_auction()
            });
        }
        self.price_market_to_limits(clearing.map(|clearing| clearing.price));
        // A screened auction may never trade at its price, so its trades do their own triggering.
        if let Some(clearing) = clearing.filter(|_| !is_screened) {
            self.trigger_stops(clearing.price);
        }
        if period == Period::Closing {
            self.expire_triggered();
        }
    }

    fn pair_off(&mut self, kind: TradeKind, clearing: &Clearing) {
        let first = !self.market.references.traded;
        let mut sides = std::mem::take(&mut self.desk.allotments);
        for (side, shares) in Side::BOTH.into_iter().zip(&mut sides) {
            self.market.allot(side, clearing, shares);
        }
        let [mut buys, mut sells] = sides.each_mut().map(|shares| shares.drain(..));
        let (mut next_buy, mut next_sell) = (buys.next(), sells.next());
        while let (Some(buy), Some(sell)) = (&mut next_buy, &mut next_sell) {
            let quantity = buy.quantity.min(sell.quantity);
            let fills = [&mut *buy, &mut *sell].map(|share| {
                share.quantity -= quantity;
                Fill {
                    remaining: share.leaves + share.quantity,
                    ..Fill::of(&self.market.book.order(share.slot))
                }
            });
            let mut trade = self.draft(kind, clearing.price, quantity, fills);
            trade.first = first;
            self.print(trade);
            if self.settle_share(buy) {
                next_buy = buys.next();
            }
            if self.settle_share(sell) {
                next_sell = sells.next();
            }
        }
        drop((buys, sells));
        self.desk.allotments = sides;
    }

    /// Tells whether a share has all traded. If it was the order's last, the book follows.
    fn settle_share(&mut self, share: &Allotment) -> bool {
        if share.quantity.is_zero() && share.is_last {
            self.consume(share.slot, self.market.book.order(share.slot).remaining - share.leaves);
        }
        share.quantity.is_zero()
    }

    /// What is left of a market-to-limit order takes the auction's price, or goes if there is none.
    fn price_market_to_limits(&mut self, price: Option<Price>) {
        let mut selection = std::mem::take(&mut self.desk.selection);
        let book = &self.market.book;
        let unpriced = Side::BOTH.into_iter().filter_map(|side| book.front(side, Rank::MARKET));
        let orders = unpriced.flat_map(|first| book.queue(first));
        let converting =
            orders.filter(|&slot| book.order(slot).order_type == OrderType::MarketToLimit);
        selection.extend(converting.map(|slot| (0, slot)));
        for (_, slot) in selection.drain(..) {
            let Some(price) = price else {
                self.kill(slot, CancelReason::NoAuctionPrice);
                continue;
            };
            let (mut order, firm) = self.take(slot);
            let former = std::mem::replace(&mut order.priority, self.desk.next_priority());
            order.price = Some(price);
            self.events.emit(Event::Activated(order, Activation::Priced));
            self.rest(&order, firm, self.market.rank(&order), Some(former));
        }
        self.desk.selection = selection;
    }
}
