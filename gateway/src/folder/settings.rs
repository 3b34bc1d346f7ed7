//! `venue.toml`.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::path::Path;
use std::time::Duration;

use recinto_journal::{Durability, Options};
use serde::{Deserialize, Serialize};
use strum::Display;

use super::FileError;
use super::table::read_text;

/// How a venue runs. None of this changes what its commands do, so none of it is journalled.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    #[serde(skip_serializing)]
    pub(super) rulebook: String,
    #[serde(default, skip_serializing)]
    pub(super) rules: toml::Table,
    /// Where and how members connect.
    #[serde(default)]
    pub order_entry: OrderEntrySettings,
    /// Where market data goes.
    #[serde(default)]
    pub feed: FeedSettings,
    /// How commands are stored.
    #[serde(default)]
    pub journal: JournalSettings,
    /// How the work is spread over cores.
    #[serde(default)]
    pub threads: ThreadSettings,
}

/// The `[order_entry]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderEntrySettings {
    /// The address to listen on. Port 0 takes any free one.
    pub listen: SocketAddr,
    /// The `oEPartitionID` that a logon must carry.
    pub partition: u16,
    /// How long either side may be silent, and how long a connection has to log on.
    pub heartbeat_s: u32,
}

impl Default for OrderEntrySettings {
    fn default() -> Self {
        Self { listen: (Ipv4Addr::LOCALHOST, 7001).into(), partition: 0, heartbeat_s: 30 }
    }
}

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
}

/// The `[journal]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JournalSettings {
    /// What must have happened to a command before anyone hears of it.
    pub durability: DurabilityMode,
    /// The time between syncs in `process` mode.
    pub sync_interval_ms: u32,
    /// The size of each file.
    pub segment_mib: u32,
}

impl Default for JournalSettings {
    fn default() -> Self {
        Self { durability: DurabilityMode::Disk, sync_interval_ms: 100, segment_mib: 64 }
    }
}

impl JournalSettings {
    pub(crate) fn options(&self) -> Options {
        let interval = Duration::from_millis(self.sync_interval_ms.into());
        let durability = match self.durability {
            DurabilityMode::Process => Durability::Process(interval),
            DurabilityMode::Disk => Durability::Disk,
        };
        Options { durability, segment_bytes: (self.segment_mib as usize) << 20 }
    }
}

/// What must have happened to a command before anyone hears of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum DurabilityMode {
    /// It is in the mapped file, which survives a killed process.
    Process,
    /// It is synced, which survives a power cut.
    Disk,
}

/// The `[threads]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ThreadSettings {
    /// Whether the gateway and the matcher have a thread each.
    pub mode: ThreadMode,
    /// What a thread does when there is no work.
    pub idle: IdleStrategy,
    /// The cores to pin to, the matcher's first. Absent, the machine's last ones are used.
    pub cores: Option<Vec<usize>>,
    /// How many events the ring from the matcher to the gateway holds.
    pub event_ring_slots: u32,
}

impl Default for ThreadSettings {
    fn default() -> Self {
        Self {
            mode: ThreadMode::Auto,
            idle: IdleStrategy::Sleep,
            cores: None,
            event_ring_slots: 8192,
        }
    }
}

/// Whether the gateway and the matcher have a thread each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ThreadMode {
    /// Dedicated with four cores or more, else shared.
    Auto,
    /// A thread each.
    Dedicated,
    /// One thread runs both in turn.
    Shared,
}

/// What a thread does when there is no work.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum IdleStrategy {
    /// Keeps its core busy.
    Spin,
    /// Keeps polling, but lets other threads run.
    Yield,
    /// Yields for a moment, then sleeps until it is woken.
    Sleep,
}

impl Settings {
    pub(super) fn read(path: &Path) -> Result<Self, FileError> {
        let settings: Self =
            toml::from_str(&read_text(path)?).map_err(|problem| FileError::new(path, problem))?;
        let Self { order_entry, feed, journal, threads, .. } = &settings;
        for (name, value, least, most) in [
            ("order_entry.partition", order_entry.partition.into(), 0, 9),
            ("order_entry.heartbeat_s", order_entry.heartbeat_s, 1, 3_600),
            ("feed.by_order_port", feed.by_order_port.into(), 1, 65_535),
            ("feed.by_level_port", feed.by_level_port.into(), 1, 65_535),
            ("feed.trades_port", feed.trades_port.into(), 1, 65_535),
            ("journal.sync_interval_ms", journal.sync_interval_ms, 1, 3_600_000),
            ("journal.segment_mib", journal.segment_mib, 1, 1_024),
            ("threads.event_ring_slots", threads.event_ring_slots, 1, 1 << 22),
        ] {
            if !(least..=most).contains(&value) {
                let problem = format!("`{name}` is {value}; write a number from {least} to {most}");
                return Err(FileError::new(path, problem));
            }
        }
        Ok(settings)
    }
}
