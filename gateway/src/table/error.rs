//! A fault in a file, told so that its author can mend it.

use std::fmt;
use std::path::{Path, PathBuf};

/// What is wrong with a file, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileError {
    file: PathBuf,
    row: Option<u64>,
    problem: String,
}

impl FileError {
    pub(crate) fn new(file: &Path, problem: impl ToString) -> Self {
        Self { file: file.to_owned(), row: None, problem: problem.to_string() }
    }

    pub(crate) fn in_row(self, row: u64) -> Self {
        Self { row: Some(row), ..self }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(row) = self.row {
            write!(f, ", row {row}")?;
        }
        write!(f, ": {}", self.problem.trim_end())
    }
}

impl std::error::Error for FileError {}
