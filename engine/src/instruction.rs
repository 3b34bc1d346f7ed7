//! What the venue's operator can do. The serialised forms are what the journal stores.

use serde::{Deserialize, Serialize};

use crate::{
    AccessId, AccountTerms, Day, FirmId, Instrument, InstrumentId, Limits, Member, OrderId, Party,
    Percent, Price, Quantity, Rulebook, Scope, Side, Statement, Timestamp, TradeId, Treasury,
};

/// An act of the operator.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Instruction {
    /// Adopts a rulebook.
    Configure(Box<Rulebook>),
    /// Lists an instrument, or replaces the definition of a listed one. Its ticks and lot can
    /// change only while it has no live orders.
    List(Instrument),
    /// Removes an instrument, which must have no live orders.
    Delist(InstrumentId),
    /// Gives a firm an access, changes one, or gives a revoked one back.
    Admit(Member),
    /// Bars an access. Its orders stay, within reach of the firm's other accesses.
    Revoke(AccessId),
    /// Opens an account, or changes its terms. Orders that those do not allow or cover are cancelled.
    Account(AccountTerms),
    /// Gives the registrar's word on an account's balances.
    Load(Statement),
    /// Replaces a firm's list of unacceptable counterparties.
    Avoid(FirmId, Vec<FirmId>),
    /// Acts on accounts.
    Treasury(Treasury),
    /// Gives the next trading day, once the one before has ended. An engine that has never been
    /// given one trades continuously.
    Schedule(Day),
    /// Acts on instruments.
    Intervene(Scope, Intervention),
    /// Acts on a firm, or a part of it.
    Restrict(Party, Restriction),
    /// Sets an access's limits, for the venue or in the name of its sponsor.
    Limit(AccessId, Option<FirmId>, Limits),
    /// Cancels one order, in whichever instrument it is.
    CancelOrder(OrderId),
    /// Mends one of the day's trades.
    Correct(InstrumentId, TradeId, Correction),
}

/// What the operator can do to an instrument.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Intervention {
    /// Stops everything, cancellations too, until further notice.
    Suspend,
    /// Takes only cancellations, until further notice.
    CancelOnly,
    /// Starts a call, which lasts until `Resume` or the timetable's next call.
    Call,
    /// Uncrosses at once, at whatever price, then follows the timetable.
    Resume,
    /// Puts off the end of the present phase by so many seconds.
    Extend(u32),
    /// Ends the present phase now, as if its time had come.
    EndPhase,
    /// Closes for the day now, with no auction.
    Close,
    /// Brings today's close forward to this time.
    CloseAt(Timestamp),
    /// Cancels every live order and takes no more for so many seconds, and moves the ranges to a
    /// new reference if one is given.
    CircuitBreak(u32, Option<Price>),
    /// Sets the instrument's own width of its entry collar; none goes back to the rulebook's.
    EntryCollar(Option<Percent>),
    /// The same for its static threshold.
    StaticThreshold(Option<Percent>),
    /// The same for its dynamic threshold.
    DynamicThreshold(Option<Percent>),
    /// Sets a reference price.
    Reference(ReferenceKind, Price),
    /// Removes every order, and adjusts the previous close if a price is given.
    CorporateEvent(Option<Price>),
    /// Cancels every order.
    CancelOrders,
    /// Tells the market something. It changes nothing.
    Notice(String),
    /// Declares stress until the day ends, or with `false` that it is over.
    Stress(bool),
    /// Declares exceptional circumstances until further notice, for one firm or for all, or with
    /// `false` that they are over.
    Exceptional(Option<FirmId>, bool),
}

/// One of an instrument's reference prices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReferenceKind {
    /// The previous close, and with it both of the others.
    Close,
    /// The centre of the entry collar and the static threshold.
    Static,
    /// The centre of the dynamic threshold, which stands for the last price.
    Dynamic,
}

/// What the operator can do to a firm, or a part of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Restriction {
    /// Refuses its orders and changes. The orders of a sponsored access are cancelled too.
    Suspend,
    /// Suspends it, and cancels all its orders.
    Kill,
    /// Takes only orders that close its firm's position for the day.
    ClosingOnly,
    /// Lifts any of those three.
    Reinstate,
    /// Caps its orders and changes per day, or lifts the cap.
    Cap(Option<u32>),
    /// Cancels all its orders, and nothing more.
    CancelOrders,
}

/// How an erroneous trade is mended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Correction {
    /// Cancels it.
    Cancel,
    /// Cancels it, and enters it again at this price.
    Price(Price),
    /// Enters the opposite trade, for this much or for all of it.
    Offset(Option<Quantity>),
    /// Moves one side's position to another access, at the same price.
    Transfer(Side, AccessId),
    /// Records that this side pays the other so much. The journal is the record.
    Cash(Side, Price),
}
