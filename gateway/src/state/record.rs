//! The journal's records: a header, then a body that depends on the kind.

use recinto_engine::{AccessId, Instruction, Timestamp};
use serde::{Deserialize, Serialize};
use strum::FromRepr;
use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// Which outcomes the commands have. A fix that changes an outcome applies from a new revision on,
/// so that old days replay as they happened.
pub(super) const RULES_REVISION: u32 = 1;

/// What a record is. The numbers are part of the stored format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromRepr)]
#[repr(u8)]
pub(crate) enum Kind {
    /// The venue started. The body is the rules revision, then any rehearsal's speed.
    Started = 1,
    /// The venue stopped in good order.
    Stopped = 2,
    /// The operator, the files or the calendar acted. The body is a [`Directive`], as JSON.
    Instruction = 3,
    /// An access logged on.
    LoggedOn = 4,
    /// An access's connection ended.
    Disconnected = 5,
    /// A member's request. The body is its frame, byte for byte.
    Request = 6,
    /// Not a command, and it takes no sequence number. The body holds, for each command since the
    /// last such record, the low 32 bits of the digest after it.
    Checks = 7,
    /// Something fell due.
    Tick = 8,
    /// A request that a throttle held back first. The body is its frame.
    QueuedRequest = 9,
    /// The trading day is over, and with it every session.
    DayEnded = 10,
    /// A request that a member made on the console, and so in no session. The body is its frame.
    ConsoleRequest = 11,
}

/// An instruction, and where it came from.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Directive {
    /// What it was taken from.
    pub source: Source,
    /// Who gave it, unless the venue acted by itself.
    pub by: Option<String>,
    /// The operator's command, if this is the first instruction that it came to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<String>,
    /// What it says.
    pub instruction: Instruction,
}

impl Directive {
    /// One that nobody gave in so many words.
    pub(crate) fn new(source: Source, instruction: Instruction) -> Self {
        Self { source, by: None, words: Vec::new(), instruction }
    }
}

/// What an instruction was taken from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// The venue's files.
    Files,
    /// The rulebook's timetable.
    Calendar,
    /// An operator's command.
    Operator,
}

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub(super) sequence: U64,
    pub(super) time: U64,
    access: U32,
    kind: u8,
}

impl Header {
    pub(crate) const BYTES: usize = size_of::<Self>();

    /// A header that the sequencer has yet to stamp. Until then its time is that of arrival.
    #[inline]
    pub(crate) fn new(kind: Kind, access: AccessId, arrived: Timestamp) -> Self {
        Self {
            sequence: U64::ZERO,
            time: arrived.0.into(),
            access: access.0.into(),
            kind: kind as u8,
        }
    }

    #[inline]
    pub(crate) fn time(&self) -> Timestamp {
        Timestamp(self.time.get())
    }

    #[inline]
    pub(crate) fn kind(&self) -> Option<Kind> {
        Kind::from_repr(self.kind)
    }

    #[inline]
    pub(super) fn access(&self) -> AccessId {
        AccessId(self.access.get())
    }
}
