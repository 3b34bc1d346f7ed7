//! Trades, on the book and off it.

use serde::{Deserialize, Serialize};
use strum::Display;

use crate::image::TradeRow;
use crate::{
    AccessId, AccountId, ClientOrderId, InstrumentId, Money, Order, OrderId, Price, Quantity, Side,
    TradeId,
};

/// A trade.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "TradeRow", into = "TradeRow")]
#[non_exhaustive]
pub struct Trade {
    /// What was traded.
    pub instrument: InstrumentId,
    /// Its number, from 1 each day.
    pub id: TradeId,
    /// At what price.
    pub price: Price,
    /// How much.
    pub quantity: Quantity,
    /// How it came about.
    pub kind: TradeKind,
    /// The side of the incoming order, if there was one.
    pub aggressor: Option<Side>,
    /// Whether it is at the day's first price.
    pub first: bool,
    /// Whether the operator entered it, to mend an error.
    pub by_operator: bool,
    /// How it is paid for.
    pub payment: Payment,
    /// The VAT on its [value](crate::Rulebook::value), where orders need cover.
    pub vat: Money,
    /// The buyer's part.
    pub buy: Fill,
    /// The seller's part.
    pub sell: Fill,
}

impl Trade {
    /// One side's part.
    #[inline]
    pub fn fill(&self, side: Side) -> &Fill {
        match side {
            Side::Buy => &self.buy,
            Side::Sell => &self.sell,
        }
    }
}

/// How a trade is paid for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Payment {
    /// Through the venue or its clearing house: where orders need cover, at once.
    Direct = 0,
    /// Once its [`Invoice`](crate::Invoice) has been confirmed.
    Locked = 1,
    /// Between the parties. Only the certificates pass through the venue.
    Outside = 2,
}

/// One order's part in a [`Trade`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fill {
    /// The order, or the declaration.
    pub order: OrderId,
    /// The member's name for it.
    pub client_id: ClientOrderId,
    /// The access that owns it.
    pub access: AccessId,
    /// What is left of it after this trade.
    pub remaining: Quantity,
    /// Whether an algorithm decided on it or executes it.
    pub by_algorithm: bool,
    /// The account that it trades on, where orders need cover.
    pub account: Option<AccountId>,
}

impl Fill {
    #[inline]
    pub(crate) fn of(order: &Order) -> Self {
        let Order { id, client_id, access, remaining, account, .. } = *order;
        Self {
            order: id,
            client_id,
            access,
            remaining,
            account,
            by_algorithm: order.attribution.is_algorithmic(),
        }
    }
}

/// How a trade came about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum TradeKind {
    /// In continuous trading.
    Continuous = 0,
    /// In the opening auction.
    OpeningAuction = 1,
    /// In an auction during the day.
    IntradayAuction = 2,
    /// In the closing auction.
    ClosingAuction = 3,
    /// In trading-at-last.
    AtLast = 4,
    /// As a guaranteed cross.
    Cross = 5,
    /// Agreed off the book, and declared.
    Declared = 6,
    /// Entered off the book by the operator, to offset or transfer another.
    Adjustment = 7,
}

impl TradeKind {
    /// Whether it happened in an auction.
    pub fn is_auction(self) -> bool {
        matches!(self, Self::OpeningAuction | Self::IntradayAuction | Self::ClosingAuction)
    }

    /// Whether it happened away from the order book.
    pub fn is_off_book(self) -> bool {
        matches!(self, Self::Declared | Self::Adjustment)
    }

    /// Whether it came of orders meeting, and so moves the reference prices.
    pub fn forms_price(self) -> bool {
        !self.is_off_book() && self != Self::Cross
    }
}
