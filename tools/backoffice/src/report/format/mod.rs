//! The forms in which a report is written.

mod csv;
mod json;
mod table;
mod xlsx;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::ValueEnum;

use super::row::{Cell, Column};

/// How a report is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The main columns, aligned for people
    Table,
    /// Every column, under a header, in UTF-8
    Csv,
    /// One object per line
    #[value(alias = "jsonl")]
    Json,
    /// A workbook, for spreadsheets
    Xlsx,
}

/// What takes a report's rows.
pub(super) trait Sheet {
    /// Takes a cell for each column.
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()>;

    fn finish(&mut self) -> io::Result<()>;
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of_file(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_lowercase() {
            "txt" => Some(Self::Table),
            "csv" => Some(Self::Csv),
            "json" | "jsonl" | "ndjson" => Some(Self::Json),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }

    pub(super) fn open<'a>(
        self,
        out: impl Write + Send + 'a,
        title: &str,
        columns: &'static [Column],
    ) -> io::Result<Box<dyn Sheet + 'a>> {
        let out = BufWriter::new(out);
        Ok(match self {
            Self::Table => Box::new(table::Table::new(out, columns)),
            Self::Csv => Box::new(csv::Csv::new(out, columns)?),
            Self::Json => Box::new(json::Json { out, columns }),
            Self::Xlsx => Box::new(xlsx::Xlsx::new(out, title, columns, xlsx::SHEET_ROWS)?),
        })
    }
}
