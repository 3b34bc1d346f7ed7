//! The cases that a run must reach, for its agreement to mean anything.
//!
//! A name in capitals is a refusal, a reason for cancelling or a payment. The model notes the rest.

pub(crate) type Cases = &'static [&'static str];

pub(crate) const COVER: Cases = &[
    "NoCash",
    "NoCertificates",
    "AccountInactive",
    "ViewerOnly",
    "Expired",
    "Requested",
    "change without cover",
    "market buy without cover",
    "value or VAT rounded up",
    "top-up",
    "load waited",
    "load stopped at zero",
    "bust",
    "bust would overdraw",
    "shortfall",
    "blocked cash paid",
    "shortfall cleared",
    "change lost priority",
    "adopted",
];
pub(crate) const FIXING: Cases = &[
    "one best price",
    "middle price",
    "buy surplus",
    "sell surplus",
    "middle drawn low",
    "middle drawn high",
    "mixed drawn low",
    "mixed drawn high",
    "auction order expired",
    "stop triggered by the fixing",
];
pub(crate) const SCREENED_FIXING: Cases =
    &["traded away from the fixing", "deal became unacceptable", "Locked"];
pub(crate) const LASTING: Cases = &[
    "NoCover",
    "buy spared by blocked cash",
    "StopReached",
    "BadExpiry",
    "stop triggered",
    "parked",
    "activated",
    "timed order expired",
    "dated order expired",
    "order outlived its day",
    "change kept priority",
    "stop lost priority",
];
pub(crate) const IMMEDIATE: Cases = &["CannotFill", "ImmediateRemainder"];
pub(crate) const DEALS: Cases = &[
    "DealsClosed",
    "NothingToConfirm",
    "Outside",
    "cleared deal",
    "uncovered deal",
    "deal changed",
    "deal withdrawn",
    "buy-in",
];
pub(crate) const GME: Cases =
    &["SelfTrade", "NoOppositePrice", "market remainder rested", "refund"];
pub(crate) const PROFILES: Cases = &["ProducersOnlySell", "MeetsOwnOrder", "OtherAccount"];
pub(crate) const AVOIDANCE: Cases =
    &["SessionOpen", "TooFewAcceptable", "IndividualsOnlySell", "passed over", "view"];
pub(crate) const INVOICES: Cases = &[
    "Locked",
    "AlreadyConfirmed",
    "paid on both",
    "paid on the buyer's",
    "paid on the seller's",
    "invoice cancelled",
    "confirmed after the cutoff",
];
pub(crate) const RANGES: Cases = &[
    "NeedsConfirmation",
    "OutsideRange",
    "BadBreak",
    "CircuitBreaker",
    "warning confirmed",
    "warning lapsed",
    "change warned of",
    "range left an order outside",
    "break ended",
    "break during a break",
    "bust at the reference",
];
pub(crate) const NEGATIVE: Cases = &["traded below zero"];
