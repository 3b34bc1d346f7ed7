//! Ranges of prices around a reference.

use std::fmt;
use std::str::FromStr;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use crate::{PhaseCause, Price};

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

/// A range of prices, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Band {
    /// The lowest.
    pub low: Price,
    /// The highest.
    pub high: Price,
}

impl Band {
    /// The part of it that is inside another.
    pub(crate) fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// Whether the price is inside.
    #[inline]
    pub fn contains(self, price: Price) -> bool {
        self.low <= price && price <= self.high
    }
}

/// An instrument's price controls; none where one is off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bands {
    /// The limits that an order may have: the entry collar, or the trading range.
    pub entry: Option<Band>,
    /// The reasonable range, beyond which an order that is unlikely to trade must be confirmed.
    pub reasonable: Option<Band>,
    /// The static threshold.
    pub fixed: Option<Band>,
    /// The dynamic threshold.
    pub dynamic: Option<Band>,
}

/// One of the two thresholds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Threshold {
    /// The one around the static reference.
    Static,
    /// The one around the last price.
    Dynamic,
}

impl From<Threshold> for PhaseCause {
    fn from(threshold: Threshold) -> Self {
        match threshold {
            Threshold::Static => Self::StaticThreshold,
            Threshold::Dynamic => Self::DynamicThreshold,
        }
    }
}

/// Both thresholds, exactly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    pub(super) fixed: Option<Band>,
    pub(super) dynamic: Option<Band>,
}

impl Thresholds {
    #[inline]
    pub(crate) fn allow(self, price: Price) -> bool {
        self.fixed.is_none_or(|band| band.contains(price))
            && self.dynamic.is_none_or(|band| band.contains(price))
    }

    /// The threshold that a price passes, and where that lies. Of two, the one that it met first.
    pub(crate) fn breach(self, price: Price) -> Option<(Threshold, Price)> {
        let passed = [(Threshold::Dynamic, self.dynamic), (Threshold::Static, self.fixed)];
        let edges = passed
            .into_iter()
            .filter_map(|(which, band)| Some((which, price.clamp(band?.low, band?.high))));
        edges
            .filter(|&(_, edge)| edge != price)
            .max_by_key(|(_, edge)| edge.units().abs_diff(price.units()))
    }
}
