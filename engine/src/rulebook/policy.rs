//! What matching reads of a rulebook, worked out once.

use super::{MarketRemainder, PriorityOnChange, Rulebook, SmallIceberg};
use crate::{OrderType, Quantity, Validity};

/// [`OrderRules`](super::OrderRules) in the form that is quickest to check. The default takes no order at all.
#[derive(Debug, Default)]
pub(crate) struct OrderPolicy {
    types: u32,
    validities: u32,
    unpriced_validities: u32,
    /// Whether every order needs more checks than most rulebooks make.
    pub(crate) vets_all: bool,
    pub(crate) market_remainder: MarketRemainder,
    pub(crate) parking: bool,
    pub(crate) priority_on_change: PriorityOnChange,
    pub(crate) stops_keep_priority: bool,
    pub(crate) immediate_stops: bool,
    pub(crate) max_quantity: Quantity,
    /// What price times quantity comes to for one of the currency, which the values here are counted in.
    pub(crate) scale: i128,
    pub(crate) max_value: i128,
    pub(crate) iceberg_min_value: i128,
    pub(crate) max_open_per_firm: u64,
    pub(crate) max_open: u64,
    pub(crate) min_quantity: bool,
    pub(crate) crosses: bool,
    pub(crate) declarations: bool,
    pub(crate) small_iceberg: SmallIceberg,
    pub(crate) max_days: u16,
}

impl OrderPolicy {
    pub(crate) fn of(rulebook: &Rulebook) -> Self {
        let rules = &rulebook.orders;
        let scale =
            10_i128.pow(rulebook.price_decimals.into()) * i128::from(rulebook.prices.quantity);
        let set =
            |validities: &[Validity]| validities.iter().fold(0, |set, &it| set | 1 << it as u32);
        Self {
            types: rules.types.iter().fold(0, |set, &member| set | 1 << member as u32),
            validities: set(&rules.validities),
            unpriced_validities: set(rules
                .unpriced_validities
                .as_ref()
                .unwrap_or(&rules.validities)),
            vets_all: rulebook.cover.is_some() || rulebook.ranges.is_some(),
            market_remainder: rules.market_remainder,
            parking: rules.parking,
            priority_on_change: rules.priority_on_change,
            stops_keep_priority: rules.stops_keep_priority,
            immediate_stops: rules.immediate_stops,
            max_quantity: rules.max_quantity,
            scale,
            max_value: i128::from(rules.max_value) * scale,
            iceberg_min_value: i128::from(rules.iceberg_min_value) * scale,
            max_open_per_firm: rules.max_open_per_firm.into(),
            max_open: rules.max_open.into(),
            min_quantity: rules.min_quantity,
            crosses: rules.crosses,
            declarations: rules.declarations,
            small_iceberg: rules.small_iceberg,
            max_days: rules.max_days,
        }
    }

    #[inline]
    pub(crate) fn offers_type(&self, order_type: OrderType) -> bool {
        self.types & 1 << order_type as u32 != 0
    }

    pub(crate) fn offers_unpriced(&self, validity: Validity) -> bool {
        self.unpriced_validities & 1 << validity as u32 != 0
    }

    #[inline]
    pub(crate) fn offers_validity(&self, validity: Validity) -> bool {
        self.validities & 1 << validity as u32 != 0
    }
}
