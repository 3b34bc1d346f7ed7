//! Copying a venue's folder, so that the copy can be served or replayed.

use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use recinto_journal::{Copied, Reader, Snapshot};

use crate::checkpoint::{self, Note};
use crate::reply_log::{Keeping, ReplyLog};
use crate::{Error, VenueFolder};

/// Copies a venue's files, and its journal as far as that has been committed. An earlier copy in
/// `to` is brought up to date. The console's [registry](VenueFolder::registry) is left out, since only
/// its own database can copy it whole.
pub fn backup(folder: &Path, to: &Path) -> Result<Copied, Error> {
    copy(folder, to, u64::MAX)
}

pub(super) fn copy(folder: &Path, to: &Path, through: u64) -> Result<Copied, Error> {
    let (journal, copy) = (VenueFolder::journal(folder), VenueFolder::journal(to));
    let failed = || Error::system(format!("copy {} to {}", folder.display(), to.display()));
    Reader::open(&journal)?;
    if let Some(objection) = prepare(folder, to).map_err(failed())? {
        return Err(Error::Refused(format!("{} {objection}; choose another", to.display())));
    }

    let copied = recinto_journal::copy(&journal, &copy, through)?;
    copy_files(folder, to)?;
    drop_old_tables(folder, to).map_err(failed())?;
    checkpoint::tidy(&copy, copied.batch)?;
    // After the snapshots, so that each file is at least as long as they need.
    let snapshots = Snapshot::list_sound(&copy)?;
    let days = BTreeSet::from_iter(snapshots.iter().map(|it| Note::of(it).replies.get()));
    for day in days {
        match copy_file(&ReplyLog::file(&journal, day), &ReplyLog::file(&copy, day)) {
            // A day with few replies has none, and the venue may have outgrown any other.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            other => other.map_err(failed())?,
        }
    }

    if let Some(Err(error)) = snapshots.last().map(|newest| super::check(&copy, newest)) {
        tracing::warn!(%error, "the copy would have to start from an earlier point");
    }
    checkpoint::latest(&copy, Some(&mut Reader::open(&copy)?), Keeping::ForThisRun)?;
    Ok(copied)
}

/// All of a venue's folder that it does not itself keep open.
pub(crate) fn copy_files(folder: &Path, to: &Path) -> Result<(), Error> {
    let (journal, registry) = (VenueFolder::journal(folder), VenueFolder::registry(folder));
    let except = [
        &journal,
        &VenueFolder::removed(folder),
        &registry,
        &registry.with_extension("db-journal"),
    ];
    let copied = copy_folder(folder, to, &except.map(PathBuf::as_path));
    copied.map_err(Error::system(format!("copy {} to {}", folder.display(), to.display())))
}

/// Makes the copy's folder, unless there is an objection to it.
fn prepare(folder: &Path, to: &Path) -> io::Result<Option<&'static str>> {
    let is_new = !to.exists();
    DirBuilder::new().recursive(true).mode(fs::metadata(folder)?.mode() | 0o700).create(to)?;
    if to.canonicalize()?.starts_with(folder.canonicalize()?) {
        is_new.then(|| fs::remove_dir(to)).transpose()?;
        return Ok(Some("is inside the venue's own folder"));
    }
    let is_foreign = fs::read_dir(to)?.next().is_some() && !VenueFolder::journal(to).exists();
    Ok(is_foreign.then_some("holds files, and is not an earlier copy"))
}

/// A table that the venue has done away with must not come back with a restore.
fn drop_old_tables(folder: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(to)? {
        let entry = entry?;
        let is_table = entry.path().extension().is_some_and(|it| it == "csv" || it == "xlsx");
        if is_table && !folder.join(entry.file_name()).exists() {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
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
        } else if path.is_dir() {
            tracing::warn!(link = %path.display(), "leaving a link to a folder out of the copy");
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
