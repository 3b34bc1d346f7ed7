//! What the engine reports.

mod status;
mod trade;

pub use status::{Period, Phase, PhaseCause, Status};
use strum::Display;
pub use trade::{Declaration, DeclarationState, Fill, Payment, Trade, TradeKind};

use crate::{
    AccessId, AccountName, Bands, Clearing, ClosingSource, Detail, Figures, FirmId, Funds, Holding,
    InstrumentId, Invoice, InvoiceState, Market, Order, OrderId, Party, Posting, Price, Priority,
    Quantity, Refusal, Shortfall, ShortfallState, Side, Standing, Summary, Timestamp, TopUp,
    TopUpState,
};

/// Something that a command caused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An order passed every check. This comes before any of its trades.
    Accepted(Order),
    /// An order has new terms. This comes before any trade that they cause.
    Modified(Order),
    /// The command was refused, and changed nothing else.
    Rejected {
        /// Why.
        reason: Refusal,
        /// The id that a refused new order used up.
        order: Option<OrderId>,
        /// What more there is to say.
        detail: Option<Detail>,
    },
    /// What remained of an order is gone.
    Cancelled(Order, CancelReason),
    /// Two orders traded.
    Trade(Trade),
    /// The public book changed.
    Book(BookChange),
    /// An order has a new priority without having asked. This comes before any of its trades.
    Activated(Order, Activation),
    /// The order that a member asked after.
    Found(Order),
    /// An order has another owner.
    Adopted(Order),
    /// An order is live as a day begins or the venue starts. Those of the public book come first:
    /// bids, then offers, each in the order in which they would trade.
    Carried {
        /// The order.
        order: Order,
        /// Whether it is in the public book.
        public: bool,
    },
    /// The orders just [carried](Self::Carried), if any, are all that this instrument has.
    Restated(InstrumentId),
    /// The events that follow happened at this time, which is when they were due.
    Clock(Timestamp),
    /// An instrument's phase changed.
    Status(Status),
    /// The operator has put off an instrument's stage at this position in the day, by so many seconds.
    Postponed(InstrumentId, u8, u32),
    /// What an auction would do now has changed; none if nothing would trade.
    Indicative(InstrumentId, Option<Clearing>),
    /// A call has ended, and its trades follow.
    Uncrossing(InstrumentId, Period, Option<Clearing>),
    /// An instrument's collar or thresholds moved.
    Bands(InstrumentId, Bands),
    /// An instrument's day has begun, from this previous close.
    DayBegan(InstrumentId, Price),
    /// The operator has adjusted an instrument's previous close.
    CloseAdjusted(InstrumentId, Price),
    /// An instrument's closing price is known.
    ClosingPrice(InstrumentId, Price, ClosingSource),
    /// An instrument has closed for the day.
    Summary(Summary),
    /// Something became of a declaration.
    Declaration(Declaration, DeclarationState),
    /// A trade that was made at this time is cancelled.
    Busted(Trade, Timestamp),
    /// An instrument's figures for the day, after a trade was cancelled or corrected.
    Corrected(InstrumentId, Figures),
    /// What a firm, or a part of it, may do has changed from the first standing to the second.
    Standing(FirmId, Party, Standing, Standing),
    /// An order is outside the book until it is activated. A new one has just been accepted.
    Parked(Order),
    /// Where books are not public, what one access is shown.
    Viewed(AccessId, View),
    /// Whether the first firm lists the second as unacceptable.
    Avoids(FirmId, FirmId, bool),
    /// An account's cash, as it was asked for.
    Funds(Funds),
    /// An account's certificates of one instrument, as they were asked for.
    Holding(AccountName, InstrumentId, Holding),
    /// An account has changed other than by a trade.
    Posted(Posting),
    /// Something became of a top-up.
    TopUp(TopUp, TopUpState),
    /// Something became of an invoice. One that opens comes just after its trade.
    Invoice(Invoice, InvoiceState),
    /// Something became of a shortfall.
    Shortfall(Shortfall, ShortfallState),
}

/// News of a book as one member may see it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// The book is about to be shown afresh.
    Cleared(InstrumentId),
    /// It has changed, or this is the next order of it.
    Change {
        /// How.
        change: BookChange,
        /// Whether the order is of the viewer's own firm.
        is_own: bool,
    },
    /// All of it has now been shown.
    Whole(InstrumentId),
}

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

/// What the public sees of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quote {
    /// The book that it is in.
    pub instrument: InstrumentId,
    /// Its side.
    pub side: Side,
    /// Its limit; none for a market order.
    pub price: Option<Price>,
    /// Its place in time, and its only public name.
    pub priority: Priority,
    /// The quantity on show.
    pub quantity: Quantity,
}

/// A change to the public book. Applied in order, these rebuild it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BookChange {
    /// An order appeared.
    Added {
        /// The order.
        quote: Quote,
        /// Its former priority, if the same command removed it under that one.
        replaces: Option<Priority>,
    },
    /// An order shrank and kept its place.
    Reduced {
        /// The order as it is now.
        quote: Quote,
        /// How much less it shows.
        by: Quantity,
    },
    /// An order, as it last showed, is gone.
    Removed(Quote),
}

/// Where events go. The engine is generic over this, so a sink pays only for what it reads.
pub trait EventSink {
    /// Takes the next event.
    fn emit(&mut self, event: Event);

    /// Sees a market whose auction is due, before its book changes. The next
    /// [`Uncrossing`](Event::Uncrossing) or [`Status`](Event::Status) says whether it was held.
    #[inline]
    fn auction_due(&mut self, _market: &Market) {}
}

impl EventSink for Vec<Event> {
    #[inline]
    fn emit(&mut self, event: Event) {
        self.push(event);
    }
}
