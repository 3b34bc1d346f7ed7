//! Who logs on, and how the session behaves.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::Place;

/// A session's settings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Login {
    /// The `logicalAccessID`.
    pub access: u32,
    /// The `firmID`.
    pub firm: String,
    /// The `oEPartitionID`.
    pub partition: u16,
    /// The short code of the trader or algorithm that decides on and executes the orders.
    pub trader: i32,
    /// Where to take up the day's messages: by default at the first. `None` skips those so far.
    pub place: Option<Place>,
    /// Whether requests beyond the throttle wait at the venue, rather than being refused.
    pub queueing: bool,
    /// The silence after which the session sends a heartbeat, or asks the venue for one.
    pub heartbeat: Duration,
    /// How long the venue has to answer a logon, a test request or a logout.
    pub patience: Duration,
    /// Where there are several addresses, as a cluster has, this takes the place of those two if it is
    /// shorter. A node that has frozen is left after twice as long.
    pub failover: Duration,
    /// The first wait before connecting again, and the longest that it doubles to.
    pub backoff: RangeInclusive<Duration>,
    /// The most requests that can await their answers. One more is not carried out.
    pub max_requests: usize,
    /// The most open orders, and the most positions, that are tracked. One more order is not
    /// carried out.
    pub max_orders: usize,
    /// How many of the day's latest executions are remembered, so that a bust can undo them.
    pub max_executions: usize,
}

impl Login {
    /// An access of a firm, on partition 0.
    pub fn new(access: u32, firm: &str) -> Self {
        Self {
            access,
            firm: firm.to_owned(),
            partition: 0,
            trader: 1,
            place: Some(Place::default()),
            queueing: true,
            heartbeat: Duration::from_secs(30),
            patience: Duration::from_secs(10),
            failover: Duration::from_secs(1),
            backoff: Duration::from_millis(20)..=Duration::from_secs(2),
            max_requests: 1 << 20,
            max_orders: 1 << 20,
            max_executions: 1 << 16,
        }
    }
}
