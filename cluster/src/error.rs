//! Why a node cannot start, go on, or do what it is asked.

use std::io;
use std::path::{Path, PathBuf};

/// A failure of a node, or of something that was asked of it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The journal cannot be read or written.
    #[error(transparent)]
    Journal(#[from] recinto_journal::Error),
    /// One of the node's own files cannot be used.
    #[error("{}: {problem}", path.display())]
    File {
        /// Which.
        path: PathBuf,
        /// Why not.
        problem: String,
    },
    /// The operating system refused something.
    #[error("cannot {0}: {1}")]
    System(String, io::Error),
    /// The node can take no further part in its cluster.
    #[error("{0}")]
    Halted(String),
    /// What was asked has not been done, or is not known to have been. The node goes on.
    #[error("{0}")]
    Refused(String),
}

impl Error {
    pub(crate) fn file(path: &Path, problem: impl ToString) -> Self {
        Self::File { path: path.to_owned(), problem: problem.to_string() }
    }

    pub(crate) fn refused(reason: impl ToString) -> Self {
        Self::Refused(reason.to_string())
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}
