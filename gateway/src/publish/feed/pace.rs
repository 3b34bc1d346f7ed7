//! Spreading many packets over time, so that they do not overflow receivers' sockets.

use std::time::{Duration, Instant};

use recinto_codec::Packet;

/// How many packets may go at once. A Linux socket's default buffer holds about 90.
const BURST_PACKETS: u32 = 48;

#[derive(Debug)]
pub(crate) struct Pace {
    /// The time that a full packet takes.
    period: Duration,
    /// When the packets sent so far would have finished at an even rate.
    clear_at: Option<Instant>,
}

impl Pace {
    pub(crate) fn new(mbps: u32) -> Self {
        let period = Duration::from_micros(8 * Packet::MAX_BYTES as u64) / mbps.max(1);
        Self { period, clear_at: None }
    }

    /// Counts a packet, if one may go now.
    pub(crate) fn admit(&mut self, now: Instant) -> bool {
        let clear_at = self.clear_at.map_or(now, |at| at.max(now)) + self.period;
        let fits = clear_at <= now + self.period * BURST_PACKETS;
        if fits {
            self.clear_at = Some(clear_at);
        }
        fits
    }

    /// When half a burst may go.
    pub(crate) fn resumes(&self, now: Instant) -> Instant {
        let lead = self.period * BURST_PACKETS / 2;
        self.clear_at.and_then(|at| at.checked_sub(lead)).map_or(now, |at| at.max(now))
    }
}
