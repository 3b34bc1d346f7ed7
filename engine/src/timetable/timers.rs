//! What is due, and when.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{OrderId, Timestamp};

/// Timers that fall due together fire by market, and in a market the expiries go first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Timer {
    pub(crate) due: Timestamp,
    /// The market's position in the order of listing.
    pub(crate) market: usize,
    /// A good-till-time order, or none for the market's own phase.
    pub(crate) order: Reverse<Option<OrderId>>,
}

impl Timer {
    /// In place of a market: the venue's next appointment.
    pub(crate) const VENUE: usize = usize::MAX;
}

/// A timer is never cancelled: when it fires, its market checks whether it still means anything.
#[derive(Debug)]
pub(crate) struct Timers {
    heap: BinaryHeap<Reverse<Timer>>,
    next: Timestamp,
    /// The size at which the meaningless ones are next swept out.
    sweep_at: usize,
}

const LEAST_SWEEP: usize = 1024;

impl Default for Timers {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), next: Timestamp::NEVER, sweep_at: LEAST_SWEEP }
    }
}

impl Timers {
    /// When the engine next needs attention: at once, if the timers need sweeping.
    #[inline]
    pub(crate) fn next(&self) -> Timestamp {
        self.next
    }

    pub(crate) fn set(&mut self, due: Timestamp, market: usize, order: Option<OrderId>) {
        if due != Timestamp::NEVER {
            self.heap.push(Reverse(Timer { due, market, order: Reverse(order) }));
            self.next =
                if self.heap.len() >= self.sweep_at { Timestamp(0) } else { self.next.min(due) };
        }
    }

    pub(crate) fn pop_due(&mut self, now: Timestamp) -> Option<Timer> {
        let due = self.heap.peek().is_some_and(|Reverse(timer)| timer.due <= now);
        let timer = if due { self.heap.pop() } else { None };
        self.next = self.heap.peek().map_or(Timestamp::NEVER, |Reverse(timer)| timer.due);
        timer.map(|Reverse(timer)| timer)
    }

    /// Keeps the heap in proportion to the timers that matter, however many orders come and go.
    pub(crate) fn sweep(&mut self, matters: impl Fn(&Timer) -> bool) {
        if self.heap.len() >= self.sweep_at {
            let mut timers = std::mem::take(&mut self.heap).into_sorted_vec();
            timers.dedup();
            timers.retain(|Reverse(timer)| matters(timer));
            self.sweep_at = LEAST_SWEEP.max(2 * timers.len());
            self.heap = timers.into();
        }
    }
}
