//! How long requests spend in each stage. The gateway only passes on two numbers for each batch.

use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

const LONGEST_NS: u64 = 60_000_000_000;
/// Recent figures reach back for between one and two of these.
const WINDOW: Duration = Duration::from_secs(30);

/// The time before some requests were sequenced, and from then until they were published.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sample {
    pub(crate) queue_ns: u64,
    pub(crate) commit_ns: u64,
    pub(crate) requests: u64,
}

/// One stage's durations.
#[derive(Debug, Clone)]
pub struct Latency {
    stage: &'static str,
    sum_ns: u128,
    ever: Histogram<u64>,
    /// The present window, and the one before.
    recent: [Histogram<u64>; 2],
}

impl Latency {
    fn new(stage: &'static str) -> Self {
        let empty = Histogram::new_with_max(LONGEST_NS, 2).expect("the bounds are in order");
        Self { stage, sum_ns: 0, recent: [empty.clone(), empty.clone()], ever: empty }
    }

    fn record(&mut self, ns: u64, requests: u64) {
        self.sum_ns += u128::from(ns) * u128::from(requests);
        self.ever.saturating_record_n(ns, requests);
        self.recent[0].saturating_record_n(ns, requests);
    }

    /// `queue`, from the socket to the matcher; `commit`, from there through journal and engine until
    /// the replies are made; or `total`.
    pub fn stage(&self) -> &'static str {
        self.stage
    }

    /// How many requests have been timed since the start, and their time in all.
    pub fn total(&self) -> (u64, Duration) {
        (self.ever.len(), Duration::from_nanos_u128(self.sum_ns))
    }

    /// How many of them took no longer than this, to within 1%.
    pub fn count_within(&self, limit: Duration) -> u64 {
        self.ever.count_between(0, limit.as_nanos().min(LONGEST_NS.into()) as u64)
    }

    /// A quantile of the last 30 to 60 seconds, unless nothing was timed in them.
    pub fn recent(&self, quantile: f64) -> Option<Duration> {
        let both = self.recent[0].clone() + &self.recent[1];
        (!both.is_empty()).then(|| Duration::from_nanos(both.value_at_quantile(quantile)))
    }
}

#[derive(Debug)]
pub(super) struct Stages {
    pub(super) latencies: [Latency; 3],
    window_began: Instant,
}

impl Stages {
    pub(super) fn new(now: Instant) -> Self {
        Self { latencies: ["queue", "commit", "total"].map(Latency::new), window_began: now }
    }

    pub(super) fn record(&mut self, Sample { queue_ns, commit_ns, requests }: Sample) {
        let durations = [queue_ns, commit_ns, queue_ns.saturating_add(commit_ns)];
        self.latencies.iter_mut().zip(durations).for_each(|(stage, ns)| stage.record(ns, requests));
    }

    pub(super) fn handle_time(&mut self, now: Instant) {
        if now >= self.window_began + WINDOW {
            self.window_began = now;
            for Latency { recent, .. } in &mut self.latencies {
                recent.swap(0, 1);
                recent[0].reset();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_forget_and_counts_do_not() {
        let start = Instant::now();
        let mut stages = Stages::new(start);
        (1..=100)
            .for_each(|ns| stages.record(Sample { queue_ns: ns, commit_ns: 100, requests: 2 }));
        for (windows, median) in [(0, Some(150)), (1, Some(150)), (2, None)] {
            stages.handle_time(start + windows * WINDOW);
            let [_, _, total] = &stages.latencies;
            assert_eq!(total.recent(0.5), median.map(Duration::from_nanos));
            assert_eq!(total.count_within(Duration::from_nanos(110)), 20);
            assert_eq!(total.total(), (200, Duration::from_nanos(30_100)));
        }
    }
}
