//! CSV that is safe to open in a spreadsheet.

use std::io::{self, Write};

use csv::{QuoteStyle, Writer, WriterBuilder};

use super::{Cell, Column, Sheet};

pub(super) struct Csv<W: Write>(Writer<W>);

impl<W: Write> Csv<W> {
    pub(super) fn new(out: W, columns: &[Column]) -> io::Result<Self> {
        // A cell's kind decides whether it is quoted, not its looks: "00000001" is text.
        let mut writer = WriterBuilder::new().quote_style(QuoteStyle::Never).from_writer(out);
        writer.write_record(columns.iter().map(|column| column.name)).map_err(unwrapped)?;
        Ok(Self(writer))
    }
}

impl<W: Write> Sheet for Csv<W> {
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        let fields = cells.into_iter().map(|cell| match cell {
            Cell::Text(text) => quoted(&text),
            other => other.into_string(),
        });
        self.0.write_record(fields).map_err(unwrapped)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn unwrapped(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}

/// Puts an apostrophe wherever a spreadsheet might see a formula begin: at the start, or after what
/// another locale takes for a separator. A negative number is no formula.
fn quoted(text: &str) -> String {
    let is_number = text.parse::<i64>().is_ok() && !text.starts_with('+');
    let mut field = String::from('"');
    for piece in text.split_inclusive([';', '\t', '\r', '\n']) {
        let start =
            piece.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        if !is_number && start.starts_with(['=', '+', '-', '@']) {
            field.push('\'');
        }
        field.push_str(&piece.replace('"', "\"\""));
    }
    field + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_quoted_and_never_starts_a_formula() {
        for (text, expected) in [
            ("00000001", r#""00000001""#),
            ("-17", r#""-17""#),
            ("A-B", r#""A-B""#),
            ("say \"a,b\"", r#""say ""a,b""""#),
            ("=1+1", r#""'=1+1""#),
            ("+1", r#""'+1""#),
            ("-1+1", r#""'-1+1""#),
            ("@SUM(A1)", r#""'@SUM(A1)""#),
            (" =1", r#""' =1""#),
            ("\t=1", "\"\t'=1\""),
            ("a;=1", r#""a;'=1""#),
        ] {
            assert_eq!(quoted(text), expected);
        }
    }
}
