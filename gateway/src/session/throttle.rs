//! Holding an access to its rate.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use recinto_codec::Frame;
use recinto_engine::Timestamp;

const SECOND: Duration = Duration::from_secs(1);
/// A queue holds so many seconds' worth of requests.
const QUEUE_SECONDS: usize = 5;
/// That many ordinary requests fit in this, at the highest rate.
const QUEUE_BYTES: usize = 64 << 20;

/// A bucket that holds one second's requests, and refills evenly.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bucket {
    /// Requests a second; none means no limit.
    pub(super) rate: Option<u32>,
    /// When it will be full, unless it has never been drawn on.
    full_at: Option<Instant>,
}

impl Bucket {
    /// Takes one request's worth, or tells when there will be that much.
    #[inline]
    pub(super) fn take(&mut self, now: Instant) -> Result<(), Instant> {
        let Some(rate) = self.rate else { return Ok(()) };
        let full_at = self.full_at.map_or(now, |then| then.max(now)) + SECOND / rate.max(1);
        if full_at > now + SECOND {
            return Err(full_at - SECOND);
        }
        self.full_at = Some(full_at);
        Ok(())
    }
}

/// The requests that wait for the bucket, oldest first.
#[derive(Debug, Default)]
pub(super) struct Queue {
    frames: BytesMut,
    arrivals: VecDeque<Timestamp>,
}

impl Queue {
    pub(super) fn has_room(&self, bucket: &Bucket) -> bool {
        let is_short = |rate| self.arrivals.len() < rate as usize * QUEUE_SECONDS;
        bucket.rate.is_none_or(is_short) && self.frames.len() < QUEUE_BYTES
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.arrivals.is_empty()
    }

    pub(super) fn push(&mut self, frame: &Frame, arrived: Timestamp) {
        self.frames.extend_from_slice(frame.bytes());
        self.arrivals.push_back(arrived);
    }

    /// Hands over the oldest, with the time at which it arrived.
    pub(super) fn pop(&mut self, take: impl FnOnce(&Frame, Timestamp)) {
        if let (Ok(Some(frame)), Some(arrived)) =
            (Frame::split(&self.frames), self.arrivals.pop_front())
        {
            take(&frame, arrived);
            self.frames.advance(frame.bytes().len());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_of_requests_passes_at_once_and_then_one_at_a_time() {
        let (mut bucket, start) = (Bucket { rate: Some(4), full_at: None }, Instant::now());
        let at = |ms| start + Duration::from_millis(ms);
        let mut passes = |ms| (0..10).filter(|_| bucket.take(at(ms)).is_ok()).count();
        assert_eq!([0, 249, 250, 750, 60_000].map(&mut passes), [4, 0, 1, 2, 4]);
        assert_eq!(bucket.take(at(60_100)), Err(at(60_250)));
    }

    #[test]
    fn a_queue_of_long_frames_is_full_before_it_has_five_seconds_of_them() {
        let (bucket, mut queue) = (Bucket { rate: Some(100_000), full_at: None }, Queue::default());
        let mut bytes = [0; 1_024];
        bytes[..2].copy_from_slice(&1_024_u16.to_le_bytes());
        while queue.has_room(&bucket) {
            queue.push(&Frame::split(&bytes).unwrap().unwrap(), Timestamp(0));
        }
        assert_eq!(queue.arrivals.len(), 65_536);
    }
}
