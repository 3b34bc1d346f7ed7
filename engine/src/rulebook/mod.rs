//! A rulebook is data: a TOML file that chooses among the engine's policies.

mod controls;
mod counterparties;
mod cover;
mod duties;
mod orders;
mod policy;
mod prices;
mod ticks;
mod timetable;

use serde::{Deserialize, Serialize};

pub use controls::{ControlRules, ErrorRules, Reaction};
pub use counterparties::{CounterpartyRules, OwnOrders};
pub use cover::{CoverRules, DealRules, InvoiceRules};
pub use duties::{QuotingRules, RatioRules, SettlementRules};
pub use orders::{MarketRemainder, OrderRules, PriorityOnChange, SmallIceberg};
pub(crate) use policy::OrderPolicy;
pub use prices::{AuctionPrice, ClosingPrice, PriceRules, RangeRules};
pub use ticks::TickBands;
pub use timetable::{TimeOfDay, Timetable, TimetableEntry};

use crate::Code;

const BUILT_IN: [(&str, &str); 6] = [
    ("bit-gem", include_str!("../../rulebooks/bit-gem.toml")),
    ("tge-prm", include_str!("../../rulebooks/tge-prm.toml")),
    ("gme-mcic", include_str!("../../rulebooks/gme-mcic.toml")),
    ("gme-mtee", include_str!("../../rulebooks/gme-mtee.toml")),
    ("cimd-cime", include_str!("../../rulebooks/cimd-cime.toml")),
    ("sandbox", include_str!("../../rulebooks/sandbox.toml")),
];

/// The rules of a market.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rulebook {
    /// Its name. The engine never looks at it.
    pub name: String,
    /// What it is, in a line.
    #[serde(default)]
    pub description: String,
    /// The market identifier code that the feed shows.
    pub mic: Code<4>,
    /// The currency of its prices.
    pub currency: Code<3>,
    /// How many decimals a price has.
    pub price_decimals: u8,
    /// Which orders it takes.
    #[serde(default)]
    pub orders: OrderRules,
    /// When it trades.
    #[serde(default)]
    pub timetable: Timetable,
    /// How far prices may move.
    #[serde(default)]
    pub controls: ControlRules,
    /// What a price means, and how auctions and the close find one.
    #[serde(default)]
    pub prices: PriceRules,
    /// The ranges that orders must keep to, if there are any.
    pub ranges: Option<RangeRules>,
    /// Who may not trade with whom.
    #[serde(default)]
    pub counterparties: CounterpartyRules,
    /// What stands behind orders, if anything must.
    pub cover: Option<CoverRules>,
    /// How sales to a public administration are paid, if not as others are.
    pub invoices: Option<InvoiceRules>,
    /// The hours of trades off the book, if they have their own.
    pub deals: Option<DealRules>,
    /// What mending a member's error costs.
    #[serde(default)]
    pub errors: ErrorRules,
    /// What market makers must quote.
    #[serde(default)]
    pub quoting: QuotingRules,
    /// How many orders a firm may send for each that trades.
    #[serde(default)]
    pub order_to_trade: RatioRules,
    /// Where trades clear, and when they settle.
    #[serde(default)]
    pub settlement: SettlementRules,
    /// The tick tables that instruments can name.
    #[serde(default)]
    pub ticks: TickBands,
}

/// A setting that cannot work.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{setting}`: {problem}")]
pub struct RulebookError {
    setting: &'static str,
    problem: String,
}

impl RulebookError {
    fn new(setting: &'static str, problem: impl ToString) -> Self {
        Self { setting, problem: problem.to_string() }
    }

    fn unless(holds: bool, setting: &'static str, problem: &str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::new(setting, problem)) }
    }

    fn unless_within(setting: &'static str, value: u64, least: u64, most: u64) -> Result<(), Self> {
        if (least..=most).contains(&value) {
            return Ok(());
        }
        Err(Self::new(setting, format!("{value} is not between {least} and {most}")))
    }
}

impl Rulebook {
    pub(crate) const MOST_DECIMALS: u8 = 8;

    /// The names of the rulebooks that ship with the engine.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// The TOML text of a rulebook that ships with the engine.
    pub fn built_in_text(name: &str) -> Option<&'static str> {
        BUILT_IN.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
    }

    /// A rulebook that ships with the engine.
    pub fn built_in(name: &str) -> Option<Self> {
        toml::from_str(Self::built_in_text(name)?).ok()
    }

    /// Checks what the types alone cannot.
    pub fn validate(&self) -> Result<(), RulebookError> {
        RulebookError::unless_within(
            "price_decimals",
            self.price_decimals.into(),
            0,
            Self::MOST_DECIMALS.into(),
        )?;
        self.orders.validate()?;
        self.timetable.validate()?;
        self.controls.validate()?;
        self.quoting.validate()?;
        self.settlement.validate()?;
        self.prices.validate()?;
        self.deals.as_ref().map(DealRules::validate).transpose()?;
        let confirm_s = self.ranges.map_or(1, |ranges| ranges.confirm_s);
        RulebookError::unless_within("ranges.confirm_s", confirm_s.into(), 1, 3_600)?;
        let (has_cover, unless) = (self.cover.is_some(), RulebookError::unless);
        unless(
            !has_cover || !self.prices.negative,
            "prices.negative",
            "[cover] needs prices above zero",
        )?;
        unless(has_cover || self.invoices.is_none(), "invoices", "they need a [cover] table")?;
        unless(
            self.orders.declarations || self.deals.is_none(),
            "deals",
            "they need `orders.declarations`",
        )?;
        self.ticks.validate(self.price_decimals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_rulebook_is_valid() {
        for (name, text) in BUILT_IN {
            let rulebook: Rulebook = toml::from_str(text).unwrap();
            assert_eq!(rulebook.name, name);
            assert_eq!(rulebook.validate(), Ok(()));
        }
    }
}
