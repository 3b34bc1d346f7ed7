//! Lines with the same fields, in columns.

use std::io;

use recinto_engine::Timestamp;
use recinto_gateway::Dialect;

use super::{Line, Output, Print};

/// People get a table, and programs the lines. `rows` is called twice, so that none is kept.
pub(crate) fn print_table<I: Iterator<Item = Line>>(
    rows: impl Fn() -> I,
    dialect: &Dialect,
    time: Timestamp,
    output: &mut Output,
) -> io::Result<()> {
    if output.is_json() {
        return rows().try_for_each(|row| row.print(dialect, time, output));
    }
    let Some(first) = rows().next() else { return Ok(()) };
    let names: Vec<_> = first.cells().map(|(name, _)| name.to_owned()).collect();
    let mut widths: Vec<_> = names.iter().map(String::len).collect();
    for row in rows() {
        for (width, (_, cell)) in widths.iter_mut().zip(row.cells()) {
            *width = cell.len().max(*width);
        }
    }
    let mut print = |cells: &mut dyn Iterator<Item = String>| {
        output.text(String::from_iter(
            cells.zip(&widths).map(|(cell, width)| format!("  {cell:>width$}")),
        ))
    };
    print(&mut names.into_iter())?;
    rows().try_for_each(|row| print(&mut row.cells().map(|(_, cell)| cell)))
}
