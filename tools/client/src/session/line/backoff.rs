//! How long to wait before connecting again.

use std::ops::RangeInclusive;
use std::time::Duration;

/// Doubles with each failure. Every wait is cut by up to half, at random, so that the members of a
/// restarted venue do not all come back at once.
#[derive(Debug)]
pub(super) struct Backoff {
    range: RangeInclusive<Duration>,
    next: Duration,
    random: fastrand::Rng,
    /// So many waits in a row stay the shortest.
    pub(super) brisk: u32,
    failures: u32,
}

impl Backoff {
    pub(super) fn new(range: RangeInclusive<Duration>, seed: u64) -> Self {
        Self {
            next: *range.start(),
            range,
            random: fastrand::Rng::with_seed(seed),
            brisk: 0,
            failures: 0,
        }
    }

    pub(super) fn wait(&mut self) -> Duration {
        let whole = self.next;
        self.failures = self.failures.saturating_add(1);
        if self.failures > self.brisk {
            self.next = whole.saturating_mul(2).min(*self.range.end());
        }
        whole - whole / 1024 * self.random.u32(..=512)
    }

    pub(super) fn reset(&mut self) {
        (self.next, self.failures) = (*self.range.start(), 0);
    }
}
