//! A report's rows, whatever the format that they are written in.

use recinto_engine::{AccessId, Code, Date, Money, OrderId, Price, Quantity, Timestamp, TradeId};
use recinto_gateway::Dialect;

/// One value. Its kind decides how each format writes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Cell {
    Empty,
    /// Words, codes and ids: never a number or a formula, whatever it looks like.
    Text(String),
    Whole(i128),
    /// An exact number, such as `-10.25`.
    Decimal(String),
    /// As `2026-03-10`.
    Date(String),
    Flag(bool),
}

impl Cell {
    pub(super) fn text(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    /// So many units of the last of `decimals` places.
    pub(super) fn fixed(units: i128, decimals: usize) -> Self {
        let digits = format!("{:0>width$}", units.unsigned_abs(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        Self::Decimal(format!("{}{whole}.{fraction}", if units < 0 { "-" } else { "" }))
    }

    pub(super) fn into_string(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Decimal(text) | Self::Date(text) => text,
            Self::Whole(number) => number.to_string(),
            Self::Flag(flag) => flag.to_string(),
        }
    }
}

macro_rules! cell_from {
    ($($value:ident: $type:ty => $cell:expr,)*) => {$(
        impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                $cell
            }
        }
    )*};
}

cell_from! {
    text: &str => Self::text(text),
    text: String => Self::Text(text),
    flag: bool => Self::Flag(flag),
    number: u64 => Self::Whole(number.into()),
    number: u128 => Self::Whole(number.try_into().unwrap_or(i128::MAX)),
    number: i128 => Self::Whole(number),
    money: Money => Self::fixed(money.0.into(), 2),
    quantity: Quantity => Self::Whole(quantity.0.into()),
    access: AccessId => Self::Whole(access.0.into()),
    trade: TradeId => Self::Whole(trade.0.into()),
    // It can have more digits than a spreadsheet's or JavaScript's numbers keep.
    order: OrderId => Self::text(order),
}

impl<const N: usize> From<Code<N>> for Cell {
    fn from(code: Code<N>) -> Self {
        code.as_str().into()
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// The trading day that rows belong to, and how the venue wrote its prices and times then.
#[derive(Clone)]
pub(super) struct Today {
    pub(super) day: Date,
    pub(super) dialect: Dialect,
}

impl Today {
    pub(super) fn price(&self, price: impl Into<Option<Price>>) -> Cell {
        price.into().map(|price| Cell::Decimal(self.dialect.price(price))).into()
    }

    pub(super) fn date(&self, date: impl Into<Option<Date>>) -> Cell {
        date.into().map(|date| Cell::Date(self.dialect.date(date))).into()
    }

    pub(super) fn time(&self, time: Timestamp) -> Cell {
        Cell::text(self.dialect.local(time).strftime("%FT%T%.6f%:z"))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Column {
    pub(super) name: &'static str,
    /// Whether the table for people leaves it out, to fit a screen.
    pub(super) is_detail: bool,
}

pub(super) trait Row {
    const COLUMNS: &'static [Column];

    fn cells(&self, today: &Today) -> Vec<Cell>;
}

/// Implements [`Row`] from each column's name and value, so that header and cells cannot part.
macro_rules! columns {
    (|$row:ident: $type:ty, $today:ident| $($(#[$detail:ident])? $name:ident: $value:expr,)*) => {
        impl $crate::report::row::Row for $type {
            const COLUMNS: &'static [$crate::report::row::Column] = &[$($crate::report::row::Column {
                name: stringify!($name),
                is_detail: !stringify!($($detail)?).is_empty(),
            },)*];

            fn cells(&self, $today: &$crate::report::row::Today) -> Vec<$crate::report::row::Cell> {
                let $row = self;
                vec![$($value.into(),)*]
            }
        }
    };
}

pub(super) use columns;
