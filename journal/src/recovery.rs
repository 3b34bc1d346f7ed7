//! Becoming the writer: lock the folder, read what is there, cut what is torn.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::error::At;
use crate::head::Head;
use crate::segment::{Access, PAGE_BYTES, Segment, sync_folder};
use crate::{Batch, Error, Keeper, Options, Reader, TornTail, Writer};

/// A locked journal on its way to being written again.
#[derive(Debug)]
pub struct Recovery {
    folder: PathBuf,
    head: Head,
    /// Absent if the journal is new.
    reader: Option<Reader>,
    keep_through: u64,
}

impl Recovery {
    /// Locks the journal in `folder`, which is made if need be.
    pub fn begin(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).at(folder)?;
        sync_folder(&folder.join(".."))?;
        let head = Head::lock(folder)?;
        let reader = match Reader::with_head(folder, None) {
            Err(Error::Absent(_)) => None,
            other => Some(other?),
        };
        Ok(Self { folder: folder.to_owned(), head, reader, keep_through: u64::MAX })
    }

    /// Drops a suffix of the log: every batch after `index` that has not been read yet.
    pub fn discard_after(&mut self, index: u64) {
        self.keep_through = index;
    }

    /// The next batch that the journal holds.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        if reader.next_index > self.keep_through {
            return Ok(None);
        }
        let batch = reader.next_batch()?;
        if let Some(batch) = &batch {
            self.head.publish(batch.index());
        }
        Ok(batch)
    }

    /// What [`Self::finish`] will cut, once every batch has been read.
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.reader.as_ref()?.torn_tail()
    }

    /// Makes durable all that was read, erases all that follows, and starts the keeper.
    ///
    /// The keeper calls `notify` whenever a sync makes more durable, or fails.
    pub fn finish(
        mut self,
        options: Options,
        notify: impl Fn() + Send + 'static,
    ) -> Result<(Writer, Keeper), Error> {
        while self.next_batch()?.is_some() {}
        let Self { folder, head, reader, .. } = self;
        let Some(reader) = reader else {
            let (salt, bytes) = (fastrand::u32(..), options.rounded_segment_bytes());
            let first = Segment::create(&folder, 1, salt, bytes, &mut || true)?;
            return Keeper::start(folder, head, first, PAGE_BYTES, 0, options, notify);
        };

        // From the back, so that a crash in the middle leaves a log that is merely longer.
        for number in Segment::list(&folder)?.into_iter().rev() {
            let path = Segment::path(&folder, number);
            if number > reader.segment.number {
                fs::remove_file(&path).at(&path)?;
            } else {
                // A killed process leaves its last batches in the page cache only.
                File::open(&path).and_then(|file| file.sync_data()).at(&path)?;
            }
        }
        sync_folder(&folder)?;
        let last = Segment::open(&folder, reader.segment.number, Access::Write)?;
        for page in last.written_pages(reader.offset).collect::<Vec<_>>().into_iter().rev() {
            last.mapping.write(page.start, &[0; PAGE_BYTES][..page.len()]);
        }
        last.mapping.sync(reader.offset..last.mapping.len()).at(&last.path)?;
        Keeper::start(folder, head, last, reader.offset, reader.next_index - 1, options, notify)
    }
}
