//! How a journal is written.

use std::time::Duration;

use crate::segment::PAGE_BYTES;

/// When a batch counts as durable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Durability {
    /// Once committed, which survives a killed process. Syncs follow at this interval.
    Process(Duration),
    /// Once synced, which survives a power cut. Batches that wait together share one sync.
    Disk,
    /// Once a [`Replica`](crate::Replica) has been told that it is agreed. Syncs follow at this
    /// interval, or else at once.
    Quorum(Option<Duration>),
}

impl Durability {
    /// The time between syncs, unless each commit asks for one.
    #[inline]
    pub(crate) fn interval(self) -> Option<Duration> {
        match self {
            Self::Process(interval) => Some(interval),
            Self::Disk => None,
            Self::Quorum(interval) => interval,
        }
    }
}

/// How a journal is written.
#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// When a batch counts as durable.
    pub durability: Durability,
    /// The size of a new segment, kept between 1 MiB and 1 GiB.
    pub segment_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { durability: Durability::Disk, segment_bytes: 64 << 20 }
    }
}

impl Options {
    pub(crate) fn rounded_segment_bytes(&self) -> usize {
        self.segment_bytes.clamp(1 << 20, 1 << 30).next_multiple_of(PAGE_BYTES)
    }
}
