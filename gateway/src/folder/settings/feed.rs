//! The `[feed]` table of `venue.toml`.

use std::net::{Ipv4Addr, SocketAddrV4};

use serde::{Deserialize, Serialize};

use super::within;

/// The `[feed]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FeedSettings {
    /// Line A: a multicast group, or a single receiver.
    pub address: Ipv4Addr,
    /// The interface that multicast leaves by.
    pub interface: Ipv4Addr,
    /// Whether every packet goes on line B too.
    pub line_b: bool,
    /// Line B: a multicast group, or a single receiver.
    pub address_b: Ipv4Addr,
    /// The interface of line B, if it is not line A's.
    pub interface_b: Option<Ipv4Addr>,
    /// How many routers multicast may cross; 0 keeps it on this machine.
    pub ttl: u8,
    /// The port of the channel by order.
    pub by_order_port: u16,
    /// The port of the channel by price level.
    pub by_level_port: u16,
    /// The port of the channel of reference data and trades.
    pub trades_port: u16,
    /// The port of the snapshots by order.
    pub by_order_snapshot_port: u16,
    /// The port of the snapshots by price level.
    pub by_level_snapshot_port: u16,
    /// The port of the snapshots of trades and statistics.
    pub trades_snapshot_port: u16,
    /// The time from the start of one snapshot to that of the next; 0 sends none.
    pub snapshot_interval_ms: u32,
    /// Whether snapshots are compressed with LZ4.
    pub compress_snapshots: bool,
    /// The rate on each line of snapshots, and of retransmissions, in megabits a second.
    pub pace_mbps: u32,
}

/// One of the feed's lines, which carry identical packets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedLine {
    /// A multicast group, or a single receiver.
    pub address: Ipv4Addr,
    /// The interface that multicast leaves by.
    pub interface: Ipv4Addr,
}

impl Default for FeedSettings {
    fn default() -> Self {
        Self {
            address: Ipv4Addr::new(239, 255, 70, 1),
            interface: Ipv4Addr::LOCALHOST,
            line_b: false,
            address_b: Ipv4Addr::new(239, 255, 70, 2),
            interface_b: None,
            ttl: 0,
            by_order_port: 7101,
            by_level_port: 7102,
            trades_port: 7103,
            by_order_snapshot_port: 7201,
            by_level_snapshot_port: 7202,
            trades_snapshot_port: 7203,
            snapshot_interval_ms: 2_000,
            compress_snapshots: false,
            pace_mbps: 100,
        }
    }
}

impl FeedSettings {
    /// Line A, then line B if it is on.
    pub fn lines(&self) -> impl Iterator<Item = FeedLine> + use<> {
        let a = FeedLine { address: self.address, interface: self.interface };
        let interface = self.interface_b.unwrap_or(self.interface);
        [a].into_iter()
            .chain(self.line_b.then_some(FeedLine { address: self.address_b, interface }))
    }

    /// Where a line's channels go: by order, by price level and trades, then any snapshots of them.
    pub fn destinations(&self, line: FeedLine) -> Vec<SocketAddrV4> {
        let ports =
            self.live_ports().into_iter().chain(self.snapshot_ports().into_iter().flatten());
        ports.map(|port| SocketAddrV4::new(line.address, port)).collect()
    }

    pub(crate) fn live_ports(&self) -> [u16; 3] {
        [self.by_order_port, self.by_level_port, self.trades_port]
    }

    pub(crate) fn snapshot_ports(&self) -> Option<[u16; 3]> {
        let ports =
            [self.by_order_snapshot_port, self.by_level_snapshot_port, self.trades_snapshot_port];
        (self.snapshot_interval_ms > 0).then_some(ports)
    }

    /// Each port under its key in the table, the real-time channels' first.
    pub(in crate::folder) fn named_ports(&self) -> [(&'static str, u16); 6] {
        [
            ("by_order_port", self.by_order_port),
            ("by_level_port", self.by_level_port),
            ("trades_port", self.trades_port),
            ("by_order_snapshot_port", self.by_order_snapshot_port),
            ("by_level_snapshot_port", self.by_level_snapshot_port),
            ("trades_snapshot_port", self.trades_snapshot_port),
        ]
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let ports = self.named_ports().map(|(key, port)| (format!("feed.{key}"), port));
        let used = if self.snapshot_ports().is_some() { &ports[..] } else { &ports[..3] };
        for (at, &(ref name, port)) in used.iter().enumerate() {
            within(name, port.into(), 1, 65_535)?;
            if let Some((other, _)) = used[..at].iter().find(|&&(_, taken)| taken == port) {
                return Err(format!(
                    "`{other}` and `{name}` are both {port}; give each channel its own port"
                ));
            }
        }
        for (name, address) in [("feed.address", self.address), ("feed.address_b", self.address_b)]
        {
            if address.is_unspecified() || address.is_broadcast() {
                return Err(format!(
                    "`{name}` is {address}; write a multicast group, or one receiver's address"
                ));
            }
        }
        if self.line_b && self.address_b == self.address {
            return Err(format!(
                "both lines go to {}; give `feed.address_b` another address",
                self.address
            ));
        }
        if self.snapshot_interval_ms > 0 {
            within("feed.snapshot_interval_ms", self.snapshot_interval_ms, 10, 3_600_000)?;
        }
        within("feed.pace_mbps", self.pace_mbps, 1, 100_000)
    }
}
