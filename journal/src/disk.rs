//! Every call by which something becomes durable. In the tests, a simulated disk takes them over.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::Path;

use rustix::fs::{Advice, CWD, FallocateFlags, RenameFlags};
use rustix::io::Errno;

use crate::Error;
use crate::error::At;
use crate::segment::Segment;

/// Returns from the caller with the simulated disk's answer, if this thread has one.
macro_rules! unless_simulated {
    ($call:ident($($argument:expr),*)) => {
        #[cfg(test)]
        if let Some(outcome) = crate::simulation::with_disk(|disk| disk.$call($($argument),*)) {
            return outcome;
        }
    };
}

pub(crate) fn sync_range(segment: &Segment, range: Range<usize>) -> io::Result<()> {
    unless_simulated!(sync_range(&segment.path, range.clone()));
    segment.mapping.sync(range)
}

pub(crate) fn sync_file(path: &Path) -> io::Result<()> {
    unless_simulated!(sync_range(path, 0..usize::MAX));
    File::open(path)?.sync_data()
}

/// Makes the names in a folder durable.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    unless_simulated!(sync_folder(folder));
    File::open(folder)?.sync_all()
}

/// Has the kernel forget a synced file, so that what is read next is what the disk holds.
pub(crate) fn evict(path: &Path) -> io::Result<()> {
    unless_simulated!(evict(path));
    Ok(rustix::fs::fadvise(File::open(path)?, 0, None, Advice::DontNeed)?)
}

/// Claims the disk's blocks for the first `bytes` of a file, where the file system can.
pub(crate) fn allocate(file: &File, bytes: usize) -> io::Result<()> {
    match rustix::fs::fallocate(file, FallocateFlags::empty(), 0, bytes as u64) {
        Err(Errno::OPNOTSUPP) => Ok(()),
        other => Ok(other?),
    }
}

/// Makes a folder, and those above it, so that they last.
pub(crate) fn make_folder(folder: &Path) -> Result<(), Error> {
    if !folder.is_dir() {
        let above = folder.parent().filter(|above| *above != Path::new(""));
        above.map(make_folder).transpose()?;
        fs::create_dir_all(folder).at(folder)?;
        sync_folder(above.unwrap_or(Path::new("."))).at(folder)?;
    }
    Ok(())
}

/// Deletes a file of `folder`, so that it stays deleted.
pub(crate) fn remove(folder: &Path, file: &Path) -> Result<(), Error> {
    fs::remove_file(file).and_then(|()| sync_folder(folder)).at(file)
}

/// Puts the folder `new` in the place of `old`, which moves to `keep`. Where the file system can,
/// there is no moment without either.
pub(crate) fn supplant(old: &Path, new: &Path, keep: &Path) -> io::Result<()> {
    match rustix::fs::renameat_with(CWD, new, CWD, old, RenameFlags::EXCHANGE) {
        Err(Errno::INVAL | Errno::NOSYS) => {
            fs::rename(old, keep).and_then(|()| fs::rename(new, old))?
        }
        other => other.map_err(io::Error::from).and_then(|()| fs::rename(new, keep))?,
    }
    [old, keep].into_iter().try_for_each(|folder| sync_folder(&folder.join("..")))
}

/// Has `write` fill a draft, which takes the name `path` only once it is whole and on the disk.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut File, &Path) -> io::Result<()>,
) -> Result<(), Error> {
    let draft = path.with_file_name("next.tmp");
    let written = File::create(&draft)
        .and_then(|mut file| write(&mut file, &draft))
        .and_then(|()| sync_file(&draft))
        .and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        // The first error is the one to report, and the next attempt overwrites the draft.
        let _ = fs::remove_file(&draft);
    }
    written.and_then(|()| sync_folder(draft.parent().unwrap_or(&draft))).at(path)
}
