//! The calling end of a link, which is Raft's network.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use openraft::error::{Fatal, RPCError, RaftError, ReplicationClosed, StreamingError, Unreachable};
use openraft::network::{Backoff, RPCOption};
use openraft::raft::{
    AppendEntriesRequest, AppendEntriesResponse, SnapshotResponse, VoteRequest, VoteResponse,
};
use openraft::{BasicNode, RaftNetwork, RaftNetworkFactory, Snapshot};
use tokio::net::TcpStream;

use super::greeting::Greeting;
use super::message::Shipment;
use super::{Link, Request, Response, out_of_turn, transfer, within};
use crate::entry::{Types, Vote};
use crate::hub::{Post, lock};

const MAX_IDLE: usize = 4;

type Failure = RPCError<u64, BasicNode, RaftError<u64>>;

pub(crate) struct Dialler(pub(crate) Arc<Post>);

impl RaftNetworkFactory<Types> for Dialler {
    type Network = Caller;

    async fn new_client(&mut self, target: u64, node: &BasicNode) -> Caller {
        Caller::new(&self.0, target, &node.addr)
    }
}

/// The links that no call is using, by node. The roll's calls keep some open, so that an election
/// does not wait for handshakes.
#[derive(Default)]
pub(crate) struct Pool(Mutex<BTreeMap<u64, VecDeque<Link>>>);

impl Pool {
    fn take(&self, node: u64) -> Option<Link> {
        lock(&self.0).get_mut(&node)?.pop_front()
    }

    fn give(&self, node: u64, link: Link) {
        let mut all = lock(&self.0);
        let idle = all.entry(node).or_default();
        idle.truncate(MAX_IDLE - 1);
        idle.push_back(link);
    }
}

/// A way to one node. A call that fails or is cancelled takes its link with it.
#[derive(Clone)]
pub(crate) struct Caller {
    post: Arc<Post>,
    target: u64,
    address: Arc<str>,
}

impl Caller {
    pub(crate) fn new(post: &Arc<Post>, target: u64, address: &str) -> Self {
        Self { post: post.clone(), target, address: address.into() }
    }

    pub(crate) async fn call(&self, request: &Request, patience: Duration) -> io::Result<Response> {
        let (mut link, pool) = (self.take_link().await?, &self.post.pool);
        let exchange = async {
            link.send(request).await?;
            link.receive().await
        };
        // Whatever broke this link has most likely broken the others.
        let response = within(patience, exchange)
            .await
            .inspect_err(|_| drop(lock(&pool.0).remove(&self.target)))?;
        pool.give(self.target, link);
        Ok(response)
    }

    /// A handshake goes on though its call is cancelled, and serves the next.
    async fn take_link(&self) -> io::Result<Link> {
        loop {
            if let Some(link) = self.post.pool.take(self.target) {
                return Ok(link);
            }
            let caller = self.clone();
            tokio::spawn(async move {
                caller.dial().await.map(|link| caller.post.pool.give(caller.target, link))
            })
            .await??;
        }
    }

    async fn dial(&self) -> io::Result<Link> {
        let Self { post, target, address } = self;
        // Short, because TCP would wait a whole second before it tried again.
        let stream = within(post.store.plan.lease, TcpStream::connect(&**address)).await?;
        let introduce = async {
            let mut link = Link::new(post.store.plan.key.connect(stream).await?);
            link.send(&Greeting::new(post, *target)).await?;
            link.receive::<Greeting>().await?.check(post, *target).and(Ok(link))
        };
        within(post.patience(), introduce).await
    }
}

fn unreachable<E: From<Unreachable>>(cause: io::Error) -> E {
    Unreachable::new(&cause).into()
}

impl RaftNetwork<Types> for Caller {
    async fn append_entries(
        &mut self,
        request: AppendEntriesRequest<Types>,
        _: RPCOption,
    ) -> Result<AppendEntriesResponse<u64>, Failure> {
        if lock(&self.post.contacts).is_muted {
            return Err(unreachable(io::Error::other("no majority is there")));
        }
        let (term, sent) = (request.vote.leader_id.term, Instant::now());
        let request = Request::Append(Shipment::pack(request).map_err(unreachable::<Failure>)?);
        let answer = self.call(&request, self.post.patience()).await;
        let Response::Appended(response) = answer.map_err(unreachable::<Failure>)? else {
            return Err(unreachable(out_of_turn()));
        };
        if !matches!(response, AppendEntriesResponse::HigherVote(_)) {
            lock(&self.post.contacts).accepted.insert(self.target, (term, sent));
        }
        Ok(response)
    }

    async fn vote(
        &mut self,
        request: VoteRequest<u64>,
        _: RPCOption,
    ) -> Result<VoteResponse<u64>, Failure> {
        match self.call(&Request::Vote(request), self.post.patience()).await {
            Ok(Response::Voted(response)) => Ok(response),
            other => Err(unreachable(other.err().unwrap_or_else(out_of_turn))),
        }
    }

    async fn full_snapshot(
        &mut self,
        vote: Vote,
        snapshot: Snapshot<Types>,
        cancel: impl Future<Output = ReplicationClosed> + Send + 'static,
        _: RPCOption,
    ) -> Result<SnapshotResponse<u64>, StreamingError<Types, Fatal<u64>>> {
        let send = async {
            let mut link = self.take_link().await?;
            transfer::send(&self.post, &mut link, vote, snapshot).await
        };
        tokio::select! {
            closed = cancel => Err(closed.into()),
            outcome = send => outcome.map_err(unreachable),
        }
    }

    fn backoff(&self) -> Backoff {
        Backoff::new(std::iter::repeat(self.post.store.plan.lease / 6))
    }
}
