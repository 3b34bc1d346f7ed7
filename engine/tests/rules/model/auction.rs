//! An auction's price and its fills: G15 and G16.

use std::cmp::Ordering;
use std::iter;

use recinto_engine::*;

use super::book::{Book, Print};
use super::entry::Entry;
use super::outcome::{Auction, Outcome};

/// An order's turn to trade so much in an auction.
type Share = (OrderId, u64);

impl Book {
    /// G15: what an auction would do now, found by trying every tick.
    pub(super) fn auction(&self) -> Option<Auction> {
        let reference = self.listing.nearest(self.last_price);
        // Beyond the limits nothing changes but the distance from the reference, which only grows.
        let prices = || self.orders.iter().filter_map(|order| order.price).chain([reference]);
        let (lowest, highest) = (prices().min()?.units(), prices().max()?.units());
        let ticks = iter::successors(Some(lowest), |&it| Some(it + self.listing.tick_at(it)));
        let trials: Vec<Auction> =
            ticks.take_while(|&it| it <= highest).map(|it| self.trial(Price::new(it))).collect();

        let greatest = trials.iter().map(|trial| trial.volume).max().filter(|&it| it > 0)?;
        let kept =
            trials.into_iter().filter(|it| it.volume == greatest && self.fills_better_limits(it));
        let nearest = kept.min_by_key(|it| it.price.units().abs_diff(reference.units()));
        Some(nearest.expect("G15 leaves no price"))
    }

    /// Ends a call, at whatever price.
    pub(super) fn uncross(&mut self) -> Option<Price> {
        let auction = self.auction();
        let price = auction.map(|auction| auction.price);
        self.outcomes.push(Outcome::Uncrossing(auction));
        if let Some(auction) = auction {
            self.fill(auction);
        }
        self.controls.note_auction(price);

        self.cancel_leftovers();
        self.price_market_to_limits(price);
        price
    }

    fn trial(&self, price: Price) -> Auction {
        let [bid, offered] = Side::BOTH.map(|side| self.quantity(side, |it| it.accepts(price)));
        let surplus = match bid.cmp(&offered) {
            Ordering::Greater => Some(Side::Buy),
            Ordering::Equal => None,
            Ordering::Less => Some(Side::Sell),
        };
        Auction { price, volume: bid.min(offered), imbalance: bid.abs_diff(offered), surplus }
    }

    /// Whether every limit better than the price trades in full, after the market orders.
    fn fills_better_limits(&self, &Auction { price, volume, .. }: &Auction) -> bool {
        let is_better = |order: &Entry| order.accepts(price) && order.price != Some(price);
        Side::BOTH.into_iter().all(|side| {
            self.quantity(side, |order| is_better(order) && order.price.is_some()) == 0
                || self.quantity(side, is_better) <= volume
        })
    }

    fn quantity(&self, side: Side, counts: impl Fn(&Entry) -> bool) -> u64 {
        self.orders.iter().filter(|it| it.side == side && counts(it)).map(Entry::remaining).sum()
    }

    /// G16: who trades how much on one side, in order.
    fn shares(&self, side: Side, auction: Auction) -> Vec<Share> {
        let willing = self.queue(side).into_iter().filter(|order| order.accepts(auction.price));
        let (at_price, better): (Vec<&Entry>, _) =
            willing.partition(|order| order.price == Some(auction.price));
        let claims = better
            .iter()
            .map(|order| (order.id, order.remaining()))
            .chain(at_price.iter().map(|order| (order.id, order.shown)))
            .chain(at_price.iter().map(|order| (order.id, order.remaining() - order.shown)));
        let mut left = auction.volume;
        let granted = claims.map(|(id, claim)| {
            let share = claim.min(left);
            left -= share;
            (id, share)
        });
        granted.filter(|&(_, share)| share > 0).collect()
    }

    /// Pairs the two sides' shares, first with first.
    fn fill(&mut self, auction: Auction) {
        let kind = match self.period {
            Period::Opening => TradeKind::OpeningAuction,
            Period::Standard => TradeKind::IntradayAuction,
            Period::Closing => TradeKind::ClosingAuction,
        };
        let mut sides = Side::BOTH.map(|side| self.shares(side, auction));
        while let [Some(&(_, bought)), Some(&(_, sold))] = sides.each_ref().map(|it| it.first()) {
            let quantity = bought.min(sold);
            let orders = sides.each_mut().map(|shares| {
                let mut order = self.order(shares[0].0);
                order.filled += quantity;
                order.shown = order.shown.saturating_sub(quantity);
                shares[0].1 -= quantity;
                shares.retain(|&(_, share)| share > 0);
                order
            });
            let print = Print { at: self.now, kind, price: auction.price, quantity };
            self.record(print, None, orders.each_ref());
            for (order, shares) in iter::zip(orders, &sides) {
                let is_done = shares.iter().all(|&(id, _)| id != order.id);
                if is_done { self.settle(order) } else { self.update(order) }
            }
        }
    }

    /// What is left of the orders that were for this auction only expires.
    fn cancel_leftovers(&mut self) {
        let took_part: Vec<OrderId> = self.orders.iter().map(|order| order.id).collect();
        self.cancel_all(CancelReason::Expired, |it| {
            it.is_for_auction() && took_part.contains(&it.id)
        });
    }

    /// G10: a market-to-limit order's remainder takes the auction's price.
    fn price_market_to_limits(&mut self, price: Option<Price>) {
        let queued = Side::BOTH.into_iter().flat_map(|side| self.queue(side)).copied();
        let unpriced =
            queued.filter(|it| it.order_type == OrderType::MarketToLimit && it.price.is_none());
        for order in unpriced.collect::<Vec<_>>() {
            match price {
                Some(_) => self.requeue(Entry { price, ..order }, Activation::Priced),
                None => self.cancel(order, CancelReason::NoAuctionPrice),
            }
        }
    }
}
