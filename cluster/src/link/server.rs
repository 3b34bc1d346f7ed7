//! The answering end of a link.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use openraft::raft::AppendEntriesResponse;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{AbortHandle, spawn};

use super::greeting::Greeting;
use super::{Link, Request, Response, transfer, within};
use crate::hub::{Hub, lock};
use crate::leadership::election;
use crate::{Error, annex, roll};

/// The most connections that have yet to show the key. The oldest makes way.
const MAX_STRANGERS: usize = 64;
/// A link that says nothing for so long may have nobody at its other end.
const IDLE: Duration = Duration::from_secs(120);

pub(crate) async fn serve(hub: Arc<Hub>, listener: TcpListener) -> ! {
    let mut strangers = Vec::<AbortHandle>::new();
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        strangers.retain(|stranger| !stranger.is_finished());
        if strangers.len() >= MAX_STRANGERS {
            strangers.remove(0).abort();
        }
        let hub = hub.clone();
        let admission = spawn(async move {
            match within(hub.post.patience(), admit(&hub, stream)).await {
                Ok(link) => drop(spawn(converse(hub, link))),
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    tracing::warn!(%peer, %error, "turned away a caller without the cluster's key");
                }
                Err(error) => tracing::debug!(%peer, %error, "a caller has gone"),
            }
        });
        strangers.push(admission.abort_handle());
    }
}

/// The caller is greeted whatever it says, so that it too can tell what is wrong.
async fn admit(hub: &Hub, stream: TcpStream) -> io::Result<Link> {
    let mut link = Link::new(hub.post.store.plan.key.accept(stream).await?);
    let greeting: Greeting = link.receive().await?;
    link.send(&Greeting::new(&hub.post, greeting.from)).await?;
    greeting.check(&hub.post, greeting.from).and(Ok(link))
}

async fn converse(hub: Arc<Hub>, mut link: Link) -> io::Result<()> {
    loop {
        let response = match within(IDLE, link.receive()).await? {
            Request::Snapshot(offer) => transfer::receive(&hub, &mut link, offer).await?,
            other => {
                answer(&hub, other).await.unwrap_or_else(|it| Response::Refused(it.to_string()))
            }
        };
        within(IDLE, link.send(&response)).await?;
    }
}

async fn answer(hub: &Arc<Hub>, request: Request) -> Result<Response, Error> {
    let hear = |is_heard: bool| is_heard.then(|| lock(&hub.post.contacts).heard = Instant::now());
    Ok(match request {
        Request::Append(shipment) => {
            let request = shipment.unpack().map_err(Error::refused)?;
            let response = hub.raft.append_entries(request).await.map_err(Error::refused)?;
            hear(!matches!(response, AppendEntriesResponse::HigherVote(_)));
            Response::Appended(response)
        }
        Request::Canvass(last) if election::supports(hub, last) => Response::Done,
        // Raft binds only followers to the lease, and the leader counts itself among its majority.
        Request::Vote(request) if !hub.has_lease() => {
            let response = hub.raft.vote(request).await.map_err(Error::refused)?;
            hear(response.vote_granted);
            Response::Voted(response)
        }
        Request::Canvass(_) | Request::Vote(_) => Response::Refused(String::new()),
        Request::Heir(heir) => {
            lock(&hub.post.contacts).heir = Some((heir, Instant::now()));
            hub.on_heir.notify_one();
            Response::Done
        }
        Request::Report => Response::Report(roll::report(hub)),
        Request::FetchAnnex(digest) => Response::Annex(annex::find(hub, &digest)?),
        Request::StageAnnex { replaces, content } => {
            annex::stage(hub, replaces, content).await.map(|()| Response::Done)?
        }
        other => Response::Answer(hub.decide(other).await?, hub.post.store.progress.durable()),
    })
}
