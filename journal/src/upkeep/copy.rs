//! Copying a journal, live or not.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::error::At;
use crate::head::Head;
use crate::segment::{Access, FIRST_OFFSET, Segment};
use crate::{Error, Reader, Snapshot, disk};

/// A file that a copy has until it is first written to as a journal in its own right.
const MARK: &str = "copy";

/// What [`copy`] has done.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Copied {
    /// The last batch that was copied, or was there already.
    pub batch: u64,
    /// How many segments had to be written.
    pub segments: usize,
    /// How many snapshots had to be.
    pub snapshots: usize,
}

/// Copies what has been committed, up to batch `through`, with its snapshots. Every checksum is
/// checked on the way.
///
/// If `to` holds an earlier copy, that is extended. Nothing in it is ever lost: a journal in its
/// own right is refused, and so is a copy that holds anything which `from` contradicts.
pub fn copy(from: &Path, to: &Path, through: u64) -> Result<Copied, Error> {
    let mut reader = Reader::open(from)?;
    let (first, through) =
        (reader.segment.number(), reader.committed().unwrap_or(through).min(through));
    disk::make_folder(to)?;
    let _lock = Head::lock(to)?;
    check_earlier_copy(from, to, first)?;
    File::create(to.join(MARK)).and_then(|_| share_mode(from, to)).at(to)?;

    while reader.index() < through && reader.next_batch()?.is_some() {}
    let mut copied = Copied { batch: reader.index(), ..Copied::default() };
    for number in first..=reader.segment.number() {
        let source = Segment::open(from, number, Access::Read)?;
        let bytes = source.mapping.all();
        let end = if number == reader.segment.number() { reader.offset } else { bytes.len() };
        let content = trimmed(bytes.get(FIRST_OFFSET..end).unwrap_or_default());
        let there = Segment::open(to, number, Access::Read);
        if !there.is_ok_and(|there| content_of(&there).len() >= content.len()) {
            Segment::write(to, source.identity, bytes.len(), (FIRST_OFFSET, content), &mut || {
                true
            })?;
            share_mode(&source.path, &Segment::path(to, number)).at(to)?;
            copied.segments += 1;
        }
    }

    for snapshot in Snapshot::list_sound(from)? {
        let index = snapshot.bookmark().index();
        let path = Snapshot::path_of(to, index);
        let there = Snapshot::open(path.clone());
        let is_there =
            || there.is_ok_and(|it| it.bookmark() == snapshot.bookmark() && it.body().is_ok());
        if index > copied.batch || is_there() {
            continue;
        }
        // Once open, it can be read even if its venue removes it.
        match (File::open(snapshot.path()), snapshot.body()) {
            (Ok(mut source), Ok(_)) => {
                disk::make_folder(&Snapshot::folder(to))?;
                disk::replace(&path, |file, _| {
                    file.set_permissions(source.metadata()?.permissions())?;
                    io::copy(&mut source, file).map(drop)
                })?;
                copied.snapshots += 1;
            }
            (_, Err(error)) if error.is_damage() => {
                tracing::warn!(%error, "leaving a snapshot out of the copy");
            }
            (_, Err(error)) if !error.is_not_found() => return Err(error),
            _ => {}
        }
    }
    Ok(copied)
}

/// The journal in `folder` is no longer a mere copy, if it was one.
pub(crate) fn unmark(folder: &Path) -> Result<(), Error> {
    fs::remove_file(folder.join(MARK))
        .at(folder)
        .or_else(|error| error.is_not_found().then_some(()).ok_or(error))
}

/// A journal holds secrets, so a copy is no more readable than its original.
fn share_mode(from: &Path, to: &Path) -> io::Result<()> {
    let mode = fs::metadata(from)?.permissions().mode();
    fs::set_permissions(to, Permissions::from_mode(mode | 0o200))
}

fn check_earlier_copy(from: &Path, to: &Path, first: u32) -> Result<(), Error> {
    let numbers = Segment::list(to)?;
    if !numbers.is_empty() && !to.join(MARK).exists() {
        let problem =
            "a venue has run on this journal, so it is not a copy to add to; copy to a new folder";
        return Err(Error::Unfit { path: to.to_owned(), problem });
    }
    if numbers.last().is_some_and(|&last| last < first) {
        let problem = "this copy ends before the journal now begins; copy to a new folder";
        return Err(Error::Unfit { path: to.to_owned(), problem });
    }
    for number in numbers.into_iter().filter(|&number| number >= first) {
        let there = Segment::open(to, number, Access::Read)?;
        let agrees = match Segment::open(from, number, Access::Read) {
            Ok(source) => {
                source.identity.salt == there.identity.salt
                    && source.mapping.all()[FIRST_OFFSET..].starts_with(content_of(&there))
            }
            Err(error) if error.is_not_found() => content_of(&there).is_empty(),
            Err(error) => return Err(error),
        };
        if !agrees {
            let problem = "it holds something that the journal does not; copy to a new folder";
            return Err(Error::Unfit { path: there.path, problem });
        }
    }
    Ok(())
}

fn content_of(segment: &Segment) -> &[u8] {
    trimmed(&segment.mapping.all()[FIRST_OFFSET..])
}

fn trimmed(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}
