//! Saving a file whole or not at all.

use std::fs::{File, Permissions};
use std::io::{self, Seek};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Puts what `write` writes at `path`, unless it fails. Only its owner can read a `private` file.
pub(super) fn replace<T, E: From<io::Error>>(
    path: &Path,
    private: bool,
    write: impl FnOnce(&File) -> Result<T, E>,
) -> Result<T, E> {
    // Renaming would put a file in the place of a link, a pipe or a device.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if path.symlink_metadata().is_ok_and(|there| !there.is_file()) {
        return Err(io::Error::other("something other than a plain file is there").into());
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));

    // The draft has no name, so that a process killed during the long part leaves nothing behind.
    let mut draft = tempfile::tempfile_in(folder)?;
    let outcome = write(&draft)?;
    let permissions = Permissions::from_mode(if private { 0o600 } else { 0o666 });
    let mut named = tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?;
    draft.rewind()?;
    io::copy(&mut draft, named.as_file_mut())?;
    named.as_file().sync_all()?;
    named.persist(&path).map_err(io::Error::from)?;
    Ok(outcome)
}
