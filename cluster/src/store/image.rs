//! The journal's snapshots as Raft's.

use std::fs;
use std::io;
use std::path::PathBuf;

use recinto_journal::Snapshot;

use super::{Contents, Store};
use crate::entry::{Mark, Roster, SnapshotMeta, Types};
use crate::{Error, Plan};

/// What the batches up to some point came to.
#[derive(Debug, Default)]
pub(crate) enum Image {
    /// None of them held a record.
    #[default]
    Empty,
    /// One of this journal's snapshots.
    Own(Snapshot),
    /// Another node's, which lies in the [incoming](Store::incoming) journal.
    Received(PathBuf),
}

impl Store {
    /// Where a journal is put together that is to take this one's place.
    pub(crate) fn incoming(plan: &Plan) -> PathBuf {
        plan.journal.with_file_name(".incoming")
    }

    /// A snapshot is good for as long as no more records are agreed.
    pub(super) fn newest_image(&self) -> io::Result<Option<openraft::Snapshot<Types>>> {
        let newest = Snapshot::list_sound(&self.plan.journal).map_err(Error::from)?.pop();
        let batch = newest.as_ref().map_or(0, |snapshot| snapshot.bookmark().index());
        let contents = &mut *self.lock();
        let mark =
            if batch >= contents.last_records { contents.applied } else { contents.mark(batch)? };
        let Some(mark) = mark else { return Ok(None) };
        let meta = SnapshotMeta {
            last_log_id: Some(mark.id()),
            last_membership: contents.memo.membership_at(mark.batch),
            snapshot_id: mark.batch.to_string(),
        };
        let snapshot = Box::new(newest.map_or(Image::Empty, Image::Own));
        Ok(Some(openraft::Snapshot { meta, snapshot }))
    }

    /// Blocks until the journal's readers have left.
    pub(super) fn install(&self, meta: &SnapshotMeta, image: &Image) -> Result<(), Error> {
        let Some(mark) = meta.last_log_id.as_ref().map(Mark::of) else { return Ok(()) };
        self.readers.without_any(|| {
            let contents = &mut *self.lock();
            if let Some(id) = meta.last_membership.log_id() {
                contents
                    .memo
                    .add_roster(Mark::of(id), Roster::of(meta.last_membership.membership()));
            }
            if contents.held(mark.batch)? == Some(mark) {
                // The batches have come since it was offered, and Raft counts on those after them.
                contents.memo.write(&self.plan.journal)?;
            } else {
                (contents.memo.base, contents.purged) = (Some(mark), Some(mark));
                contents.begin_after(&self.plan, mark.batch, image)?;
            }
            contents.applied = Some(mark);
            contents.last_records = if matches!(image, Image::Empty) { 0 } else { mark.batch };
            contents.replica.agree(mark.batch);
            Ok(())
        })
    }
}

impl Contents {
    /// Replaces the journal with one that goes on after `batch`.
    pub(super) fn begin_after(
        &mut self,
        plan: &Plan,
        batch: u64,
        image: &Image,
    ) -> Result<(), Error> {
        let incoming = Store::incoming(plan);
        let file = if let Image::Received(file) = image { Some(&**file) } else { None };
        fs::create_dir_all(&incoming).map_err(|cause| Error::file(&incoming, cause))?;
        self.memo.write(&incoming)?;

        let mut places = (1..).map(|nth: u32| plan.attic.join(nth.to_string()));
        let place = places.find(|place| !place.exists()).unwrap_or_default();
        let keep = place.join(plan.journal.file_name().unwrap_or_default());
        let was_empty = self.replica.last() == 0;
        self.replica.begin_after(batch, (&incoming, file), &keep)?;
        if was_empty {
            fs::remove_dir_all(&place).map_err(|cause| Error::file(&place, cause))?;
        } else {
            tracing::warn!(batch, kept = %place.display(), "the journal now begins at the leader's snapshot");
        }
        Ok(())
    }
}
