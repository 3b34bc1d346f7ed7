//! What can go wrong with a journal.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A failure to read or write a journal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused something.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What it said.
        cause: io::Error,
    },
    /// The folder holds no segment.
    #[error("{} holds no journal yet", .0.display())]
    Absent(PathBuf),
    /// Another writer has the journal.
    #[error("{} is in use by a running venue; stop that one first", .0.display())]
    Locked(PathBuf),
    /// A file cannot belong to this journal, or cannot be read as what its name says.
    #[error("{}: {problem}", path.display())]
    Unfit {
        /// The segment or snapshot.
        path: PathBuf,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// Something that had reached the disk is no longer as it was written.
    #[error(
        "{0}: the journal is damaged or cut short here, where it had been written in full; restore the segment from a backup, or run `recinto journal repair`"
    )]
    Damaged(Place),
    /// A segment is gone that is known to have been there.
    #[error("{}: the segment is missing; restore it from a backup, or run `recinto journal repair`", .0.display())]
    Missing(PathBuf),
    /// A later version wrote this file.
    #[error("{} is in a newer format, and needs a newer Recinto", .0.display())]
    Newer(PathBuf),
    /// The disk may not hold what was written.
    #[error("{}: a sync failed, and nothing since the last one can be trusted: {cause}", path.display())]
    Sync {
        /// The segment.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
}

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

impl Error {
    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::NotFound)
    }

    /// Whether a file has been read and found wanting, as opposed to its not being readable.
    pub(crate) fn is_damage(&self) -> bool {
        matches!(self, Self::Unfit { .. } | Self::Damaged(_) | Self::Missing(_))
    }
}

/// Adds the path to an I/O error.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::Io { path: path.to_owned(), cause })
    }
}
