//! What can go wrong with a journal.

use std::io;
use std::path::{Path, PathBuf};

use crate::Place;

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
    /// A segment cannot belong to this journal.
    #[error("{}: {problem}", path.display())]
    Segment {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// Something that had reached the disk is no longer as it was written.
    #[error(
        "{place}: batch {index} is damaged or missing, though it had been written in full; restore the segment from a backup"
    )]
    Damaged {
        /// Where the batch should be.
        place: Place,
        /// Its index.
        index: u64,
    },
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
