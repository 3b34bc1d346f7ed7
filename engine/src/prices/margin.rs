//! The width of a range that must work at any price, zero and below included.

use std::fmt;
use std::str::FromStr;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use crate::{Band, Percent, Price};

/// How far a range reaches on each side of its reference: `2.50`, `10%`, or the larger of the two,
/// written `10% or 2.50`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Margin {
    share: Percent,
    least: Decimal,
}

/// A text that is not a [`Margin`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "write an amount such as \"2.50\", a share such as \"10%\", or \"10% or 2.50\" for the larger"
)]
pub struct MarginError(());

impl Margin {
    /// The prices no further than this from `reference`, which has so many decimals.
    pub(crate) fn around(self, reference: Price, decimals: u8) -> Band {
        let least = self.least.checked_mul(10_i64.pow(decimals.into()).into());
        let least = least.and_then(|units| units.to_i64()).unwrap_or(i64::MAX);
        let margin = self.share.of(reference).max(least).min(Price::MAX.units());
        let [low, high] = [-margin, margin].map(|by| Price::new(reference.units() + by));
        Band { low, high }
    }
}

impl FromStr for Margin {
    type Err = MarginError;

    fn from_str(text: &str) -> Result<Self, MarginError> {
        let (share, least) = match text.split_once("or") {
            Some((share, least)) => (Some(share), Some(least)),
            None if text.contains('%') => (Some(text), None),
            None => (None, Some(text)),
        };
        let share = share.map_or(Some(Percent::OFF), |text| text.trim().parse().ok());
        let least = least.map_or(Some(Decimal::ZERO), |text| {
            Decimal::from_str_exact(text.trim()).ok().filter(|&least| least > Decimal::ZERO)
        });
        let margin =
            share.zip(least).map(|(share, least)| Self { share, least: least.normalize() });
        margin.ok_or(MarginError(()))
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self { share, least } if least.is_zero() => share.fmt(f),
            Self { share: Percent::OFF, least } => least.fmt(f),
            Self { share, least } => write!(f, "{share} or {least}"),
        }
    }
}

impl TryFrom<String> for Margin {
    type Error = MarginError;

    fn try_from(text: String) -> Result<Self, MarginError> {
        text.parse()
    }
}

impl From<Margin> for String {
    fn from(margin: Margin) -> Self {
        margin.to_string()
    }
}
