//! Where one instrument is in the day, and what interrupts it.

use serde::{Deserialize, Serialize};

use crate::{Engine, Market, Period, Phase, PhaseCause, Stage, Timestamp};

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

    /// A pause has no random part, so its end is public.
    pub(crate) fn pause(cause: PhaseCause, ends: Timestamp) -> Self {
        Self { phase: Phase::Paused, cause, earliest_end: Some(ends), ends }
    }

    /// Whether only the operator can lift it.
    pub(super) fn is_lasting(&self) -> bool {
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
    pub(super) extended: bool,
    /// When continuous trading ended, once it has.
    pub(super) continuous_ended: Option<Timestamp>,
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
    pub(super) fn is_closing_early(&self) -> bool {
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
