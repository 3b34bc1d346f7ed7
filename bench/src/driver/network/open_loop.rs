//! Load that does not wait for its answers.
//!
//! Each request is timed from when it was due, not from when it left. A stall therefore counts
//! against every request that it held up, and there is no coordinated omission.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use hdrhistogram::Histogram;

pub(super) const PATIENCE: Duration = Duration::from_secs(30);
/// The most requests that are queued between two looks for answers.
const BURST: u64 = 64;

/// Something that answers each request once, in order.
pub(super) trait Responder {
    fn request(&mut self);

    /// Sends what is queued, and tells how many more answers have come. It never waits.
    fn poll(&mut self) -> Result<u64>;

    /// Called when no answer is awaited.
    fn idle(&mut self) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub(super) rate: u32,
    pub(super) seconds: u32,
}

impl Schedule {
    /// Returns the round trips, in nanoseconds.
    pub(super) fn drive(self, responder: &mut impl Responder) -> Result<Histogram<u64>> {
        let mut round_trips = Histogram::new_with_max(PATIENCE.as_nanos() as u64, 3)?;
        let total = u64::from(self.rate) * u64::from(self.seconds);
        let due =
            |request: u64| Duration::from_nanos(request * 1_000_000_000 / u64::from(self.rate));
        let (began, mut sent, mut answered) = (Instant::now(), 0, 0);
        while answered < total {
            let now = began.elapsed();
            ensure!(
                now < due(total) + PATIENCE,
                "only {answered} of {total} requests were answered"
            );
            for _ in (sent..total.min(sent + BURST)).take_while(|&request| due(request) <= now) {
                responder.request();
                sent += 1;
            }
            if answered == sent {
                responder.idle()?;
                // A real member has a machine of its own, and leaves this core to the venue's chores.
                std::thread::yield_now();
                continue;
            }
            let (answers, now) = (responder.poll()?, began.elapsed());
            for request in answered..answered + answers {
                round_trips.saturating_record((now - due(request)).as_nanos() as u64);
            }
            answered += answers;
        }
        Ok(round_trips)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Freezes the generator itself, once, for half of the run.
    struct Stalling {
        waiting: u64,
        stall: Duration,
    }

    impl Responder for Stalling {
        fn request(&mut self) {
            self.waiting += 1;
        }

        fn poll(&mut self) -> Result<u64> {
            std::thread::sleep(std::mem::take(&mut self.stall));
            Ok(std::mem::take(&mut self.waiting))
        }
    }

    #[test]
    fn a_stall_counts_against_every_request_that_was_due_during_it() {
        let mut responder = Stalling { waiting: 0, stall: Duration::from_millis(500) };
        let round_trips = Schedule { rate: 1000, seconds: 1 }.drive(&mut responder).unwrap();
        assert_eq!(round_trips.len(), 1000);
        // Those due in its first 250 ms waited at least as long, however fast the machine is.
        assert!(round_trips.count_between(250_000_000, u64::MAX) >= 250);
    }
}
