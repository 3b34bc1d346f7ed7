//! Which orders a market takes.

use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::{OrderType, Quantity, Validity};

/// The `[orders]` table of a rulebook. The default takes limit orders for the day.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderRules {
    /// The types on offer.
    pub types: Vec<OrderType>,
    /// The validities on offer.
    pub validities: Vec<Validity>,
    /// Those of them that an order with no limit may have, if not all.
    pub unpriced_validities: Option<Vec<Validity>>,
    /// What becomes of the rest of a market order in continuous trading.
    pub market_remainder: MarketRemainder,
    /// Whether orders may be parked outside the book.
    pub parking: bool,
    /// Which changes keep an order's place in the queue.
    pub priority_on_change: PriorityOnChange,
    /// Whether a waiting stop is exempt from that, having no place in the public book to lose.
    pub stops_keep_priority: bool,
    /// Whether a stop may be immediate-or-cancel or fill-or-kill. It then waits as a day order.
    pub immediate_stops: bool,
    /// The largest quantity of one order.
    pub max_quantity: Quantity,
    /// The largest value of one order, in whole units of the currency.
    pub max_value: u64,
    /// How many orders one firm may have open.
    pub max_open_per_firm: u32,
    /// How many orders the venue may have open.
    pub max_open: u32,
    /// Whether an order may carry a minimum quantity.
    pub min_quantity: bool,
    /// Whether members may enter guaranteed crosses.
    pub crosses: bool,
    /// Whether members may declare pre-agreed trades.
    pub declarations: bool,
    /// The least value of an iceberg, in whole units of the currency.
    pub iceberg_min_value: u64,
    /// What becomes of an iceberg below that.
    pub small_iceberg: SmallIceberg,
    /// The longest life of an order, in days.
    pub max_days: u16,
}

impl Default for OrderRules {
    fn default() -> Self {
        Self {
            types: vec![OrderType::Limit],
            validities: vec![Validity::Day],
            unpriced_validities: None,
            market_remainder: MarketRemainder::default(),
            parking: false,
            priority_on_change: PriorityOnChange::default(),
            stops_keep_priority: true,
            immediate_stops: false,
            max_quantity: Quantity(1_000_000_000),
            max_value: 50_000_000,
            max_open_per_firm: 4_000_000,
            max_open: 16_000_000,
            min_quantity: false,
            crosses: false,
            declarations: false,
            iceberg_min_value: 0,
            small_iceberg: SmallIceberg::default(),
            max_days: 365,
        }
    }
}

/// What becomes of the rest of a market order in continuous trading.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MarketRemainder {
    /// It rests with no limit, ahead of every other order.
    #[default]
    Market,
    /// It rests at the price of its last fill. An order that would have none is refused.
    Limit,
}

/// What becomes of an iceberg below the least value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SmallIceberg {
    /// It is refused.
    #[default]
    Refuse,
    /// It becomes a plain limit order.
    Limit,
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
    pub(crate) const MOST_QUANTITY: u64 = 100_000_000_000;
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
