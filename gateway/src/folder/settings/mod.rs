//! `venue.toml`.

mod cluster;
mod feed;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use cluster::node_address;
pub use cluster::{ClusterSettings, Hold};
pub use feed::{FeedLine, FeedSettings};
use ipnet::IpNet;
use recinto_engine::Member;
use recinto_journal::{Durability, Options};
use serde::{Deserialize, Serialize};
use strum::Display;

use super::{FileError, read_text, with_suggestion};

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
    /// Where drop copies connect.
    #[serde(default)]
    pub drop_copy: DropCopySettings,
    /// Where `/metrics` and `/health` are served.
    #[serde(default)]
    pub console: ConsoleSettings,
    /// Where market data goes.
    #[serde(default)]
    pub feed: FeedSettings,
    /// How commands are stored.
    #[serde(default)]
    pub journal: JournalSettings,
    /// How the work is spread over cores.
    #[serde(default)]
    pub threads: ThreadSettings,
    /// Its cluster, if it is a node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<ClusterSettings>,
}

/// The `[order_entry]` table. Its partition, timeouts and cap apply to drop copies too.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderEntrySettings {
    /// The address to listen on. Port 0 takes any free one.
    pub listen: SocketAddr,
    /// The `oEPartitionID` that a logon must carry.
    pub partition: u16,
    /// How long either side may be silent.
    pub heartbeat_s: u32,
    /// How long a connection has to log on.
    pub logon_timeout_s: u32,
    /// How long a connection may take nothing of what waits for it.
    pub stall_timeout_s: u32,
    /// How many connections may be without a session.
    pub max_pending: u32,
    /// The requests that an access may send in a second, unless it has a rate of its own.
    pub rate: Option<u32>,
}

impl Default for OrderEntrySettings {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 7001).into(),
            partition: 0,
            heartbeat_s: 30,
            logon_timeout_s: 10,
            stall_timeout_s: 10,
            max_pending: 2_048,
            rate: None,
        }
    }
}

/// The `[drop_copy]` table.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DropCopySettings {
    /// The address to listen on. Absent, it is order entry's with the next port.
    pub listen: Option<SocketAddr>,
}

/// The `[console]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ConsoleSettings {
    /// The address to listen on. Absent, it is loopback, 79 ports above order entry.
    pub listen: Option<SocketAddr>,
    /// The networks that may read `/metrics`, beside loopback.
    pub metrics_allow: Vec<IpNet>,
    /// A PEM file with the certificate chain for TLS, in the venue's folder unless it says where.
    pub certificate: Option<PathBuf>,
    /// The same for its private key.
    pub private_key: Option<PathBuf>,
    /// How long a login lasts.
    pub session_s: u32,
    /// Where members are to pay their deposits, as they are shown it.
    pub bank_details: Option<String>,
}

impl Default for ConsoleSettings {
    fn default() -> Self {
        let (listen, metrics_allow, certificate, private_key, bank_details) = Default::default();
        Self { listen, metrics_allow, certificate, private_key, session_s: 8 * 3_600, bank_details }
    }
}

impl ConsoleSettings {
    fn check(&self) -> Result<(), String> {
        let is_exposed = self.listen.is_some_and(|it| !it.ip().to_canonical().is_loopback());
        match (&self.certificate, &self.private_key) {
            (None, None) if is_exposed => Err("`console.listen` is beyond loopback, which takes \
                TLS; set `certificate` and `private_key` under [console]"
                .to_owned()),
            (Some(_), None) | (None, Some(_)) => {
                Err("TLS takes both `certificate` and `private_key` under [console]".to_owned())
            }
            _ => within("console.session_s", self.session_s, 1, 7 * 86_400),
        }
    }
}

/// The `[journal]` table.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JournalSettings {
    /// What must have happened to a command before anyone hears of it.
    pub durability: DurabilityMode,
    /// The time between syncs, where nothing waits for them.
    pub sync_interval_ms: u32,
    /// The size of each file.
    pub segment_mib: u32,
    /// A snapshot is taken after so many commands.
    pub snapshot_commands: u32,
    /// Or after so long, if there has been any.
    pub snapshot_interval_s: u32,
}

impl Default for JournalSettings {
    fn default() -> Self {
        Self {
            durability: DurabilityMode::Disk,
            sync_interval_ms: 100,
            segment_mib: 64,
            snapshot_commands: 1_000_000,
            snapshot_interval_s: 600,
        }
    }
}

impl JournalSettings {
    pub(crate) fn options(&self) -> Options {
        let interval = Duration::from_millis(self.sync_interval_ms.into());
        let durability = match self.durability {
            DurabilityMode::Process => Durability::Process(interval),
            DurabilityMode::Disk | DurabilityMode::Quorum => Durability::Disk,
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
    /// Most of a cluster's nodes hold it.
    Quorum,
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
    /// The most events that the ring from the matcher to the gateway holds.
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
        let settings: Self = toml::from_str(&read_text(path)?)
            .map_err(|problem| FileError::new(path, with_suggestion(problem)))?;
        settings.check().map_err(|problem| FileError::new(path, problem))?;
        Ok(settings)
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let Self { order_entry, feed, journal, threads, .. } = self;
        within("order_entry.partition", order_entry.partition.into(), 0, 9)?;
        within("order_entry.heartbeat_s", order_entry.heartbeat_s, 1, 3_600)?;
        within("order_entry.logon_timeout_s", order_entry.logon_timeout_s, 1, 3_600)?;
        within("order_entry.stall_timeout_s", order_entry.stall_timeout_s, 1, 3_600)?;
        within("order_entry.max_pending", order_entry.max_pending, 1, 10_000)?;
        within("order_entry.rate", order_entry.rate.unwrap_or(1), 1, Member::MAX_RATE)?;
        within("journal.sync_interval_ms", journal.sync_interval_ms, 1, 3_600_000)?;
        within("journal.segment_mib", journal.segment_mib, 1, 1_024)?;
        within("journal.snapshot_commands", journal.snapshot_commands, 1, 1_000_000_000)?;
        within("journal.snapshot_interval_s", journal.snapshot_interval_s, 1, 86_400)?;
        within("threads.event_ring_slots", threads.event_ring_slots, 1, 1 << 22)?;
        match (&self.cluster, journal.durability == DurabilityMode::Quorum) {
            (Some(cluster), true) => cluster.check()?,
            (Some(_), false) => {
                return Err(
                    "a cluster's node needs `durability = \"quorum\"` under [journal]".to_owned()
                );
            }
            (None, true) => {
                return Err(
                    "`quorum` durability needs a cluster; `recinto init DIR --nodes 3` writes one"
                        .to_owned(),
                );
            }
            (None, false) => {}
        }
        self.console.check()?;
        feed.check()
    }

    /// The time between syncs, unless every command waits for one.
    pub(crate) fn sync_interval(&self) -> Option<Duration> {
        let is_lazy = self.journal.durability == DurabilityMode::Process
            || self.cluster.as_ref().is_some_and(|cluster| cluster.hold == Hold::Memory);
        is_lazy.then(|| Duration::from_millis(self.journal.sync_interval_ms.into()))
    }

    /// Where drop copies connect. If order entry takes any free port, so does this.
    pub(crate) fn drop_copy_address(&self) -> SocketAddr {
        let beside = SocketAddr::new(self.order_entry.listen.ip(), self.port_above(1));
        self.drop_copy.listen.unwrap_or(beside)
    }

    /// Where HTTP is served. If order entry takes any free port, so by default does this.
    pub fn console_address(&self) -> SocketAddr {
        self.console.listen.unwrap_or((Ipv4Addr::LOCALHOST, self.port_above(79)).into())
    }

    fn port_above(&self, by: u16) -> u16 {
        match self.order_entry.listen.port() {
            0 => 0,
            port => port.checked_add(by).unwrap_or(0),
        }
    }
}

fn within(name: &str, value: u32, least: u32, most: u32) -> Result<(), String> {
    let fits = (least..=most).contains(&value).then_some(());
    fits.ok_or_else(|| format!("`{name}` is {value}; write a number from {least} to {most}"))
}
