//! Reading a journal from its start, and telling a torn tail from damage.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::batch::{ALIGNMENT, Batch, Header};
use crate::head::Head;
use crate::segment::{Access, FIRST_OFFSET, PAGE_BYTES, Segment, is_zero};

/// A byte of a journal.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The segment's file.
    pub segment: PathBuf,
    /// The offset in it.
    pub offset: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, offset {}", self.segment.display(), self.offset)
    }
}

/// What a crash left after the last whole batch. None of it is known to have been synced.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TornTail {
    /// The end of the last whole batch.
    pub place: Place,
    /// How many pages hold something.
    pub pages: usize,
}

/// Reads batches in order, with one segment mapped at a time.
#[derive(Debug)]
pub struct Reader {
    folder: PathBuf,
    /// Present if a writer was running when the journal was opened.
    head: Option<Head>,
    pub(crate) segment: Segment,
    /// The end of the last batch read.
    pub(crate) offset: usize,
    pub(crate) next_index: u64,
    torn_tail: Option<TornTail>,
}

impl Reader {
    /// Opens a journal. A live one is read up to what its writer has committed, and can be polled
    /// for more; any other, as far as recovery would keep it.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        Self::with_head(folder, Head::of_live_writer(folder)?)
    }

    pub(crate) fn with_head(folder: &Path, head: Option<Head>) -> Result<Self, Error> {
        let numbers = if folder.exists() { Segment::list(folder)? } else { Vec::new() };
        let &first = numbers.first().ok_or_else(|| Error::Absent(folder.to_owned()))?;
        let segment = Segment::open(folder, first, Access::Read)?;
        // Once a prefix has been dropped, the log starts wherever its first batch says.
        let opening = Header::intact_at(&segment.mapping, FIRST_OFFSET, segment.salt);
        let next_index = match (first, opening) {
            (1, _) => 1,
            (_, Some(header)) => header.index.get(),
            (_, None) => {
                let problem =
                    "the segments before this one are missing; restore them from a backup";
                return Err(Error::Segment { path: segment.path, problem });
            }
        };
        let folder = folder.to_owned();
        Ok(Self { folder, head, segment, offset: FIRST_OFFSET, next_index, torn_tail: None })
    }

    /// Whether a writer was running when the journal was opened.
    pub fn is_live(&self) -> bool {
        self.head.is_some()
    }

    /// The last batch that a live writer has committed so far.
    pub fn committed(&self) -> Option<u64> {
        self.head.as_ref().map(Head::committed)
    }

    /// What lies past the end, once [`Self::next_batch`] has reached it.
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.torn_tail.as_ref()
    }

    /// The next batch, or `None` at the end.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        if self.committed().is_some_and(|committed| committed < self.next_index) {
            return Ok(None);
        }
        let Some((start, header)) = self.seek()? else {
            if self.is_live() {
                return Err(self.damaged());
            }
            self.torn_tail = self.examine_tail()?;
            return Ok(None);
        };
        self.offset = start + header.total_bytes();
        self.next_index += 1;
        Ok(header.body(&self.segment.mapping, start).map(|body| Batch { header, body }))
    }

    /// A batch follows the one before it directly, on the next page, or in the next segment, with
    /// only zeros between them.
    fn seek(&mut self) -> Result<Option<(usize, Header)>, Error> {
        for start in [ALIGNMENT, PAGE_BYTES].map(|unit| self.offset.next_multiple_of(unit)) {
            if let Some(header) = self.expected_at(&self.segment, start) {
                return Ok(self.is_blank(self.offset..start).then_some((start, header)));
            }
        }
        let number = self.segment.number.saturating_add(1);
        if !Segment::path(&self.folder, number).exists() {
            return Ok(None);
        }
        let next = self.open_segment(number)?;
        let Some(header) = self.expected_at(&next, FIRST_OFFSET) else { return Ok(None) };
        if !self.is_blank(self.offset..self.segment.mapping.len()) {
            return Ok(None);
        }
        self.segment = next;
        Ok(Some((FIRST_OFFSET, header)))
    }

    fn expected_at(&self, segment: &Segment, offset: usize) -> Option<Header> {
        Header::intact_at(&segment.mapping, offset, segment.salt)
            .filter(|header| header.index == self.next_index)
    }

    fn is_blank(&self, range: Range<usize>) -> bool {
        self.segment.mapping.get(range).is_some_and(is_zero)
    }

    fn open_segment(&self, number: u32) -> Result<Segment, Error> {
        let segment = Segment::open(&self.folder, number, Access::Read)?;
        if segment.salt == self.segment.salt {
            return Ok(segment);
        }
        let problem = "the segment belongs to another journal; move it out of this folder";
        Err(Error::Segment { path: segment.path, problem })
    }

    /// Unsynced pages reach the disk in any order, so whole batches may lie beyond a hole. The hole
    /// is damage only if one of them records that the missing batch had been synced.
    fn examine_tail(&self) -> Result<Option<TornTail>, Error> {
        let mut pages = 0;
        let numbers = Segment::list(&self.folder)?;
        for number in numbers.into_iter().filter(|&number| number >= self.segment.number) {
            let segment = self.open_segment(number)?;
            let from = if number == self.segment.number { self.offset } else { FIRST_OFFSET };
            for page in segment.written_pages(from) {
                pages += 1;
                let mut later = (page.start.next_multiple_of(ALIGNMENT)..page.end)
                    .step_by(ALIGNMENT)
                    .filter_map(|offset| Header::intact_at(&segment.mapping, offset, segment.salt));
                if later.any(|header| header.synced >= self.next_index) {
                    return Err(self.damaged());
                }
            }
        }
        Ok((pages > 0).then(|| TornTail { place: self.place(), pages }))
    }

    fn place(&self) -> Place {
        Place { segment: self.segment.path.clone(), offset: self.offset }
    }

    fn damaged(&self) -> Error {
        Error::Damaged { place: self.place(), index: self.next_index }
    }
}
