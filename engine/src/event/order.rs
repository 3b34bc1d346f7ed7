//! Why something has happened to an order.

use strum::Display;

/// Why an order has a new priority.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Activation {
    /// It was a stop, and a trade reached its trigger.
    Triggered = 0,
    /// It is an iceberg, and shows its next peak.
    Refilled = 1,
    /// It had no limit, and has taken an auction's price or that of its own last fill.
    Priced = 2,
    /// It is for an auction, whose call has begun.
    Awakened = 3,
    /// It was parked, and its firm has activated it.
    #[strum(to_string = "activated")]
    Unparked = 4,
}

/// Why an order ended without trading in full.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum CancelReason {
    /// Its firm cancelled it.
    #[strum(to_string = "cancelled by the member")]
    Requested = 0,
    /// Its firm cancelled it among others.
    #[strum(to_string = "cancelled by the member's mass cancel")]
    MassCancel = 1,
    /// It was immediate or cancel.
    #[strum(to_string = "the remainder of an immediate-or-cancel order")]
    ImmediateRemainder = 2,
    /// Its validity ran out.
    #[strum(to_string = "expired")]
    Expired = 3,
    /// It would have traded with its own firm.
    #[strum(to_string = "cancelled to prevent a self-trade")]
    SelfTrade = 4,
    /// It was market-to-limit, and its call found no price.
    #[strum(to_string = "the auction gave the market-to-limit order no price")]
    NoAuctionPrice = 5,
    /// Its next trade would have passed a threshold, and trading is paused.
    #[strum(to_string = "its next trade would have passed a price threshold")]
    Threshold = 6,
    /// A corporate event emptied the book.
    #[strum(to_string = "removed by a corporate event")]
    CorporateEvent = 7,
    /// The operator cancelled it.
    #[strum(to_string = "cancelled by the venue's operator")]
    Operator = 8,
    /// Its firm, access, trader or client was killed, or was sponsored and is suspended.
    #[strum(to_string = "cancelled by a kill command")]
    Killed = 9,
    /// Its access disconnected.
    #[strum(to_string = "its access disconnected")]
    Disconnected = 10,
    /// Its account's new balances no longer cover it.
    #[strum(to_string = "it has lost its cover")]
    NoCover = 11,
    /// The trading range has moved away from it.
    #[strum(to_string = "outside the new trading range")]
    OutsideRange = 12,
    /// The operator's circuit breaker cancelled it.
    #[strum(to_string = "cancelled by the circuit breaker")]
    CircuitBreaker = 13,
    /// It had no limit, and made no trade to take one from.
    #[strum(to_string = "the market order found nothing to trade with")]
    NothingOpposite = 14,
}
