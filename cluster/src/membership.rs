//! Adding and removing nodes, and handing the lead over.

use std::collections::BTreeSet;

use openraft::{BasicNode, ChangeMembers};
use tokio::time::{sleep, timeout};

use crate::entry::batch_of;
use crate::hub::{Hub, until};
use crate::{Error, Role, roll};

const MAX_NODES: usize = 9;
/// A node that is no more batches behind than this has caught up.
const CLOSE_BATCHES: u64 = 2_000;

type Change = ChangeMembers<u64, BasicNode>;

/// It learns at first, and [`tend`] gives it a vote.
pub(crate) async fn add(hub: &Hub, node: u64, address: &str) -> Result<(), Error> {
    let roster = hub.mandate().map(|_| hub.roster())?;
    let is_taken = hub.post.store.recall(|memo| {
        memo.acquaintances.contains_key(&node)
            || memo.rosters.iter().any(|(_, roster)| roster.addresses.contains_key(&node))
    });
    if is_taken {
        return Err(Error::refused(format!("there has been a node {node}; choose a new number")));
    }
    if let Some((other, _)) = roster.addresses.iter().find(|(_, known)| *known == address) {
        return Err(Error::refused(format!("{address} is node {other}'s; remove that one first")));
    }
    if roster.addresses.len() >= MAX_NODES {
        return Err(Error::refused(format!("a cluster has at most {MAX_NODES} nodes")));
    }
    change(hub, Change::AddNodes([(node, BasicNode::new(address))].into())).await
}

pub(crate) async fn remove(hub: &Hub, node: u64) -> Result<(), Error> {
    let (mut roster, status) = (hub.mandate().map(|_| hub.roster())?, roll::status(hub));
    if node == hub.node() {
        return Err(Error::refused(format!("node {node} is the leader; hand over first")));
    }
    if !roster.addresses.contains_key(&node) {
        return Err(Error::refused(format!("the cluster has no node {node}")));
    }
    if !roster.votes(node) {
        return change(hub, Change::RemoveNodes([node].into())).await;
    }
    roster.voters.iter_mut().for_each(|voters| voters.retain(|&id| id != node));
    let is_up = |id| status.nodes.iter().any(|it| it.node == id && it.role != Role::Unreachable);
    if !roster.is_majority(is_up) {
        return Err(Error::refused(format!("without node {node}, no majority would be reachable")));
    }
    change(hub, Change::RemoveVoters([node].into())).await
}

/// Returns the node that then leads. Without a `successor`, the readiest is chosen.
pub(crate) async fn hand_over(hub: &Hub, successor: Option<u64>) -> Result<u64, Error> {
    let mandate = hub.mandate()?;
    if successor == Some(hub.node()) {
        let is_open = until(hub.post.patience(), || mandate.is_open()).await;
        return is_open
            .then_some(hub.node())
            .ok_or_else(|| Error::refused("that node has won, but is not ready yet"));
    }
    roll::call(hub).await;
    let followers = roll::status(hub).nodes.into_iter().filter(|it| it.role == Role::Follower);
    let wanted = followers.filter(|it| successor.is_none_or(|node| node == it.node));
    let readiest = wanted.filter_map(|it| Some((it.lag_batches?, it.node))).min();
    let Some((..=CLOSE_BATCHES, node)) = readiest else {
        let who = successor.map_or("no node is".to_owned(), |node| format!("node {node} is not"));
        return Err(Error::refused(format!("{who} a follower that has caught up")));
    };
    mandate.recall(node);
    let leader = || hub.read(|it| it.current_leader.filter(|_| it.current_term > mandate.term()));
    until(3 * hub.post.patience(), || leader().is_some()).await;
    roll::await_leader(hub).await;
    leader().ok_or_else(|| Error::refused(format!("node {node} has not taken over")))
}

/// Gives a vote to each learner that has caught up, and completes a change that a leader left half made.
pub(crate) async fn tend(hub: &Hub) -> ! {
    loop {
        sleep(hub.post.store.plan.lease).await;
        let (roster, agreed) = (hub.roster(), hub.post.store.progress.durable());
        let (status, replication) = (roll::status(hub), hub.read(|it| it.replication.clone()));
        let has_all = |node| {
            let held = replication.as_ref().and_then(|held| *held.get(&node)?);
            held.is_some() && batch_of(held.as_ref()) + CLOSE_BATCHES >= agreed
        };
        let learners =
            status.nodes.iter().filter(|it| it.role == Role::Learner && has_all(it.node));
        let ready = BTreeSet::from_iter(learners.map(|it| it.node));
        if hub.mandate().is_ok() && (!ready.is_empty() || roster.voters.len() > 1) {
            match change(hub, Change::AddVoterIds(ready.clone())).await {
                Ok(()) => ready
                    .iter()
                    .for_each(|node| tracing::info!(node, "a node has caught up, and votes")),
                Err(error) => tracing::debug!(%error, "the voters stay as they are for now"),
            }
        }
    }
}

async fn change(hub: &Hub, change: Change) -> Result<(), Error> {
    match timeout(10 * hub.post.patience(), hub.raft.change_membership(change, false)).await {
        Ok(outcome) => outcome.map(drop).map_err(Error::refused),
        Err(_) => {
            Err(Error::refused("no majority has agreed yet; `status` will show whether one does"))
        }
    }
}
