//! What a table's other cells show of how its author writes numbers and dates.

use super::Numeral;
use super::dates::DayFirst;

#[derive(Debug, Default)]
pub(super) struct Habits {
    decimal_marks: Vec<char>,
    thousands_marks: Vec<char>,
    /// Whether some date could not be read with its month first.
    pub(super) is_day_first: bool,
}

/// What a number is of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    /// It may have three decimals.
    Fine,
    /// It has fewer, as quantities and cash do.
    Coarse,
}

impl Habits {
    pub(super) fn observe(&mut self, cell: &str) {
        if !cell.starts_with(|it: char| it.is_ascii_digit() || it == '-') {
            return;
        }
        if let Ok(Numeral { decimal_mark, thousands_mark, .. }) =
            Numeral::read(cell.trim_end_matches('%'))
        {
            for (seen, mark) in [
                (&mut self.decimal_marks, decimal_mark),
                (&mut self.thousands_marks, thousands_mark),
            ] {
                seen.extend(mark.filter(|mark| !seen.contains(mark)));
            }
        }
        self.is_day_first |= DayFirst::read(cell).is_some_and(|date| date.day > 12);
    }

    /// Whether `mark`, in a number such as 1,234, sets off thousands, if the table leaves no doubt.
    pub(super) fn is_thousands(&self, mark: char, measure: Measure) -> Option<bool> {
        let other = if mark == '.' { ',' } else { '.' };
        let is_decimal =
            self.decimal_marks.contains(&mark) || self.thousands_marks.contains(&other);
        let groups = self.thousands_marks.contains(&mark);
        match (is_decimal, groups || self.decimal_marks.contains(&other), measure) {
            (true, false, Measure::Fine) => Some(false),
            (false, true, Measure::Coarse) => Some(true),
            // A price that is a thousand times off is too dear a mistake to rest on less.
            (false, true, Measure::Fine) if groups => Some(true),
            _ => None,
        }
    }

    pub(super) fn has_decimal_commas(&self) -> bool {
        self.decimal_marks.contains(&',') || self.thousands_marks.contains(&'.')
    }
}
