//! The channels, and their ids.

/// A real-time channel, or its snapshot counterpart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Channel {
    /// Books, order by order.
    ByOrder,
    /// Books, by price level.
    ByLevel,
    /// Reference data and trades.
    Trades,
}

impl Channel {
    /// All three, in the order of their ids.
    pub const ALL: [Self; 3] = [Self::ByOrder, Self::ByLevel, Self::Trades];

    /// The id in the headers of its real-time packets. A partition is one digit.
    pub fn live_id(self, partition: u16) -> u16 {
        10_001 + partition % 10 * 1_000 + self as u16
    }

    /// The id in the headers of its snapshots.
    pub fn snapshot_id(self, partition: u16) -> u16 {
        10_000 + self.live_id(partition)
    }
}
