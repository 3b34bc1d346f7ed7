//! What lies past the last whole batch: a torn tail, which a crash may leave, or damage.

use crate::batch::intact_in;
use crate::head::Head;
use crate::segment::Segment;
use crate::{Error, Place, Reader};

/// What a crash left after the last whole batch. None of it is known to have been synced.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TornTail {
    /// The end of the last whole batch.
    pub place: Place,
    /// How many pages hold something.
    pub pages: usize,
}

impl Reader {
    /// Unsynced pages reach the disk in any order, so whole batches may lie beyond a hole. The hole
    /// is damage only if one of them records that the missing batch had been synced.
    pub(super) fn examine_tail(&self) -> Result<Option<TornTail>, Error> {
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
        self.segment.place(self.offset)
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
            Some((segment, offset)) if segment.intact_at(offset).is_none() => segment.place(offset),
            _ => self.place(),
        })
    }
}
