//! What a cell's number is shown as.

use hashbrown::HashMap;
use jiff::SignedDuration;
use jiff::civil::{Time, date};
use rust_decimal::Decimal;

use super::xml::{Piece, walk};
use super::{Archive, too_large};

/// A workbook may have no more than 65,490.
const MAX_STYLES: usize = 1 << 16;
/// As many as a spreadsheet shows. The rest are a binary fraction's noise.
const DIGITS: usize = 15;
const DAY_MS: f64 = 86_400_000.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Style {
    #[default]
    Number,
    Percent,
    Moment,
}

/// By their numbers.
pub(super) fn read_styles(archive: &mut Archive) -> Result<Vec<Style>, String> {
    let (mut formats, mut styles, mut is_for_cells) = (HashMap::new(), Vec::new(), false);
    walk(archive, "xl/styles.xml", |piece| {
        match piece {
            Piece::Start("numFmt", it) if styles.is_empty() => {
                formats.insert(
                    it.get("numFmtId").parse().unwrap_or(0_u16),
                    Style::of(&it.get("formatCode")),
                );
            }
            Piece::Start("cellXfs", _) => is_for_cells = true,
            Piece::End("cellXfs") => is_for_cells = false,
            Piece::Start("xf", it) if is_for_cells => {
                let id = it.get("numFmtId").parse().unwrap_or(0);
                styles.push(formats.get(&id).copied().unwrap_or(match id {
                    9 | 10 => Style::Percent,
                    14..=22 | 45..=47 => Style::Moment,
                    _ => Style::Number,
                }));
            }
            _ => {}
        }
        if styles.len() > MAX_STYLES { Err(too_large()) } else { Ok(()) }
    })?;
    Ok(styles)
}

impl Style {
    /// What is quoted, escaped or in brackets does not count.
    fn of(format: &str) -> Self {
        let mut letters = format.chars();
        while let Some(letter) = letters.next() {
            match letter.to_ascii_lowercase() {
                '"' => _ = letters.find(|&it| it == '"'),
                '[' => _ = letters.find(|&it| it == ']'),
                '\\' | '_' | '*' => _ = letters.next(),
                '%' => return Self::Percent,
                'd' | 'm' | 'y' | 'h' | 's' => return Self::Moment,
                _ => {}
            }
        }
        Self::Number
    }

    /// A stored number as text that has only one reading. What is no such number stays as it is.
    pub(super) fn show(self, stored: &str, counts_from_1904: bool) -> String {
        let shown = stored.parse().ok().and_then(|number: f64| match self {
            Self::Number => decimal(number),
            Self::Percent => Some(decimal(number * 100.0)? + "%"),
            Self::Moment => moment(number, counts_from_1904),
        });
        shown.unwrap_or_else(|| stored.to_owned())
    }
}

/// A whole number of more digits has lost some, and is left for its reader to refuse.
fn decimal(number: f64) -> Option<String> {
    if number.abs() >= 1e15 {
        return Some(format!("{number:e}"));
    }
    let mut value =
        Decimal::from_scientific(&format!("{number:.*e}", DIGITS - 1)).ok()?.normalize();
    if value.scale() == 3 {
        value.rescale(4);
    }
    Some(value.to_string())
}

/// Less than a day is a time alone.
fn moment(days: f64, counts_from_1904: bool) -> Option<String> {
    let origin = if counts_from_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    let since = SignedDuration::from_millis((days * DAY_MS).round() as i64);
    let moment = origin.to_datetime(Time::midnight()).checked_add(since).ok()?;
    Some(match moment.time() {
        time if days < 1.0 => time.to_string(),
        time if time == Time::midnight() => moment.date().to_string(),
        _ => moment.to_string(),
    })
}
