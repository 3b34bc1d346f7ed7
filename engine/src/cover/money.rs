//! Cash, and what certificates cost.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use crate::{Price, Quantity, Rulebook};

const CENTS: u64 = 100;
/// A rate of 100%, in basis points.
pub(crate) const WHOLE: u64 = 10_000;

/// An amount of the rulebook's currency, in hundredths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Money(pub i64);

impl Money {
    /// Nothing.
    pub const ZERO: Self = Self(0);
    /// The most that one deposit, top-up or refund may be: a hundred thousand million.
    pub const MAX: Self = Self(10_000_000_000_000);
    /// More than all accounts may hold together, and still safe to add to.
    pub(crate) const BEYOND: Self = Self(1_000_000_000_000_000_000);

    /// An amount from zero to [`Self::MAX`] that is a whole number of hundredths.
    pub fn from_decimal(value: Decimal) -> Option<Self> {
        let cents = value.checked_mul(CENTS.into()).filter(Decimal::is_integer)?.to_i64()?;
        Some(Self(cents)).filter(|amount| amount.is_in_range())
    }

    /// The amount with its two decimals.
    pub fn to_decimal(self) -> Decimal {
        Decimal::new(self.0, CENTS.ilog10())
    }

    pub(crate) fn is_in_range(self) -> bool {
        (Self::ZERO..=Self::MAX).contains(&self)
    }

    #[inline]
    fn capped(cents: u128) -> Self {
        Self(cents.min(Self::BEYOND.0 as u128) as i64)
    }

    /// The VAT on this much, at so many basis points, with halves up.
    #[inline]
    #[must_use]
    pub fn vat(self, rate: u16) -> Self {
        let (whole, fraction) = share(self.0.cast_unsigned(), rate);
        Self((whole + u64::from(2 * fraction >= WHOLE)).cast_signed())
    }
}

/// So many basis points of an amount: the whole cents, and the rest in ten-thousandths of one.
#[inline]
fn share(cents: u64, rate: u16) -> (u64, u64) {
    let (high, low) = (cents / WHOLE * u64::from(rate), cents % WHOLE * u64::from(rate));
    (high + low / WHOLE, low % WHOLE)
}

/// The most that fills, each rounded half up, can come to when a certificate costs `whole` cents and
/// `fraction / cent` of another.
///
/// If `k` is the smallest fill that rounds up, the dearest fills are all of `k`, and each adds a cent.
/// A fill that adds `m` cents is never smaller than `m * k`. For `k` of one that is plain. Otherwise
/// `k - 1` fractions are less than a half, so it exceeds `(2m - 1)(k - 1)`, which is at least
/// `m * k - 1`.
#[inline]
fn dearest_split((whole, fraction): (u64, u64), cent: u64, quantity: Quantity) -> u128 {
    let rounding = if fraction == 0 { 0 } else { quantity.0 / cent.div_ceil(2 * fraction) };
    u128::from(whole) * u128::from(quantity.0) + u128::from(rounding)
}

impl Add for Money {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Money {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Money {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl AddAssign for Money {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Money {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_decimal().fmt(f)
    }
}

/// The cents that one certificate costs for each unit of its price, as a fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tariff {
    multiplier: u64,
    divisor: u64,
}

impl Default for Tariff {
    fn default() -> Self {
        Self { multiplier: 1, divisor: 1 }
    }
}

impl Tariff {
    pub(crate) fn of(rulebook: &Rulebook) -> Self {
        let units =
            10_u64.pow(rulebook.price_decimals.into()) * u64::from(rulebook.prices.quantity);
        let common = [CENTS, 10].into_iter().find(|&it| units.is_multiple_of(it)).unwrap_or(1);
        Self { multiplier: CENTS / common, divisor: units / common }
    }

    /// What a trade is worth, with halves away from zero.
    #[inline]
    pub(crate) fn value(self, price: Price, quantity: Quantity) -> Money {
        let exact = u128::from(self.unit(price)) * u128::from(quantity.0);
        let value = Money::capped(match u128::from(self.divisor) {
            1 => exact,
            divisor => (exact + divisor / 2) / divisor,
        });
        if price.units() < 0 { -value } else { value }
    }

    /// The most that `quantity` can cost at this limit and rate of VAT, however it is split into fills.
    ///
    /// What any fill costs is no more than what it takes off this amount. VAT is allowed for on each
    /// certificate's price rounded up to a cent, which no fill's value can average more than.
    #[inline]
    pub(crate) fn commitment(self, limit: Price, quantity: Quantity, rate: u16) -> Money {
        let unit = self.unit(limit);
        let (value, ceiling) = match self.divisor {
            1 => (u128::from(unit) * u128::from(quantity.0), unit),
            divisor => {
                let each = (unit / divisor, unit % divisor);
                (dearest_split(each, divisor, quantity), unit.div_ceil(divisor))
            }
        };
        Money::capped(value + dearest_split(share(ceiling, rate), WHOLE, quantity))
    }

    #[inline]
    fn unit(self, price: Price) -> u64 {
        price.units().unsigned_abs().min(Price::MAX.units().unsigned_abs()) * self.multiplier
    }
}

impl Rulebook {
    /// What so much is worth at a price, before VAT, to the hundredth with halves up.
    pub fn value(&self, price: Price, quantity: Quantity) -> Money {
        Tariff::of(self).value(price, quantity)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cost(tariff: Tariff, price: i64, quantity: u64, rate: u16) -> Money {
        let value = tariff.value(Price::new(price), Quantity(quantity));
        value + value.vat(rate)
    }

    #[test]
    fn no_fill_costs_more_than_it_takes_off_the_commitment() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let (multiplier, divisor) = [(1, 1), (10, 1), (1, 100), (1, 1000)][random.usize(..4)];
            let (tariff, rate) = (Tariff { multiplier, divisor }, random.u16(..=2_500));
            let (limit, quantity) = (random.i64(1..40_000), random.u64(1..60));
            let (price, filled) = (limit - random.i64(0..=1), random.u64(1..=quantity));
            let held = |quantity| tariff.commitment(Price::new(limit), Quantity(quantity), rate);
            assert!(cost(tariff, price, filled, rate) <= held(quantity) - held(quantity - filled));
        }
    }

    #[test]
    fn some_split_costs_the_whole_commitment_unless_both_value_and_vat_are_rounded() {
        let per = |divisor| Tariff { multiplier: 1, divisor };
        for (tariff, rate) in [(per(1_000), 0), (per(7), 0), (per(1), 2_200), (per(1), 1_037)] {
            for limit in 1..=1_100 {
                let mut dearest = vec![Money::ZERO];
                for quantity in 1..=30 {
                    let ending = |fill| {
                        dearest[(quantity - fill) as usize] + cost(tariff, limit, fill, rate)
                    };
                    let most = (1..=quantity).map(ending).max().unwrap();
                    let held = tariff.commitment(Price::new(limit), Quantity(quantity), rate);
                    assert_eq!(held, most, "{quantity} at {limit}, {tariff:?}, VAT of {rate}");
                    dearest.push(most);
                }
            }
        }
    }

    #[test]
    fn a_commitment_adds_only_what_rounding_can() {
        let (euro, per_mwh) = (Tariff::default(), Tariff { multiplier: 1, divisor: 1000 });
        for (tariff, price, quantity, rate, cents) in [
            (euro, 10_000, 10, 2_200, 122_000),
            // Ten fills of one would each pay 0.25 and 0.06.
            (euro, 25, 10, 2_200, 310),
            (per_mwh, 30_000, 1_000, 0, 30_000),
            // A hundred fills of ten would each pay 2.51.
            (per_mwh, 25_055, 1_000, 0, 25_100),
            // 333 fills of three would each pay 0.31, and the last one 0.10.
            (per_mwh, 10_200, 1_000, 0, 10_333),
            (per_mwh, 300, 1, 0, 0),
        ] {
            assert_eq!(
                tariff.commitment(Price::new(price), Quantity(quantity), rate),
                Money(cents)
            );
        }
    }
}
