//! Uncrossing a book in which some orders may not trade with each other.
//!
//! Bids take their turns in order, and each trades with every offer that it reaches and may trade
//! with: at the auction's price, or the nearest that both limits allow. Where nothing is kept apart,
//! that is the ordinary auction.

use crate::book::Slot;
use crate::matching::Matcher;
use crate::{EventSink, Fill, OrderId, Price, Side, TradeKind};

impl<S: EventSink> Matcher<'_, S> {
    /// The first offer that a bid reaches and may trade with.
    fn offer_for(&self, bid: Slot) -> Option<Slot> {
        let book = &self.market.book;
        let mut offers = book.within(Side::Sell, book.rank(bid).reach());
        offers.find(|&offer| !self.keeps_apart(book.firm(bid), book.firm(offer)))
    }

    pub(super) fn has_acceptable_pair(&self) -> bool {
        self.market.book.in_line(Side::Buy.into()).any(|bid| self.offer_for(bid).is_some())
    }

    pub(super) fn pair_acceptable(&mut self, kind: TradeKind, auction_price: Price) {
        let book = &self.market.book;
        let bids: Vec<OrderId> =
            book.in_line(Side::Buy.into()).map(|it| book.order(it).id).collect();
        for id in bids {
            while let Some(bid) = self.market.book.find_any(id)
                && let Some(offer) = self.offer_for(bid)
            {
                let orders @ [buy, sell] = [bid, offer].map(|slot| self.market.book.order(slot));
                let price = buy.price.map_or(auction_price, |limit| limit.min(auction_price));
                let price = sell.price.map_or(price, |limit| limit.max(price));
                let quantity = buy.remaining.min(sell.remaining);
                let fills = orders.map(|order| Fill {
                    remaining: order.remaining - quantity,
                    ..Fill::of(&order)
                });
                self.print(self.draft(kind, price, quantity, fills));
                self.consume(bid, quantity);
                self.consume(offer, quantity);
                self.trigger_stops(price);
            }
        }
    }
}
