//! The sheets of an xlsx workbook, each as the CSV that it stands for.
//!
//! Readers of whole workbooks do not tell that a cell shows its 0.22 as 22%, which a rate depends on.

mod styles;
mod xml;

use std::io::Cursor;

use hashbrown::HashMap;
use styles::{Style, read_styles};
use xml::{Piece, walk};
use zip::ZipArchive;

use super::MAX_TABLE_MIB;
use super::text::NO_BREAK_SPACE;

const MAX_SHEETS: usize = 64;
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_BYTES: usize = (MAX_TABLE_MIB as usize) << 20;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

struct Workbook<'a> {
    archive: Archive<'a>,
    /// The texts that cells refer to, end to end, and where each ends.
    strings: (String, Vec<u32>),
    styles: Vec<Style>,
    counts_from_1904: bool,
    /// How much more it may come to.
    room: usize,
}

/// The name and text of each sheet that is not hidden. A row's line is its number in the sheet.
pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut listed, mut targets, mut counts_from_1904) = (Vec::new(), HashMap::new(), false);
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(unreadable("it has no sheets"));
    }
    walk(&mut archive, "xl/workbook.xml", |piece| {
        match piece {
            Piece::Start("workbookPr", it) => {
                counts_from_1904 = matches!(&*it.get("date1904"), "1" | "true")
            }
            Piece::Start("sheet", _) if listed.len() == MAX_SHEETS => return Err(too_large()),
            Piece::Start("sheet", it) if matches!(&*it.get("state"), "" | "visible") => {
                listed.push((it.get("name"), it.get("id")));
            }
            _ => {}
        }
        Ok(())
    })?;
    walk(&mut archive, "xl/_rels/workbook.xml.rels", |piece| {
        if let Piece::Start("Relationship", it) = piece
            && listed.iter().any(|(_, id)| *id == it.get("Id"))
        {
            let target = it.get("Target");
            targets.insert(
                it.get("Id"),
                target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned),
            );
        }
        Ok(())
    })?;
    let (strings, styles) = (read_strings(&mut archive)?, read_styles(&mut archive)?);
    let mut book = Workbook { archive, strings, styles, counts_from_1904, room: MAX_BYTES };
    let parts = listed.into_iter().filter_map(|(name, id)| Some((name, targets.remove(&id)?)));
    parts.map(|(name, part)| Ok((name, book.sheet(&part)?))).collect()
}

fn read_strings(archive: &mut Archive) -> Result<(String, Vec<u32>), String> {
    let (mut text, mut ends) = (String::new(), Vec::new());
    walk(archive, "xl/sharedStrings.xml", |piece| {
        match piece {
            Piece::Text("t", more) => text.push_str(more),
            Piece::End("si") => ends.push(text.len() as u32),
            _ => {}
        }
        if text.len() + size_of_val(&ends[..]) > MAX_BYTES { Err(too_large()) } else { Ok(()) }
    })?;
    Ok((text, ends))
}

/// A cell on its way.
#[derive(Default)]
struct Draft {
    column: usize,
    kind: String,
    style: usize,
    value: String,
    is_formula: bool,
}

impl Workbook<'_> {
    fn sheet(&mut self, part: &str) -> Result<String, String> {
        let Self { archive, strings: (strings, ends), styles, counts_from_1904, room } = self;
        let (mut csv, mut row, mut column, mut cell) = (String::new(), 0, 0, Draft::default());
        let mut commas = 0;
        walk(archive, part, |piece| {
            match piece {
                Piece::Start("row", it) => {
                    let number = it.get("r").parse().unwrap_or(row + 1);
                    if number <= row || number > MAX_ROWS {
                        return Err(unreadable("its rows are out of order"));
                    }
                    csv.extend((row.max(1)..number).map(|_| '\n'));
                    (row, column, commas) = (number, 0, 0);
                }
                Piece::Start("c", it) => {
                    let place = place_of(&it.get("r")).unwrap_or(column);
                    if place < column || place >= MAX_COLUMNS {
                        return Err(unreadable("its cells are out of order"));
                    }
                    let style = it.get("s").parse().unwrap_or(0);
                    (cell, column) = (
                        Draft { column: place, kind: it.get("t"), style, ..Draft::default() },
                        place + 1,
                    );
                }
                Piece::Start("f", _) => cell.is_formula = true,
                Piece::Text("v" | "t", more) => cell.value.push_str(more),
                Piece::End("c") => {
                    let text = match (&*cell.kind, &*cell.value) {
                        ("" | "n", "") if cell.is_formula => {
                            return Err(format!(
                                "has a formula in row {row} with no value; open it and save it again"
                            ));
                        }
                        (_, "") => return Ok(()),
                        ("s", nth) => {
                            let nth = nth.parse::<usize>().ok().filter(|&nth| nth < ends.len());
                            let nth = nth.ok_or_else(|| unreadable("a cell's text is missing"))?;
                            let start = nth.checked_sub(1).map_or(0, |before| ends[before]);
                            strings[start as usize..ends[nth] as usize].to_owned()
                        }
                        ("b", flag) => (flag == "1").to_string(),
                        ("" | "n", number) => styles
                            .get(cell.style)
                            .copied()
                            .unwrap_or_default()
                            .show(number, *counts_from_1904),
                        (_, text) => text.to_owned(),
                    };
                    csv.extend((commas..cell.column).map(|_| ','));
                    commas = cell.column;
                    let text = text.replace(['\r', '\n', NO_BREAK_SPACE], " ");
                    csv.extend(["\"", &text.replace('"', "\"\""), "\""]);
                }
                _ => {}
            }
            if csv.len() + cell.value.len() > *room { Err(too_large()) } else { Ok(()) }
        })?;
        *room -= csv.len().min(*room);
        Ok(csv)
    }
}

/// The column of a reference such as `AB12`, from 0.
fn place_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters
        .fold(0_usize, |place, letter| place * 26 + usize::from(letter - b'A') + 1)
        .checked_sub(1)
}

fn unreadable(cause: impl ToString) -> String {
    format!("cannot be read as a workbook ({}); save it as .xlsx or CSV", cause.to_string())
}

fn too_large() -> String {
    format!("holds more than {MAX_SHEETS} sheets or {MAX_TABLE_MIB} MiB, which is the limit")
}
