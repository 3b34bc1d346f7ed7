//! JSON lines. Decimals are strings, so that no reader rounds them.

use std::io::{self, Write};

use super::{Cell, Column, Sheet};

pub(super) struct Json<W> {
    pub(super) out: W,
    pub(super) columns: &'static [Column],
}

impl<W: Write> Sheet for Json<W> {
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        for (at, (column, cell)) in self.columns.iter().zip(cells).enumerate() {
            write!(self.out, "{}\"{}\":", if at == 0 { '{' } else { ',' }, column.name)?;
            match cell {
                Cell::Empty => self.out.write_all(b"null")?,
                Cell::Whole(number) => write!(self.out, "{number}")?,
                Cell::Flag(flag) => write!(self.out, "{flag}")?,
                Cell::Text(text) | Cell::Decimal(text) | Cell::Date(text) => {
                    serde_json::to_writer(&mut self.out, &text)?;
                }
            }
        }
        self.out.write_all(b"}\n")
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
