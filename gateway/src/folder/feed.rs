//! The `[feed]` table of `venue.toml`.

use std::net::{Ipv4Addr, SocketAddrV4};

use serde::{Deserialize, Serialize};

use super::settings::within;

/// The `[feed]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FeedSettings {
    /// A multicast group, or a single receiver.
    pub address: Ipv4Addr,
    /// The interface that multicast leaves by.
    pub interface: Ipv4Addr,
    /// How many routers multicast may cross; 0 keeps it on this machine.
    pub ttl: u8,
    /// The port of the channel by order.
    pub by_order_port: u16,
    /// The port of the channel by price level.
    pub by_level_port: u16,
    /// The port of the channel of reference data and trades.
    pub trades_port: u16,
}

impl Default for FeedSettings {
    fn default() -> Self {
        Self {
            address: Ipv4Addr::new(239, 255, 70, 1),
            interface: Ipv4Addr::LOCALHOST,
            ttl: 0,
            by_order_port: 7101,
            by_level_port: 7102,
            trades_port: 7103,
        }
    }
}

impl FeedSettings {
    /// Where each channel goes: by order, by price level, then trades.
    pub fn destinations(&self) -> [SocketAddrV4; 3] {
        [self.by_order_port, self.by_level_port, self.trades_port]
            .map(|port| SocketAddrV4::new(self.address, port))
    }

    pub(super) fn check(&self) -> Result<(), String> {
        within("feed.by_order_port", self.by_order_port.into(), 1, 65_535)?;
        within("feed.by_level_port", self.by_level_port.into(), 1, 65_535)?;
        within("feed.trades_port", self.trades_port.into(), 1, 65_535)
    }
}
