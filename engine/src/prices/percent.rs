//! A share of a price.

use std::fmt;
use std::str::FromStr;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use crate::{Band, Price};

const WHOLE: u64 = 10_000;

/// The width of a band on each side of its reference, written `5%` or `2.25%`, or `off`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Percent {
    /// Zero is off.
    hundredths: u16,
}

/// A text that is not a [`Percent`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("write a percentage from \"0.01%\" to \"100%\", or \"off\"")]
pub struct PercentError(());

impl Percent {
    /// No band at all.
    pub const OFF: Self = Self { hundredths: 0 };

    pub(crate) const HALF: Self = Self { hundredths: 5_000 };

    /// So many parts in 10,000, unless it is off.
    pub fn basis_points(self) -> Option<u16> {
        (self != Self::OFF).then_some(self.hundredths)
    }

    /// This share of a price's size, rounded down.
    #[inline]
    pub(crate) fn of(self, price: Price) -> i64 {
        (price.units().unsigned_abs() * u64::from(self.hundredths) / WHOLE).cast_signed()
    }

    /// The prices no further than this from `reference`. They are above zero if that is.
    #[inline]
    pub(crate) fn around(self, reference: Price) -> Option<Band> {
        (self != Self::OFF).then(|| {
            let (units, margin, most) = (reference.units(), self.of(reference), Price::MAX.units());
            let low = (units - margin).max(if units > 0 { 1 } else { -most });
            Band { low: Price::new(low), high: Price::new((units + margin).min(most)) }
        })
    }
}

impl FromStr for Percent {
    type Err = PercentError;

    fn from_str(text: &str) -> Result<Self, PercentError> {
        if text == "off" {
            return Ok(Self::OFF);
        }
        let percent =
            text.strip_suffix('%').and_then(|number| Decimal::from_str_exact(number.trim()).ok());
        let hundredths =
            percent.and_then(|percent| percent.checked_mul(100.into())).filter(Decimal::is_integer);
        let within = hundredths
            .and_then(|number| number.to_u16())
            .filter(|&n| (1..=WHOLE).contains(&n.into()));
        within.map(|hundredths| Self { hundredths }).ok_or(PercentError(()))
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.hundredths {
            0 => f.write_str("off"),
            hundredths => write!(f, "{}%", Decimal::new(hundredths.into(), 2).normalize()),
        }
    }
}

impl TryFrom<String> for Percent {
    type Error = PercentError;

    fn try_from(text: String) -> Result<Self, PercentError> {
        text.parse()
    }
}

impl From<Percent> for String {
    fn from(percent: Percent) -> Self {
        percent.to_string()
    }
}
