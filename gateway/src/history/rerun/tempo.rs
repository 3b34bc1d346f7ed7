//! When each recorded moment comes round again.

use std::time::{Duration, Instant};

use recinto_engine::Timestamp;

pub(super) struct Tempo {
    /// Recorded seconds to a real one; none never waits.
    speed: Option<f64>,
    /// Nothing waits until this recorded time.
    from: Option<Timestamp>,
    /// A recorded time and a real one that coincide.
    origin: Option<(Timestamp, Instant)>,
}

impl Tempo {
    pub(super) fn new(speed: Option<f64>, from: Option<Timestamp>) -> Self {
        Self { speed, from, origin: None }
    }

    /// Lets no real time pass before `time`: the venue was down, or its day had yet to begin.
    pub(super) fn skip_to(&mut self, time: Timestamp) {
        self.from = self.from.max(Some(time));
        self.origin = None;
    }

    /// If `time` has yet to come, the recorded time that it is now, and the real time still to go.
    pub(super) fn before(&mut self, time: Timestamp) -> Option<(Timestamp, Duration)> {
        let (speed, from) = (self.speed?, *self.from.get_or_insert(time));
        if time <= from {
            return None;
        }
        let (origin, began) = *self.origin.get_or_insert((from, Instant::now()));
        let now = origin.0.saturating_add((began.elapsed().as_nanos() as f64 * speed) as u64);
        let left = time.0.checked_sub(now)?;
        Some((Timestamp(now), Duration::from_nanos((left as f64 / speed) as u64)))
    }
}
