//! A venue as one node of a cluster.
//!
//! Its deputy replays what the cluster agrees, into the very state that it will trade on if it is
//! elected. As leader it applies each command at once and holds back what comes of it, just as a
//! single venue does for a sync. If it is deposed, that state may be ahead of the cluster's, so it is
//! thrown away and built again from the journal.

mod commands;
mod deputy;
mod porter;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

pub(super) use commands::operate;
pub(super) use deputy::Deputy;
use recinto_cluster::{Host, Key, Mandate, Node, Plan};
use recinto_engine::Timestamp;
use recinto_journal::Snapshot;

use super::clock::Clock;
use crate::checkpoint::Note;
use crate::reply_log::ReplyLog;
use crate::{ClusterSettings, Desk, Error, VenueFolder};

/// Returns the node, and a place for the desk at which it is to carry out what others pass on.
pub(super) fn start(
    folder: &VenueFolder,
    cluster: &ClusterSettings,
    clock: Clock,
) -> Result<(Arc<Node>, Arc<OnceLock<Desk>>), Error> {
    let (journal, desk) = (VenueFolder::journal(&folder.path), Arc::default());
    let plan = Plan {
        node: cluster.node,
        listen: cluster.listen,
        founders: cluster.founders.clone(),
        key: Key::read(&VenueFolder::key(&folder.path))?,
        lease: Duration::from_millis(cluster.lease_ms.into()),
        sync_interval: folder.settings.sync_interval(),
        segment_bytes: folder.settings.journal.options().segment_bytes,
        journal: journal.clone(),
        attic: VenueFolder::removed(&folder.path),
        annex: VenueFolder::registry(&folder.path),
    };
    let node = Node::start(plan, Landlord { journal, clock, desk: Arc::clone(&desk) })?;
    Ok((Arc::new(node), desk))
}

struct Landlord {
    journal: PathBuf,
    clock: Clock,
    desk: Arc<OnceLock<Desk>>,
}

impl Host for Landlord {
    fn companions(&self, snapshot: &Snapshot) -> Vec<PathBuf> {
        vec![ReplyLog::file(&self.journal, Note::of(snapshot).replies.get())]
    }

    fn answer(&self, question: &[u8]) -> Vec<u8> {
        commands::answer(self.desk.get(), question)
    }

    fn time(&self) -> u64 {
        self.clock.time().0
    }

    /// A rehearsal's clock starts with its process, so it would fall behind at each restart.
    fn handle_leaders_time(&self, time: u64) {
        self.clock.skip_to(Timestamp(time));
    }
}

/// Whether this node is the one that publishes.
#[derive(Clone, Default)]
pub(super) struct OnAir(Arc<Mutex<Option<(Mandate, u64)>>>);

impl OnAir {
    fn begin(&self, mandate: Mandate, sequence: u64) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((mandate, sequence));
    }

    /// The command after which it began to, if it still does.
    pub(super) fn since(&self, now: Instant) -> Option<u64> {
        let latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        latest.as_ref().filter(|(mandate, _)| mandate.holds_at(now)).map(|&(_, sequence)| sequence)
    }
}
