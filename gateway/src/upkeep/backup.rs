//! Copying a venue's folder, so that the copy can be served or replayed.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use recinto_journal::{Copied, Snapshot};

use crate::checkpoint::{self, Note};
use crate::reply_log::ReplyLog;
use crate::{Error, VenueFolder};

/// Where a repair keeps what it cuts.
pub(super) const REMOVED: &str = "removed";

/// Copies a venue's files, and its journal as far as that has been committed. An earlier copy in
/// `to` is brought up to date.
pub fn backup(folder: &Path, to: &Path) -> Result<Copied, Error> {
    copy(folder, to, u64::MAX)
}

pub(super) fn copy(folder: &Path, to: &Path, through: u64) -> Result<Copied, Error> {
    let (journal, copy) = (VenueFolder::journal(folder), VenueFolder::journal(to));
    let is_taken = fs::read_dir(to).is_ok_and(|mut entries| entries.next().is_some());
    let real = |path: &Path| path.ancestors().find_map(|above| above.canonicalize().ok());
    let refusal = match (real(&std::path::absolute(to).unwrap_or_default()), folder.canonicalize())
    {
        (Some(to), Ok(folder)) if to.starts_with(&folder) => "is inside the venue's own folder",
        _ if is_taken && !copy.exists() => "holds files, and is not an earlier copy",
        _ => "",
    };
    if !refusal.is_empty() {
        return Err(Error::Refused(format!("{} {refusal}; choose another", to.display())));
    }

    let copied = recinto_journal::copy(&journal, &copy, through)?;
    let failed = || Error::system(format!("copy {} to {}", folder.display(), to.display()));
    copy_folder(folder, to, &[&journal, &folder.join(REMOVED)]).map_err(failed())?;
    checkpoint::tidy(&copy, copied.batch)?;
    // After the snapshots, so that each file is at least as long as they need.
    let mut days =
        Vec::from_iter(Snapshot::list_sound(&copy)?.iter().map(|it| Note::of(it).replies.get()));
    days.dedup();
    for [from, to] in
        days.into_iter().map(|day| [&journal, &copy].map(|at| ReplyLog::file(at, day)))
    {
        let length = |path: &Path| fs::metadata(path).map(|metadata| metadata.len()).ok();
        if length(&from) > length(&to) {
            copy_file(&from, &to).map_err(failed())?;
        }
    }
    Ok(copied)
}

fn copy_folder(from: &Path, to: &Path, except: &[&Path]) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, copy) = (entry.path(), to.join(entry.file_name()));
        // What is hidden is someone's draft, and what is neither file nor folder is a socket.
        if except.contains(&&*path) || entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            copy_folder(&path, &copy, except)?;
        } else if path.is_file() {
            copy_file(&path, &copy)?;
        }
    }
    Ok(())
}

/// The copy takes its name only once it is whole and on the disk.
fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    let draft = to.with_file_name(".draft");
    fs::copy(from, &draft)?;
    File::open(&draft)?.sync_data()?;
    fs::rename(&draft, to)?;
    File::open(to.with_file_name("."))?.sync_all()
}
