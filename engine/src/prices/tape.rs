//! The day's trades, kept so that the operator can mend them and the close can be worked out.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::figures::Average;
use crate::growth::room_after;
use crate::{ClosingSource, Figures, Price, Quantity, Timestamp, Trade, TradeId, TradeKind};

/// Older trades than this many are folded into the totals, and can no longer be mended.
const KEPT: usize = 1 << 20;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Print {
    pub(crate) time: Timestamp,
    pub(crate) trade: Trade,
    /// Whether it binds its parties.
    pub(crate) stands: bool,
    /// Whether the operator has suspended its clearing.
    pub(crate) is_suspended: bool,
    /// How much of it opposite trades have undone.
    pub(crate) offset: Quantity,
    /// The price that it counts at. A corrected trade counts where the original was, not twice.
    counts_at: Option<Price>,
    original: TradeId,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub(crate) figures: Figures,
    official: Average,
    /// The latest price at which orders met.
    pub(crate) last: Option<Price>,
    pub(crate) opening_auction: Option<Price>,
    pub(crate) latest_auction: Option<Price>,
    closing_auction: Option<Price>,
}

impl Totals {
    fn add(&mut self, print: &Print) {
        let (Some(price), Trade { kind, quantity, .. }) = (print.counts_at, print.trade) else {
            return;
        };
        self.figures.add(kind, price, quantity);
        if kind.forms_price() {
            self.last = Some(price);
        }
        if kind.forms_price() && kind != TradeKind::AtLast {
            self.official.add(price, quantity);
        }
        if kind.is_auction() {
            self.latest_auction = Some(price);
        }
        match kind {
            TradeKind::OpeningAuction => self.opening_auction = Some(price),
            TradeKind::ClosingAuction => self.closing_auction = Some(price),
            _ => {}
        }
    }

    pub(crate) fn official_price(&self) -> Option<Price> {
        self.official.price()
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tape {
    prints: VecDeque<Print>,
    folded: Totals,
    latest: TradeId,
}

impl Tape {
    pub(crate) fn clear(&mut self) {
        self.prints.clear();
        (self.folded, self.latest) = Default::default();
    }

    /// Keeps a trade, under the number that it returns.
    #[inline(always)]
    pub(crate) fn record(&mut self, trade: Trade, time: Timestamp) -> TradeId {
        if self.prints.len() == self.prints.capacity().min(KEPT) {
            self.make_room();
        }
        let id = TradeId(self.latest.0.wrapping_add(1));
        self.prints.push_back(Print {
            time,
            trade: Trade { id, ..trade },
            stands: true,
            is_suspended: false,
            offset: Quantity::ZERO,
            counts_at: Some(trade.price),
            original: id,
        });
        self.latest = id;
        id
    }

    #[inline(never)]
    fn make_room(&mut self) {
        let len = self.prints.len();
        if len < KEPT {
            return self.prints.reserve_exact(room_after::<Print>(len).min(KEPT - len));
        }
        self.folded.add(&self.prints[0]);
        self.prints.pop_front();
    }

    fn position(&self, id: TradeId) -> Option<usize> {
        self.prints.len().checked_sub(self.latest.0.checked_sub(id.0)? as usize + 1)
    }

    /// A trade that stands.
    pub(crate) fn get(&self, id: TradeId) -> Option<&Print> {
        self.prints.get(self.position(id)?).filter(|print| print.stands)
    }

    /// The trades that stand, in order.
    pub(crate) fn standing(&self) -> impl DoubleEndedIterator<Item = &Trade> {
        self.prints.iter().filter(|print| print.stands).map(|print| &print.trade)
    }

    /// Cancels a trade that stands.
    pub(crate) fn cancel(&mut self, id: TradeId) {
        let Some(at) = self.position(id) else { return };
        self.prints[at].stands = false;
        self.count_at(self.prints[at].original, None);
    }

    pub(crate) fn suspend(&mut self, id: TradeId) {
        if let Some(at) = self.position(id) {
            self.prints[at].is_suspended = true;
        }
    }

    pub(crate) fn offset(&mut self, id: TradeId, quantity: Quantity) {
        if let Some(at) = self.position(id) {
            let offset = &mut self.prints[at].offset;
            offset.0 = offset.0.saturating_add(quantity.0);
        }
    }

    /// Has the latest trade count in the place of a cancelled one.
    pub(crate) fn substitute(&mut self, cancelled: TradeId) {
        let original = self.position(cancelled).map(|at| self.prints[at].original);
        let (Some(original), Some(latest)) = (original, self.prints.back_mut()) else { return };
        latest.original = original;
        let price = latest.counts_at.take();
        self.count_at(original, price);
    }

    fn count_at(&mut self, id: TradeId, price: Option<Price>) {
        if let Some(at) = self.position(id) {
            self.prints[at].counts_at = price;
        }
    }

    /// Takes time in proportion to the trades kept.
    pub(crate) fn totals(&self) -> Totals {
        let mut totals = self.folded;
        self.prints.iter().for_each(|print| totals.add(print));
        totals
    }

    /// The closing price, given the last stretch of continuous trading, unless nothing traded.
    pub(crate) fn closing_price(
        &self,
        window: RangeInclusive<Timestamp>,
    ) -> Option<(Price, ClosingSource)> {
        let (totals, mut average) = (self.totals(), Average::default());
        for Print { time, trade, counts_at, .. } in &self.prints {
            if let (Some(price), TradeKind::Continuous, true) =
                (counts_at, trade.kind, window.contains(time))
            {
                average.add(*price, trade.quantity);
            }
        }
        [
            (totals.closing_auction, ClosingSource::Auction),
            (average.price(), ClosingSource::Average),
            (totals.last, ClosingSource::LastTrade),
        ]
        .into_iter()
        .find_map(|(price, source)| Some((price?, source)))
    }
}
