//! Prices, quantities and instants, all of them integers.

use std::fmt;
use std::iter::Sum;
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

/// A price, as a whole number of the rulebook's smallest unit: 10.25 is 102500 at four decimals.
///
/// It is stored with its sign bit flipped. That keeps the ordering and frees the value zero, so an
/// `Option<Price>`, where `None` means "at market", is no larger than a price.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "i64", into = "i64")]
pub struct Price(NonZeroU64);

/// Why a decimal number is not a price.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PriceError {
    /// It has more decimals than the rulebook's prices.
    #[error("prices have at most {0} decimals")]
    TooPrecise(u8),
    /// It is beyond [`Price::MAX`].
    #[error("the number is too large for a price")]
    TooLarge,
}

impl Price {
    /// The highest price that the engine accepts.
    pub const MAX: Self = Self::new(1_000_000_000_000_000);

    const SIGN: u64 = 1 << 63;

    /// A price of so many units. `i64::MIN` is raised by one.
    #[inline]
    pub const fn new(units: i64) -> Self {
        match NonZeroU64::new(units.cast_unsigned() ^ Self::SIGN) {
            Some(flipped) => Self(flipped),
            None => Self(NonZeroU64::MIN),
        }
    }

    /// The number of units.
    #[inline]
    pub const fn units(self) -> i64 {
        (self.0.get() ^ Self::SIGN).cast_signed()
    }

    /// Converts a decimal number exactly, never rounding it.
    pub fn from_decimal(value: Decimal, decimals: u8) -> Result<Self, PriceError> {
        if value.normalize().scale() > u32::from(decimals) {
            return Err(PriceError::TooPrecise(decimals));
        }
        let units = 10_i64
            .checked_pow(decimals.into())
            .and_then(|scale| value.checked_mul(scale.into())?.to_i64())
            .filter(|units| units.unsigned_abs() <= Self::MAX.units().unsigned_abs());
        units.map(Self::new).ok_or(PriceError::TooLarge)
    }

    /// The price as a decimal number, without trailing zeros.
    pub fn to_decimal(self, decimals: u8) -> Decimal {
        Decimal::new(self.units(), u32::from(decimals).min(Decimal::MAX_SCALE)).normalize()
    }

    /// Whether an instrument could be worth this much under any rulebook.
    #[inline]
    pub(crate) fn is_in_range(self) -> bool {
        self.units().abs() <= Self::MAX.units()
    }

    /// What `quantity` is worth at this price, in the same units.
    #[inline]
    pub fn times(self, quantity: Quantity) -> i128 {
        i128::from(self.units()) * i128::from(quantity.0)
    }
}

impl From<i64> for Price {
    fn from(units: i64) -> Self {
        Self::new(units)
    }
}

impl From<Price> for i64 {
    fn from(price: Price) -> Self {
        price.units()
    }
}

impl fmt::Debug for Price {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Price({})", self.units())
    }
}

/// A number of shares or certificates.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Quantity(pub u64);

impl Quantity {
    /// Nothing.
    pub const ZERO: Self = Self(0);

    /// Whether this is nothing.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }
}

impl Add for Quantity {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Quantity {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Quantity {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Quantity {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Quantity {
    fn sum<I: Iterator<Item = Self>>(quantities: I) -> Self {
        quantities.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An instant, in nanoseconds since 1970 UTC.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Timestamp(pub u64);

impl Timestamp {
    /// Later than anything that is ever due.
    pub const NEVER: Self = Self(u64::MAX);

    pub(crate) const SECOND_NS: u64 = 1_000_000_000;
    const DAY_NS: u64 = 86_400 * Self::SECOND_NS;

    /// Its date in UTC.
    #[inline]
    pub fn date(self) -> Date {
        Date((self.0 / Self::DAY_NS) as u16)
    }

    pub(crate) fn plus_seconds(self, seconds: u32) -> Self {
        Self(self.0.saturating_add(u64::from(seconds) * Self::SECOND_NS))
    }
}

/// A calendar date, in days since 1970, which fit until the year 2149.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Date(pub u16);

impl Date {
    /// The instant at which this date begins in UTC.
    pub fn midnight(self) -> Timestamp {
        Timestamp(u64::from(self.0) * Timestamp::DAY_NS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prices_keep_their_value_and_order() {
        let units = [i64::MIN + 1, -1, 0, 1, i64::MAX];
        assert_eq!(units.map(|units| Price::new(units).units()), units);
        assert!(units.map(Price::new).is_sorted());
        assert_eq!(size_of::<Option<Price>>(), 8);
    }

    #[test]
    fn decimals_convert_exactly_or_not_at_all() {
        for (text, expected) in [
            ("10.25", Ok(102_500)),
            ("10.250000", Ok(102_500)),
            ("-0.0001", Ok(-1)),
            ("0.00001", Err(PriceError::TooPrecise(4))),
            ("100000000001", Err(PriceError::TooLarge)),
            ("79228162514264337593543950335", Err(PriceError::TooLarge)),
        ] {
            assert_eq!(Price::from_decimal(text.parse().unwrap(), 4), expected.map(Price::new));
        }
        assert_eq!(Price::new(102_500).to_decimal(4).to_string(), "10.25");
    }
}
