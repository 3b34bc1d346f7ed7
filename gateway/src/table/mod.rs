//! The one reader of tables: CSV with a header, or a workbook, as editors and spreadsheets save them.

mod cell;
mod dates;
mod error;
mod habits;
mod header;
mod numeral;
mod spelling;
mod text;
mod workbook;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Once;

pub use cell::Cell;
use csv::StringRecord;
pub use error::FileError;
use habits::Habits;
use header::Header;
pub use numeral::Numeral;
pub(crate) use spelling::{nearest, with_suggestion};
pub(crate) use text::read_text;

const MAX_TABLE_MIB: u64 = 256;
const MAX_ROW_BYTES: usize = 64 << 10;

/// A table whose header has been found.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    text: String,
    header: Header,
    /// Only a cell that could be read in two ways asks for them.
    habits: OnceCell<Habits>,
    doubtful_dates: Once,
}

impl Table {
    /// Reads the table at `path`, or the workbook that has its name with `.xlsx`. Columns come in any
    /// order; those not named here are ignored, with a warning.
    pub fn read(
        path: &Path,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Self, FileError> {
        let workbook = Some(path.with_extension("xlsx")).filter(|it| it != path && it.exists());
        let path = workbook.filter(|_| !path.exists()).unwrap_or(path.to_owned());
        Self::parse(&path, text::read_bytes(&path, MAX_TABLE_MIB)?, required, optional)
    }

    /// The same for one of a venue's tables, which must not be there in both forms.
    pub(crate) fn read_own(
        path: &Path,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Self, FileError> {
        if path.exists() && path.with_extension("xlsx").exists() {
            return Err(FileError::new(
                path,
                "has a workbook of the same name beside it; keep only one",
            ));
        }
        Self::read(path, required, optional)
    }

    /// The same for one that a venue need not have.
    pub fn read_if_present(
        path: &Path,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Option<Self>, FileError> {
        let is_present = path.exists() || path.with_extension("xlsx").exists();
        is_present.then(|| Self::read_own(path, required, optional)).transpose()
    }

    pub(crate) fn parse(
        path: &Path,
        bytes: Vec<u8>,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Self, FileError> {
        let sheets = match bytes.starts_with(text::ZIP) {
            true => workbook::sheets(&bytes),
            false => {
                text::decode(bytes).map(|text| vec![(String::new(), text)]).map_err(str::to_owned)
            }
        };
        let found = sheets.and_then(|sheets| Header::find(path, sheets, required, optional));
        let (header, text) = found.map_err(|problem| FileError::new(path, problem))?;
        if let Some(row) = text.split('\n').position(|line| line.len() > MAX_ROW_BYTES) {
            return Err(FileError::new(path, "is longer than 64 KiB, which is the limit")
                .in_row(row as u64 + 1));
        }
        Ok(Self {
            path: path.to_owned(),
            text,
            header,
            habits: OnceCell::new(),
            doubtful_dates: Once::new(),
        })
    }

    /// Refuses a table of more rows than this, before anything is made of them.
    pub fn at_most(self, rows: usize) -> Result<Self, FileError> {
        let may_be_over = self.text.bytes().filter(|&byte| byte == b'\n').count() > rows;
        match may_be_over.then(|| self.rows().nth(rows)).flatten() {
            Some(row) => Err(row?.error(format_args!("is one too many; the limit is {rows} rows"))),
            None => Ok(self),
        }
    }

    /// The rows below the header that hold something.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, FileError>> {
        let Header { separator, row, ref columns } = self.header;
        let below = records(&self.text, separator).skip(row + 1);
        below.filter(|record| record.iter().any(|cell| !cell.is_empty())).map(move |record| {
            let row = Row { table: self, record };
            if row.record.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
                return Err(
                    row.error("has more cells than the header; quote any that holds a comma")
                );
            }
            if row
                .record
                .iter()
                .any(|cell| cell.contains('\n') && cell.contains(char::from(separator)))
            {
                return Err(row.error("has a quote that is never closed; close or remove it"));
            }
            Ok(row)
        })
    }

    fn habits(&self) -> &Habits {
        self.habits.get_or_init(|| {
            let mut habits = Habits::default();
            for row in self.rows().flatten() {
                let known =
                    row.record.iter().zip(&self.header.columns).filter(|(_, name)| name.is_some());
                known.for_each(|(cell, _)| habits.observe(cell));
            }
            habits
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
        let at = self.table.header.columns.iter().position(|&name| name == Some(column))?;
        let text = self.record.get(at)?;
        // This is how a CSV file makes a spreadsheet keep leading zeros.
        let text = text.strip_prefix("=\"").and_then(|it| it.strip_suffix('"')).unwrap_or(text);
        (!text.is_empty()).then_some(Cell { row: self, column, text })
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
}
