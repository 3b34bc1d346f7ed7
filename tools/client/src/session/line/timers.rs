//! Heartbeats, and the deadlines by which a dead venue is known.

use std::time::Duration;

use recinto_codec::order_entry::{Heartbeat, TestRequest};

use super::{Count, Line, State};
use crate::Disconnection;

impl Line {
    /// When [`handle_timeout`](Self::handle_timeout) is next due.
    pub fn poll_timeout(&self) -> Option<Duration> {
        match self.state {
            State::Open { deadline } => {
                let [probe, beat] =
                    [self.heard, self.spoke].map(|last| last.saturating_add(self.heartbeat));
                Some(deadline.unwrap_or(probe).min(beat))
            }
            State::Resting { until: deadline }
            | State::Counting { deadline }
            | State::LoggingOn { deadline }
            | State::Checking { deadline, .. }
            | State::Leaving { deadline } => Some(deadline),
            State::Over(_) => None,
        }
    }

    /// Time has passed. It does no harm to say so early or often.
    pub fn handle_timeout(&mut self, now: Duration) {
        self.now = now;
        if self.poll_timeout().is_none_or(|due| now < due) {
            return;
        }
        match self.state {
            State::Resting { .. } | State::Over(_) => {}
            State::Open { deadline: None } if now.saturating_sub(self.heard) >= self.heartbeat => {
                self.send(&TestRequest {});
                self.state = State::Open { deadline: Some(self.deadline()) };
            }
            State::Open { deadline } if deadline.is_none_or(|at| now < at) => self.beat(),
            // A venue that lists no instrument has nothing to greet with.
            State::Checking { last_request, .. } if self.last_seen() == 0 => {
                self.open(last_request);
            }
            State::Checking { .. } => {
                self.count = Count::Needed;
                self.fail(Disconnection::Silent);
            }
            _ => self.fail(Disconnection::Silent),
        }
    }

    /// Anything that is still to be sent serves as well as a heartbeat.
    pub(super) fn beat(&mut self) {
        if self.outbox.is_empty() {
            self.send(&Heartbeat {});
        }
        self.spoke = self.now;
    }
}
