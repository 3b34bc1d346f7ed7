//! Numbers, dates and workbooks, as spreadsheets save them.

use std::io::Write;

use recinto_engine::{Date, Rulebook};
use recinto_gateway::{Cell, Dialect, FileError, Table};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

/// What `read` makes of the first cell under `a`, or the end of its complaint.
fn first<T: ToString>(
    bytes: impl AsRef<[u8]>,
    read: impl Fn(Cell) -> Result<T, FileError>,
) -> String {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    let value = Table::read(file.path(), &["a"], &["b"])
        .and_then(|table| Ok(read(table.rows().next().unwrap()?.required("a")?)?.to_string()));
    value.unwrap_or_else(|error| error.to_string().replace(file.path().to_str().unwrap(), ""))
}

const DOUBT: &str = "could be thousands or decimals";

#[test]
fn a_number_is_read_in_its_tables_way_or_refused() {
    // A row, and what its first cell is as a price and as a whole number.
    for (row, fine, whole) in [
        ("1.234,50;", "1234.5", "whole number"),
        ("1,234.00;", "1234", "1234"),
        ("1\u{202f}234;", "1234", "1234"),
        ("1'000'000;", "1000000", "1000000"),
        ("2E+06;", "2000000", "2000000"),
        ("1e-04;", "0.0001", "whole number"),
        ("1,23E+06;", "rounded", "rounded"),
        ("1.00E+06;", "rounded", "rounded"),
        ("1.04E+02;", "104", "104"),
        ("1.524E+02;", "152.4", "whole number"),
        ("=\"007\";", "7", "7"),
        ("1,234;", DOUBT, DOUBT),
        ("1.234;", DOUBT, DOUBT),
        ("1,234;0,01", "1.234", DOUBT),
        ("1,234;1.000.000", "1.234", DOUBT),
        ("1,234;0.01", DOUBT, "1234"),
        ("1,234;5,678.90", "1234", "1234"),
        ("1.234;0,01", DOUBT, "1234"),
        ("1.234;0.01", "1.234", DOUBT),
        ("1,234;0.01\n1;0,5", DOUBT, DOUBT),
        ("1,234;;0,01", DOUBT, DOUBT),
    ] {
        let table = format!("a;b;note\n{row}");
        let read = [first(&table, |it| it.decimal()), first(&table, |it| it.whole(0, u64::MAX))];
        for (read, expected) in read.iter().zip([fine, whole]) {
            let is_refusal =
                expected.starts_with(char::is_alphabetic) && read.starts_with(", row 2: `a` is");
            assert!(
                if is_refusal { read.contains(expected) } else { read == expected },
                "{row}: {read}"
            );
        }
    }
    assert_eq!(first("a\nno\u{a0}break", |it| Ok(it.text().to_owned())), "no break");
    assert_eq!(first("a,b\n1.234,", |it| it.decimal()), "1.234");
    assert!(first("a\tb\n1.234\t0,5", |it| it.decimal()).contains(DOUBT));
}

fn time(cell: Cell) -> Result<String, FileError> {
    let dialect = Dialect::of(Rulebook::built_in("sandbox").as_ref());
    Ok(dialect.time(cell.time(&dialect, Some(Date(20_000)))?).replace("+00:00", ""))
}

#[test]
fn a_date_has_its_year_or_its_day_first() {
    for (text, expected) in [
        ("2026-03-10T09:01:00.5", "2026-03-10T09:01:00.5"),
        ("2026/3/10 9:01", "2026-03-10T09:01:00"),
        ("10/03/2026 09:01:02,25", "2026-03-10T09:01:02.25"),
        ("1.3.2026, 9.01.02", "2026-03-01T09:01:02"),
        ("10-Mar-2026", "2026-03-10T00:00:00"),
        ("10 march 2026  17:30", "2026-03-10T17:30:00"),
        ("9:30", "2024-10-04T09:30:00"),
    ] {
        assert_eq!(first(format!("a;b\n{text};"), time), expected);
    }
    for text in
        ["03/13/2026", "10/03/26", "3/10/2026 9:01 PM", "31/02/2026", "10/03/20261", "46091"]
    {
        assert!(
            first(format!("a;b\n{text};"), time).contains("write the venue's local time"),
            "{text}"
        );
    }
}

/// A workbook whose second sheet has the table, under a title and away from the margin.
fn workbook(fill: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes & queries").unwrap();
    let sheet = book.add_worksheet();
    sheet.write(0, 0, "Our table").unwrap().write(3, 2, " A ").unwrap().write(3, 30, "b").unwrap();
    fill(sheet);
    book
}

#[test]
fn a_workbooks_cells_are_read_as_it_shows_them() {
    let read = |fill: &dyn Fn(&mut Worksheet)| {
        first(workbook(fill).save_to_buffer().unwrap(), |it| Ok(it.text().to_owned()))
    };
    for (number, format, expected) in [
        (0.1 + 0.2, "General", "0.3"),
        (1.234, "#,##0.00 \"days\"", "1.2340"),
        (1e6, "[Red]#,##0\\s", "1000000"),
        (0.22, "0%", "22%"),
        (0.075, "0.0%", "7.5%"),
        (0.5, "hh:mm", "12:00:00"),
        (46_091.0, "dd/mm/yyyy", "2026-03-10"),
    ] {
        let format = Format::new().set_num_format(format);
        assert_eq!(read(&|it| _ = it.write_with_format(5, 2, number, &format).unwrap()), expected);
    }
    let (moment, format) = (
        ExcelDateTime::parse_from_str("2026-03-10T09:01:00.25").unwrap(),
        Format::new().set_num_format_index(22),
    );
    assert_eq!(
        read(&|it| _ = it.write_with_format(5, 2, &moment, &format).unwrap()),
        "2026-03-10T09:01:00.25"
    );
    assert_eq!(read(&|it| _ = it.write(5, 2, "\"Città\", <A&B>").unwrap()), "\"Città\", <A&B>");
    assert_eq!(read(&|it| _ = it.write(5, 2, Formula::new("=2*3").set_result("6")).unwrap()), "6");
    assert_eq!(read(&|it| _ = it.write(5, 2, true).unwrap()), "true");

    let long = workbook(|it| _ = it.write(1_048_575, 2, 1.234_567_890_123_456_8e17).unwrap())
        .save_to_buffer()
        .unwrap();
    let complaint = first(long, |it| it.whole(0, u64::MAX));
    assert!(
        complaint.starts_with(", row 1048576:") && complaint.contains("rounded"),
        "{complaint}"
    );
}

#[test]
fn a_workbook_that_is_doubtful_or_broken_is_refused() {
    let text = |cell: Cell| Ok(cell.text().to_owned());
    let mut book = workbook(|it| _ = it.write(4, 2, 1).unwrap());
    book.add_worksheet().write(0, 0, "a").unwrap();
    assert!(
        first(book.save_to_buffer().unwrap(), text)
            .contains(r#"two sheets, "Sheet2" and "Sheet3""#)
    );
    book.worksheet_from_index(2).unwrap().set_hidden(true);
    let bytes = book.save_to_buffer().unwrap();
    assert_eq!(first(&bytes, text), "1");
    assert!(first(&bytes[..bytes.len() / 2], text).contains("cannot be read as a workbook"));

    let site = crate::harness::Site::new();
    let mut book = Workbook::new();
    book.add_worksheet()
        .write_row(0, 0, ["Access", "Firm"])
        .unwrap()
        .write_row(1, 0, [7, 3])
        .unwrap();
    site.write("members.xlsx", book.save_to_buffer().unwrap());
    let error = recinto_gateway::VenueFolder::open(site.dir.path()).unwrap_err();
    assert!(error.to_string().contains("keep only one"));
    std::fs::remove_file(site.dir.path().join("members.csv")).unwrap();
    assert_eq!(site.folder().members[0].firm.as_str(), "00000003");
}
