//! The registry of a cluster's node. The node alone writes its file, and always whole, so SQLite works
//! here on a copy in memory.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use recinto_gateway::{VenueFolder, amend_registry};
use rusqlite::{Connection, MAIN_DB};

use super::{Failure, lay_out};

/// What tells one file from the next that has its name.
type Stamp = Option<(u64, i64, i64)>;

#[derive(Debug)]
pub(super) struct Replicated {
    folder: PathBuf,
    loaded: Option<(Stamp, Connection)>,
}

impl Replicated {
    pub(super) fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), loaded: None }
    }

    /// As the node's file now has it.
    pub(super) fn present(&mut self) -> Result<&Connection, Failure> {
        let metadata = fs::metadata(VenueFolder::registry(&self.folder)).ok();
        let stamp = metadata.map(|it| (it.ino(), it.ctime(), it.ctime_nsec()));
        let loaded = match self.loaded.take().filter(|(known, _)| *known == stamp) {
            Some(loaded) => loaded,
            None => (stamp, load(&self.bytes()?)?),
        };
        Ok(&self.loaded.insert(loaded).1)
    }

    /// Returns once a majority of the cluster has the change.
    pub(super) fn amend<T>(
        &self,
        change: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, Failure> {
        let before = self.bytes()?;
        let draft = load(&before)?;
        let outcome = change(&draft)?;
        let shared = amend_registry(&self.folder, &before, &draft.serialize(MAIN_DB)?);
        shared.map_err(|error| format!("only a running cluster can change it: {error}"))?;
        Ok(outcome)
    }

    fn bytes(&self) -> Result<Vec<u8>, Failure> {
        match fs::read(VenueFolder::registry(&self.folder)) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
            other => Ok(other?),
        }
    }
}

fn load(bytes: &[u8]) -> rusqlite::Result<Connection> {
    let mut db = Connection::open_in_memory()?;
    match bytes {
        [] => lay_out(&db)?,
        _ => db.deserialize_read_exact(MAIN_DB, bytes, bytes.len(), false)?,
    }
    db.pragma_update(None, "secure_delete", true).and(Ok(db))
}
