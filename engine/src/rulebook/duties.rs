//! What members owe the market, and how trades settle. Matching reads none of it: it is in the
//! rulebook so that the journal says which terms applied on each day.

use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::{ClearingHouse, Percent};

/// The `[quoting]` table of a rulebook: the obligations of a [`MarketMaker`](crate::MarketMaker)
/// that has none of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct QuotingRules {
    /// The largest gap between bid and offer, as a share of their midpoint.
    pub max_spread: Percent,
    /// The least value of each side, in whole units of the currency.
    pub min_value: u32,
    /// How far the smaller side's quantity may fall short of the larger's.
    pub max_size_gap: Percent,
    /// The share of continuous trading that must be quoted.
    pub presence: Percent,
    /// How long stress lasts once trading resumes after a reservation or a pause.
    pub stress_s: u32,
    /// Stress multiplies the largest spread by this.
    pub stress_spread_factor: u8,
    /// Stress divides the least size by this.
    pub stress_size_divisor: u8,
}

impl Default for QuotingRules {
    fn default() -> Self {
        Self {
            max_spread: Percent::OFF,
            min_value: 0,
            max_size_gap: Percent::HALF,
            presence: Percent::HALF,
            stress_s: 900,
            stress_spread_factor: 2,
            stress_size_divisor: 2,
        }
    }
}

impl QuotingRules {
    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        RulebookError::unless_within("quoting.stress_s", self.stress_s.into(), 0, 86_400)?;
        [
            ("quoting.stress_spread_factor", self.stress_spread_factor),
            ("quoting.stress_size_divisor", self.stress_size_divisor),
        ]
        .into_iter()
        .try_for_each(|(name, value)| RulebookError::unless_within(name, value.into(), 1, 100))
    }
}

/// The `[order_to_trade]` table of a rulebook: the highest ratios of unexecuted orders to
/// transactions, for one firm in one instrument and day. The default has no limits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RatioRules {
    /// Of their numbers.
    pub max_by_count: Option<u64>,
    /// Of their quantities.
    pub max_by_volume: Option<u64>,
}

/// The `[settlement]` table of a rulebook. The default is two TARGET days, and no clearing house.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SettlementRules {
    /// The market's clearing house, then those that members may prefer.
    pub clearing_houses: Vec<ClearingHouse>,
    /// How many settlement days follow a trade, unless its instrument says otherwise.
    pub days: u8,
    /// The days from Monday to Friday on which nothing settles, written as the timetable's are.
    pub holidays: Vec<String>,
}

impl Default for SettlementRules {
    fn default() -> Self {
        let target = ["01-01", "good_friday", "easter_monday", "05-01", "12-25", "12-26"];
        Self { clearing_houses: Vec::new(), days: 2, holidays: target.map(str::to_owned).into() }
    }
}

impl SettlementRules {
    /// The most [`days`](Self::days).
    pub const MAX_DAYS: u8 = 30;

    /// The house that clears a trade between members with these preferences.
    pub fn clearing_house(
        &self,
        [buyer, seller]: [Option<ClearingHouse>; 2],
    ) -> Option<ClearingHouse> {
        let agreed = buyer.filter(|house| buyer == seller && self.clearing_houses.contains(house));
        agreed.or(self.clearing_houses.first().copied())
    }

    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        RulebookError::unless_within("settlement.days", self.days.into(), 0, Self::MAX_DAYS.into())
    }
}
