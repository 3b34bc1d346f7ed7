//! The `[cluster]` table of `venue.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;

use serde::{Deserialize, Serialize};
use strum::Display;

use super::within;

/// Which node of which cluster a venue is.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClusterSettings {
    /// Its number.
    pub node: u64,
    /// Where it listens for the other nodes.
    pub listen: SocketAddr,
    /// The number and address of each node that the cluster began with. Only a first start reads it.
    #[serde(default)]
    pub founders: BTreeMap<u64, String>,
    /// Every node's order entry, for `recinto trade`.
    #[serde(default)]
    pub gateways: Vec<SocketAddr>,
    /// What a majority must have done with a command before anyone hears of it.
    #[serde(default)]
    pub hold: Hold,
    /// How long the leader may go unheard before it is replaced.
    #[serde(default = "default_lease_ms")]
    pub lease_ms: u32,
}

fn default_lease_ms() -> u32 {
    300
}

/// What it takes for a node to hold a command.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Hold {
    /// It is synced.
    #[default]
    Synced,
    /// It is in the mapped file.
    Memory,
}

impl ClusterSettings {
    pub(super) fn check(&self) -> Result<(), String> {
        within("cluster.node", self.node.try_into().unwrap_or(0), 1, u32::MAX)?;
        within("cluster.lease_ms", self.lease_ms, 60, 60_000)?;
        for (node, address) in &self.founders {
            node_address(address)
                .map_err(|form| format!("founder {node} is at {address:?}; {form}"))?;
        }
        if self.founders.len() > 9
            || BTreeSet::from_iter(self.founders.values()).len() < self.founders.len()
        {
            return Err("`cluster.founders` takes up to 9 nodes, each with an address of its own"
                .to_owned());
        }
        Ok(())
    }
}

/// A name is looked up each time that it is dialled.
pub(crate) fn node_address(text: &str) -> Result<String, &'static str> {
    let (host, port) = text.rsplit_once(':').unwrap_or_default();
    let is_sound = !host.is_empty()
        && !host.contains(char::is_whitespace)
        && matches!(port.parse(), Ok(1..=u16::MAX));
    is_sound.then(|| text.to_owned()).ok_or("write a host and port, such as 10.0.0.2:7003")
}
