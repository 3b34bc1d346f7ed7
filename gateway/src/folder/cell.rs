//! The values in a table's cells.

use std::fmt::Display;
use std::str::FromStr;

use recinto_engine::{AccountName, Code, Date, Margin, Money, Percent, Price};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use strum::VariantNames;

use super::table::keyword;
use super::{FileError, Row, account_name};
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

    /// An error that names the row, the column and the value.
    pub fn error(self, problem: impl Display) -> FileError {
        let shown = &self.text[..self.text.floor_char_boundary(60)];
        self.row.error(format!("`{}` is {shown:?}: {problem}", self.column))
    }

    /// One of an enumeration's names, in any case.
    pub fn keyword<T: FromStr + VariantNames>(self) -> Result<T, FileError> {
        let expected = || self.error(format_args!("write one of {}", T::VARIANTS.join(", ")));
        keyword(self.text).parse().map_err(|_| expected())
    }

    /// A code. One of digits alone gets back the leading zeros that a spreadsheet drops.
    pub fn code<const N: usize>(self) -> Result<Code<N>, FileError> {
        Code::padded(self.text).map_err(|problem| self.error(problem))
    }

    /// A number, with either decimal mark. One that could be read in two ways is refused.
    pub fn decimal(self) -> Result<Decimal, FileError> {
        if let Some((whole, fraction)) = self.text.split_once([',', '.']) {
            let whole = whole.trim_start_matches(['-', '+']);
            let like_thousands =
                (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
            if like_thousands && (self.text.contains(',') || self.row.may_group_with_stops()) {
                return Err(self.error(format_args!(
                    "that could be thousands or decimals; write {whole}{fraction} or {whole}.{fraction}0"
                )));
            }
        }
        Decimal::from_str_exact(&self.text.replace(',', "."))
            .map_err(|_| self.error("write a number such as 1234.5, without thousands separators"))
    }

    /// A whole number from `least` to `most`.
    pub fn whole<T>(self, least: T, most: T) -> Result<T, FileError>
    where
        T: TryFrom<i128> + PartialOrd + Display,
    {
        let number = self.decimal()?;
        // To its author, 1.000 may well be a thousand.
        let whole =
            (number.is_integer() && number.scale() != 3).then(|| number.to_i128()).flatten();
        let value = whole.and_then(|whole| T::try_from(whole).ok());
        value.filter(|value| least <= *value && *value <= most).ok_or_else(|| {
            self.error(format_args!("write a whole number from {least} to {most}, in digits alone"))
        })
    }

    /// A percentage, with either decimal mark.
    pub(super) fn percent(self) -> Result<Percent, FileError> {
        self.text.replace(',', ".").to_lowercase().parse().map_err(|problem| self.error(problem))
    }

    /// A date, year first. Other orders could be read in two ways.
    pub(super) fn date(self) -> Result<Date, FileError> {
        Dialect::read_date(&self.text.replace('/', "-")).ok_or_else(|| {
            self.error("write a date such as 2026-03-10, year first and before 2149")
        })
    }

    /// Yes or no, in any of the usual words.
    pub fn yes_or_no(self) -> Result<bool, FileError> {
        match &*keyword(self.text) {
            "yes" | "y" | "true" | "1" => Ok(true),
            "no" | "n" | "false" | "0" => Ok(false),
            _ => Err(self.error("write yes or no")),
        }
    }

    /// An account's name.
    pub(super) fn account(self) -> Result<AccountName, FileError> {
        account_name(self.text).map_err(|problem| self.error(problem))
    }

    /// An amount of cash.
    pub fn money(self) -> Result<Money, FileError> {
        Money::from_decimal(self.decimal()?).ok_or_else(|| {
            self.error(format_args!(
                "write an amount from 0 to {}, with two decimals at most",
                Money::MAX
            ))
        })
    }

    pub(super) fn margin(self) -> Result<Margin, FileError> {
        self.text.replace(',', ".").to_lowercase().parse().map_err(|problem| self.error(problem))
    }

    /// A price with at most so many decimals.
    pub fn price(self, decimals: u8) -> Result<Price, FileError> {
        Price::from_decimal(self.decimal()?, decimals).map_err(|problem| self.error(problem))
    }
}
