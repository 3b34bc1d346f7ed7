//! How a trade is described, alike in replies and on the feed.

use recinto_codec::field::Text;
use recinto_codec::order_entry::{ExecutionPhase, Mechanism, TradeQualifier, TradeType};
use recinto_engine::{InstrumentId, Side, Trade, TradeId, TradeKind};

/// A trade's regulatory code: its instrument and its number, in eight hexadecimal digits each.
pub(super) fn code(instrument: InstrumentId, trade: TradeId) -> Text<16> {
    let number = u64::from(instrument.0) << 32 | u64::from(trade.0);
    Text(std::array::from_fn(|at| b"0123456789ABCDEF"[(number >> (60 - 4 * at) & 15) as usize]))
}

pub(super) fn mechanism(trade: &Trade) -> Mechanism {
    if trade.kind.is_off_book() { Mechanism::OFF_BOOK } else { Mechanism::CENTRAL_ORDER_BOOK }
}

pub(super) fn phase(trade: &Trade) -> ExecutionPhase {
    match trade.kind {
        kind if kind.is_auction() => ExecutionPhase::UNCROSSING,
        TradeKind::AtLast => ExecutionPhase::TRADING_AT_LAST,
        _ => ExecutionPhase::CONTINUOUS,
    }
}

pub(super) fn kind(trade: &Trade) -> TradeType {
    match trade.kind {
        TradeKind::Cross => TradeType::GUARANTEED_CROSS_NLIQ,
        kind if kind.is_off_book() => TradeType::OUT_OF_MARKET,
        _ => TradeType::CONVENTIONAL,
    }
}

/// The trade's circumstances, as one side's order had them.
pub(super) fn qualifier(trade: &Trade, side: Side) -> TradeQualifier {
    TradeQualifier::default()
        .with_if(trade.aggressor == Some(side), TradeQualifier::AGGRESSIVE)
        .with_if(trade.aggressor == Some(side.opposite()), TradeQualifier::PASSIVE)
        .with_if(trade.kind.is_auction(), TradeQualifier::UNCROSSING)
        .with_if(trade.first, TradeQualifier::FIRST_TRADE_PRICE)
        .with_if(trade.by_operator, TradeQualifier::BY_MARKET_OPERATIONS)
}
