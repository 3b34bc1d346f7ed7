//! An order and the words that describe one.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::image::OrderRow;
use crate::{
    AccessId, AccountId, ClientOrderId, InstrumentId, NewOrder, OrderId, Price, Priority, Quantity,
    Quote, Timestamp,
};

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
    /// Takes the best opposite price as its limit; in a call, the auction's price.
    MarketToLimit = 2,
    /// Hidden until a trade reaches its trigger, then a market order.
    Stop = 3,
    /// Hidden until a trade reaches its trigger, then a limit order.
    StopLimit = 4,
    /// A limit order that shows one peak at a time.
    Iceberg = 5,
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
    /// Good till cancelled, within the rulebook's longest life.
    Gtc = 3,
    /// Good till a date, which it lasts through.
    Gtd = 4,
    /// Good till a time, or until the day ends if that is sooner.
    Gtt = 5,
    /// For the next auction only, and dormant until its call.
    Auction = 6,
    /// For the closing auction only, and dormant until its call.
    Close = 7,
}

impl Validity {
    /// Whether an order with this validity can never rest.
    #[inline]
    pub fn is_immediate(self) -> bool {
        matches!(self, Self::Ioc | Self::Fok)
    }

    #[inline]
    pub(crate) fn is_for_auction(self) -> bool {
        matches!(self, Self::Auction | Self::Close)
    }

    pub(crate) fn outlives_the_day(self) -> bool {
        matches!(self, Self::Gtc | Self::Gtd)
    }
}

/// What an incoming order wants cancelled, rather than trade with its own firm.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum SelfTrade {
    /// The resting order.
    Resting = 1,
    /// Itself.
    Incoming = 2,
    /// Both.
    Both = 3,
}

/// The terms that only some orders have. The default is none of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conditions {
    /// A stop order's trigger, until it is reached.
    pub stop: Option<Price>,
    /// The size of an iceberg's peaks; zero for any other order.
    pub peak: Quantity,
    /// When a good-till-time order ends, or the [midnight](crate::Date::midnight) of a
    /// good-till-date order's last date. For good-till-cancelled, leave it zero: the engine sets it.
    pub until: Timestamp,
    /// Only orders with the same id, or both without one, are kept from trading with each other.
    pub self_trade_id: Option<u16>,
    /// What to cancel rather than trade with the same firm, in continuous trading.
    pub self_trade: Option<SelfTrade>,
    /// A stop order's validity once it has triggered, if that is another.
    pub triggered_validity: Option<Validity>,
}

impl Conditions {
    /// Whether the order has none of them.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        let Self { stop, peak, until, self_trade_id, self_trade, triggered_validity } = *self;
        stop.is_none()
            & peak.is_zero()
            & (until.0 == 0)
            & self_trade_id.is_none()
            & self_trade.is_none()
            & triggered_validity.is_none()
    }
}

/// The short codes and flags that regulation attaches to an order. Matching never reads them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attribution {
    /// The trader or algorithm that executes the order.
    pub execution: i32,
    /// The client, if there is one.
    pub client: Option<i32>,
    /// The person or algorithm that decided on it, if the firm did.
    pub decision: Option<i32>,
    /// Optiq's `accountType`.
    pub account_type: u8,
    /// Optiq's `tradingCapacity`.
    pub capacity: u8,
    /// Optiq's `miFIDIndicators`: direct access, and algorithms that decide or execute.
    pub flags: u8,
}

impl Attribution {
    #[inline]
    pub(crate) fn is_algorithmic(&self) -> bool {
        const DECIDES_OR_EXECUTES: u8 = 0b110;
        self.flags & DECIDES_OR_EXECUTES != 0
    }
}

/// An order as it stands.
///
/// What matching reads comes first, and what regulation adds comes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "OrderRow", into = "OrderRow")]
#[repr(C)]
#[non_exhaustive]
pub struct Order {
    /// The venue's name for it, which a change keeps.
    pub id: OrderId,
    /// Its limit; none for a market order.
    pub price: Option<Price>,
    /// What has not traded yet.
    pub remaining: Quantity,
    /// How much of that is behind an iceberg's peak.
    pub hidden: Quantity,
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
    /// Whether it outlives its owner's connection.
    pub persistent: bool,
    /// Its total, traded or not.
    pub quantity: Quantity,
    /// What it is for.
    pub instrument: InstrumentId,
    /// The account that covers it, where orders need cover.
    pub account: Option<AccountId>,
    /// Whether it is outside the book until it is activated.
    pub parked: bool,
    /// Its rarer terms.
    pub conditions: Conditions,
    /// Who is behind it.
    pub attribution: Attribution,
}

impl Order {
    /// An order as it arrives, before it has a priority.
    #[inline(always)]
    pub fn new(id: OrderId, new: &NewOrder) -> Self {
        Self {
            id,
            price: new.price,
            remaining: new.quantity,
            hidden: Quantity::ZERO,
            priority: Priority(0),
            client_id: new.client_id,
            access: new.access,
            side: new.side,
            order_type: new.order_type,
            validity: new.validity,
            persistent: new.persistent,
            quantity: new.quantity,
            instrument: new.instrument,
            account: None,
            parked: false,
            conditions: new.conditions,
            attribution: new.attribution,
        }
    }

    /// What is on show, if the order is in the public book.
    #[inline]
    pub fn shown(&self) -> Quantity {
        self.remaining - self.hidden
    }

    /// Shows `quantity` of an iceberg's remainder, or all of it if that is less.
    #[inline]
    pub(crate) fn show(&mut self, quantity: Quantity) {
        self.hidden = self.remaining - quantity.min(self.remaining);
    }

    /// Shows a whole peak of an iceberg, or all of any other order.
    #[inline(always)]
    pub(crate) fn show_peak(&mut self) {
        let peak = self.conditions.peak;
        self.show(if peak.is_zero() { self.remaining } else { peak });
    }

    /// How many open orders it counts as. Each peak is one, which bounds the fills of any sweep.
    #[inline(always)]
    pub(crate) fn weight(&self) -> u64 {
        let peak = self.conditions.peak;
        if peak.is_zero() {
            return 1;
        }
        std::hint::cold_path();
        self.quantity.0.div_ceil(peak.0)
    }

    /// Whether it came without a limit, and has been given one.
    #[inline]
    pub(crate) fn has_taken_a_price(&self) -> bool {
        matches!(self.order_type, OrderType::Market | OrderType::MarketToLimit)
            && self.price.is_some()
    }

    /// Whether it has this validity, or will once it is triggered.
    pub(crate) fn has_validity(&self, validity: Validity) -> bool {
        self.validity == validity || self.conditions.triggered_validity == Some(validity)
    }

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
            quantity: self.shown(),
        }
    }
}
