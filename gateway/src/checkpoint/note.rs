//! What a snapshot's header says of it, so that one can be chosen without being read.

use recinto_engine::{Date, Timestamp};
use recinto_journal::Snapshot;
use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::State;
use crate::reply_log::ReplyLog;

/// A point in a venue's history.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// That of the command with this number.
    Sequence(u64),
    /// An instant.
    Time(Timestamp),
}

impl Moment {
    /// Whether it is earlier than the command with this number and time.
    pub fn precedes(self, sequence: u64, time: Timestamp) -> bool {
        match self {
            Self::Sequence(own) => own < sequence,
            Self::Time(own) => own < time,
        }
    }
}

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(crate) struct Note {
    /// The last command that it includes, and its time.
    pub(crate) sequence: U64,
    pub(crate) time: U64,
    /// The number of the file that holds the day's replies.
    pub(crate) replies: U32,
    date: U16,
    is_days_end: u8,
    reserved: [u8; 9],
}

impl Note {
    pub(crate) fn new(State { replayer, .. }: &State, log: &ReplyLog) -> Self {
        Self {
            sequence: replayer.machine.sequence.into(),
            time: replayer.time.0.into(),
            replies: log.day().into(),
            date: replayer.machine.engine.day().map_or(0, |day| day.date.0).into(),
            is_days_end: replayer.machine.is_between_days().into(),
            reserved: [0; _],
        }
    }

    pub(crate) fn of(snapshot: &Snapshot) -> Self {
        zerocopy::transmute!(*snapshot.note())
    }

    /// The trading day that it is the end of, if it is the end of one.
    pub(crate) fn day_ended(&self) -> Option<Date> {
        (self.is_days_end != 0).then_some(Date(self.date.get()))
    }

    pub(super) fn precedes(&self, moment: Moment) -> bool {
        match moment {
            Moment::Sequence(sequence) => self.sequence < sequence,
            Moment::Time(time) => self.time < time.0,
        }
    }
}
