//! What the engine reports.

mod book;
mod declaration;
mod order;
mod status;
mod trade;

pub use book::{BookChange, Quote, View};
pub use declaration::{Declaration, DeclarationState};
pub use order::{Activation, CancelReason};
pub use status::{Period, Phase, PhaseCause, Status};
pub use trade::{Fill, Payment, Trade, TradeKind};

use crate::{
    AccessId, AccountName, Bands, Clearing, ClosingSource, Detail, Figures, FirmId, Funds, Holding,
    InstrumentId, Invoice, InvoiceState, Market, Order, OrderId, Party, Posting, Price, Refusal,
    Shortfall, ShortfallState, Standing, Summary, Timestamp, TopUp, TopUpState,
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
