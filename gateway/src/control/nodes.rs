//! The operator's commands on a cluster's nodes.

use clap::Subcommand;

use super::Control;
use super::words::{Verb, example};
use crate::folder::node_address;

#[derive(Debug, Clone, Subcommand)]
pub(crate) enum NodeVerb {
    /// Have another node of the cluster lead. Members are logged out, and connect to that one
    #[command(after_help = example("hand-over 2"))]
    HandOver {
        /// Its number; by default, the follower that is least behind
        node: Option<u64>,
    },
    /// Add a node to the cluster. It votes once it has caught up
    #[command(after_help = example("add-node 4 127.0.0.1:7033"))]
    AddNode {
        /// Its number, which no node has had before
        #[arg(value_parser = clap::value_parser!(u64).range(1..=u32::MAX.into()))]
        node: u64,
        /// Where the others are to reach it, as HOST:PORT
        #[arg(value_parser = node_address)]
        address: String,
    },
    /// Remove a node from the cluster, for good
    #[command(after_help = example("remove-node 3"))]
    RemoveNode {
        /// Its number
        node: u64,
    },
}

impl Control {
    /// Whether it is a command to a cluster, which no engine can work out.
    pub fn is_for_cluster(&self) -> bool {
        self.on_nodes().is_some()
    }

    pub(crate) fn on_nodes(&self) -> Option<&NodeVerb> {
        if let Verb::Nodes(verb) = &self.verb { Some(verb) } else { None }
    }

    /// Whether it asks for the status of the whole venue.
    pub(crate) fn is_overview(&self) -> bool {
        matches!(self.verb, Verb::Status { symbol: None })
    }
}
