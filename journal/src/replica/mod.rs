//! A journal as one copy of a cluster's log: written a batch at a time, read anywhere, and cut at
//! either end.

mod shelf;

use std::collections::VecDeque;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shelf::Shelf;

use crate::batch::HEADER_BYTES;
use crate::error::At;
use crate::head::{self, Head};
use crate::keeper::End;
use crate::segment::{FIRST_OFFSET, Identity, Origin, Segment};
use crate::{Batch, Bookmark, Error, Keeper, Options, Progress, Recovery, Snapshot, Writer, disk};

/// The only writer of a journal whose newest batches may yet be taken back. Readers see a batch only
/// once it has been [agreed](Self::agree).
pub struct Replica {
    folder: PathBuf,
    options: Options,
    notify: Arc<dyn Fn() + Send + Sync>,
    writer: Writer,
    keeper: Keeper,
    /// Never empty. A segment stays readable here after a prune has deleted its file.
    shelves: VecDeque<Shelf>,
}

impl Replica {
    /// Locks and recovers the journal in `folder`, dropping any batch after `keep_through`.
    ///
    /// The durability should be [`Quorum`](crate::Durability::Quorum). `notify` is called whenever a
    /// sync ends, well or badly.
    pub fn open(
        folder: &Path,
        options: Options,
        keep_through: u64,
        notify: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        disk::make_folder(folder)?;
        let end = recover(folder, Arc::new(Head::lock(folder)?), options, keep_through)?;
        let shelves = Shelf::up_to(folder, end.segment.number())?;
        let (notify, shared): (Arc<dyn Fn() + Send + Sync>, _) =
            (Arc::new(notify), end.share(options.durability));
        let relay = notify.clone();
        let (writer, keeper) = Keeper::start(shared, end, options, move || relay())?;
        Ok(Self { folder: folder.to_owned(), options, notify, writer, keeper, shelves })
    }

    /// How far it has come. The view outlasts any cut.
    pub fn progress(&self) -> Progress {
        self.keeper.progress()
    }

    /// The batch before the first that it can read.
    pub fn follows(&self) -> u64 {
        self.shelves[0].follows()
    }

    /// Its last batch.
    pub fn last(&self) -> u64 {
        self.writer.index() - 1
    }

    /// Adds the next batch, unless the next segment is needed and is not ready yet.
    pub fn append(&mut self, kind: u32, term: u64, body: &[u8]) -> Result<bool, Error> {
        if FIRST_OFFSET + HEADER_BYTES + body.len() > self.options.rounded_segment_bytes() {
            let problem = "a batch has come that is larger than a segment; raise `segment_mib`";
            return Err(Error::Unfit { path: self.folder.clone(), problem });
        }
        let Some(number) = self.writer.write(kind, term, body) else { return Ok(false) };
        if self.shelves.back().is_some_and(|shelf| shelf.number() != number) {
            self.shelves.push_back(Shelf::open(&self.folder, number)?);
        }
        Ok(true)
    }

    /// Lets readers see the batches up to this one, which will never be taken back.
    pub fn agree(&self, index: u64) {
        let head = &self.keeper.progress().0.head;
        head.publish(index.min(self.last()).max(head.committed()));
    }

    /// Shows `visit` the batches that it has from `first` on, for as long as that wants them.
    pub fn read(
        &mut self,
        first: u64,
        mut visit: impl FnMut(Batch) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (mut index, last) = (first.max(self.follows() + 1), self.last());
        let mut nth = self.shelves.partition_point(|shelf| shelf.follows() < index) - 1;
        while index <= last {
            let through = self.shelves.get(nth + 1).map_or(last, Shelf::follows);
            if self.shelves[nth].read(index..=through, &mut visit)?.is_break() {
                break;
            }
            if through < last {
                self.shelves[nth].let_go();
            }
            (index, nth) = (through + 1, nth + 1);
        }
        Ok(())
    }

    /// The first batch whose segment is still in the folder, if a prune has deleted earlier ones.
    pub fn pruned_before(&self) -> Option<u64> {
        let gone = self.shelves.iter().take_while(|shelf| shelf.is_deleted()).count();
        self.shelves.get(gone).filter(|_| gone > 0).map(|shelf| shelf.follows() + 1)
    }

    /// Lets go of the deleted segments that hold nothing after this batch.
    pub fn release_through(&mut self, index: u64) {
        while self.shelves.get(1).is_some_and(|next| next.follows() <= index)
            && self.shelves.pop_front_if(|shelf| shelf.is_deleted()).is_some()
        {}
    }

    /// Drops every batch after this one, and syncs the rest. If the power fails meanwhile, the next
    /// [`Self::open`] must be told the same index.
    pub fn cut_after(&mut self, index: u64) -> Result<(), Error> {
        self.keeper.join()?;
        let last = self.resume(index)?;
        self.shelves.retain(|shelf| shelf.number() < last);
        self.shelves.push_back(Shelf::open(&self.folder, last)?);
        Ok(())
    }

    /// Makes `incoming` the journal's folder, with an empty log that goes on after batch `index`. Any
    /// `snapshot`, a file in its folder of snapshots, becomes the outcome of the batches up to there.
    /// The old journal moves to `keep`.
    pub fn begin_after(
        &mut self,
        index: u64,
        (incoming, snapshot): (&Path, Option<&Path>),
        keep: &Path,
    ) -> Result<(), Error> {
        self.keeper.join()?;
        let (number, salt) = (self.shelves[self.shelves.len() - 1].number() + 1, fastrand::u32(..));
        let origin = Some(Origin { follows: index, start: FIRST_OFFSET });
        let bytes = self.options.rounded_segment_bytes();
        Segment::write(incoming, Identity { number, salt, origin }, bytes, (0, &[]), &mut || true)?;
        let bookmark = Bookmark {
            salt: salt.into(),
            segment: number.into(),
            end: (FIRST_OFFSET as u32).into(),
            checksum: 0.into(),
            index: index.into(),
        };
        snapshot.map(|file| Snapshot::adopt(file, incoming, bookmark)).transpose()?;

        keep.parent().map(disk::make_folder).transpose()?;
        // Under a second name, the lock is never let go.
        fs::hard_link(self.folder.join(head::NAME), incoming.join(head::NAME))
            .and_then(|()| disk::sync_folder(incoming))
            .and_then(|()| disk::supplant(&self.folder, incoming, keep))
            .and_then(|()| fs::remove_file(keep.join(head::NAME)))
            .at(&self.folder)?;
        self.resume(index)?;
        self.shelves = Shelf::up_to(&self.folder, number)?;
        Ok(())
    }

    /// Syncs all that has been appended and stops, or tells why a sync failed.
    pub fn stop(&mut self) -> Result<(), Error> {
        self.keeper.join()
    }

    /// Returns the number of the segment in which the log now ends.
    fn resume(&mut self, keep_through: u64) -> Result<u32, Error> {
        let (shared, notify) = (self.keeper.progress().0, self.notify.clone());
        let end = recover(&self.folder, shared.head.clone(), self.options, keep_through)?;
        let number = end.segment.number();
        (self.writer, self.keeper) = Keeper::start(shared, end, self.options, move || notify())?;
        Ok(number)
    }
}

fn recover(
    folder: &Path,
    head: Arc<Head>,
    options: Options,
    keep_through: u64,
) -> Result<End, Error> {
    let mut recovery = Recovery::holding(folder, head.clone(), true)?;
    recovery.discard_after(keep_through);
    let mut agreed = head.committed();
    if let Some(reader) = recovery.reader() {
        for snapshot in Snapshot::list_sound(folder)?.iter().rev().map(Snapshot::bookmark) {
            if snapshot.index() <= keep_through && reader.skip_past(snapshot)? {
                break;
            }
        }
        agreed = agreed.max(reader.index());
    }
    let end = recovery.settle(options.rounded_segment_bytes())?;
    // The head is not synced with the log, so after a power cut either may be ahead.
    head.publish(agreed.min(end.index));
    Ok(end)
}
