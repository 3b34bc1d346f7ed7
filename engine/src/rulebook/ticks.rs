//! Tick tables by liquidity band.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::{Price, TickTable};

/// The `[ticks]` table of a rulebook: a tick size for each price range and liquidity band.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TickBands {
    bands: Vec<Band>,
    ranges: Vec<PriceRange>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Band {
    name: String,
    /// The least average number of trades a day.
    daily_trades: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PriceRange {
    from: Decimal,
    sizes: Vec<Decimal>,
}

impl TickBands {
    /// The bands' names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bands.iter().map(|band| band.name.as_str())
    }

    /// The band of an instrument with this average number of trades a day.
    pub fn band_for(&self, daily_trades: Decimal) -> Option<&str> {
        let reached = self.bands.iter().filter(|band| daily_trades >= band.daily_trades.into());
        reached.max_by_key(|band| band.daily_trades).map(|band| band.name.as_str())
    }

    /// The tick table of the band with this name, in either case.
    pub fn table(&self, band: &str, decimals: u8) -> Option<TickTable> {
        let column = self.names().position(|name| name.eq_ignore_ascii_case(band))?;
        self.column(column, decimals).ok()
    }

    pub(super) fn validate(&self, decimals: u8) -> Result<(), RulebookError> {
        (0..self.bands.len()).try_for_each(|column| self.column(column, decimals).map(drop))
    }

    fn column(&self, column: usize, decimals: u8) -> Result<TickTable, RulebookError> {
        let fault = |problem: String| RulebookError::new("ticks.ranges", problem);
        let price = |value: Decimal| {
            Price::from_decimal(value, decimals).map_err(|error| fault(format!("{value}: {error}")))
        };
        let rows = self.ranges.iter().map(|range| {
            if range.sizes.len() != self.bands.len() {
                return Err(fault(format!("the range from {} needs a size per band", range.from)));
            }
            Ok((price(range.from)?, price(range.sizes[column])?))
        });
        TickTable::new(rows.collect::<Result<Vec<_>, _>>()?)
            .map_err(|error| fault(format!("band {}: {error}", self.bands[column].name)))
    }
}
