//! From Raft's being leader to the host's having a mandate, and back.

pub(crate) mod election;
mod mandate;
mod proposer;

use std::time::{Duration, Instant};

use election::Heir;
pub use mandate::Mandate;
use openraft::ServerState;
pub use proposer::Proposer;
use proposer::{MAX_BATCH_BYTES, Proposal};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::sleep;

use crate::entry::{Mark, Payload, batch_of};
use crate::hub::{Hub, lock, until};
use crate::link::Request;
use crate::roll;

const GLANCE: Duration = Duration::from_millis(2);

/// A node stands for election only here, between mandates. Nothing that was proposed under one can
/// therefore be written in a later term.
pub(crate) async fn run(hub: &Hub) -> ! {
    loop {
        let term = election::win(hub).await;
        let heir = tokio::select! {
            () = beat(hub, term) => None,
            heir = lead(hub, term) => Some(heir),
        };
        hub.post.store.mandate().inspect(|mandate| mandate.end());
        *lock(&hub.office) = None;
        if let Some(heir) = heir {
            make_way(hub, term, heir).await;
        }
    }
}

/// Sends heartbeats for as long as Raft leads in this term.
async fn beat(hub: &Hub, term: u64) {
    let mut server = hub.raft.server_metrics();
    let deposed =
        server.wait_for(|it| (it.state, it.vote.leader_id.term) != (ServerState::Leader, term));
    let beats = async {
        let (won, lease) = (Instant::now(), hub.post.store.plan.lease);
        while hub.raft.trigger().heartbeat().await.is_ok() {
            // A minority that still heard it would not vote, and might be needed for a majority.
            let is_forsaken = backed_at(hub, term).unwrap_or(won).elapsed() > 2 * lease;
            let is_muted = is_forsaken && !roll::reaches_majority(hub);
            lock(&hub.post.contacts).is_muted = is_muted;
            sleep(hub.post.shortest_lease() / 6).await;
        }
        std::future::pending::<()>().await;
    };
    tokio::select! {
        _ = deposed => {}
        () = beats => {}
    }
}

/// Gives the host a mandate whenever a majority is there. It returns once one has been recalled.
async fn lead(hub: &Hub, term: u64) -> u64 {
    let store = &hub.post.store;
    loop {
        while backed_at(hub, term).is_none_or(|time| time.elapsed() > store.plan.lease) {
            sleep(GLANCE).await;
        }
        // Once this is agreed, so is all before it, and nothing of an earlier mandate can follow it.
        let Ok(barrier) = hub.raft.client_write(Payload::Barrier).await else {
            sleep(GLANCE).await;
            continue;
        };
        let follows = Mark::of(&barrier.log_id).batch;
        let (proposer, proposals) = Proposer::new(term, follows, store.progress.clone());
        let mandate = proposer.mandate();
        store.count_for(mandate.clone());
        *lock(&hub.office) = Some(proposer);
        tokio::select! {
            biased;
            () = keep_lease(hub, &mandate) => {}
            () = relay(hub, &mandate, proposals) => {}
        }
        mandate.end();
        if let Some(heir) = mandate.successor() {
            return heir;
        }
    }
}

fn backed_at(hub: &Hub, term: u64) -> Option<Instant> {
    let roster = hub.roster();
    lock(&hub.post.contacts).backed_at(&roster, hub.node(), term)
}

/// Returns once another node could well be leading. Members are then better off looking for it.
async fn keep_lease(hub: &Hub, mandate: &Mandate) {
    let lease = hub.post.store.plan.lease;
    while let Some(time) = backed_at(hub, mandate.term()).filter(|it| it.elapsed() < 2 * lease) {
        let shortest = hub.post.shortest_lease();
        mandate.renew(time + shortest);
        sleep(shortest / 20).await;
    }
    tracing::warn!(
        "no majority has answered for two leases, so members are dropped; if the nodes are only \
         slow, raise `lease_ms`"
    );
}

/// Returns once the host has dropped its proposer.
///
/// Raft syncs each entry by itself, so all that is proposed during one sync goes into the next entry.
async fn relay(hub: &Hub, mandate: &Mandate, mut proposals: UnboundedReceiver<Proposal>) {
    let (mut left_over, mut count) = (None, 0);
    loop {
        let first = if left_over.is_some() { left_over.take() } else { proposals.recv().await };
        let Some(Proposal { mut body, mut is_boundary }) = first else { return };
        count += 1;
        while !is_boundary && let Ok(next) = proposals.try_recv() {
            if body.len() + next.body.len() > MAX_BATCH_BYTES {
                left_over = Some(next);
                break;
            }
            body.extend_from_slice(&next.body);
            (is_boundary, count) = (next.is_boundary, count + 1);
        }
        mandate.note_entry(count);
        let Ok(outcome) = hub.raft.client_write_ff(Payload::Records(body.into())).await else {
            return;
        };
        tokio::select! {
            biased;
            () = mandate.held() => {}
            _ = outcome => return,
        }
    }
}

/// Has `heir` stand at once, and the others wait. If nothing comes of it, this node leads on.
async fn make_way(hub: &Hub, term: u64, heir: u64) {
    let (store, patience) = (&hub.post.store, hub.post.patience());
    let held = || hub.read(|it| Some(batch_of(it.replication.as_ref()?.get(&heir)?.as_ref())));
    until(store.plan.lease, || held() >= Some(store.progress.committed())).await;

    let heir = Heir { node: heir, term };
    lock(&hub.post.contacts).heir = Some((heir, Instant::now()));
    for (_, caller) in hub.callers() {
        tokio::spawn(async move { drop(caller.call(&Request::Heir(heir), patience).await) });
    }
    until(patience, || hub.read(|metrics| metrics.current_term) > term).await;
}
