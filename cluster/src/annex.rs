//! The annex: one file that is the same on every node, and yet is not in the log.
//!
//! The leader stages a new edition on a majority, and only then proposes its digest. Raft thus decides
//! which edition stands, and a node that lacks it can fetch it from one of that majority. Older
//! editions are deleted, which a log's batches never are.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use serde::{Deserialize, Serialize};
use sha2::Sha256;
use tokio::task::{spawn, spawn_blocking};
use tokio::time::timeout;

use crate::entry::Payload;
use crate::hub::{Hub, until};
use crate::link::{Request, Response};
use crate::{Error, files};

const MAX_BYTES: usize = 64 << 20;
const PATIENCE: Duration = Duration::from_secs(10);

/// SHA-256, in hexadecimal.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Digest(String);

impl Digest {
    fn of(content: &[u8]) -> Self {
        Self(format!("{:x}", <Sha256 as sha2::Digest>::digest(content)))
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// A digest, and the batch that named it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Edition {
    pub(crate) batch: u64,
    pub(crate) digest: Digest,
}

/// Makes `content` the annex, if that still is `was`. It returns once this node's file has changed.
pub(crate) async fn submit(hub: &Arc<Hub>, was: &[u8], content: Bytes) -> Result<(), Error> {
    if content.len() > MAX_BYTES {
        return Err(Error::file(&hub.post.store.plan.annex, "it would be over 64 MiB"));
    }
    let (was, before) = (Digest::of(was), agreed(hub));
    hub.refer(Request::AmendAnnex { was, content }).await?;
    until(PATIENCE, || agreed(hub) != before).await;
    install(hub).await
}

/// The leader's side of that.
pub(crate) async fn amend(hub: &Hub, was: &Digest, content: Bytes) -> Result<(), Error> {
    let _turn = hub.amending.lock().await;
    let (term, present, digest) = (hub.mandate()?.term(), agreed(hub), Digest::of(&content));
    if present.as_ref().is_some_and(|present| present.digest != *was) {
        return Err(Error::refused("it has just been changed by someone else; try again"));
    }
    let replaces = present.map_or(0, |present| present.batch);
    stage(hub, replaces, content.clone()).await?;

    let (roster, mut holders) = (hub.roster(), vec![hub.node()]);
    let mut calls = FuturesUnordered::from_iter(hub.callers().into_iter().map(|(id, caller)| {
        let request = Request::StageAnnex { replaces, content: content.clone() };
        spawn(async move {
            matches!(caller.call(&request, PATIENCE).await, Ok(Response::Done)).then_some(id)
        })
    }));
    while !roster.is_majority(|id| holders.contains(&id)) {
        let answer =
            calls.next().await.ok_or_else(|| Error::refused("no majority can store it"))?;
        holders.extend(answer.ok().flatten());
    }

    if hub.mandate()?.term() != term {
        return Err(Error::refused("the leader changed meanwhile; try again"));
    }
    // No other change may be weighed until the fate of this one is known.
    match hub.raft.client_write(Payload::Annex(digest)).await {
        Ok(_) => Ok(()),
        _ => Err(Error::refused("the leader changed meanwhile; see whether it was done")),
    }
}

pub(crate) async fn stage(hub: &Hub, replaces: u64, content: Bytes) -> Result<(), Error> {
    let path = shelf(hub).join(format!("{replaces}-{}", Digest::of(&content)));
    fs::create_dir_all(shelf(hub)).map_err(|cause| Error::file(&path, cause))?;
    spawn_blocking(move || files::replace(&path, &content)).await.map_err(Error::refused)?
}

/// The edition with this digest, if this node has it.
pub(crate) fn find(hub: &Hub, digest: &Digest) -> Result<Option<Bytes>, Error> {
    let named = staged(hub).into_iter().filter(|(.., own)| own == digest).map(|(path, ..)| path);
    for path in named.chain([hub.post.store.plan.annex.clone()]) {
        if let Some(content) = files::read(&path)?.filter(|it| Digest::of(it) == *digest) {
            return Ok(Some(content.into()));
        }
    }
    Ok(None)
}

/// Keeps this node's file the agreed one. If none has been agreed, it offers its own.
pub(crate) async fn run(hub: &Arc<Hub>) -> ! {
    let (store, mut installed) = (&hub.post.store, None);
    loop {
        let wanted = agreed(hub);
        let outcome = match wanted {
            None => volunteer(hub).await,
            _ if wanted == installed => Ok(()),
            _ => install(hub).await.map(|()| installed = wanted),
        };
        if let Err(error) = outcome {
            tracing::debug!(%error, "the annex is not up to date yet");
        }
        let _ = timeout(hub.post.patience(), store.on_edition.notified()).await;
    }
}

async fn volunteer(hub: &Arc<Hub>) -> Result<(), Error> {
    let Some(own) = files::read(&hub.post.store.plan.annex)? else { return Ok(()) };
    submit(hub, &own, own.clone().into()).await
}

async fn install(hub: &Hub) -> Result<(), Error> {
    let _turn = hub.installing.lock().await;
    let (Some(Edition { batch, digest }), path) = (agreed(hub), hub.post.store.plan.annex.clone())
    else {
        return Ok(());
    };
    let (own, store) = (files::read(&path)?, &hub.post.store);
    let is_first = !store.recall(|memo| memo.has_annex);
    if own.as_ref().is_none_or(|own| Digest::of(own) != digest) {
        let content = fetch(hub, &digest).await?;
        if let Some(own) = own.filter(|_| is_first) {
            let kept = store.plan.attic.join(path.file_name().unwrap_or_default());
            fs::create_dir_all(&store.plan.attic).map_err(|cause| Error::file(&kept, cause))?;
            files::replace(&kept, &own)?;
            tracing::warn!(kept = %kept.display(), "{} gives way to the cluster's", path.display());
        }
        spawn_blocking(move || files::replace(&path, &content)).await.map_err(Error::refused)??;
    }
    is_first.then(|| store.remember(|memo| memo.has_annex = true)).transpose()?;
    for (path, ..) in staged(hub).into_iter().filter(|&(_, replaces, _)| replaces < batch) {
        fs::remove_file(&path).map_err(|cause| Error::file(&path, cause))?;
    }
    Ok(())
}

async fn fetch(hub: &Hub, digest: &Digest) -> Result<Bytes, Error> {
    if let Some(content) = find(hub, digest)? {
        return Ok(content);
    }
    for (_, caller) in hub.callers() {
        let answer = caller.call(&Request::FetchAnnex(digest.clone()), PATIENCE).await;
        if let Ok(Response::Annex(Some(content))) = answer {
            return Ok(content);
        }
    }
    Err(Error::refused("no node that has it can be reached"))
}

fn agreed(hub: &Hub) -> Option<Edition> {
    hub.post.store.recall(|memo| memo.annex.clone())
}

fn shelf(hub: &Hub) -> PathBuf {
    hub.post.store.plan.annex.with_file_name(".staged")
}

/// Each staged file, with the batch of the edition that it would replace, and its digest.
fn staged(hub: &Hub) -> Vec<(PathBuf, u64, Digest)> {
    let entries = fs::read_dir(shelf(hub)).into_iter().flatten().flatten();
    let described = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let (replaces, digest) = name.trim_start_matches('.').split_once('-')?;
        Some((entry.path(), replaces.parse().ok()?, Digest(digest.to_owned())))
    });
    described.collect()
}
