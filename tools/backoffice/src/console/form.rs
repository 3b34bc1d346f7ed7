//! What was typed into a form, and what is wrong with each field of it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::str::FromStr;

use recinto_engine::{Money, Price, Quantity};
use rust_decimal::prelude::ToPrimitive;

use super::http::Problem;
use super::number;

/// A field's fault is kept here as well as returned, so that one answer can have them all.
#[derive(Debug)]
pub(super) struct Form {
    values: BTreeMap<String, String>,
    pub(super) faults: RefCell<BTreeMap<String, String>>,
}

impl Form {
    pub(super) fn new(values: BTreeMap<String, String>) -> Self {
        Self { values, faults: RefCell::default() }
    }

    /// A field exactly as it was typed.
    pub(super) fn verbatim(&self, name: &str) -> &str {
        self.values.get(name).map_or("", String::as_str)
    }

    /// A field that is not blank.
    pub(super) fn text(&self, name: &str) -> Option<&str> {
        Some(self.verbatim(name).trim()).filter(|text| !text.is_empty())
    }

    pub(super) fn is_ticked(&self, name: &str) -> bool {
        self.text(name) == Some("yes")
    }

    pub(super) fn is_confirmed(&self) -> bool {
        self.is_ticked("confirmed")
    }

    pub(super) fn fault(&self, name: &str, fault: impl ToString) -> Problem {
        self.faults.borrow_mut().insert(name.to_owned(), fault.to_string());
        Problem::refused("check the fields that are marked")
    }

    pub(super) fn optional<T, E: ToString>(
        &self,
        name: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, Problem> {
        self.text(name).map(read).transpose().map_err(|fault| self.fault(name, fault))
    }

    pub(super) fn required<T, E: ToString>(
        &self,
        name: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Problem> {
        self.optional(name, read)?.ok_or_else(|| self.fault(name, "this is needed"))
    }

    /// One of a list of words.
    pub(super) fn choice<T: FromStr>(&self, name: &str) -> Result<T, Problem> {
        self.required(name, |text| text.parse().map_err(|_| NOT_OFFERED))
    }

    /// A number that names something.
    pub(super) fn id<T: FromStr>(&self, name: &str) -> Result<T, Problem> {
        self.required(name, |text| text.parse().map_err(|_| "write its number, in digits alone"))
    }
}

pub(super) const NOT_OFFERED: &str = "choose one of those offered";

pub(super) fn quantity(text: &str) -> Result<Quantity, String> {
    let number = number::read(text, 0)?.to_i64().ok_or("that is too large")?;
    Ok(Quantity(number.try_into().ok().filter(|&it| it > 0).ok_or("write 1 or more")?))
}

pub(super) fn price(text: &str, decimals: u8) -> Result<Price, String> {
    Price::from_decimal(number::read(text, decimals.into())?, decimals).map_err(|it| it.to_string())
}

pub(super) fn money(text: &str) -> Result<Money, String> {
    let amount = Money::from_decimal(number::read(text, 2)?);
    amount.ok_or_else(|| format!("write an amount from 0 to {}", Money::MAX))
}
