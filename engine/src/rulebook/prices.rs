//! What a price means, how auctions and the close find one, and the ranges that it must keep to.

use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::{Band, Margin, Price};

/// The `[prices]` table of a rulebook.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PriceRules {
    /// The quantity that a price is for: 1,000 where kWh are priced by the MWh.
    pub quantity: u32,
    /// Whether a price may be zero or less.
    pub negative: bool,
    /// How an auction chooses among the prices with the greatest volume.
    pub auction: AuctionPrice,
    /// Which price closes the day, and is the next one's reference.
    pub closing: ClosingPrice,
}

impl Default for PriceRules {
    fn default() -> Self {
        let (negative, auction, closing) = Default::default();
        Self { quantity: 1, negative, auction, closing }
    }
}

impl PriceRules {
    /// Every price that an instrument could have.
    pub fn allowed(&self) -> Band {
        let low = Price::new(if self.negative { -Price::MAX.units() } else { 1 });
        Band { low, high: Price::MAX }
    }

    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        RulebookError::unless_within("prices.quantity", self.quantity.into(), 1, 1_000_000)
    }
}

/// How an auction chooses among the prices with the greatest volume.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AuctionPrice {
    /// Of those that leave no better limit unfilled, the nearest to the last price.
    #[default]
    NearestLast,
    /// Of those with the smallest imbalance, the middle one if there is no surplus, and otherwise
    /// the nearest to where the surplus changes side. A tie is drawn at random.
    SmallestImbalance,
}

/// Which price closes the day.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ClosingPrice {
    /// The closing auction's, else the average of the end of continuous trading, else the last.
    #[default]
    Auction,
    /// The last trade's, or a reference that the operator has set since.
    Last,
    /// The day's average, weighted by volume.
    Average,
}

/// The `[ranges]` table of a rulebook. With it, each stage of continuous trading after another has
/// the last price as its reference, and orders must keep within two ranges around that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RangeRules {
    /// A buy further below the reference, or a sell further above it, must be confirmed.
    pub reasonable: Margin,
    /// No order may be further from it.
    pub trading: Margin,
    /// How long a warning can be confirmed.
    pub confirm_s: u32,
}
