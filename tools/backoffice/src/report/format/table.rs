//! Aligned columns, for people.

use std::io::{self, Write};

use super::{Cell, Column, Sheet};

/// How many rows are measured before any is written. A later, wider cell widens its column from there.
const BLOCK_ROWS: usize = 1_000;

pub(super) struct Table<W> {
    out: W,
    columns: &'static [Column],
    shapes: Vec<Shape>,
    /// The rows not yet written, starting with the header.
    block: Vec<Vec<String>>,
}

struct Shape {
    width: usize,
    is_numeric: bool,
}

impl<W: Write> Table<W> {
    pub(super) fn new(out: W, columns: &'static [Column]) -> Self {
        let names = || columns.iter().filter(|column| !column.is_detail).map(|column| column.name);
        let shapes = names().map(|name| Shape { width: name.len(), is_numeric: false }).collect();
        Self { out, columns, shapes, block: vec![names().map(str::to_owned).collect()] }
    }

    fn write_block(&mut self) -> io::Result<()> {
        for row in self.block.drain(..) {
            let padded =
                row.iter().zip(&self.shapes).map(|(text, &Shape { width, is_numeric })| {
                    if is_numeric { format!("{text:>width$}") } else { format!("{text:<width$}") }
                });
            writeln!(self.out, "{}", Vec::from_iter(padded).join("  ").trim_end())?;
        }
        Ok(())
    }
}

impl<W: Write> Sheet for Table<W> {
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        let shown = cells.into_iter().zip(self.columns).filter(|(_, column)| !column.is_detail);
        let row = shown.zip(&mut self.shapes).map(|((cell, _), shape)| {
            shape.is_numeric |= matches!(cell, Cell::Whole(_) | Cell::Decimal(_));
            let text = match cell {
                Cell::Flag(flag) => if flag { "yes" } else { "no" }.to_owned(),
                other => other.into_string().replace(char::is_control, "\u{fffd}"),
            };
            shape.width = shape.width.max(text.chars().count());
            text
        });
        self.block.push(row.collect());
        if self.block.len() < BLOCK_ROWS { Ok(()) } else { self.write_block() }
    }

    fn finish(&mut self) -> io::Result<()> {
        self.write_block()?;
        self.out.flush()
    }
}
