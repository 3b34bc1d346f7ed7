//! The trading day: its stages, the halts that interrupt them, and the timers that end both.

mod alignment;
mod appointments;
mod close;
mod timers;
mod transitions;

pub use appointments::Appointment;
use serde::{Deserialize, Serialize};
pub(crate) use timers::{Timer, Timers};

use crate::{Date, Engine, Market, Period, Phase, PhaseCause, Timestamp};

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
    /// The local midnight before it, or before its first orders or deals, when yesterday's last orders expire and the figures reset.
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

/// Something that overrides the timetable for one instrument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Halt {
    pub(crate) phase: Phase,
    pub(crate) cause: PhaseCause,
    /// The end that the public is told of.
    pub(crate) earliest_end: Option<Timestamp>,
    pub(crate) ends: Timestamp,
}

impl Halt {
    pub(crate) fn by_operator(phase: Phase) -> Self {
        Self { phase, cause: PhaseCause::Operator, earliest_end: None, ends: Timestamp::NEVER }
    }

    /// Whether only the operator can lift it.
    fn is_lasting(&self) -> bool {
        matches!(self.phase, Phase::Suspended | Phase::CancelOnly)
    }
}

/// Where one instrument is in the day.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Session {
    pub(crate) stage: Stage,
    /// The day's next step, and when it is due for this instrument.
    pub(crate) next: usize,
    pub(crate) due: Timestamp,
    pub(crate) halt: Option<Halt>,
    /// When the operator has said that it closes today.
    pub(crate) closes_early: Timestamp,
    /// Whether the closing auction has had its one extension.
    extended: bool,
    /// When continuous trading ended, once it has.
    continuous_ended: Option<Timestamp>,
    /// Whether the day is over.
    pub(crate) closed: bool,
}

impl Session {
    /// In `stage`, with nothing due.
    pub(crate) fn new(stage: Stage) -> Self {
        let due = Timestamp::NEVER;
        Self {
            stage,
            next: 0,
            due,
            halt: None,
            closes_early: Timestamp::NEVER,
            extended: false,
            continuous_ended: None,
            closed: false,
        }
    }

    pub(crate) fn phase(&self) -> Phase {
        match (self.halt, self.stage) {
            (Some(Halt { phase: Phase::Suspended, .. }), _) => Phase::Suspended,
            (_, Stage::Closed) => Phase::Closed,
            (Some(halt), _) => halt.phase,
            (None, Stage::OpeningCall | Stage::ClosingCall) => Phase::Call,
            (None, Stage::Continuous) => Phase::Continuous,
            (None, Stage::TradingAtLast) => Phase::TradingAtLast,
        }
    }

    pub(crate) fn period(&self) -> Period {
        match self.stage {
            Stage::Closed if self.closed => Period::Closing,
            Stage::Closed | Stage::OpeningCall => Period::Opening,
            Stage::Continuous => Period::Standard,
            Stage::ClosingCall | Stage::TradingAtLast => Period::Closing,
        }
    }

    /// Whether the operator's close is the next thing due.
    fn is_closing_early(&self) -> bool {
        self.closes_early != Timestamp::NEVER && self.closes_early == self.deadline()
    }

    pub(crate) fn deadline(&self) -> Timestamp {
        self.halt.map_or(self.due, |halt| halt.ends.min(self.due)).min(self.closes_early)
    }
}

impl Engine {
    /// When a market's phase or stage is next due to end. For a call this is the earliest end as
    /// first announced, since any random part stays secret.
    pub fn next_change(&self, market: &Market) -> Option<Timestamp> {
        let session = &market.session;
        let scheduled = self.day().and_then(|day| day.step(session.next));
        let stage = scheduled.filter(|_| session.stage.is_call()).map_or(session.due, |it| it.0);
        let due = match session.halt {
            Some(Halt { phase: Phase::Reserved, earliest_end: Some(earliest), .. })
                if session.stage.is_call() =>
            {
                earliest
            }
            halt => halt.and_then(|halt| halt.earliest_end).map_or(stage, |end| end.min(stage)),
        };
        Some(due.min(session.closes_early)).filter(|&due| due != Timestamp::NEVER)
    }
}
