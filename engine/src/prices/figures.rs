//! What a day's trades add up to.

use serde::{Deserialize, Serialize};
use strum::Display;

use crate::{InstrumentId, Price, Quantity, TradeKind};

/// An instrument's running figures for the day.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// The first price at which orders met.
    pub open: Option<Price>,
    /// The highest.
    pub high: Option<Price>,
    /// The lowest.
    pub low: Option<Price>,
    /// The latest, or that of a later cross.
    pub last: Option<Price>,
    /// How many trades there have been on the book, crosses included.
    pub trades: u64,
    /// The quantity traded in auctions.
    pub in_auctions: Quantity,
    /// The quantity traded on the book at other times, crosses included.
    pub in_continuous: Quantity,
    /// The quantity traded off the book.
    pub off_book: Quantity,
}

impl Figures {
    /// Counts a trade.
    pub fn add(&mut self, kind: TradeKind, price: Price, quantity: Quantity) {
        let total = match kind {
            _ if kind.is_off_book() => &mut self.off_book,
            _ if kind.is_auction() => &mut self.in_auctions,
            _ => &mut self.in_continuous,
        };
        total.0 = total.0.saturating_add(quantity.0);
        if !kind.is_off_book() {
            self.last = Some(price);
            self.trades = self.trades.saturating_add(1);
        }
        if kind.forms_price() {
            self.open = self.open.or(Some(price));
            self.high = self.high.max(Some(price));
            self.low = Some(self.low.map_or(price, |low| low.min(price)));
        }
    }

    /// The quantity traded on the book, crosses included.
    pub fn volume(&self) -> Quantity {
        Quantity(self.in_auctions.0.saturating_add(self.in_continuous.0))
    }
}

/// An average of prices, weighted by quantity. No day fills its sums, but a file can hold any.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Average {
    value: i128,
    quantity: i128,
}

impl Average {
    pub(crate) fn add(&mut self, price: Price, quantity: Quantity) {
        self.value = self.value.saturating_add(price.times(quantity));
        self.quantity = self.quantity.saturating_add(quantity.0.into());
    }

    /// To the smallest unit of price, halves up.
    pub(crate) fn price(self) -> Option<Price> {
        let doubled = self.value.checked_mul(2)?.checked_add(self.quantity)?;
        let units = doubled.checked_div_euclid(self.quantity.checked_mul(2)?)?;
        units.try_into().ok().map(Price::new).filter(|price| price.is_in_range())
    }
}

/// Where a closing price comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
pub enum ClosingSource {
    /// The closing auction.
    Auction = 0,
    /// The average of the day, or of the end of continuous trading.
    Average = 1,
    /// The last trade.
    LastTrade = 2,
    /// The day before.
    PreviousClose = 3,
}

/// An instrument's day, at its close.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The instrument.
    pub instrument: InstrumentId,
    /// The closing price, which is the next day's reference.
    pub closing_price: Price,
    /// The official price: the average without trading-at-last, crosses and trades off the book.
    pub average_price: Option<Price>,
    /// The quantity traded on the book, crosses included.
    pub volume: Quantity,
    /// The number of those trades.
    pub trades: u64,
    /// Whether any of them may yet be cancelled for want of a confirmed invoice.
    pub is_provisional: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_that_no_day_could_reach_have_no_average() {
        let impossible = [(i128::MAX, 1), (i128::MIN, 1), (1, i128::MAX), (1 << 62, 1)];
        for (value, quantity) in impossible {
            let mut average = Average { value, quantity };
            average.add(Price::new(1), Quantity(1));
            assert_eq!(average.price(), None, "{value} / {quantity}");
        }
        assert_eq!(Average { value: 7, quantity: 2 }.price(), Some(Price::new(4)));
    }
}
