//! Starting a node, asking things of it, and stopping it.

use std::net::TcpListener;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use bytes::Bytes;
use openraft::{Config, Raft, SnapshotPolicy};
use recinto_journal::Progress;
use tokio::runtime::{self, Handle, Runtime};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use crate::hub::{Hub, Post, lock};
use crate::leadership::election::Contacts;
use crate::link::{self, Dialler, Pool, Request};
use crate::store::Store;
use crate::{Error, Host, Plan, Proposer, Readers, Status, annex, leadership, membership, roll};

/// How often the journal is looked at, in case it has been pruned.
const PRUNE_CHECK: Duration = Duration::from_millis(500);

/// One node of a cluster, with Raft on a thread of its own. Dropping it stops it.
pub struct Node {
    hub: Arc<Hub>,
    runtime: Handle,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Node {
    /// Recovers its journal and starts to follow. It stands for election only once it [may](Self::stand).
    pub fn start(plan: Plan, host: impl Host) -> Result<Self, Error> {
        let store = Store::open(plan)?;
        let address = store.plan.listen;
        let listening = format!("listen on {address} (`listen` under [cluster] in venue.toml)");
        let starting = |cause| Error::System("start a thread".to_owned(), cause);
        let runtime =
            runtime::Builder::new_current_thread().enable_all().build().map_err(starting)?;
        let listener = TcpListener::bind(address).and_then(|listener| {
            let _within = runtime.enter();
            listener.set_nonblocking(true).and_then(|()| listener.try_into())
        });
        let listener = listener.map_err(|cause| Error::System(listening, cause))?;

        let post = Arc::new(Post {
            store: store.clone(),
            host: Box::new(host),
            pool: Pool::default(),
            contacts: Mutex::new(Contacts::new()),
            failure: Mutex::default(),
            on_halt: Notify::new(),
        });
        let (node, config) = (store.plan.node, config(&store.plan)?);
        let raft = Raft::new(node, config, Dialler(post.clone()), store.clone(), store);
        let raft = runtime.block_on(raft).map_err(|cause| Error::Halted(cause.to_string()))?;
        let hub = Arc::new(Hub::new(post, raft));

        let (handle, shared) = (runtime.handle().clone(), hub.clone());
        let thread =
            Builder::new().name("raft".to_owned()).spawn(move || run(runtime, &shared, listener));
        Ok(Self { hub, runtime: handle, thread: Mutex::new(Some(thread.map_err(starting)?)) })
    }

    /// How far its journal has come. What is durable there is agreed.
    pub fn progress(&self) -> Progress {
        self.hub.post.store.progress.clone()
    }

    /// Whoever follows its journal in this process must be among these.
    pub fn readers(&self) -> Readers {
        self.hub.post.store.readers.clone()
    }

    /// The host has applied the batches up to this one.
    pub fn report(&self, batch: u64) {
        self.hub.followed.store(batch, Relaxed);
    }

    /// Says whether the host is ready enough for this node to stand for election.
    pub fn stand(&self, is_ready: bool) {
        self.hub.is_ready.store(is_ready, Relaxed);
    }

    /// The right to add batches, if this node has become the leader since it was last taken.
    pub fn take_office(&self) -> Option<Proposer> {
        lock(&self.hub.office).take()
    }

    /// The cluster, as this node sees it.
    pub fn status(&self) -> Status {
        roll::status(&self.hub)
    }

    /// Puts a question to the leader's [`Host`].
    pub fn ask_leader(&self, question: Vec<u8>) -> Result<Vec<u8>, Error> {
        self.wait(async |hub| hub.refer(Request::Question(question.into())).await.map(Vec::from))
    }

    /// Makes `content` the [annex](Plan::annex) of every node, unless that has changed from `was`.
    pub fn amend_annex(&self, was: Vec<u8>, content: Vec<u8>) -> Result<(), Error> {
        self.wait(async move |hub| annex::submit(&hub, &was, Bytes::from(content)).await)
    }

    /// For the leader: adds a node, which gets a vote once it has caught up.
    pub fn add(&self, node: u64, address: String) -> Result<(), Error> {
        self.wait(async move |hub| membership::add(&hub, node, &address).await)
    }

    /// For the leader: removes a node for good.
    pub fn remove(&self, node: u64) -> Result<(), Error> {
        self.wait(async move |hub| membership::remove(&hub, node).await)
    }

    /// For the leader: [recalls](crate::Mandate::is_recalled) its mandate, in favour of `successor`
    /// or else the readiest follower. Returns the node that then leads.
    pub fn hand_over(&self, successor: Option<u64>) -> Result<u64, Error> {
        self.wait(async move |hub| membership::hand_over(&hub, successor).await)
    }

    /// Whether it is still taking part. If it is not, [`Self::stop`] tells why.
    pub fn is_running(&self) -> bool {
        lock(&self.thread).as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// Leaves the cluster to go on without it, and syncs its journal.
    pub fn stop(&self) -> Result<(), Error> {
        self.hub.post.on_halt.notify_one();
        let Some(thread) = lock(&self.thread).take() else { return Ok(()) };
        let ended =
            thread.join().map_err(|_| Error::Halted("Raft's thread has panicked".to_owned()));
        let closed = self.hub.post.store.close();
        lock(&self.hub.post.failure).take().map_or(ended.and(closed), Err)
    }

    /// Does some work on Raft's thread.
    fn wait<T: Send + 'static, F: Future<Output = Result<T, Error>> + Send + 'static>(
        &self,
        work: impl FnOnce(Arc<Hub>) -> F,
    ) -> Result<T, Error> {
        let ((answer, answered), work) = (std::sync::mpsc::channel(), work(self.hub.clone()));
        self.runtime.spawn(async move { drop(answer.send(work.await)) });
        answered.recv().unwrap_or_else(|_| Err(Error::refused("the node has stopped")))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            tracing::error!(%error, "the node failed");
        }
    }
}

fn config(plan: &Plan) -> Result<Arc<Config>, Error> {
    let lease_ms = plan.lease.as_millis() as u64;
    let config = Config {
        // The node keeps its own time, so these are only the lease, and how long a request may take.
        enable_tick: false,
        election_timeout_max: lease_ms,
        election_timeout_min: lease_ms.saturating_sub(1),
        heartbeat_interval: lease_ms.saturating_sub(2),
        max_payload_entries: 4_096,
        snapshot_policy: SnapshotPolicy::Never,
        max_in_snapshot_log_to_keep: u64::MAX,
        ..Config::default()
    };
    config.validate().map(Arc::new).map_err(|cause| Error::Halted(cause.to_string()))
}

fn run(runtime: Runtime, hub: &Arc<Hub>, listener: tokio::net::TcpListener) {
    let post = &hub.post;
    runtime.block_on(async {
        // The rest are one task, apart from the one that every batch wakes.
        let chores = hub.clone();
        let chores = tokio::spawn(async move {
            tokio::select! {
                _ = link::serve(chores.clone(), listener) => {}
                _ = roll::run(&chores) => {}
                _ = membership::tend(&chores) => {}
                _ = annex::run(&chores) => {}
                failure = watch(&chores) => chores.post.halt(failure),
            }
        });
        tokio::select! {
            _ = leadership::run(hub) => {}
            _ = chores => post.halt(Error::Halted("one of the node's tasks has panicked".to_owned())),
            () = post.on_halt.notified() => {}
        }
    });
    post.store.mandate().inspect(|mandate| mandate.end());
    // A snapshot that is being installed may be waiting for readers that are waiting for this thread.
    runtime.shutdown_background();
}

/// Tells Raft what the operator has pruned. It returns only if Raft has failed.
async fn watch(hub: &Hub) -> Error {
    loop {
        sleep(PRUNE_CHECK).await;
        if let Err(failure) = hub.post.store.check_syncs() {
            return failure;
        }
        // Unlike its metrics, this also tells of a panic.
        if let Ok(Err(fatal)) = timeout(PRUNE_CHECK, hub.raft.with_raft_state(|_| ())).await {
            return Error::Halted(fatal.to_string());
        }
        if let Some(first) = hub.post.store.pruned_before() {
            // Raft purges nothing until it has seen a snapshot, so this takes two rounds.
            let _ = hub.raft.trigger().purge_log(first - 1).await;
            let _ = hub.raft.trigger().snapshot().await;
        }
    }
}
