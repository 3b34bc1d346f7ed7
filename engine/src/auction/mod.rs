//! Auctions: the price that a call would clear at, and clearing it.

mod explanation;
mod fixing;
mod price;
mod screened;
mod uncross;

pub use explanation::{AuctionRule, Candidate, Explanation};
pub(crate) use uncross::Allotment;

use serde::{Deserialize, Serialize};

use crate::{Price, Quantity, Side};

/// What an auction does, or would do now.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clearing {
    /// The price.
    pub price: Price,
    /// The quantity that trades.
    pub quantity: Quantity,
    /// The quantity that accepts the price and still does not trade, hidden or not.
    pub imbalance: Quantity,
    /// The side that it is on.
    pub surplus: Option<Side>,
}
