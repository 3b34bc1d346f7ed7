//! The one reader of tables: CSV with a header, as editors and spreadsheets save it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use csv::StringRecord;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::{Cell, FileError};

const MAX_FILE_MIB: u64 = 512;
const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down a header may be, under a title or a `sep=` line.
const HEADER_SEARCH_ROWS: usize = 20;

/// A text file in UTF-8, in UTF-16 with a byte-order mark, or else in Windows-1252.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take((MAX_FILE_MIB << 20) + 1).read_to_end(&mut bytes))
        .map_err(|cause| FileError::new(path, cause))?;
    if bytes.len() as u64 > MAX_FILE_MIB << 20 {
        return Err(FileError::new(path, format!("is larger than {MAX_FILE_MIB} MiB; split it")));
    }
    let unmarked = if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let encoding = Encoding::for_bom(&bytes).map_or(unmarked, |(marked, _)| marked);
    let (text, garbled) = encoding.decode_with_bom_removal(&bytes);
    if garbled || text.contains('\0') {
        return Err(FileError::new(path, "is not plain text; save it as UTF-8"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A word without the case and spacing that people vary.
pub(super) fn keyword(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

/// A table whose header has been found.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    text: String,
    separator: u8,
    header_row: usize,
    columns: Vec<String>,
}

impl Table {
    /// Reads a table. Columns come in any order; those not named here are ignored, with a warning.
    pub fn read(path: &Path, required: &[&str], optional: &[&str]) -> Result<Self, FileError> {
        let text = read_text(path)?;
        let found = |columns: &[String]| {
            required
                .iter()
                .chain(optional)
                .filter(|name| columns.iter().any(|c| c == *name))
                .count()
        };
        let candidates = SEPARATORS.into_iter().flat_map(|separator| {
            let rows = records(&text, separator).take(HEADER_SEARCH_ROWS).enumerate();
            rows.map(move |(row, record)| {
                (separator, row, record.iter().map(keyword).collect::<Vec<_>>())
            })
        });
        let (separator, header_row, columns) = candidates
            .min_by_key(|(_, _, columns)| std::cmp::Reverse(found(columns)))
            .unwrap_or_default();

        if let Some(missing) = required.iter().find(|name| !columns.iter().any(|c| c == *name)) {
            let all = required.join(",");
            let problem = format!("has no column `{missing}`; its header needs at least `{all}`");
            return Err(FileError::new(path, problem));
        }
        for (at, column) in columns.iter().enumerate().filter(|(_, column)| !column.is_empty()) {
            if !required.iter().chain(optional).any(|name| name == column) {
                tracing::warn!("{}: ignoring the unknown column `{column}`", path.display());
            } else if columns[..at].contains(column) {
                return Err(FileError::new(
                    path,
                    format!("has two columns `{column}`; remove one"),
                ));
            }
        }
        Ok(Self { path: path.to_owned(), text, separator, header_row, columns })
    }

    /// The rows below the header that hold something.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, FileError>> {
        let below = records(&self.text, self.separator).skip(self.header_row + 1);
        below.filter(|record| record.iter().any(|cell| !cell.is_empty())).map(|record| {
            let row = Row { table: self, record };
            if row.record.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
                return Err(
                    row.error("has more cells than the header; quote any that holds a comma")
                );
            }
            if row
                .record
                .iter()
                .any(|cell| cell.contains('\n') && cell.contains(char::from(self.separator)))
            {
                return Err(row.error("has a quote that is never closed; close or remove it"));
            }
            Ok(row)
        })
    }
}

/// With flexible lengths and text that is already UTF-8, reading a record cannot fail.
fn records(text: &str, separator: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok)
}

/// One row of a [`Table`].
#[derive(Debug)]
pub struct Row<'a> {
    table: &'a Table,
    record: StringRecord,
}

impl Row<'_> {
    /// The row's line in the file, from 1.
    pub fn number(&self) -> u64 {
        // A record's position is where the reader began to look for it, before any blank lines.
        self.record.position().map_or(0, |position| {
            let rest = self.table.text.bytes().skip(position.byte() as usize);
            position.line() + rest.take_while(|&byte| byte == b'\n').count() as u64
        })
    }

    /// The cell in a column, unless it is empty or the table has no such column.
    pub fn optional(&self, column: &'static str) -> Option<Cell<'_>> {
        let at = self.table.columns.iter().position(|name| name == column)?;
        let text = self.record.get(at).filter(|text| !text.is_empty())?;
        Some(Cell { row: self, column, text })
    }

    /// The cell in a column, which must not be empty.
    pub fn required(&self, column: &'static str) -> Result<Cell<'_>, FileError> {
        self.optional(column).ok_or_else(|| self.error(format!("`{column}` is empty; fill it in")))
    }

    /// Reads a cell that may be empty.
    pub fn read<'r, T>(
        &'r self,
        column: &'static str,
        read: impl FnOnce(Cell<'r>) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError> {
        self.optional(column).map(read).transpose()
    }

    /// An error that names this row.
    pub fn error(&self, problem: impl ToString) -> FileError {
        FileError::new(&self.table.path, problem).in_row(self.number())
    }

    /// Spreadsheets separate cells with semicolons where the comma is the decimal mark.
    pub(super) fn may_group_with_stops(&self) -> bool {
        self.table.separator == b';'
    }
}
