//! The trading day: its stages, the halts that interrupt them, and the timers that end both.

mod alignment;
mod appointments;
mod close;
mod firing;
mod session;
mod timers;
mod transitions;

pub use appointments::Appointment;
use serde::{Deserialize, Serialize};
pub(crate) use session::{Halt, Session};
pub(crate) use timers::Timers;

use crate::{Date, Timestamp};

/// A part of the timetable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// Nothing trades.
    Closed,
    /// The call of the opening auction.
    OpeningCall,
    /// Continuous trading.
    Continuous,
    /// The call of the closing auction.
    ClosingCall,
    /// Trading at the closing price. It is skipped if nothing has traded all day.
    TradingAtLast,
}

impl Stage {
    /// Whether it ends in an auction.
    pub fn is_call(self) -> bool {
        matches!(self, Self::OpeningCall | Self::ClosingCall)
    }
}

/// One trading day, with every local time already turned into an instant.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Day {
    /// Its local date.
    pub date: Date,
    /// The local midnight before it, or before its first orders or deals, when yesterday's last
    /// orders expire and the figures reset.
    pub begins: Timestamp,
    /// The local midnight after it, which no phase outlasts.
    pub ends: Timestamp,
    /// When each stage begins. The last is [`Stage::Closed`]. A day of rest has none.
    pub stages: Vec<(Timestamp, Stage)>,
    /// What else is due, from the end of the day before to the end of this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub appointments: Vec<(Timestamp, Appointment)>,
    /// The secret that the day's random moments come from.
    pub seed: [u64; 2],
}

impl Day {
    /// The day's `nth` step: first its beginning, then each stage.
    pub(crate) fn step(&self, nth: usize) -> Option<(Timestamp, Stage)> {
        nth.checked_sub(1)
            .map_or(Some((self.begins, Stage::Closed)), |at| self.stages.get(at).copied())
    }

    pub(crate) fn follows(&self, earlier: Option<&Self>, now: Timestamp) -> bool {
        let times = self.stages.iter().map(|&(time, _)| time);
        earlier.is_none_or(|earlier| earlier.ends <= now.min(self.begins))
            && [self.begins].into_iter().chain(times).chain([self.ends]).is_sorted()
            && self.appointments.iter().map(|&(time, _)| time).chain([self.ends]).is_sorted()
            && self.stages.last().is_none_or(|&(_, stage)| stage == Stage::Closed)
    }
}
