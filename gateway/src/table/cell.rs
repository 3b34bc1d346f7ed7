//! The values in a table's cells.

use std::fmt::Display;
use std::str::FromStr;

use recinto_engine::{Code, Date, Margin, Money, Percent, Price, Timestamp};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use strum::VariantNames;

use super::dates::{self, DayFirst};
use super::habits::Measure;
use super::spelling::squashed;
use super::{FileError, Numeral, Row};
use crate::Dialect;

/// A cell that is not empty.
#[derive(Debug, Clone, Copy)]
pub struct Cell<'a> {
    pub(super) row: &'a Row<'a>,
    pub(super) column: &'static str,
    pub(super) text: &'a str,
}

impl<'a> Cell<'a> {
    /// Its text, without the spaces around it.
    pub fn text(self) -> &'a str {
        self.text
    }

    /// A part of it, to be read as if it were the whole.
    pub(crate) fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    /// The items of a list, which spaces part, with or without commas or semicolons.
    pub(crate) fn words(self) -> impl Iterator<Item = &'a str> {
        let words = self.text.split(|it: char| it.is_whitespace() || it == ';');
        words.map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty())
    }

    /// An error that names the row, the column and the value.
    pub fn error(self, problem: impl Display) -> FileError {
        let shown = &self.text[..self.text.floor_char_boundary(60)];
        self.row.error(format!("`{}` is {shown:?}: {problem}", self.column))
    }

    /// One of an enumeration's names, in any case and spacing.
    pub fn keyword<T: FromStr + VariantNames>(self) -> Result<T, FileError> {
        let expected = || self.error(format_args!("write one of {}", T::VARIANTS.join(", ")));
        let word = squashed(self.text);
        let name = T::VARIANTS.iter().find(|name| squashed(name) == word);
        name.map_or(&*word, |name| name).parse().map_err(|_| expected())
    }

    /// A code. One of digits alone gets back the leading zeros that a spreadsheet drops.
    pub fn code<const N: usize>(self) -> Result<Code<N>, FileError> {
        Code::padded(self.text).map_err(|problem| self.error(problem))
    }

    /// A number, in any country's way. One such as 1,234 is refused unless the table's other numbers
    /// leave no doubt.
    pub fn decimal(self) -> Result<Decimal, FileError> {
        self.number(Measure::Fine)
    }

    fn number(self, measure: Measure) -> Result<Decimal, FileError> {
        let numeral = Numeral::read_cell(self.text).map_err(|problem| self.error(problem))?;
        let Numeral { value, otherwise: Some((mark, thousands)), .. } = numeral else {
            return Ok(numeral.value);
        };
        let (table, is_fine) = (self.row.table, measure == Measure::Fine);
        // Spreadsheets separate cells with semicolons where the comma is the decimal mark.
        let is_plain = || table.header.separator != b';' && !table.habits().has_decimal_commas();
        match table.habits().is_thousands(mark, measure) {
            Some(true) => Ok(thousands),
            Some(false) => Ok(value),
            None if is_fine && mark == '.' && is_plain() => Ok(value),
            None if is_fine => Err(self.error(format_args!(
                "that could be thousands or decimals; write {thousands} or {value:.4}"
            ))),
            None => Err(self.error(format_args!(
                "that could be thousands or decimals; if it is thousands, write {thousands}"
            ))),
        }
    }

    /// A whole number from `least` to `most`.
    pub fn whole<T>(self, least: T, most: T) -> Result<T, FileError>
    where
        T: TryFrom<i128> + PartialOrd + Display,
    {
        let number = self.number(Measure::Coarse)?;
        let whole = number.is_integer().then(|| number.to_i128()).flatten();
        let value = whole.and_then(|whole| T::try_from(whole).ok());
        value
            .filter(|value| least <= *value && *value <= most)
            .ok_or_else(|| self.error(format_args!("write a whole number from {least} to {most}")))
    }

    /// A percentage, with either decimal mark.
    pub(crate) fn percent(self) -> Result<Percent, FileError> {
        self.text.replace(',', ".").to_lowercase().parse().map_err(|problem| self.error(problem))
    }

    /// A date, with its year or else its day first.
    pub(crate) fn date(self) -> Result<Date, FileError> {
        let form = || self.error("write a date such as 2026-03-10 or 10/03/2026, before 2149");
        Dialect::read_date(&self.in_iso()).ok_or_else(form)
    }

    /// A date and a time on the venue's clock. With `today`, the date may be left out.
    pub fn time(self, dialect: &Dialect, today: Option<Date>) -> Result<Timestamp, FileError> {
        let text = self.in_iso();
        let on_that_day = || dialect.read_time(&format!("{} {text}", dialect.date(today?)));
        dialect.read_time(&text).or_else(on_that_day).ok_or_else(|| {
            self.error("write the venue's local time as 2026-03-10 09:01:00 or 10/03/2026 09:01, from 1971 to 2147")
        })
    }

    fn in_iso(self) -> String {
        let Some(date) = DayFirst::read(self.text) else { return dates::to_iso(self.text) };
        let (table, iso) = (self.row.table, date.to_iso());
        if date.is_in_doubt() && !table.habits().is_day_first {
            let note = || self.error(format_args!("taking the day to come first, as {iso}"));
            table.doubtful_dates.call_once(|| tracing::warn!("{}", note()));
        }
        iso
    }

    /// Yes or no, in any of the usual words.
    pub fn yes_or_no(self) -> Result<bool, FileError> {
        match &*squashed(self.text) {
            "yes" | "y" | "true" | "1" | "vero" | "prawda" | "verdadero" => Ok(true),
            "no" | "n" | "false" | "0" | "falso" | "fałsz" => Ok(false),
            _ => Err(self.error("write yes or no")),
        }
    }

    /// An amount of cash.
    pub fn money(self) -> Result<Money, FileError> {
        Money::from_decimal(self.number(Measure::Coarse)?).ok_or_else(|| {
            self.error(format_args!(
                "write an amount from 0 to {}, with two decimals at most",
                Money::MAX
            ))
        })
    }

    pub(crate) fn margin(self) -> Result<Margin, FileError> {
        self.text.replace(',', ".").to_lowercase().parse().map_err(|problem| self.error(problem))
    }

    /// A price with at most so many decimals.
    pub fn price(self, decimals: u8) -> Result<Price, FileError> {
        Price::from_decimal(self.decimal()?, decimals).map_err(|problem| self.error(problem))
    }
}
