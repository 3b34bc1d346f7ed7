//! Reading a journal, live or not.

mod ahead;
mod tail;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use ahead::ReadAhead;
pub use tail::TornTail;

use crate::Error;
use crate::batch::{Batch, Bookmark, Header, starts_after};
use crate::head::Head;
use crate::segment::{Access, FIRST_OFFSET, Origin, PAGE_BYTES, Segment, is_zero};

/// What a reader knows of the journal's writer.
#[derive(Debug)]
pub(crate) enum Company {
    /// There was none at the last look.
    Alone,
    /// Nor was there here, but it was a replica's, and knew of agreement only up to this batch.
    Stopped(u64),
    Live(Head),
    /// The reader's owner holds the lock.
    Locked,
}

/// Reads batches in order, with one segment mapped at a time.
#[derive(Debug)]
pub struct Reader {
    folder: PathBuf,
    company: Company,
    pub(crate) segment: Segment,
    /// The end of the last batch read.
    pub(crate) offset: usize,
    pub(crate) next_index: u64,
    /// That of the last batch read.
    pub(crate) term: u64,
    /// The size of the segments that it has left behind.
    passed_bytes: u64,
    /// Once what lies past the last batch read has been examined, what was found.
    tail: Option<Option<TornTail>>,
}

impl Reader {
    /// Opens a journal at the earliest batch that it has. A live one is read up to what its writer
    /// has committed, a stopped replica as far as it knew of agreement, and any other as far as
    /// recovery would keep it. All can be polled for more.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let stopped = || Head::agreed(folder).map_or(Company::Alone, Company::Stopped);
        Self::in_company(folder, Head::of_live_writer(folder)?.map_or_else(stopped, Company::Live))
    }

    pub(crate) fn in_company(folder: &Path, company: Company) -> Result<Self, Error> {
        let &first = Segment::list(folder)?.first().ok_or(Error::Absent(folder.to_owned()))?;
        Self::from_start_of(Segment::open(folder, first, Access::Read)?, folder, company)
    }

    fn from_start_of(segment: Segment, folder: &Path, company: Company) -> Result<Self, Error> {
        let Origin { follows, start } = segment.origin()?;
        Ok(Self {
            folder: folder.to_owned(),
            company,
            segment,
            offset: start,
            next_index: follows.saturating_add(1),
            term: 0,
            passed_bytes: 0,
            tail: None,
        })
    }

    /// The last batch that has been read or passed over. At first it is 0, unless the journal has
    /// been pruned.
    pub fn index(&self) -> u64 {
        self.next_index - 1
    }

    /// The last batch that a live writer has committed so far, if there is such a writer.
    pub fn committed(&self) -> Option<u64> {
        if let Company::Live(head) = &self.company { Some(head.committed()) } else { None }
    }

    /// The last batch that it may read, if the journal is live or a replica.
    pub fn reach(&self) -> Option<u64> {
        if let Company::Stopped(agreed) = self.company { Some(agreed) } else { self.committed() }
    }

    /// What lies past the end, once [`Self::next_batch`] has reached it.
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.tail.as_ref()?.as_ref()
    }

    /// How far it has come. Only the difference between two readings means anything.
    pub fn bytes_read(&self) -> u64 {
        self.passed_bytes + self.offset as u64
    }

    /// Roughly how much more there is to read.
    pub fn bytes_left(&self) -> Result<u64, Error> {
        let mut bytes = 0;
        for number in self.numbers_from_here()?.into_iter().rev() {
            let segment = self.open_segment(number)?;
            let (pages, _) = segment.mapping.all().as_chunks::<PAGE_BYTES>();
            let used =
                if bytes > 0 { pages.len() } else { pages.partition_point(|it| !is_zero(it)) };
            bytes += if used > 1 { used * PAGE_BYTES } else { 0 };
        }
        Ok(bytes.saturating_sub(self.offset) as u64)
    }

    /// Moves to just after a batch that is known to have been synced, having checked those before it
    /// in its segment. If this journal has another in its place, or begins later, the reader stays
    /// where it is and the answer is `false`.
    pub fn skip_past(&mut self, bookmark: &Bookmark) -> Result<bool, Error> {
        let (number, end) = bookmark.position();
        if bookmark.salt != self.segment.identity.salt
            || (number, end) < (self.segment.number(), self.offset)
        {
            return Ok(false);
        }
        if !Segment::path(&self.folder, number).exists() {
            return Err(Error::Missing(Segment::path(&self.folder, number)));
        }
        let mut scout =
            Self::from_start_of(self.open_segment(number)?, &self.folder, Company::Locked)?;
        let mut is_found = (scout.index(), scout.offset) == (bookmark.index(), end);
        while scout.next_index <= bookmark.index() {
            let Some((start, header)) = scout.seek()? else { return Err(scout.damaged()) };
            is_found = scout.take(start, &header) == *bookmark;
        }
        if is_found {
            (self.segment, self.offset) = (scout.segment, scout.offset);
            (self.next_index, self.term) = (scout.next_index, scout.term);
        }
        Ok(is_found)
    }

    /// The next batch, or `None` at the end.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        if self.committed().is_some_and(|committed| committed < self.next_index) {
            return Ok(None);
        }
        if matches!(self.company, Company::Stopped(agreed) if agreed < self.next_index) {
            if !self.meet_writer()? && self.tail.replace(None).is_none() && self.has_more() {
                tracing::warn!(
                    "{} goes on after batch {}, but its node stopped before it knew the rest to be agreed",
                    self.folder.display(),
                    self.index()
                );
            }
            return Ok(None);
        }
        match self.seek() {
            Ok(Some((start, header))) => {
                let bookmark = self.take(start, &header);
                let body = header.body(&self.segment.mapping, start);
                Ok(body.map(|body| Batch { header, body, bookmark }))
            }
            other => self.reach_end(other.map(drop)).map(|()| None),
        }
    }

    fn take(&mut self, start: usize, header: &Header) -> Bookmark {
        (self.offset, self.tail) = (start + header.total_bytes(), None);
        (self.next_index, self.term) = (self.next_index.saturating_add(1), header.term.get());
        Bookmark::after(header, self.segment.identity, start)
    }

    #[cold]
    fn reach_end(&mut self, sought: Result<(), Error>) -> Result<(), Error> {
        if self.committed().is_some() {
            return sought.and(Err(self.damaged()));
        }
        let tail = sought.and_then(|()| self.tail.take().map_or_else(|| self.examine_tail(), Ok));
        // Whatever was seen may be the work of a writer that has started since.
        if self.meet_writer()? {
            return Ok(());
        }
        tail.map(|tail| self.tail = Some(tail))
    }

    /// Whether a writer has started since the last look.
    fn meet_writer(&mut self) -> Result<bool, Error> {
        if matches!(self.company, Company::Locked) {
            return Ok(false);
        }
        Ok(Head::of_live_writer(&self.folder)?.map(|it| self.company = Company::Live(it)).is_some())
    }

    /// A batch follows the one before it directly, on the next page, or in the next segment, with
    /// only zeros between them.
    fn seek(&mut self) -> Result<Option<(usize, Header)>, Error> {
        for start in starts_after(self.offset) {
            if let Some(header) = self.expected_at(&self.segment, start) {
                return Ok(self.is_blank(self.offset..start).then_some((start, header)));
            }
        }
        let number = self.segment.number().saturating_add(1);
        if !Segment::path(&self.folder, number).exists() {
            return Ok(None);
        }
        let next = self.open_segment(number)?;
        let Some(header) = self.expected_at(&next, FIRST_OFFSET) else { return Ok(None) };
        if !self.is_blank(self.offset..self.segment.mapping.len()) {
            return Ok(None);
        }
        self.passed_bytes += std::mem::replace(&mut self.segment, next).mapping.len() as u64;
        Ok(Some((FIRST_OFFSET, header)))
    }

    fn has_more(&self) -> bool {
        let starts = starts_after(self.offset);
        let next = self.open_segment(self.segment.number().saturating_add(1));
        starts.into_iter().any(|start| self.expected_at(&self.segment, start).is_some())
            || next.is_ok_and(|next| self.expected_at(&next, FIRST_OFFSET).is_some())
    }

    fn expected_at(&self, segment: &Segment, offset: usize) -> Option<Header> {
        segment.intact_at(offset).filter(|header| header.index == self.next_index)
    }

    fn is_blank(&self, range: Range<usize>) -> bool {
        self.segment.mapping.get(range).is_some_and(is_zero)
    }

    fn open_segment(&self, number: u32) -> Result<Segment, Error> {
        let segment = Segment::open(&self.folder, number, Access::Read)?;
        if segment.identity.salt == self.segment.identity.salt {
            return Ok(segment);
        }
        let problem = "the segment belongs to another journal; move it out of this folder";
        Err(Error::Unfit { path: segment.path, problem })
    }

    pub(crate) fn numbers_from_here(&self) -> Result<Vec<u32>, Error> {
        let mut numbers = Segment::list(&self.folder)?;
        numbers.retain(|&number| number >= self.segment.number());
        Ok(numbers)
    }

    /// Where what has not been read begins in one of those.
    pub(crate) fn unread_from(&self, number: u32) -> usize {
        if number == self.segment.number() { self.offset } else { FIRST_OFFSET }
    }
}
