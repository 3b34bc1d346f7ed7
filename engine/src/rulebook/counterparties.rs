//! Who may not trade with whom.

use serde::{Deserialize, Serialize};

/// The `[counterparties]` table of a rulebook. By default anyone trades with anyone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CounterpartyRules {
    /// What becomes of an order that meets one of its own firm's.
    pub own_orders: OwnOrders,
    /// Whether a firm may list others as unacceptable. If so the books are not public: each member
    /// is shown only the orders that it could trade with, and its own.
    pub may_avoid: bool,
    /// How many other firms such a list must leave.
    pub least_acceptable: u16,
}

impl CounterpartyRules {
    /// Whether any two orders may be kept from trading.
    #[inline]
    pub(crate) fn screens(&self) -> bool {
        self.may_avoid || self.own_orders != OwnOrders::Trade
    }
}

/// What becomes of an order that meets one of its own firm's, unless it asks for something else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OwnOrders {
    /// They trade.
    #[default]
    Trade,
    /// It stops there, and its remainder is cancelled.
    Stop,
    /// The same, but a market order that would is refused whole.
    StopOrRefuse,
}
