//! An order and the words that describe one.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::{AccessId, ClientOrderId, InstrumentId, OrderId, Price, Priority, Quantity, Quote};

/// Buying or selling.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Hash,
    Display,
    EnumString,
    VariantNames,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Side {
    /// Buying.
    Buy = 0,
    /// Selling.
    Sell = 1,
}

impl Side {
    /// Buying, then selling.
    pub const BOTH: [Self; 2] = [Self::Buy, Self::Sell];

    /// The side that this one trades with.
    #[inline]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Buy => Self::Sell,
            Self::Sell => Self::Buy,
        }
    }

    /// Of two prices, the one that ranks first on this side of a book.
    #[inline]
    pub(crate) fn keener(self, a: Price, b: Price) -> Price {
        match self {
            Self::Buy => a.max(b),
            Self::Sell => a.min(b),
        }
    }
}

/// How an order is priced.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum OrderType {
    /// Trades at its price or better.
    Limit = 0,
    /// Trades at any price, and ranks before every limit.
    Market = 1,
}

/// How long an order lives.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Validity {
    /// Until the day ends.
    Day = 0,
    /// Immediate or cancel: what cannot trade on entry is cancelled.
    Ioc = 1,
    /// Fill or kill: refused unless all of it can trade on entry.
    Fok = 2,
}

impl Validity {
    /// Whether an order with this validity can never rest.
    #[inline]
    pub fn is_immediate(self) -> bool {
        matches!(self, Self::Ioc | Self::Fok)
    }
}

/// The short codes and flags that regulation attaches to an order. Matching never reads them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Attribution {
    /// The trader or algorithm that executes the order.
    pub execution: i32,
}

/// An order as it stands.
///
/// What matching reads comes first, so that a sweep touches one cache line per order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(C)]
#[non_exhaustive]
pub struct Order {
    /// The venue's name for it, which a change keeps.
    pub id: OrderId,
    /// Its limit; none for a market order.
    pub price: Option<Price>,
    /// What has not traded yet.
    pub remaining: Quantity,
    /// Its place in time.
    pub priority: Priority,
    /// The name that the member gave it on entry.
    pub client_id: ClientOrderId,
    /// The access that hears what becomes of it.
    pub access: AccessId,
    /// Buying or selling.
    pub side: Side,
    /// How it is priced.
    pub order_type: OrderType,
    /// How long it lives.
    pub validity: Validity,
    /// Its total, traded or not.
    pub quantity: Quantity,
    /// What it is for.
    pub instrument: InstrumentId,
    /// Who is behind it.
    pub attribution: Attribution,
}

impl Order {
    /// What fills a slot that has never been used.
    pub(crate) const BLANK: Self = Self {
        id: OrderId(0),
        price: None,
        remaining: Quantity::ZERO,
        priority: Priority(0),
        client_id: ClientOrderId(0),
        access: AccessId(0),
        side: Side::Buy,
        order_type: OrderType::Market,
        validity: Validity::Day,
        quantity: Quantity::ZERO,
        instrument: InstrumentId(0),
        attribution: Attribution { execution: 0 },
    };

    /// What has traded so far.
    #[inline]
    pub fn filled(&self) -> Quantity {
        self.quantity - self.remaining
    }

    /// What the public sees of it.
    #[inline]
    pub fn quote(&self) -> Quote {
        Quote {
            instrument: self.instrument,
            side: self.side,
            price: self.price,
            priority: self.priority,
            quantity: self.remaining,
        }
    }
}
