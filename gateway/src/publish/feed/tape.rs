//! The latest trades, which snapshots show and a restart sends again.

use std::collections::VecDeque;

use recinto_engine::{Timestamp, Trade};
use serde::{Deserialize, Serialize};

const MOST_PRINTS: usize = 8_192;
const OLDEST_NS: u64 = 15 * 60 * 1_000_000_000;

/// A trade that stands, or the cancellation of one.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Print {
    pub(super) trade: Trade,
    pub(super) made: Timestamp,
    pub(super) cancelled: Option<Timestamp>,
    /// Its `mDSeqNum`, or 0 if it has not been sent in this epoch.
    pub(super) number: u64,
}

impl Print {
    pub(super) fn time(&self) -> Timestamp {
        self.cancelled.unwrap_or(self.made)
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Tape {
    /// Oldest first.
    prints: VecDeque<Print>,
    /// It holds every print from this time on.
    whole_from: Timestamp,
}

impl Tape {
    #[inline]
    pub(super) fn record(&mut self, print: Print) {
        if self.prints.len() == MOST_PRINTS
            && let Some(oldest) = self.prints.pop_front()
        {
            self.whole_from = Timestamp(oldest.time().0 + 1);
        }
        self.prints.push_back(print);
    }

    /// Records a cancellation, in place of its trade.
    pub(super) fn cancel(&mut self, cancellation: Print) {
        let name = |print: &Print| (print.trade.instrument, print.trade.id, print.made);
        self.prints.retain(|print| name(print) != name(&cancellation));
        self.record(cancellation);
    }

    pub(super) fn clear(&mut self) {
        if let Some(latest) = self.prints.back() {
            self.whole_from = Timestamp(latest.time().0 + 1);
        }
        self.prints.clear();
    }

    /// The earliest time, within the age limit at `time`, from which no print is missing.
    pub(super) fn whole_since(&self, time: Timestamp) -> Timestamp {
        self.whole_from.max(Timestamp(time.0.saturating_sub(OLDEST_NS)))
    }

    pub(super) fn prints_mut(&mut self) -> impl Iterator<Item = &mut Print> {
        self.prints.iter_mut()
    }

    /// Up to `count` of the latest prints that are within the age limit, oldest first.
    pub(super) fn latest(&self, count: usize, now: Timestamp) -> Vec<Print> {
        let latest = self.prints.range(self.prints.len().saturating_sub(count)..);
        latest.filter(|print| now.0.saturating_sub(print.time().0) <= OLDEST_NS).copied().collect()
    }
}
