//! How far prices may move, and what mending an error costs.

use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::Percent;

/// The `[controls]` table of a rulebook. The default has no controls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ControlRules {
    /// How far an order's limit may be from the static reference.
    pub entry_collar: Percent,
    /// How far a trade may be from the static reference.
    pub static_threshold: Percent,
    /// How far a trade may be from the last one.
    pub dynamic_threshold: Percent,
    /// What a breach in continuous trading starts.
    pub reaction: Reaction,
    /// The least length of a reservation.
    pub reservation_s: u32,
    /// The length of a pause.
    pub pause_s: u32,
    /// The least length of the closing auction's one extension.
    pub closing_extension_s: u32,
    /// The longest that the operator's circuit breaker may last.
    pub longest_break_s: u32,
}

impl Default for ControlRules {
    fn default() -> Self {
        Self {
            entry_collar: Percent::OFF,
            static_threshold: Percent::OFF,
            dynamic_threshold: Percent::OFF,
            reaction: Reaction::Reservation,
            reservation_s: 180,
            pause_s: 120,
            closing_extension_s: 120,
            longest_break_s: 300,
        }
    }
}

impl ControlRules {
    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        [
            ("controls.reservation_s", self.reservation_s),
            ("controls.pause_s", self.pause_s),
            ("controls.closing_extension_s", self.closing_extension_s),
            ("controls.longest_break_s", self.longest_break_s),
        ]
        .into_iter()
        .try_for_each(|(name, value)| RulebookError::unless_within(name, value.into(), 1, 86_400))
    }
}

/// What a breach of a threshold starts in continuous trading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reaction {
    /// The order rests, and a call begins.
    Reservation,
    /// The order is cancelled, and trading resumes after a set time with no auction.
    Pause,
}

/// The `[errors]` table of a rulebook: the fee for mending an error, in whole units of the currency.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ErrorRules {
    /// For each counterparty.
    pub per_counterparty: u32,
    /// For each trade beyond the free ones.
    pub per_trade: u32,
    /// How many trades cost nothing.
    pub free_trades: u32,
    /// The smallest fee.
    pub least: u32,
    /// The largest fee, or 0 for no limit.
    pub most: u32,
}

impl ErrorRules {
    pub(crate) fn fee(&self, counterparties: usize, trades: usize) -> u64 {
        let charged = (trades as u64).saturating_sub(self.free_trades.into());
        let fee = counterparties as u64 * u64::from(self.per_counterparty)
            + charged * u64::from(self.per_trade);
        let fee = fee.max(self.least.into());
        if self.most == 0 { fee } else { fee.min(self.most.into()) }
    }
}

#[test]
fn a_fee_with_no_largest_is_not_capped() {
    assert_eq!(ErrorRules { per_trade: 5, ..ErrorRules::default() }.fee(1, 3), 15);
}
