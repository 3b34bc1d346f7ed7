//! The reply log in a snapshot, which holds its index and relies on a file for the rest.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fs, io};

use recinto_engine::AccessId;
use recinto_journal::Snapshot;
use serde::{Deserialize, Serialize};

use super::spool::Extent;
use super::{Keeping, ReplyLog, Stream};

/// A day of the log, but for what is in its file.
#[derive(Serialize, Deserialize)]
pub(crate) struct Index<'a> {
    day: u32,
    streams: Vec<(AccessId, Cow<'a, Stream>)>,
    spool: Extent,
}

impl ReplyLog {
    /// The file of a day's replies. Days are numbered from 0.
    pub(crate) fn file(journal: &Path, day: u32) -> PathBuf {
        Snapshot::folder(journal).join(format!("{day:010}.replies"))
    }

    pub(crate) fn day(&self) -> u32 {
        self.today.number
    }

    /// Makes durable all of the file that [`Self::index`] will rely on.
    pub(crate) fn settle(&mut self) -> io::Result<()> {
        self.today.spool.settle()
    }

    pub(crate) fn index(&self) -> Index<'_> {
        let streams = self.today.streams.iter().map(|(&access, it)| (access, Cow::Borrowed(it)));
        let mut streams: Vec<_> = streams.collect();
        streams.sort_unstable_by_key(|&(access, _)| access);
        Index { day: self.today.number, streams, spool: self.today.spool.extent() }
    }

    pub(crate) fn resume(journal: &Path, keeping: Keeping, index: Index) -> io::Result<Self> {
        let mut log = Self::new(journal, keeping)?;
        log.today = log.shelf.empty_day(index.day);
        log.today.spool.inherit(&Self::file(journal, index.day), index.spool);
        for (access, stream) in index.streams {
            if !stream.is_coherent(log.today.spool.len()) {
                return Err(io::Error::other("its index of replies makes no sense"));
            }
            log.today.streams.insert(access, stream.into_owned());
        }
        Ok(log)
    }

    /// Checks the last so many blocks of the file that it was resumed with. Any other is checked as
    /// it is read.
    pub(crate) fn check_inherited(&self, blocks: usize) -> io::Result<()> {
        self.today.spool.check_inherited(blocks)
    }

    /// Deletes the files of days that are over, unless they are `needed`.
    pub(crate) fn forget_earlier(journal: &Path, needed: &[u32]) -> io::Result<()> {
        let Some(latest) = needed.iter().max() else { return Ok(()) };
        for entry in fs::read_dir(Snapshot::folder(journal))? {
            let path = entry?.path();
            let day = path.file_stem().and_then(|stem| stem.to_str()?.parse().ok());
            let is_stale = |day| day < *latest && !needed.contains(&day);
            if day.is_some_and(|day| path == Self::file(journal, day) && is_stale(day)) {
                fs::remove_file(path)?;
            }
        }
        Ok(())
    }
}

impl Stream {
    /// Whether its runs follow one another from the start, and lie within a spool of this length.
    fn is_coherent(&self, spooled: u64) -> bool {
        let ends = self.chunks.iter().skip(1).map(|&(mark, _)| mark).chain([self.tail_mark]);
        let first = self.chunks.first().map_or(self.tail_mark, |&(mark, _)| mark);
        (first.position, first.before) == (0, 0)
            && self.chunks.iter().zip(ends).all(|(&(start, offset), end)| {
                let length = end.position.checked_sub(start.position);
                length
                    .and_then(|length| offset.checked_add(length))
                    .is_some_and(|end| end <= spooled)
            })
    }
}
