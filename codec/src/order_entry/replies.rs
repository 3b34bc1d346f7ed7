//! What the venue tells a member. Each takes the next sequence number of its session.

use super::{
    AccountType, AckPhase, AckQualifiers, AckType, CollarType, ExecutionPhase, KillReason,
    Mechanism, MifidIndicators, OrderCategory, Side, TradeQualifier, TradeType,
};
use crate::field::{I32, I64, Text, U8, U16, U32, U64};

messages! {
    /// An order is accepted or changed.
    3 Ack {
        msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, oeg_in_from_member: U64,
        oeg_out_time_to_me: U64, book_in: U64, book_out_time: U64, oeg_in_from_me: U64,
        oeg_out_to_member: U64, client_order_id: I64, orig_client_order_id: I64, symbol_index: U32,
        emm: Mechanism, order_side: Side, ack_type: AckType, ack_phase: AckPhase, order_id: U64,
        order_priority: U64, order_px: I64, order_qty: U64, ack_qualifiers: AckQualifiers,
        order_tolerable_price: I64,
    } [MifidFields since 200]

    /// An order traded.
    4 Fill {
        msg_seq_num: U32, firm_id: Text<8>, trade_time: U64, book_out_time: U64,
        oeg_in_from_me: U64, oeg_out_to_member: U64, client_order_id: I64, symbol_index: U32,
        emm: Mechanism, order_side: Side, trade_type: TradeType, trade_qualifier: TradeQualifier,
        order_id: U64, last_traded_px: I64, last_shares: U64, leaves_qty: U64, execution_id: U32,
        execution_phase: ExecutionPhase, lis_transaction_id: U32, escb_membership: U8,
        trade_unique_identifier: Text<16>,
    } [Counterpart, StrategyLeg, MifidFields since 200, DerivativeFill since 203]

    /// What remained of an order is gone.
    5 Kill {
        msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, oeg_in_from_member: U64,
        oeg_out_time_to_me: U64, book_in: U64, book_out_time: U64, oeg_in_from_me: U64,
        oeg_out_to_member: U64, client_order_id: I64, orig_client_order_id: I64, order_id: U64,
        symbol_index: U32, emm: Mechanism, kill_reason: KillReason, ack_qualifiers: AckQualifiers,
    } [MifidFields since 200]

    /// A request is refused.
    7 Reject {
        msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, oeg_in_from_member: U64,
        oeg_out_time_to_me: U64, book_in: U64, book_out_time: U64, oeg_in_from_me: U64,
        oeg_out_to_member: U64, client_order_id: I64, order_id: U64, symbol_index: U32,
        emm: Mechanism, rejected_message: U8, error_code: U16, rejected_message_id: U16,
        ack_qualifiers: AckQualifiers,
    } [BreachedCollar, MifidFields since 200]

    /// A mass cancel has begun, if the count is -1, or has ended.
    14 MassCancelAck {
        msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, oeg_in_from_member: U64,
        oeg_out_time_to_me: U64, book_in: U64, book_out_time: U64, oeg_in_from_me: U64,
        oeg_out_to_member: U64, client_order_id: I64, total_affected_orders: I32, symbol_index: U32,
        emm: Mechanism, instrument_group_code: Text<2>, order_side: Side, logical_access_id: U32,
        oe_partition_id: U16, contract_id: U32, maturity: Text<8>, account_type: AccountType,
        option_type: U8, order_category: OrderCategory, ack_qualifiers: AckQualifiers,
        target_execution_within_firm_short_code: I32,
    } [MifidFields since 200]

    /// The instruments that fail over together.
    50 InstrumentSynchronizationList {
        msg_seq_num: U32, oeg_out_to_member: U64, resynchronization_id: U16,
    } [SynchronizedInstrument]
}

blocks! {
    /// Short codes, which the cash markets leave out of replies.
    MifidFields {
        execution_within_firm_short_code: I32, client_identification_short_code: I32,
        mifid_indicators: MifidIndicators,
    }

    /// The other side of a trade.
    Counterpart {
        counterpart_firm_id: Text<8>, other_leg_last_px: I64, package_id: Text<12>,
        underlying_instrument_id: U32,
    }

    /// A leg of a derivative strategy.
    StrategyLeg {
        leg_last_px: I64, leg_last_qty: U64, leg_instrument_id: U32, leg_side: U8,
        execution_id: U32, trade_unique_identifier: Text<16>,
    }

    /// What only a derivative trade has.
    DerivativeFill {
        evaluated_price: I64, message_price_notation: U8, final_symbol_index: U32,
        final_execution_id: U32,
    }

    /// The price control that a request ran into.
    BreachedCollar { collar_rej_type: CollarType, breached_collar_price: I64 }

    /// One instrument of an [`InstrumentSynchronizationList`].
    SynchronizedInstrument { symbol_index: U32, emm: Mechanism }
}
