//! Each node's part and lag, which every node asks of every other.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use futures_util::future::join_all;
use openraft::ServerState;
use serde::{Deserialize, Serialize};
use strum::Display;
use tokio::time::{sleep, timeout};

use crate::hub::{Hub, lock};
use crate::link::{Caller, Request, Response};

const INTERVAL: Duration = Duration::from_millis(200);

/// A node's part in its cluster.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// It takes work.
    Leader,
    /// It holds what the leader sends, and could take over.
    Follower,
    /// It is standing for election, or has won and is not ready yet.
    Candidate,
    /// It has no vote: it is catching up, waiting to be added, or has been removed.
    Learner,
    /// It does not answer this node.
    Unreachable,
}

/// A cluster, as one of its nodes sees it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Status {
    /// That node.
    pub node: u64,
    /// Its part.
    pub role: Role,
    /// Raft's term.
    pub term: u64,
    /// The leader, if one has lately been heard from.
    pub leader: Option<u64>,
    /// Every node, by number, as of a moment ago.
    pub nodes: Vec<Peer>,
}

/// One of a cluster's nodes.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Peer {
    /// Its number.
    pub node: u64,
    /// Where the others reach it.
    pub address: String,
    /// Its part.
    pub role: Role,
    /// How many agreed batches it has yet to apply, unless it is unreachable.
    pub lag_batches: Option<u64>,
}

/// What a node says of itself.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Report {
    role: Role,
    agreed: u64,
    applied: u64,
    time: u64,
}

/// The reports of the latest round, or none from a node that gave none.
pub(crate) type Roll = BTreeMap<u64, Option<Report>>;

pub(crate) fn report(hub: &Hub) -> Report {
    let store = &hub.post.store;
    let leads = hub.has_lease() && store.mandate().is_some_and(|mandate| mandate.is_open());
    let role = match hub.read(|metrics| metrics.state) {
        _ if leads => Role::Leader,
        ServerState::Leader | ServerState::Candidate => Role::Candidate,
        ServerState::Follower => Role::Follower,
        ServerState::Learner | ServerState::Shutdown => Role::Learner,
    };
    let agreed = store.progress.durable();
    let applied = if leads { agreed } else { hub.followed.load(Relaxed) };
    Report { role, agreed, applied, time: hub.post.host.time() }
}

pub(crate) fn status(hub: &Hub) -> Status {
    let (node, role, roll) = (hub.node(), report(hub).role, lock(&hub.roll).clone());
    let agreed = roll.values().flatten().map(|report| report.agreed).max().unwrap_or(0);
    let mut addresses = hub.roster().addresses;
    addresses.entry(node).or_insert_with(|| hub.post.store.plan.listen.to_string());
    let is_heard = lock(&hub.post.contacts).heard.elapsed() < hub.post.patience();
    let (term, leader) =
        hub.read(|it| (it.current_term, it.current_leader.filter(|&id| is_heard && id != node)));
    let leader = if role == Role::Leader { Some(node) } else { leader };
    let nodes = addresses.into_iter().map(|(id, address)| {
        let report = roll.get(&id).copied().flatten();
        let role = match report.map(|report| report.role) {
            _ if id == node => role,
            // Its report is from before the latest election.
            Some(Role::Leader) if leader != Some(id) => Role::Follower,
            other => other.unwrap_or(Role::Unreachable),
        };
        Peer {
            node: id,
            address,
            role,
            lag_batches: report.map(|it| agreed.saturating_sub(it.applied)),
        }
    });
    Status { node, role, term, leader, nodes: nodes.collect() }
}

/// Whether a majority answered the latest round.
pub(crate) fn reaches_majority(hub: &Hub) -> bool {
    let (roster, roll) = (hub.roster(), lock(&hub.roll));
    roster.is_majority(|node| roll.get(&node).is_some_and(Option::is_some))
}

pub(crate) async fn run(hub: &Hub) -> ! {
    loop {
        call(hub).await;
        sleep(INTERVAL).await;
    }
}

/// One round.
pub(crate) async fn call(hub: &Hub) {
    let (own, callers) = (report(hub), hub.callers());
    let answers = join_all(callers.iter().map(async |(id, caller)| {
        let answer = ask(hub, caller).await;
        let was_there = lock(&hub.roll).get(id).map(Option::is_some);
        match answer {
            Ok(Response::Report(report)) => {
                if was_there == Some(false) {
                    tracing::info!(node = id, "a node is reachable");
                }
                if report.role == Role::Leader {
                    hub.post.host.handle_leaders_time(report.time);
                }
                (*id, Some(report))
            }
            other => {
                if was_there != Some(false) {
                    let error = other.err().map(tracing::field::display);
                    tracing::warn!(node = id, error, "a node is unreachable");
                }
                (*id, None)
            }
        }
    }));
    let roll = answers.await.into_iter().chain([(hub.node(), Some(own))]).collect();
    *lock(&hub.roll) = roll;
}

/// Returns once the node that Raft has elected takes work, or has had time to.
pub(crate) async fn await_leader(hub: &Hub) {
    let watch = async {
        loop {
            let leader = hub.read(|metrics| metrics.current_leader);
            for (id, caller) in hub.callers().into_iter().filter(|&(id, _)| Some(id) == leader) {
                let answer = ask(hub, &caller).await;
                if let Ok(Response::Report(report @ Report { role: Role::Leader, .. })) = answer {
                    lock(&hub.roll).insert(id, Some(report));
                    return;
                }
            }
            sleep(INTERVAL / 10).await;
        }
    };
    let _ = timeout(hub.post.patience(), watch).await;
}

/// Returns once a node has failed to report twice running. A link that is cut gives no other sign.
pub(crate) async fn await_silence(hub: &Hub, caller: &Caller) -> io::Error {
    let mut has_missed = false;
    loop {
        sleep(INTERVAL).await;
        match ask(hub, caller).await {
            Err(cause) if has_missed => return cause,
            answer => has_missed = answer.is_err(),
        }
    }
}

async fn ask(hub: &Hub, caller: &Caller) -> io::Result<Response> {
    let patience = hub.post.patience();
    timeout(patience, caller.call(&Request::Report, patience)).await?
}
