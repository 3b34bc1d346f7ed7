//! Logins, and the personal and bank details of participants, in SQLite beside the journal.
//!
//! A journal cannot forget, so none of this is ever journalled. What is deleted here is overwritten.

mod logins;
mod password;
mod registrations;
mod replicated;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

pub(crate) use logins::Login;
pub use logins::Principal;
pub(crate) use password::{Hash, secret};
use recinto_engine::Timestamp;
use recinto_gateway::VenueFolder;
pub(crate) use registrations::{Details, Registration, Standing};
use replicated::Replicated;
use rusqlite::{Connection, Transaction, TransactionBehavior};

const VERSION: u32 = 1;
const SCHEMA: &str = "
    CREATE TABLE registrations (
        id INTEGER PRIMARY KEY,
        participant INTEGER REFERENCES registrations,
        standing TEXT NOT NULL,
        password TEXT,
        details TEXT NOT NULL
    ) STRICT;
    CREATE TABLE logins (
        name TEXT PRIMARY KEY COLLATE NOCASE,
        access INTEGER UNIQUE,
        password TEXT NOT NULL
    ) STRICT;
    CREATE TABLE trail (time INTEGER NOT NULL, operator TEXT NOT NULL, act TEXT NOT NULL) STRICT;
";

/// A venue's logins and registrations. Several processes may have it open.
#[derive(Debug)]
pub struct Registry {
    path: PathBuf,
    database: Mutex<Database>,
}

#[derive(Debug)]
enum Database {
    Own(Connection),
    Replicated(Replicated),
}

/// Why the registry cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct RegistryError {
    path: PathBuf,
    problem: String,
}

impl RegistryError {
    fn new(path: &Path, problem: impl ToString) -> Self {
        Self { path: path.to_owned(), problem: problem.to_string() }
    }
}

impl Registry {
    /// Opens that of the venue in `folder`, which starts empty. Only its owner can read the file.
    pub fn open(folder: &Path) -> Result<Self, RegistryError> {
        let path = VenueFolder::registry(folder);
        let database = if VenueFolder::is_node(folder) {
            Database::Replicated(Replicated::new(folder))
        } else {
            Database::Own(open_own(&path).map_err(|problem| RegistryError::new(&path, problem))?)
        };
        let registry = Self { path, database: Mutex::new(database) };
        let version =
            |db: &Connection| db.pragma_query_value(None, "user_version", |it| it.get::<_, u32>(0));
        match registry.read(version)? {
            0 => registry.write(|db| match version(db)? {
                0 => lay_out(db),
                _ => Ok(()),
            })?,
            VERSION => {}
            _ => return Err(RegistryError::new(&registry.path, "it needs a newer Recinto")),
        }
        Ok(registry)
    }

    pub(crate) fn open_if_present(folder: &Path) -> Result<Option<Self>, RegistryError> {
        VenueFolder::registry(folder).exists().then(|| Self::open(folder)).transpose()
    }

    /// Gives the venue's copy in `to` the registry of the venue in `folder`, as it is at one moment.
    pub fn back_up(folder: &Path, to: &Path) -> Result<(), RegistryError> {
        let Some(registry) = Self::open_if_present(folder)? else { return Ok(()) };
        let (copy, draft) = (VenueFolder::registry(to), to.join(".draft"));
        let failed = |cause: io::Error| RegistryError::new(&copy, cause);
        let _ = fs::remove_file(&draft);
        if VenueFolder::is_node(folder) {
            // A node's file is only ever replaced whole.
            fs::copy(&registry.path, &draft).map_err(failed)?;
        } else {
            // Its absolute path, which SQLite cannot take for a URI.
            let target =
                create_private(&draft).and_then(|()| draft.canonicalize()).map_err(failed)?;
            let target = target.as_os_str().as_encoded_bytes();
            registry.read(|db| db.execute("VACUUM INTO CAST(?1 AS TEXT)", [target]))?;
        }
        File::open(&draft)
            .and_then(|draft| draft.sync_all())
            .and_then(|()| fs::rename(&draft, &copy))
            .and_then(|()| File::open(to)?.sync_all())
            .map_err(failed)
    }

    /// Notes what an operator has done here. It must name no person, for it is never erased.
    pub(crate) fn note(
        &self,
        time: Timestamp,
        operator: &str,
        act: &str,
    ) -> Result<(), RegistryError> {
        let row = (time.0.cast_signed(), operator, act);
        self.write(|db| db.execute("INSERT INTO trail VALUES (?1, ?2, ?3)", row).map(drop))
    }

    /// The latest so many of those.
    pub(crate) fn trail(
        &self,
        most: u32,
    ) -> Result<Vec<(Timestamp, String, String)>, RegistryError> {
        self.read(|db| {
            db.prepare("SELECT time, operator, act FROM trail ORDER BY rowid DESC LIMIT ?1")?
                .query_map([most], |row| {
                    Ok((Timestamp(row.get::<_, i64>(0)?.cast_unsigned()), row.get(1)?, row.get(2)?))
                })?
                .collect()
        })
    }

    fn read<T>(
        &self,
        query: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, RegistryError> {
        let outcome = match &mut *self.database.lock().unwrap_or_else(PoisonError::into_inner) {
            Database::Own(connection) => query(connection).map_err(Into::into),
            Database::Replicated(copy) => copy.present().and_then(|it| Ok(query(it)?)),
        };
        outcome.map_err(|problem| RegistryError::new(&self.path, problem))
    }

    /// Makes all of a change, or none.
    fn write<T>(
        &self,
        change: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, RegistryError> {
        let whole = |db: &Connection| {
            let transaction = Transaction::new_unchecked(db, TransactionBehavior::Immediate)?;
            let outcome = change(&transaction)?;
            transaction.commit().map(|()| outcome)
        };
        let outcome = match &mut *self.database.lock().unwrap_or_else(PoisonError::into_inner) {
            Database::Own(connection) => whole(connection).map_err(Into::into),
            Database::Replicated(copy) => copy.amend(whole),
        };
        outcome.map_err(|problem| RegistryError::new(&self.path, problem))
    }
}

type Failure = Box<dyn std::error::Error>;

fn open_own(path: &Path) -> Result<Connection, Failure> {
    match create_private(path) {
        Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => return Err(cause.into()),
        _ => {}
    }
    let connection = Connection::open(path)?;
    connection.pragma_update(None, "secure_delete", true)?;
    Ok(connection)
}

fn lay_out(db: &Connection) -> rusqlite::Result<()> {
    db.execute_batch(&format!("{SCHEMA} PRAGMA user_version = {VERSION};"))
}

fn create_private(path: &Path) -> io::Result<()> {
    File::options().write(true).create_new(true).mode(0o600).open(path).map(drop)
}
