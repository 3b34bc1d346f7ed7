//! What the venue trades.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::{
    AccessId, Code, FirmId, GroupCode, InstrumentId, Margin, Percent, Price, Quantity, TickTable,
};

/// An instrument's definition.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Instrument {
    /// Its number on the wire.
    pub index: InstrumentId,
    /// Its short name, for people and scripts.
    pub symbol: String,
    /// Its full name.
    pub name: String,
    /// Its ISIN, if it has one.
    pub isin: Option<Code<12>>,
    /// The group that it belongs to.
    pub group: GroupCode,
    /// The price that stands in for the last trade until there is one.
    pub reference_price: Price,
    /// The prices that orders may carry.
    pub ticks: TickTable,
    /// Quantities are multiples of this.
    pub lot: Quantity,
    /// How many settlement days follow its trades, if not the rulebook's.
    #[serde(default)]
    pub settlement_days: Option<u8>,
    /// The margin of its reasonable range, if not the rulebook's.
    #[serde(default)]
    pub reasonable_range: Option<Margin>,
    /// The same for its trading range.
    #[serde(default)]
    pub trading_range: Option<Margin>,
    /// The firms that have undertaken to quote it.
    #[serde(default)]
    pub market_makers: Vec<MarketMaker>,
}

impl Instrument {
    /// An instrument in group `01` with a lot of one.
    pub fn new(
        index: InstrumentId,
        symbol: &str,
        reference_price: Price,
        ticks: TickTable,
    ) -> Self {
        Self {
            index,
            symbol: symbol.to_owned(),
            name: symbol.to_owned(),
            isin: None,
            group: Code::literal(b"01"),
            reference_price,
            ticks,
            lot: Quantity(1),
            settlement_days: None,
            reasonable_range: None,
            trading_range: None,
            market_makers: Vec::new(),
        }
    }
}

/// A firm's undertaking to quote an instrument. A term that it leaves out is the
/// [rulebook's](crate::QuotingRules).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MarketMaker {
    /// The firm.
    pub firm: FirmId,
    /// What it was appointed as.
    pub role: QuotingRole,
    /// Whether stress eases its obligations.
    pub stress_relief: bool,
    /// Its largest spread.
    pub max_spread: Option<Percent>,
    /// The least quantity of each side, in place of the rulebook's least value.
    pub min_quantity: Option<Quantity>,
    /// The share of continuous trading that it must quote.
    pub presence: Option<Percent>,
    /// The accesses whose orders are its quotes; none means all the firm's.
    pub accesses: Vec<AccessId>,
}

impl MarketMaker {
    /// On the rulebook's terms. Only a liquidity provider has relief from stress without asking.
    pub fn new(firm: FirmId, role: QuotingRole) -> Self {
        let (max_spread, min_quantity, presence, accesses) = Default::default();
        let stress_relief = role == QuotingRole::LiquidityProvider;
        Self { firm, role, stress_relief, max_spread, min_quantity, presence, accesses }
    }
}

/// What a firm that must quote was appointed as.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum QuotingRole {
    /// It has a market-making agreement with the venue.
    MarketMaker,
    /// It has asked to support the instrument's liquidity.
    LiquidityProvider,
}
