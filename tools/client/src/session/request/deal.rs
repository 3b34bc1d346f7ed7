//! A trade that was agreed away from the book.

use recinto_codec::field::Text;
use recinto_codec::order_entry::{DeclarationNotice, Side};

/// One side's terms of a pre-agreed trade. The other firm confirms it by declaring the opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deal {
    /// The `symbolIndex`.
    pub instrument: u32,
    /// Buying or selling.
    pub side: Side,
    /// How much.
    pub quantity: u64,
    /// At what price.
    pub price: i64,
    /// The other firm.
    pub counterparty: Text<8>,
    /// Whether it is paid for through the venue.
    pub cleared: bool,
}

impl Deal {
    /// A deal that is paid for through the venue.
    pub fn new(instrument: u32, side: Side, quantity: u64, price: i64, counterparty: &str) -> Self {
        Self { instrument, side, quantity, price, counterparty: counterparty.into(), cleared: true }
    }

    /// The same deal, paid for between the parties.
    #[must_use]
    pub fn uncleared(self) -> Self {
        Self { cleared: false, ..self }
    }

    /// The deal that confirms one which another firm has declared.
    pub fn confirming(waiting: &DeclarationNotice) -> Self {
        Self {
            instrument: waiting.symbol_index.raw(),
            side: if waiting.side == Side::BUY { Side::SELL } else { Side::BUY },
            quantity: waiting.quantity.raw(),
            price: waiting.price.raw(),
            counterparty: waiting.entering_counterparty,
            cleared: waiting.settlement_flag.raw() != 0,
        }
    }
}
