//! The fixing, found by trying every tick (P6).

use std::cmp::Reverse;

use recinto_engine::*;

use super::{Model, Order};
use crate::setting::TICKS;

impl Model {
    pub(super) fn hold_fixing(&mut self, book: usize) {
        if let Some(price) = self.fixing_price(book) {
            self.uncross(book, price);
            self.note_if(!self.books[book].triggered.is_empty(), "stop triggered by the fixing");
        }
        // One that is parked has had no auction, and lasts the day (§18).
        let is_spent =
            |it: &Order| it.book == book && it.validity == Validity::Auction && !it.parked;
        let any = self.cancel_where(CancelReason::Expired, is_spent);
        self.note_if(any, "auction order expired");
    }

    fn fixing_price(&mut self, book: usize) -> Option<i64> {
        let [bids, offers] = Side::BOTH.map(|side| self.queue(book, side));
        let tick = TICKS[book];
        let total = |orders: &[Order], price| -> i64 {
            orders.iter().filter(|order| order.reaches(price)).map(|order| order.left).sum()
        };
        // Beyond the best offer and the best bid, one side has nothing to trade.
        let ticks = (offers.first()?.limit()..=bids.first()?.limit()).step_by(tick as usize);
        let rank = |price| {
            let (demand, supply) = (total(&bids, price), total(&offers, price));
            (demand.min(supply), Reverse((demand - supply).abs()))
        };
        let top = ticks.clone().map(rank).max()?;
        let best: Vec<i64> = ticks.filter(|&price| rank(price) == top).collect();
        let surplus = |price| total(&bids, price) - total(&offers, price);
        let highest_short = best.iter().copied().filter(|&price| surplus(price) > 0).max();
        let lowest_long = best.iter().copied().filter(|&price| surplus(price) < 0).min();
        let (case, low, high) = match (highest_short, lowest_long) {
            _ if best.len() == 1 => ("one best price", best[0], best[0]),
            (Some(price), None) => ("buy surplus", price, price),
            (None, Some(price)) => ("sell surplus", price, price),
            (Some(low), Some(high)) => ("mixed", low, high),
            (None, None) if best.len() % 2 == 1 => {
                ("middle price", best[best.len() / 2], best[best.len() / 2])
            }
            (None, None) => ("middle", best[best.len() / 2 - 1], best[best.len() / 2]),
        };
        let is_high = self.hints.drawn[book] == Some(high);
        let draw = if low == high {
            ""
        } else if is_high {
            " drawn high"
        } else {
            " drawn low"
        };
        self.note(&format!("{case}{draw}"));
        Some(if is_high { high } else { low })
    }

    fn uncross(&mut self, book: usize, fixing: i64) {
        for bid in self.queue(book, Side::Buy) {
            for offer in self.queue(book, Side::Sell) {
                let Some(bid) = self.live(bid.id) else { break };
                if bid.reaches(offer.limit()) && self.may_meet(bid.access, offer.access) {
                    let price = fixing.clamp(offer.limit(), bid.limit());
                    self.note_if(price != fixing, "traded away from the fixing");
                    self.fill([bid.id, offer.id], price, bid.left.min(offer.left));
                    self.reach_stops(book, price);
                }
            }
        }
    }
}
