//! What all of a node's tasks share.

use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bytes::Bytes;
use openraft::{BasicNode, Raft, RaftMetrics};
use tokio::sync::Notify;
use tokio::task::spawn_blocking;

use crate::entry::{Roster, Types};
use crate::leadership::election::Contacts;
use crate::link::{Caller, Pool, Request, Response, out_of_turn};
use crate::roll::{self, Roll};
use crate::store::Store;
use crate::{Error, Host, Mandate, Proposer, annex};

/// How long a leader that is still there has to answer what is passed on to it.
const PATIENCE: Duration = Duration::from_secs(70);

/// The part that Raft itself is made from.
pub(crate) struct Post {
    pub(crate) store: Store,
    pub(crate) host: Box<dyn Host>,
    pub(crate) pool: Pool,
    pub(crate) contacts: Mutex<Contacts>,
    pub(crate) failure: Mutex<Option<Error>>,
    pub(crate) on_halt: Notify,
}

impl Post {
    /// How long another node may keep this one waiting before its link is given up.
    pub(crate) fn patience(&self) -> Duration {
        3 * self.store.plan.lease
    }

    /// The shortest lease of any node, which is all that a leader can count on.
    pub(crate) fn shortest_lease(&self) -> Duration {
        lock(&self.contacts).leases.values().fold(self.store.plan.lease, |least, &it| least.min(it))
    }

    /// Ends the node. The first reason is the one that is told.
    pub(crate) fn halt(&self, reason: Error) {
        lock(&self.failure).get_or_insert(reason);
        self.on_halt.notify_one();
    }
}

pub(crate) struct Hub {
    pub(crate) post: Arc<Post>,
    pub(crate) raft: Raft<Types>,
    pub(crate) roll: Mutex<Roll>,
    /// The last batch that the host has taken.
    pub(crate) followed: AtomicU64,
    /// Whether the host could take work at once.
    pub(crate) is_ready: AtomicBool,
    pub(crate) on_heir: Notify,
    /// Waiting for the host to take it.
    pub(crate) office: Mutex<Option<Proposer>>,
    /// One snapshot is received at a time, and one edition of the annex decided, and one put in place.
    pub(crate) receiving: tokio::sync::Mutex<()>,
    pub(crate) amending: tokio::sync::Mutex<()>,
    pub(crate) installing: tokio::sync::Mutex<()>,
}

impl Hub {
    pub(crate) fn new(post: Arc<Post>, raft: Raft<Types>) -> Self {
        let (roll, followed, is_ready, on_heir, office, receiving, amending, installing) =
            Default::default();
        Self {
            post,
            raft,
            roll,
            followed,
            is_ready,
            on_heir,
            office,
            receiving,
            amending,
            installing,
        }
    }

    pub(crate) fn node(&self) -> u64 {
        self.post.store.plan.node
    }

    pub(crate) fn read<T>(&self, look: impl FnOnce(&RaftMetrics<u64, BasicNode>) -> T) -> T {
        look(&self.raft.metrics().borrow())
    }

    pub(crate) fn roster(&self) -> Roster {
        self.read(|metrics| Roster::of(metrics.membership_config.membership()))
    }

    /// A way to each of the others.
    pub(crate) fn callers(&self) -> Vec<(u64, Caller)> {
        let others = self.roster().addresses.into_iter().filter(|&(id, _)| id != self.node());
        others.map(|(id, address)| (id, Caller::new(&self.post, id, &address))).collect()
    }

    /// This node's, if it is the leader.
    pub(crate) fn mandate(&self) -> Result<Mandate, Error> {
        self.post.store.mandate().ok_or_else(|| Error::refused("this node is not the leader"))
    }

    pub(crate) fn has_lease(&self) -> bool {
        self.mandate().is_ok_and(|mandate| mandate.holds_at(Instant::now()))
    }

    /// Has the leader decide, and waits a little for this node to hold what came of it.
    pub(crate) async fn refer(self: &Arc<Self>, request: Request) -> Result<Bytes, Error> {
        let leader = self.read(|metrics| metrics.current_leader);
        if leader == Some(self.node()) {
            return self.decide(request).await;
        }
        let caller = self.callers().into_iter().find(|&(id, _)| Some(id) == leader);
        let (id, caller) =
            caller.ok_or_else(|| Error::refused("the cluster has no leader just now"))?;
        let unknown = |cause| {
            Error::refused(format!(
                "the leader, node {id}, has not answered ({cause}); it may have acted"
            ))
        };
        let answer = tokio::select! {
            answer = caller.call(&request, PATIENCE) => answer,
            cause = roll::await_silence(self, &caller) => Err(cause),
        };
        match answer.map_err(unknown)? {
            Response::Answer(answer, batch) => {
                until(self.post.patience(), || self.post.store.progress.durable() >= batch).await;
                Ok(answer)
            }
            Response::Refused(reason) => Err(Error::Refused(reason)),
            _ => Err(unknown(out_of_turn())),
        }
    }

    /// Does what only the leader can.
    pub(crate) async fn decide(self: &Arc<Self>, request: Request) -> Result<Bytes, Error> {
        self.mandate().map_err(|_| Error::refused("the cluster has no leader just now"))?;
        match request {
            Request::AmendAnnex { was, content } => {
                annex::amend(self, &was, content).await.map(|()| Bytes::new())
            }
            Request::Question(question) => {
                let post = self.post.clone();
                spawn_blocking(move || post.host.answer(&question).into())
                    .await
                    .map_err(Error::refused)
            }
            _ => Err(Error::refused(out_of_turn())),
        }
    }
}

/// Tells whether the condition came to hold in time.
pub(crate) async fn until(patience: Duration, condition: impl Fn() -> bool) -> bool {
    let watch = async {
        while !condition() {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    };
    tokio::time::timeout(patience, watch).await.is_ok()
}

/// Nothing that is guarded in this way can be left half done.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
