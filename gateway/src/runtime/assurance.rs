//! What makes a batch durable: the venue's own journal, or a cluster.

use std::time::{Duration, Instant};

use recinto_cluster::Mandate;
use recinto_journal::{Progress, Room};

/// Batches are numbered as the sequencer's log numbers them.
#[derive(Clone)]
pub(super) enum Assurance {
    Journal(Progress),
    Quorum(Mandate),
}

impl Assurance {
    /// The last batch whose consequences may be shown to the world.
    #[inline]
    pub(super) fn durable(&self) -> u64 {
        match self {
            Self::Journal(progress) => progress.durable(),
            Self::Quorum(mandate) => mandate.agreed(),
        }
    }

    /// Whether anything at all may be sent. Not if another node might be the leader.
    #[inline]
    pub(super) fn may_speak(&self, now: Instant) -> bool {
        match self {
            Self::Journal(_) => true,
            Self::Quorum(mandate) => mandate.holds_at(now),
        }
    }

    /// Whether nothing more will become durable.
    #[inline]
    pub(super) fn has_ended(&self) -> bool {
        match self {
            Self::Journal(progress) => progress.has_failed(),
            Self::Quorum(mandate) => mandate.has_ended(),
        }
    }

    #[inline]
    pub(super) fn room(&self) -> Room {
        match self {
            Self::Journal(progress) => progress.room(),
            Self::Quorum(mandate) => mandate.room(),
        }
    }

    /// Whether a last record may be written. In a journal it vouches for all before it being synced,
    /// which this hastens.
    pub(super) fn settle(&self) -> bool {
        let Self::Journal(progress) = self else { return true };
        progress.hurry();
        progress.synced() >= progress.committed()
    }

    /// How long members have to read their last replies, if the next leader is waiting. It has them too.
    pub(super) fn haste(&self) -> Option<Duration> {
        matches!(self, Self::Quorum(_)).then_some(Duration::from_millis(50))
    }

    /// Waits for a batch, and tells whether it has become durable.
    pub(super) fn await_durable(&self, batch: u64) -> bool {
        while self.durable() < batch && !self.has_ended() {
            std::thread::sleep(Duration::from_micros(200));
        }
        self.durable() >= batch
    }
}
