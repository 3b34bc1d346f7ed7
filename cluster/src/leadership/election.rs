//! When a node stands for election. Raft alone decides who wins.
//!
//! Raft's own timer is off. A node that stood whenever it heard nothing would raise its term while it
//! was cut off, and depose a sound leader on its return. So it first asks whether it would win.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use openraft::ServerState;
use serde::{Deserialize, Serialize};
use tokio::time::{sleep, timeout};

use crate::entry::{LogId, Roster};
use crate::hub::{Hub, lock, until};
use crate::link::{Request, Response};

/// The node that the leader of a term has named to succeed it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Heir {
    pub(crate) node: u64,
    pub(crate) term: u64,
}

/// What has been heard, and when.
pub(crate) struct Contacts {
    /// From a leader, or from a candidate that was given this node's vote.
    pub(crate) heard: Instant,
    /// For each follower, when the latest request that it accepted was sent, and in which term.
    pub(crate) accepted: BTreeMap<u64, (u64, Instant)>,
    /// How long each other node waits for a leader.
    pub(crate) leases: BTreeMap<u64, Duration>,
    /// Whether this node, as leader, is to send nothing.
    pub(crate) is_muted: bool,
    /// The latest word of a successor, and when it came.
    pub(crate) heir: Option<(Heir, Instant)>,
}

impl Contacts {
    pub(crate) fn new() -> Self {
        let (accepted, leases) = Default::default();
        Self { heard: Instant::now(), accepted, leases, is_muted: false, heir: None }
    }

    /// The latest time at which a majority is known to have followed `leader`. None of those votes for
    /// another within a lease of it.
    pub(crate) fn backed_at(&self, roster: &Roster, leader: u64, term: u64) -> Option<Instant> {
        let at = |node| self.accepted.get(&node).filter(|it| it.0 == term).map(|&(_, sent)| sent);
        let times = roster.addresses.keys().filter_map(|&node| at(node)).chain([Instant::now()]);
        times
            .filter(|&time| roster.is_majority(|node| node == leader || at(node) >= Some(time)))
            .max()
    }
}

/// Returns this node's term once it leads.
pub(crate) async fn win(hub: &Hub) -> u64 {
    let lease = hub.post.store.plan.lease;
    let lead = || hub.read(|it| (it.state == ServerState::Leader).then_some(it.current_term));
    loop {
        if let Some(term) = lead() {
            return term;
        }
        // At random, so that two seldom stand at once.
        let jitter = lease / 300 * fastrand::u32(1..50);
        let pause = lease.saturating_sub(silence(hub)) + jitter;
        let _ = timeout(pause, hub.on_heir.notified()).await;

        let heir = lock(&hub.post.contacts).heir.filter(|(_, named)| named.elapsed() < 3 * lease);
        let is_settled =
            |term| hub.read(|it| it.current_term > term && it.current_leader.is_some());
        let stands = match heir.filter(|(heir, _)| !is_settled(heir.term)) {
            Some((heir, _)) => heir.node == hub.node(),
            None => silence(hub) >= lease && hub.is_ready.load(Relaxed) && canvass(hub).await,
        };
        if stands && lead().is_none() {
            let _ = hub.raft.trigger().elect().await;
            let began = Instant::now();
            until(lease, || lead().is_some() || silence(hub) < began.elapsed()).await;
        }
    }
}

/// Whether this node would vote for one whose log ends so.
pub(crate) fn supports(hub: &Hub, last: Option<LogId>) -> bool {
    silence(hub) >= hub.post.store.plan.lease && !hub.has_lease() && last >= last_entry(hub)
}

async fn canvass(hub: &Hub) -> bool {
    let (roster, request) = (hub.roster(), Request::Canvass(last_entry(hub)));
    let mut supporters = vec![hub.node()];
    let mut calls = FuturesUnordered::from_iter(hub.callers().into_iter().map(|(id, caller)| {
        let (request, patience) = (&request, hub.post.store.plan.lease);
        async move { (id, timeout(patience, caller.call(request, patience)).await) }
    }));
    while roster.votes(hub.node()) && !roster.is_majority(|id| supporters.contains(&id)) {
        match calls.next().await {
            Some((id, Ok(Ok(Response::Done)))) => supporters.push(id),
            Some(_) => {}
            None => {
                sleep(hub.post.store.plan.lease / 10).await;
                return false;
            }
        }
    }
    roster.votes(hub.node()) && silence(hub) >= hub.post.store.plan.lease
}

fn silence(hub: &Hub) -> Duration {
    lock(&hub.post.contacts).heard.elapsed()
}

fn last_entry(hub: &Hub) -> Option<LogId> {
    hub.raft.data_metrics().borrow().last_log
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leader_is_backed_as_of_the_oldest_answer_that_a_majority_of_each_set_needs() {
        let start = Instant::now() - Duration::from_secs(10);
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut contacts = Contacts::new();
        contacts.accepted =
            [(2, (7, at(5))), (3, (7, at(3))), (4, (6, at(9))), (5, (7, at(1)))].into();
        let backed = |sets: &[&[u64]]| {
            let voters = sets.iter().map(|set| set.iter().copied().collect()).collect();
            let addresses = (1..=6).map(|node| (node, String::new())).collect();
            contacts.backed_at(&Roster { voters, addresses }, 1, 7)
        };
        assert_eq!(backed(&[&[1, 2, 3]]), Some(at(5)));
        assert_eq!(backed(&[&[1, 2, 3, 4, 5]]), Some(at(3)));
        assert_eq!(backed(&[&[1, 2, 3], &[1, 4, 5]]), Some(at(1)));
        assert_eq!(backed(&[&[1, 4, 6]]), None);
        assert!(backed(&[&[1]]) > Some(at(9)));
    }
}
