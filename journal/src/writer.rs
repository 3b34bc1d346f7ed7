//! Appending, which is a copy into memory that is already mapped and faulted in.

use std::sync::Arc;

use zerocopy::IntoBytes;

use crate::batch::{ALIGNMENT, Batch, HEADER_BYTES, Header, LENGTH_BYTES, Label};
use crate::keeper::{Position, Shared};
use crate::segment::{FIRST_OFFSET, Identity, PAGE_BYTES, Segment};

/// The journal's only writer. None of its methods blocks or allocates.
#[derive(Debug)]
pub struct Writer {
    shared: Arc<Shared>,
    segment: Arc<Segment>,
    /// Where the open batch starts, if one is open.
    start: Option<usize>,
    /// The end of what has been written.
    end: usize,
    index: u64,
    term: u64,
}

impl Writer {
    /// The longest record.
    pub const MAX_RECORD_BYTES: usize = 1 << 19;

    pub(crate) fn new(
        shared: Arc<Shared>,
        segment: Arc<Segment>,
        end: usize,
        (last, term): (u64, u64),
    ) -> Self {
        Self { shared, segment, start: None, end, index: last + 1, term }
    }

    /// The index of the batch that the next record will be in.
    #[inline]
    pub fn index(&self) -> u64 {
        self.index
    }

    /// What a record of this length counts for in [`Self::reserve`], when reserving for several.
    #[inline]
    pub const fn footprint(record_bytes: usize) -> usize {
        LENGTH_BYTES + record_bytes
    }

    /// Makes sure that the open batch can take a record of `bytes`, opening one if need be.
    ///
    /// `false` means that the segment is full. If a batch is open, commit it and ask again. If none
    /// is, the next segment is not ready yet, or the record is longer than any may be.
    #[inline]
    #[must_use]
    pub fn reserve(&mut self, bytes: usize) -> bool {
        let needed = Self::footprint(bytes);
        bytes <= Self::MAX_RECORD_BYTES
            && match self.start {
                Some(_) => self.end + needed <= self.segment.mapping.len(),
                None => self.open(needed),
            }
    }

    #[inline]
    fn open(&mut self, needed: usize) -> bool {
        // A page that a sync has claimed is not written again: the write would wait for the disk,
        // and the next sync would put batches that are already acknowledged at risk.
        let page = Position::new(self.segment.number(), self.end / PAGE_BYTES * PAGE_BYTES);
        let unit = if self.shared.claimed() > page { PAGE_BYTES } else { ALIGNMENT };
        let mut start = self.end.next_multiple_of(unit);
        if start + HEADER_BYTES + needed > self.segment.mapping.len() {
            let Some(next) = self.shared.take_spare() else { return false };
            (self.segment, start) = (next, FIRST_OFFSET);
        }
        (self.start, self.end) = (Some(start), start + HEADER_BYTES);
        true
    }

    /// Adds a record to the open batch.
    ///
    /// # Panics
    ///
    /// If [`Self::reserve`] has not granted room for it.
    #[inline]
    pub fn append(&mut self, record: &[u8]) {
        assert!(self.start.is_some(), "room is reserved before a record is appended");
        self.segment.mapping.write(self.end, &(record.len() as u32).to_le_bytes());
        self.segment.mapping.write(self.end + LENGTH_BYTES, record);
        self.end += Self::footprint(record.len());
    }

    /// Seals the open batch, if there is one. From here on it survives the death of the process.
    #[inline]
    pub fn commit(&mut self) {
        self.seal(Batch::RECORDS);
    }

    /// Writes a whole batch, which an empty segment could hold, and tells in which it lies.
    pub(crate) fn write(&mut self, kind: u32, term: u64, body: &[u8]) -> Option<u32> {
        self.open(body.len()).then(|| {
            self.segment.mapping.write(self.end, body);
            (self.end, self.term) = (self.end + body.len(), term);
            self.seal(kind);
            self.segment.number()
        })
    }

    #[inline]
    fn seal(&mut self, kind: u32) {
        let Some(start) = self.start.take() else { return };
        let Segment { mapping, identity: Identity { number, salt, .. }, .. } = &*self.segment;
        let Self { term, index, .. } = *self;
        let label = Label { kind, term, index, synced: self.shared.synced() };
        let body = mapping.get(start + HEADER_BYTES..self.end).unwrap_or_default();
        mapping.write(start, Header::seal(label, body, *salt).as_bytes());
        self.shared.commit(index, Position::new(*number, self.end));
        self.index += 1;
    }
}
