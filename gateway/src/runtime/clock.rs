//! The time.

use std::time::{Instant, SystemTime};

use recinto_engine::Timestamp;

use crate::session::Now;

/// The venue's clock.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock;

impl Clock {
    #[inline]
    pub(super) fn time(self) -> Timestamp {
        Timestamp(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_nanos() as u64))
    }

    #[inline]
    pub(super) fn now(self) -> Now {
        Now { venue: self.time(), real: Instant::now() }
    }
}
