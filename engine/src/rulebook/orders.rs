//! Which orders a market takes.

use serde::{Deserialize, Serialize};

use super::{Rulebook, RulebookError};
use crate::{OrderType, Quantity, Validity};

/// The `[orders]` table of a rulebook.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderRules {
    /// The types on offer.
    pub types: Vec<OrderType>,
    /// The validities on offer.
    pub validities: Vec<Validity>,
    /// Which changes keep an order's place in the queue.
    pub priority_on_change: PriorityOnChange,
    /// The largest quantity of one order.
    pub max_quantity: Quantity,
    /// The largest value of one order, in whole units of the currency.
    pub max_value: u64,
    /// How many orders one firm may have open.
    pub max_open_per_firm: u32,
    /// How many orders the venue may have open.
    pub max_open: u32,
}

/// Which changes keep an order's place in the queue.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PriorityOnChange {
    /// Those that leave the price alone and do not raise the quantity.
    #[default]
    KeepOnDecrease,
    /// None.
    Lose,
}

impl OrderRules {
    // Together these keep the sum of every open quantity within 63 bits.
    const MOST_QUANTITY: u64 = 100_000_000_000;
    const MOST_OPEN: u64 = 32_000_000;

    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        [
            ("orders.max_quantity", self.max_quantity.0, Self::MOST_QUANTITY),
            ("orders.max_value", self.max_value, i64::MAX.unsigned_abs()),
            ("orders.max_open_per_firm", self.max_open_per_firm.into(), Self::MOST_OPEN),
            ("orders.max_open", self.max_open.into(), Self::MOST_OPEN),
        ]
        .into_iter()
        .try_for_each(|(name, value, most)| RulebookError::unless_within(name, value, 1, most))
    }
}

/// [`OrderRules`] in the form that is quickest to check. The default takes no order at all.
#[derive(Debug, Default)]
pub(crate) struct OrderPolicy {
    types: u32,
    validities: u32,
    pub(crate) priority_on_change: PriorityOnChange,
    pub(crate) max_quantity: Quantity,
    /// In price units.
    pub(crate) max_value: i128,
    pub(crate) max_open_per_firm: u32,
    pub(crate) max_open: u32,
}

impl OrderPolicy {
    pub(crate) fn of(rulebook: &Rulebook) -> Self {
        let rules = &rulebook.orders;
        Self {
            types: rules.types.iter().fold(0, |set, &member| set | 1 << member as u32),
            validities: rules.validities.iter().fold(0, |set, &member| set | 1 << member as u32),
            priority_on_change: rules.priority_on_change,
            max_quantity: rules.max_quantity,
            max_value: i128::from(rules.max_value) * 10_i128.pow(rulebook.price_decimals.into()),
            max_open_per_firm: rules.max_open_per_firm,
            max_open: rules.max_open,
        }
    }

    #[inline]
    pub(crate) fn offers_type(&self, order_type: OrderType) -> bool {
        self.types & 1 << order_type as u32 != 0
    }

    #[inline]
    pub(crate) fn offers_validity(&self, validity: Validity) -> bool {
        self.validities & 1 << validity as u32 != 0
    }
}
