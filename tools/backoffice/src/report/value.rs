//! What trades are worth.

use std::ops::{AddAssign, Neg};

use recinto_engine::{Money, Price, Quantity, Rulebook};
use serde::{Deserialize, Serialize};

use super::row::Cell;

/// As many as any rulebook's prices can have.
const DECIMALS: u32 = 8;
const CENT_DECIMALS: u32 = 2;

/// An exact amount of the rulebook's currency.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Value(i128);

impl Value {
    /// It is rounded to the cent where the venue moves the cash, or a price is for many units.
    pub(super) fn of(rulebook: &Rulebook, price: Price, quantity: Quantity) -> Self {
        if rulebook.cover.is_some() || rulebook.prices.quantity > 1 {
            rulebook.value(price, quantity).into()
        } else {
            Self::of_units(rulebook, price.times(quantity))
        }
    }

    /// So many of a price's smallest unit.
    pub(super) fn of_units(rulebook: &Rulebook, units: i128) -> Self {
        let missing = DECIMALS.saturating_sub(rulebook.price_decimals.into());
        Self(units.saturating_mul(10_i128.pow(missing)))
    }

    pub(super) fn plus(mut self, other: impl Into<Self>) -> Self {
        self += other.into();
        self
    }
}

impl From<Money> for Value {
    fn from(money: Money) -> Self {
        Self(i128::from(money.0) * 10_i128.pow(DECIMALS - CENT_DECIMALS))
    }
}

impl AddAssign for Value {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }
}

impl Neg for Value {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl From<Value> for Cell {
    fn from(Value(mut units): Value) -> Self {
        let mut decimals = DECIMALS;
        while decimals > CENT_DECIMALS && units % 10 == 0 {
            (units, decimals) = (units / 10, decimals - 1);
        }
        Self::fixed(units, decimals as usize)
    }
}
