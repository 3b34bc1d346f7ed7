//! What the venue trades.

use serde::{Deserialize, Serialize};

use crate::{Code, GroupCode, InstrumentId, Price, Quantity, TickTable};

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
        }
    }
}
