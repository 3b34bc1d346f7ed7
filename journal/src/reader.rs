//! Reading a journal, and telling a torn tail from damage.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::batch::{ALIGNMENT, Batch, Bookmark, Header};
use crate::head::Head;
use crate::mapping::Mapping;
use crate::segment::{Access, FIRST_OFFSET, Origin, PAGE_BYTES, Segment, is_zero};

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
        let Origin { follows, start } = origin(&segment)?;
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
        for start in [ALIGNMENT, PAGE_BYTES].map(|unit| self.offset.next_multiple_of(unit)) {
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
        let starts = [ALIGNMENT, PAGE_BYTES].map(|unit| self.offset.next_multiple_of(unit));
        let next = self.open_segment(self.segment.number().saturating_add(1));
        starts.into_iter().any(|start| self.expected_at(&self.segment, start).is_some())
            || next.is_ok_and(|next| self.expected_at(&next, FIRST_OFFSET).is_some())
    }

    fn expected_at(&self, segment: &Segment, offset: usize) -> Option<Header> {
        intact_at(segment, offset).filter(|header| header.index == self.next_index)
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

    /// Unsynced pages reach the disk in any order, so whole batches may lie beyond a hole. The hole
    /// is damage only if one of them records that the missing batch had been synced.
    fn examine_tail(&self) -> Result<Option<TornTail>, Error> {
        let (mut pages, numbers) = (0, self.numbers_from_here()?);
        let is_blank = self.is_blank(self.offset..self.segment.mapping.len());
        if is_blank {
            self.missing_among(&numbers).map_or(Ok(()), Err)?;
        } else if self.missing_among(&numbers).is_some() {
            return Err(self.damaged());
        }
        for number in numbers.into_iter().filter(|&it| !is_blank || it != self.segment.number()) {
            let segment = self.open_segment(number)?;
            for page in segment.written_pages(self.unread_from(number)) {
                pages += 1;
                let mut later = intact_in(&segment.mapping, segment.identity.salt, page);
                if later.any(|header| header.synced >= self.next_index) {
                    return Err(self.damaged());
                }
            }
        }
        Ok((pages > 0).then(|| TornTail { place: self.place(), pages }))
    }

    /// The first segment from here on that must have existed, and is not among `numbers`.
    fn missing_among(&self, numbers: &[u32]) -> Option<Error> {
        let last = Head::known_segment(&self.folder).max(numbers.last().copied()?);
        let missing =
            (self.segment.number()..=last).find(|it| numbers.binary_search(it).is_err())?;
        Some(Error::Missing(Segment::path(&self.folder, missing)))
    }

    fn place(&self) -> Place {
        Place { segment: self.segment.path.clone(), offset: self.offset }
    }

    /// Names the first thing after the last whole batch that is neither zeros nor a batch, or else
    /// the place from which something is missing.
    pub(crate) fn damaged(&self) -> Error {
        let next = self.open_segment(self.segment.number().saturating_add(1));
        let first_written = [&self.segment].into_iter().chain(&next).find_map(|segment| {
            let page = segment.written_pages(self.unread_from(segment.number())).next()?;
            let skipped = segment.mapping.get(page.clone())?.iter().position(|&byte| byte != 0)?;
            Some((segment, page.start + skipped))
        });
        Error::Damaged(match first_written {
            Some((segment, offset)) if intact_at(segment, offset).is_none() => {
                Place { segment: segment.path.clone(), offset }
            }
            _ => self.place(),
        })
    }
}

/// Where a segment's batches begin, and which is the last before them.
pub(crate) fn origin(segment: &Segment) -> Result<Origin, Error> {
    let follows = match segment.identity.origin {
        Some(origin) => return Ok(origin),
        None if segment.number() == 1 => Some(0),
        None => intact_at(segment, FIRST_OFFSET).and_then(|first| first.index.get().checked_sub(1)),
    };
    let damaged = || Error::Damaged(Place { segment: segment.path.clone(), offset: FIRST_OFFSET });
    follows.map(|follows| Origin { follows, start: FIRST_OFFSET }).ok_or_else(damaged)
}

fn intact_at(segment: &Segment, offset: usize) -> Option<Header> {
    Header::intact_at(&segment.mapping, offset, segment.identity.salt)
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
