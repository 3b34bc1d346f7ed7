//! A batch on the disk: a header, then records, each behind its length.

use std::ops::Range;

use prefetch_index::prefetch_index;
use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::mapping::Mapping;
use crate::segment::{Identity, PAGE_BYTES};

pub(crate) const ALIGNMENT: usize = 8;
pub(crate) const HEADER_BYTES: usize = size_of::<Header>();
pub(crate) const LENGTH_BYTES: usize = size_of::<u32>();

const MAGIC: [u8; 4] = *b"RBAT";
/// The magic and the checksum itself are outside the checksum.
const CHECKED_FROM: usize = 8;

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    magic: [u8; 4],
    pub(crate) checksum: U32,
    body_bytes: U32,
    kind: U32,
    pub(crate) term: U64,
    pub(crate) index: U64,
    /// The last batch that was known to be on the disk when this one was written.
    pub(crate) synced: U64,
}

/// What a writer says about a batch.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    pub(crate) kind: u32,
    pub(crate) term: u64,
    pub(crate) index: u64,
    pub(crate) synced: u64,
}

impl Header {
    #[inline]
    pub(crate) fn seal(label: Label, body: &[u8], salt: u32) -> Self {
        let mut header = Self {
            magic: MAGIC,
            checksum: U32::ZERO,
            body_bytes: (body.len() as u32).into(),
            kind: label.kind.into(),
            term: label.term.into(),
            index: label.index.into(),
            synced: label.synced.into(),
        };
        header.checksum = header.checksum_with(body, salt).into();
        header
    }

    /// What looks like a header at `offset`. Nothing is checked.
    pub(crate) fn at(mapping: &Mapping, offset: usize) -> Option<Self> {
        let header = Self::read_from_bytes(mapping.get(offset..offset + HEADER_BYTES)?).ok()?;
        (header.magic == MAGIC).then_some(header)
    }

    /// The header of the intact batch at `offset`, if there is one.
    pub(crate) fn intact_at(mapping: &Mapping, offset: usize, salt: u32) -> Option<Self> {
        let header = Self::at(mapping, offset)?;
        (header.checksum == header.checksum_with(header.body(mapping, offset)?, salt))
            .then_some(header)
    }

    pub(crate) fn body<'a>(&self, mapping: &'a Mapping, offset: usize) -> Option<&'a [u8]> {
        mapping.get(offset + HEADER_BYTES..offset + self.total_bytes())
    }

    pub(crate) fn body_bytes(&self) -> usize {
        self.body_bytes.get() as usize
    }

    pub(crate) fn total_bytes(&self) -> usize {
        HEADER_BYTES + self.body_bytes()
    }

    /// The journal's secret salt keeps a record's content from ever passing for a batch.
    #[inline]
    fn checksum_with(&self, body: &[u8], salt: u32) -> u32 {
        crc32c::crc32c_append(crc32c::crc32c_append(salt, &self.as_bytes()[CHECKED_FROM..]), body)
    }
}

/// Where in the same segment a batch may start, after one that ends at `end`: directly, or on the
/// next page.
pub(crate) fn starts_after(end: usize) -> [usize; 2] {
    [ALIGNMENT, PAGE_BYTES].map(|unit| end.next_multiple_of(unit))
}

/// The whole batches that start in a range, whatever lies between them.
pub(crate) fn intact_in(
    file: &Mapping,
    salt: u32,
    range: Range<usize>,
) -> impl Iterator<Item = Header> {
    let offsets = (range.start.next_multiple_of(ALIGNMENT)..range.end).step_by(ALIGNMENT);
    offsets.filter_map(move |offset| Header::intact_at(file, offset, salt))
}

/// The end of one batch of one journal, from which reading can go on.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Bookmark {
    pub(crate) salt: U32,
    pub(crate) segment: U32,
    pub(crate) end: U32,
    /// The batch's own, which tells it from another that has taken its place.
    pub(crate) checksum: U32,
    pub(crate) index: U64,
}

impl Bookmark {
    /// The end of the batch that starts at `start` in a segment.
    pub(crate) fn after(header: &Header, segment: Identity, start: usize) -> Self {
        Self {
            salt: segment.salt.into(),
            segment: segment.number.into(),
            end: ((start + header.total_bytes()) as u32).into(),
            checksum: header.checksum,
            index: header.index,
        }
    }

    /// The index of the batch.
    pub fn index(&self) -> u64 {
        self.index.get()
    }

    pub(crate) fn position(&self) -> (u32, usize) {
        (self.segment.get(), self.end.get() as usize)
    }
}

/// Records that were committed together, and survive or are lost together.
#[derive(Debug, Clone, Copy)]
pub struct Batch<'a> {
    pub(crate) header: Header,
    pub(crate) body: &'a [u8],
    pub(crate) bookmark: Bookmark,
}

impl<'a> Batch<'a> {
    /// The kind of a batch of records. Any other is a cluster's own business.
    pub const RECORDS: u32 = 0;

    /// Adds a record to the body of such a batch.
    #[inline]
    pub fn push_record(body: &mut Vec<u8>, record: &[u8]) {
        body.extend_from_slice(&(record.len() as u32).to_le_bytes());
        body.extend_from_slice(record);
    }

    /// Its position in the log, from 1.
    pub fn index(&self) -> u64 {
        self.header.index.get()
    }

    /// What it holds.
    pub fn kind(&self) -> u32 {
        self.header.kind.get()
    }

    /// The term of the leader that wrote it; 0 on a single node.
    pub fn term(&self) -> u64 {
        self.header.term.get()
    }

    /// Where it ends.
    pub fn bookmark(&self) -> Bookmark {
        self.bookmark
    }

    /// All that it holds.
    pub fn body(&self) -> &'a [u8] {
        self.body
    }

    /// Its records, in order, if it is of that kind.
    pub fn records(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        const CACHE_LINE_BYTES: usize = 64;
        let mut rest = if self.kind() == Self::RECORDS { self.body } else { &[] };
        std::iter::from_fn(move || {
            // Another core may have written them, and then they are slow to come.
            prefetch_index(rest, 8 * CACHE_LINE_BYTES);
            prefetch_index(rest, 9 * CACHE_LINE_BYTES);
            let (&length, after) = rest.split_first_chunk::<LENGTH_BYTES>()?;
            let (record, after) = after.split_at_checked(u32::from_le_bytes(length) as usize)?;
            rest = after;
            Some(record)
        })
    }
}
