//! The time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant, SystemTime};

use recinto_engine::{Date, Timestamp};

use crate::Error;
use crate::session::Now;
use crate::state::Machine;

/// How far a rehearsal may have got ahead of the real clock, for the venue to go on with that.
const MOST_AHEAD: Duration = Duration::from_secs(3_600);
/// A rehearsal's clock stops here, short of the last date that the protocol has.
const LAST_DATE: Date = Date(65_000);

/// A clock other than the real one. Heartbeats and timeouts keep real time.
#[derive(Debug, Clone, Copy)]
pub struct Rehearsal {
    /// Where it starts, or now if none is given. A journal that has gone further carries on.
    pub start_at: Option<Timestamp>,
    /// How many of its seconds pass in a real one.
    pub speed: f64,
}

/// The venue's clock.
#[derive(Debug, Clone, Default)]
pub(super) struct Clock(Option<Arc<Pace>>);

#[derive(Debug)]
struct Pace {
    began: Instant,
    origin_ns: AtomicU64,
    speed: f64,
}

impl Clock {
    pub(super) fn start(rehearsal: Option<Rehearsal>) -> Self {
        Self(rehearsal.map(|Rehearsal { start_at, speed }| {
            let origin_ns = start_at.unwrap_or_else(|| Self::default().time()).0.into();
            Arc::new(Pace { began: Instant::now(), origin_ns, speed })
        }))
    }

    /// Readies it for a journal whose last command was at `reached`.
    pub(super) fn resume(&self, machine: &Machine, reached: Timestamp) -> Result<(), Error> {
        if self.0.is_some() && machine.has_been_used && !machine.is_rehearsal {
            if self.time() < reached {
                return Err(Error::JournalReal);
            }
            tracing::warn!("this venue ran on the real clock; the time that it gains is for good");
        }
        self.skip_to(reached);
        let ahead = Duration::from_nanos(reached.0.saturating_sub(self.time().0));
        if self.0.is_none() && machine.is_rehearsal && ahead > MOST_AHEAD {
            return Err(Error::JournalAhead);
        }
        if self.0.is_none() && !ahead.is_zero() {
            tracing::warn!(
                by = ?ahead,
                "the clock is behind the journal; the venue's time stands still until it catches up"
            );
        }
        Ok(())
    }

    #[inline]
    pub(super) fn time(&self) -> Timestamp {
        let Some(pace) = &self.0 else {
            return Timestamp(
                SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_nanos() as u64),
            );
        };
        let passed_ns = (pace.began.elapsed().as_nanos() as f64 * pace.speed) as u64;
        Timestamp(pace.origin_ns.load(Ordering::Relaxed).saturating_add(passed_ns))
            .min(LAST_DATE.midnight())
    }

    #[inline]
    pub(super) fn now(&self) -> Now {
        Now { venue: self.time(), real: Instant::now() }
    }

    /// A rehearsal's speed.
    pub(super) fn speed(&self) -> Option<f64> {
        self.0.as_ref().map(|pace| pace.speed)
    }

    /// The real time that must pass before it shows `time`.
    pub(super) fn until(&self, time: Timestamp) -> Duration {
        Duration::from_nanos(
            (time.0.saturating_sub(self.time().0) as f64 / self.speed().unwrap_or(1.0)) as u64,
        )
    }

    /// Puts a rehearsal's clock forward.
    pub(super) fn skip_to(&self, time: Timestamp) {
        if let Some(pace) = &self.0 {
            pace.origin_ns.fetch_add(time.0.saturating_sub(self.time().0), Ordering::Relaxed);
        }
    }
}
