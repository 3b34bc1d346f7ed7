//! Sending a snapshot's files to a node that the log can no longer bring up to date.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use bytes::Bytes;
use openraft::raft::{AppendEntriesRequest, AppendEntriesResponse, SnapshotResponse};
use recinto_journal::Snapshot;
use tokio::task::spawn_blocking;

use super::message::Offer;
use super::{Link, Request, Response, out_of_turn, within};
use crate::entry::{Mark, Types, Vote};
use crate::hub::{Hub, Post};
use crate::store::{Image, Store};

const CHUNK_BYTES: u64 = 256 << 10;
/// For each chunk.
const PATIENCE: Duration = Duration::from_secs(10);
/// For the receiver to sync the files and put them in place.
const INSTALLING: Duration = Duration::from_secs(600);

pub(super) async fn send(
    post: &Post,
    link: &mut Link,
    vote: Vote,
    openraft::Snapshot { meta, snapshot }: openraft::Snapshot<Types>,
) -> io::Result<SnapshotResponse<u64>> {
    // Once open, they can be read even if they are deleted.
    let (mut files, mut sources) = (Vec::new(), Vec::new());
    if let Image::Own(snapshot) = &*snapshot {
        let companions = post.host.companions(snapshot).into_iter().filter(|path| path.exists());
        for path in [snapshot.path().to_owned()].into_iter().chain(companions) {
            let (file, name) = (File::open(&path)?, path.file_name().unwrap_or_default().display());
            let bytes = file.metadata()?.len();
            files.push((name.to_string(), bytes));
            sources.push(file.take(bytes));
        }
    }
    let annex = post.store.recall(|memo| memo.annex.clone());
    within(PATIENCE, link.send(&Request::Snapshot(Offer { vote, meta, annex, files }))).await?;
    let mut response = within(PATIENCE, link.receive()).await?;
    if let Response::Done = response {
        for mut source in sources {
            while source.limit() > 0 {
                let mut chunk = vec![0; source.limit().min(CHUNK_BYTES) as usize];
                source.read_exact(&mut chunk)?;
                within(PATIENCE, link.send(&Bytes::from(chunk))).await?;
                tokio::task::yield_now().await;
            }
        }
        response = within(INSTALLING, link.receive()).await?;
    }
    if let Response::Installed(response) = response { Ok(response) } else { Err(out_of_turn()) }
}

pub(super) async fn receive(hub: &Hub, link: &mut Link, offer: Offer) -> io::Result<Response> {
    let (Offer { vote, meta, annex, files }, store) = (offer, &hub.post.store);
    let _turn = hub.receiving.lock().await;
    let last = meta.last_log_id;
    if last.as_ref().map(Mark::of).is_some_and(|mark| store.holds(mark)) {
        // It needs only to hear that what it has is agreed, and so keeps its history.
        let request =
            AppendEntriesRequest { vote, prev_log_id: last, entries: vec![], leader_commit: last };
        return match hub.raft.append_entries(request).await.map_err(io::Error::other)? {
            AppendEntriesResponse::Success => Ok(Response::Installed(SnapshotResponse::new(vote))),
            AppendEntriesResponse::HigherVote(it) => {
                Ok(Response::Installed(SnapshotResponse::new(it)))
            }
            other => Err(io::Error::other(other.to_string())),
        };
    }

    let incoming = Store::incoming(&store.plan);
    let folder = Snapshot::folder(&incoming);
    let _ = fs::remove_dir_all(&incoming);
    fs::create_dir_all(&folder)?;
    link.send(&Response::Done).await?;
    let mut image = Image::Empty;
    for (name, bytes) in files {
        let path = folder.join(Path::new(&name).file_name().ok_or_else(out_of_turn)?);
        let (mut file, mut left) = (File::create(&path)?, bytes);
        while left > 0 {
            let chunk: Bytes = within(PATIENCE, link.receive()).await?;
            left = left.checked_sub(chunk.len() as u64).ok_or_else(out_of_turn)?;
            file.write_all(&chunk)?;
        }
        spawn_blocking(move || file.sync_data()).await??;
        if let Image::Empty = image {
            image = Image::Received(path);
        }
    }
    store.remember(|memo| annex.into_iter().for_each(|edition| memo.add_edition(edition)))?;
    let installed = hub
        .raft
        .install_full_snapshot(vote, openraft::Snapshot { meta, snapshot: Box::new(image) });
    installed.await.map(Response::Installed).map_err(io::Error::other)
}
