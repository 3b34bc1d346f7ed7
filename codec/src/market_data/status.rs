//! The state of the feed itself.

use crate::field::U64;

messages! {
    /// Shows that a channel is alive.
    1103 HealthStatus { md_seq_num: U64, event_time: U64 } []
}
