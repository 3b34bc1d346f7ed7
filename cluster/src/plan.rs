//! What a node is started with.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use recinto_journal::{Durability, Options, Snapshot};

use crate::Key;

/// Which node this is, and how it finds the others.
#[derive(Debug, Clone)]
pub struct Plan {
    /// Its number, which no other node of the cluster has ever had.
    pub node: u64,
    /// Where it listens for them.
    pub listen: SocketAddr,
    /// The number and address of each node that the cluster begins with. They must all have the same
    /// journal, if any. A node that is not among them waits to be added.
    pub founders: BTreeMap<u64, String>,
    /// What shows that a node is of this cluster.
    pub key: Key,
    /// How long the leader may go unheard before it can be replaced.
    pub lease: Duration,
    /// If given, a node holds a batch once that is in its memory, and syncs at this interval.
    /// Otherwise it holds one only once that is synced.
    pub sync_interval: Option<Duration>,
    /// The size of a new segment.
    pub segment_bytes: usize,
    /// The journal's folder.
    pub journal: PathBuf,
    /// Where a journal goes, in a numbered folder, when a snapshot takes its place.
    pub attic: PathBuf,
    /// A file that is kept the same on every node. Only its digest goes in the log, so what is taken
    /// out of it is gone.
    pub annex: PathBuf,
}

impl Plan {
    pub(crate) fn options(&self) -> Options {
        let durability = Durability::Quorum(self.sync_interval);
        Options { durability, segment_bytes: self.segment_bytes }
    }
}

/// What a node needs of the program that runs it.
pub trait Host: Send + Sync + 'static {
    /// The files beside a snapshot that must travel with it, if they exist.
    fn companions(&self, snapshot: &Snapshot) -> Vec<PathBuf>;

    /// Answers what another node has [asked of the leader](crate::Node::ask_leader). It may block.
    fn answer(&self, question: &[u8]) -> Vec<u8>;

    /// The time on its clock, in nanoseconds.
    fn time(&self) -> u64;

    /// The leader's has just shown this.
    fn handle_leaders_time(&self, time: u64);
}
