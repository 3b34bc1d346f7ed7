//! Changes to books, prices and phases.

use super::{
    ActionType, BookState, ChangeType, ImbalanceSide, InstrumentState, Mechanism,
    OrderEntryQualifier, OrderType, PhaseQualifier, PriceQualifier, PriceType, ScheduledEvent,
    Side, StatusReason, TradingPeriod, TradingSide, UpdateType,
};
use crate::field::{I8, I64, U8, U16, U32, U64};

messages! {
    /// Best prices, price levels, trades and collars.
    1001 MarketUpdate {
        md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism, event_time: U64,
    } [Update]

    /// Single orders.
    1002 OrderUpdate {
        md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism, event_time: U64,
    } [OrderChange]

    /// Indicative, auction, closing and reference prices.
    1003 PriceUpdate {
        md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism, event_time: U64,
    } [PriceEntry]

    /// The phases of instruments.
    1005 MarketStatusChange { md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism } [MarketState]
}

blocks! {
    /// One entry of a [`MarketUpdate`].
    Update {
        update_type: UpdateType, symbol_index: U32, number_of_orders: U16, price: I64,
        quantity: U64,
    }

    /// One entry of an [`OrderUpdate`].
    OrderChange {
        symbol_index: U32, action_type: ActionType, order_priority: U64, previous_priority: U64,
        order_type: OrderType, order_px: I64, order_side: Side, order_quantity: U64, peg_offset: I8,
    }

    /// One entry of a [`PriceUpdate`].
    PriceEntry {
        price_type: PriceType, symbol_index: U32, price: I64, quantity: U64, imbalance_qty: U64,
        imbalance_qty_side: ImbalanceSide, price_qualifier: PriceQualifier,
    }

    /// One entry of a [`MarketStatusChange`].
    MarketState {
        change_type: ChangeType, symbol_index: U32, event_time: U64, book_state: BookState,
        status_reason: StatusReason, phase_qualifier: PhaseQualifier, trading_period: TradingPeriod,
        trading_side: TradingSide, price_limits: U8, quote_spread_multiplier: U8,
        order_entry_qualifier: OrderEntryQualifier, session: U8, scheduled_event: ScheduledEvent,
        scheduled_event_time: U64, instrument_state: InstrumentState,
    }
}
