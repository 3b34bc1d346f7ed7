//! An instrument's phase.

use serde::{Deserialize, Serialize};
use strum::Display;

use crate::{InstrumentId, Timestamp};

/// What an instrument is doing, and why.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// The instrument.
    pub instrument: InstrumentId,
    /// What members can do.
    pub phase: Phase,
    /// The part of the day.
    pub period: Period,
    /// What began the phase.
    pub cause: PhaseCause,
    /// The earliest end of a reservation or a pause. Any random part stays secret.
    pub until: Option<Timestamp>,
}

/// What members can do in an instrument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Phase {
    /// Orders trade as they arrive.
    Continuous = 0,
    /// Orders gather for an auction.
    Call = 1,
    /// A call that a price threshold began.
    Reserved = 2,
    /// Orders trade at the closing price only.
    TradingAtLast = 3,
    /// Orders can only be cancelled, until the next day's trading.
    Closed = 4,
    /// Orders can only be cancelled, for a set time after a price threshold was met or a circuit broken.
    Paused = 5,
    /// Orders can only be cancelled, by the operator's decision.
    CancelOnly = 6,
    /// Nothing can be done.
    Suspended = 7,
}

impl Phase {
    /// Whether orders gather for an auction.
    #[inline]
    pub fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::Reserved)
    }
}

/// A part of the trading day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Period {
    /// Up to the opening auction.
    Opening = 0,
    /// Between the two.
    Standard = 1,
    /// From the closing call on.
    Closing = 2,
}

/// What began a phase.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum PhaseCause {
    /// The timetable.
    Timetable = 0,
    /// The operator.
    Operator = 1,
    /// The end of a reservation or a pause.
    Reopening = 2,
    /// A price that would have passed the static threshold.
    StaticThreshold = 3,
    /// A price that would have passed the dynamic threshold.
    DynamicThreshold = 4,
    /// The operator's circuit breaker.
    CircuitBreaker = 5,
}
