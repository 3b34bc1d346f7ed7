//! Becoming the writer: lock the folder, read what is there, cut what is torn.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::At;
use crate::head::Head;
use crate::keeper::End;
use crate::reader::Company;
use crate::segment::{Access, FIRST_OFFSET, PAGE_BYTES, Segment};
use crate::{Batch, Error, Keeper, Options, Reader, Snapshot, Writer, disk, upkeep};

/// A locked journal on its way to being written again.
#[derive(Debug)]
pub struct Recovery {
    folder: PathBuf,
    head: Arc<Head>,
    /// A replica's batches are published only once its cluster has agreed on them.
    is_replica: bool,
    /// Absent if the journal is new.
    reader: Option<Reader>,
    /// The segment of the first batch that has been read rather than passed over.
    first_read: Option<u32>,
    keep_through: u64,
}

impl Recovery {
    /// Locks the journal in `folder`, which is made if need be.
    pub fn begin(folder: &Path) -> Result<Self, Error> {
        disk::make_folder(folder)?;
        Self::holding(folder, Arc::new(Head::lock(folder)?), false)
    }

    pub(crate) fn holding(folder: &Path, head: Arc<Head>, is_replica: bool) -> Result<Self, Error> {
        head.set_replica(is_replica);
        if head.has_sync_failed() {
            // The kernel now takes the pages that it could not write for written, and would show them.
            for number in Segment::list(folder)? {
                let path = Segment::path(folder, number);
                disk::sync_file(&path).and_then(|()| disk::evict(&path)).at(&path)?;
            }
            head.set_sync_failed(false);
        }
        let reader = match Reader::in_company(folder, Company::Locked) {
            Err(Error::Absent(_)) if Snapshot::list(folder)?.is_empty() => None,
            Err(Error::Absent(path)) => {
                return Err(Error::Unfit { path, problem: "there are snapshots, but no segment" });
            }
            other => Some(other?),
        };
        let (first_read, keep_through) = (None, u64::MAX);
        Ok(Self { folder: folder.to_owned(), head, is_replica, reader, first_read, keep_through })
    }

    /// The reader, to move it past a snapshot or ask what it found. A new journal has none.
    pub fn reader(&mut self) -> Option<&mut Reader> {
        self.reader.as_mut()
    }

    /// Drops a suffix of the log: every batch after `index` that has not been read yet.
    pub fn discard_after(&mut self, index: u64) {
        self.keep_through = index;
    }

    /// The next batch that the journal holds.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        if !self.is_replica {
            self.head.publish(reader.index());
        }
        self.first_read.get_or_insert(reader.segment.number());
        if reader.index() >= self.keep_through { Ok(None) } else { reader.next_batch() }
    }

    /// Makes durable all that was read, erases all that follows, and starts the keeper.
    ///
    /// The keeper calls `notify` whenever a sync makes more durable, or fails.
    pub fn finish(
        self,
        options: Options,
        notify: impl Fn() + Send + 'static,
    ) -> Result<(Writer, Keeper), Error> {
        let end = self.settle(options.rounded_segment_bytes())?;
        Keeper::start(end.share(options.durability), end, options, notify)
    }

    pub(crate) fn settle(mut self, segment_bytes: usize) -> Result<End, Error> {
        while self.next_batch()?.is_some() {}
        let Self { folder, head, reader, first_read, .. } = self;
        head.forget_after(&folder, reader.as_ref().map_or(0, |reader| reader.segment.number()))?;
        upkeep::unmark(&folder)?;
        let Some(reader) = reader else {
            let segment =
                Segment::create(&folder, (1, fastrand::u32(..)), segment_bytes, &mut || true)?;
            return Ok(End { folder, head, segment, offset: FIRST_OFFSET, index: 0, term: 0 });
        };

        // Should a sync fail here, the next recovery is warned.
        head.set_sync_failed(true);
        // From the back, so that a crash in the middle leaves a log that is merely longer.
        for number in Segment::list(&folder)?.into_iter().rev() {
            let path = Segment::path(&folder, number);
            if number > reader.segment.number() {
                disk::remove(&folder, &path)?;
            } else if Some(number) >= first_read {
                // A killed process leaves its last batches in the page cache only.
                disk::sync_file(&path).at(&path)?;
            }
        }
        disk::sync_folder(&folder).at(&folder)?;
        let segment = Segment::open(&folder, reader.segment.number(), Access::Write)?;
        for page in segment.written_pages(reader.offset).collect::<Vec<_>>().into_iter().rev() {
            segment.mapping.write(page.start, &[0; PAGE_BYTES][..page.len()]);
        }
        disk::sync_range(&segment, reader.offset..segment.mapping.len()).at(&segment.path)?;
        head.set_sync_failed(false);
        Ok(End {
            folder,
            head,
            segment,
            offset: reader.offset,
            index: reader.index(),
            term: reader.term,
        })
    }
}
