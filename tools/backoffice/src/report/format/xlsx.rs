//! A workbook. Its rows wait in temporary files, and a full sheet is followed by another.

use std::io::{self, Write};

use rust_xlsxwriter::{ColNum, ExcelDateTime, Format, RowNum, Workbook, Worksheet, XlsxError};

use super::{Cell, Column, Sheet};

/// The most that a sheet holds, its header included.
pub(super) const SHEET_ROWS: RowNum = 1_048_576;
/// A spreadsheet keeps this many digits of a number. A longer one is written as text.
const EXACT_DIGITS: usize = 15;
/// The writer panics if its temporary file cannot grow, so there must be room for the rows between
/// two looks at the disk.
const ROWS_PER_LOOK: RowNum = 256;
const LEAST_ROOM_BYTES: u64 = 4 << 20;
/// From about here, a sheet's XML may pass the 4 GiB that a plain ZIP file can hold.
const ZIP64_CELLS: usize = 20_000_000;

pub(super) struct Xlsx<W> {
    out: W,
    title: String,
    columns: &'static [Column],
    workbook: Workbook,
    sheets: usize,
    sheet_rows: RowNum,
    next_row: RowNum,
    styles: Styles,
}

struct Styles {
    text: Format,
    date: Format,
    /// By number of decimals.
    numbers: Vec<Format>,
}

impl<W: Write + Send> Xlsx<W> {
    pub(super) fn new(
        out: W,
        title: &str,
        columns: &'static [Column],
        sheet_rows: RowNum,
    ) -> io::Result<Self> {
        let style = |pattern: &str| Format::new().set_num_format(pattern);
        let number = |decimals| style(&format!("{:.decimals$}", 0.0));
        let numbers = (0..=EXACT_DIGITS).map(number).collect();
        let styles = Styles { text: style("@"), date: style("yyyy-mm-dd"), numbers };
        let (title, workbook) = (title.to_owned(), Workbook::new());
        let mut xlsx =
            Self { out, title, columns, workbook, sheets: 0, sheet_rows, next_row: 0, styles };
        check_room()?;
        xlsx.add_sheet().map_err(failure)?;
        Ok(xlsx)
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        (self.sheets, self.next_row) = (self.sheets + 1, 1);
        let sheet = self.workbook.add_worksheet_with_constant_memory()?;
        match self.sheets {
            1 => sheet.set_name(&self.title)?,
            nth => sheet.set_name(format!("{} {nth}", self.title))?,
        };
        let bold = Format::new().set_bold();
        for (at, column) in (0..).zip(self.columns) {
            sheet.write_string_with_format(0, at, column.name, &bold)?;
        }
        sheet.set_freeze_panes(1, 0).map(drop)
    }

    fn write_row(&mut self, cells: Vec<Cell>) -> Result<(), XlsxError> {
        if self.next_row == self.sheet_rows {
            self.add_sheet()?;
        }
        if self.next_row as usize * self.columns.len() > ZIP64_CELLS {
            self.workbook.use_zip_large_file(true);
        }
        let sheet = self.workbook.worksheet_from_index(self.sheets - 1)?;
        for ((at, cell), column) in (0..).zip(cells).zip(self.columns) {
            if self.next_row == 1 {
                let widest = cell.clone().into_string().len().max(column.name.len());
                sheet.set_column_width(at, widest.clamp(12, 60) as f64 + 2.0)?;
            }
            self.styles.write(sheet, (self.next_row, at), cell)?;
        }
        self.next_row += 1;
        Ok(())
    }
}

impl Styles {
    fn write(
        &self,
        sheet: &mut Worksheet,
        (row, column): (RowNum, ColNum),
        cell: Cell,
    ) -> Result<(), XlsxError> {
        match cell {
            Cell::Empty => sheet,
            Cell::Flag(flag) => sheet.write_boolean(row, column, flag)?,
            Cell::Text(text) => sheet.write_string_with_format(row, column, text, &self.text)?,
            Cell::Date(date) => sheet.write_with_format(
                row,
                column,
                &ExcelDateTime::parse_from_str(&date)?,
                &self.date,
            )?,
            Cell::Whole(_) | Cell::Decimal(_) => {
                let digits = cell.into_string();
                let decimals = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
                match digits.parse::<f64>() {
                    Ok(number) if digits.matches(char::is_numeric).count() <= EXACT_DIGITS => sheet
                        .write_number_with_format(row, column, number, &self.numbers[decimals])?,
                    _ => sheet.write_string_with_format(row, column, digits, &self.text)?,
                }
            }
        };
        Ok(())
    }
}

impl<W: Write + Send> Sheet for Xlsx<W> {
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        if self.next_row.is_multiple_of(ROWS_PER_LOOK) {
            check_room()?;
        }
        self.write_row(cells).map_err(failure)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.workbook.save_to_writer(&mut self.out).map_err(failure)?;
        self.out.flush()
    }
}

fn check_room() -> io::Result<()> {
    let folder = std::env::temp_dir();
    let room = rustix::fs::statvfs(&folder).map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize));
    if room.is_ok_and(|room| room >= LEAST_ROOM_BYTES) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "cannot keep the workbook's rows in {}; set TMPDIR to a folder with room",
        folder.display()
    )))
}

fn failure(error: XlsxError) -> io::Error {
    match error {
        XlsxError::IoError(cause) => cause,
        other => io::Error::other(other),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    const COLUMNS: &[Column] = &[Column { name: "value", is_detail: false }];

    /// Each sheet's cells, as their type and what they hold.
    fn read_back(cells: Vec<Cell>, sheet_rows: RowNum) -> Vec<Vec<String>> {
        let mut bytes = Vec::new();
        let mut xlsx = Xlsx::new(&mut bytes, "test", COLUMNS, sheet_rows).unwrap();
        cells.into_iter().for_each(|cell| xlsx.push(vec![cell]).unwrap());
        xlsx.finish().unwrap();

        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let sheets = (1..).map_while(|nth| {
            let part = archive.by_name(&format!("xl/worksheets/sheet{nth}.xml")).ok()?;
            let xml = io::read_to_string(part).unwrap();
            let sheet = roxmltree::Document::parse(&xml).unwrap();
            assert!(!sheet.descendants().any(|node| node.has_tag_name("f")), "a formula: {xml}");
            let cells = sheet.descendants().filter(|node| node.has_tag_name("c")).map(|cell| {
                let held = cell.descendants().find(|node| node.is_text()).unwrap();
                format!("{} {}", cell.attribute("t").unwrap_or("n"), held.text().unwrap())
            });
            Some(cells.collect())
        });
        sheets.collect()
    }

    #[test]
    fn text_stays_text_and_numbers_stay_exact() {
        let decimal = |digits: &str| Cell::Decimal(digits.to_owned());
        let (cells, expected): (Vec<_>, Vec<_>) = [
            ("=1+1".into(), "inlineStr =1+1"),
            ("00000001".into(), "inlineStr 00000001"),
            ("9223372036854775807".into(), "inlineStr 9223372036854775807"),
            ("<b>&".into(), "inlineStr <b>&"),
            (decimal("0.0875"), "n 0.0875"),
            (decimal("-12345678901.2345"), "n -12345678901.2345"),
            (decimal("123456789012.3456"), "inlineStr 123456789012.3456"),
            (Cell::Whole(999_999_999_999_999), "n 999999999999999"),
            (Cell::Whole(1_000_000_000_000_001), "inlineStr 1000000000000001"),
            (Cell::Date("2026-03-10".to_owned()), "n 46091"),
            (true.into(), "b 1"),
        ]
        .into_iter()
        .unzip();
        assert_eq!(read_back(cells, SHEET_ROWS)[0][1..], expected);
    }

    #[test]
    fn a_full_sheet_is_followed_by_another_with_the_same_header() {
        let sheets = |rows| read_back((1..=rows).map(Cell::Whole).collect(), 3);
        let first = vec!["inlineStr value", "n 1", "n 2"];
        assert_eq!(sheets(2), std::slice::from_ref(&first));
        assert_eq!(sheets(3), [first, vec!["inlineStr value", "n 3"]]);
    }
}
