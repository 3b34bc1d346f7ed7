//! Drop copy: what a firm, its clearer or its sponsor is shown. The session's own messages are
//! those of [order entry](crate::order_entry).

use crate::field::{I8, I32, I64, Text, U8, U16, U32, U64};
use crate::order_entry::{
    AccountType, AckPhase, AckQualifiers, AckType, DarkExecutionInstruction, DeclarationStatus,
    DerivativeFill, ExecutionInstruction, ExecutionPhase, FreeText, KillReason, LongClientId,
    Mechanism, MifidIndicators, OpenClose, OperationType, OrderType, ReplaceClearing, Side,
    StrategyLeg, TimeInForce, TradeQualifier, TradeType, TradingCapacity, TradingSession,
    TriggeredTimeInForce,
};

messages! {
    /// An order as it stands after something happened to it.
    16006 DCLongOrder {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, order_event_type: OrderEventType,
        account_type_internal: AccountType, ack_phase: AckPhase, ack_qualifiers: AckQualifiers,
        ack_type: AckType, book_in: U64, book_out_time: U64, client_order_id: I64,
        dark_execution_instruction: DarkExecutionInstruction, emm: Mechanism, event_id: U64,
        execution_instruction: ExecutionInstruction, firm_id: Text<8>,
        indicative_auction_price: I64, indicative_auction_volume: U64, oe_session_id: U64,
        lp_role: U8, mifid_indicators: MifidIndicators, oeg_in_from_member: U64,
        oeg_out_time_to_me: U64, order_id: U64, order_priority: U64, order_px: I64, order_qty: U64,
        order_side: Side, order_type: OrderType, orig_client_order_id: I64, stp_id: U16,
        symbol_index: U32, time_in_force: TimeInForce, displayed_qty: U64,
        cross_order_indicator: U8, counterpart_firm_id: Text<8>, execution_id: U32,
        execution_phase: ExecutionPhase, last_shares: U64, last_traded_px: I64, leaves_qty: U64,
        trade_qualifier: TradeQualifier, trade_time: U64, trade_type: TradeType,
        kill_reason: KillReason, breached_collar_price: I64, collar_rej_type: U8,
        rejected_message: U8, error_code: U16, stop_queue_priority: U64,
        counterparty_reason_type: U8, quote_indicator: U8, lis_transaction_id: U32,
        wholesale_trade_type: U8, escb_membership: U8, trade_unique_identifier: Text<16>,
        order_tolerable_price: I64, order_sweep_reason: U8,
    } [
        FreeText, Conditions, ReplaceClearing, FixedTerms, OriginalCodes, EventCodes,
        Commercial since 106, EventInvestor since 106, OriginalInvestor since 106,
        ClearingAccount since 111, StrategyLeg since 200, DerivativeFill since 203,
        LongClientId since 203, OriginalCodeRole since 205, EventCodeRole since 205,
    ]

    /// A request about an order is refused.
    16010 DCShortOrderReject {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, order_event_type: OrderEventType,
        book_in: U64, book_out_time: U64, client_order_id: I64, emm: Mechanism, event_id: U64,
        firm_id: Text<8>, oeg_in_from_member: U64, oeg_out_time_to_me: U64, order_id: U64,
        symbol_index: U32, breached_collar_price: I64, collar_rej_type: U8, rejected_message: U8,
        error_code: U16, mifid_indicators: MifidIndicators, oe_session_id: U64, order_side: Side,
        time_in_force: TimeInForce,
    } [EventCodes since 205, EventCodeRole since 205]

    /// One side's trade is cancelled.
    16021 DCTradeBustNotification {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, firm_id: Text<8>,
        oe_session_id: U64, order_side: Side, book_out_time: U64, book_in_time: U64,
        symbol_index: U32, emm: Mechanism, execution_id: U32, last_shares: U64, last_traded_px: I64,
        order_id: U64, mifid_indicators: MifidIndicators, clearing_firm_id: Text<8>,
        trading_capacity: TradingCapacity, oeg_in_from_member: U64, execution_phase: ExecutionPhase,
        trade_qualifier: TradeQualifier, counterpart_firm_id: Text<8>, order_type: OrderType,
        time_in_force: TimeInForce, clearing_instruction: U16, technical_origin: U8,
        free_text: Text<18>, account_number: Text<12>, account_type: AccountType, lp_role: U8,
        open_close: OpenClose, original_invest_decis_w_firm_short_code: I32,
        original_non_exec_broker_short_code: I32, event_client_id_short_code: I32,
        event_exec_w_firm_short_code: I32, original_client_id_short_code: I32,
        original_exec_w_firm_short_code: I32, clearing_account: Text<16>, lis_transaction_id: U32,
        parent_exec_id: U32, parent_symbol_index: U32, trade_unique_identifier: Text<16>,
        parent_trade_unique_identifier: Text<16>,
    } [OriginalCodeRole since 205, EventCodeRole since 205]

    /// A declaration is accepted.
    16052 DCDeclarationNew {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, message_sending_time: U64,
        book_in: U64, book_out_time: U64, oeg_in_from_member: U64, oeg_out_time_to_me: U64,
        event_id: U64, declaration_event_type: DeclarationEventType, firm_id: Text<8>,
        oe_session_id: U64, account_type: AccountType, client_order_id: I64, emm: Mechanism,
        declaration_id: U64, declaration_status: DeclarationStatus, price: I64, quantity: U64,
        side: Side, symbol_index: U32, operation_type: OperationType, cross_order_indicator: U8,
        entering_counterparty: Text<8>, trader_id: Text<16>, investor_id: Text<16>,
        free_text: Text<18>, principal_code: Text<8>, clearing_firm_id: Text<8>,
        clearing_account: Text<16>, settlement_period: U8, settlement_flag: U8, guarantee_flag: U8,
        transaction_price_type: U8,
    } []

    /// A declaration is gone.
    16054 DCShortDeclarationCancel {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, message_sending_time: U64,
        book_in: U64, book_out_time: U64, oeg_in_from_member: U64, oeg_out_time_to_me: U64,
        event_id: U64, declaration_event_type: DeclarationEventType, firm_id: Text<8>,
        oe_session_id: U64, client_order_id: I64, emm: Mechanism, declaration_id: U64,
        symbol_index: U32, declaration_kill_reason: DeclarationKillReason,
    } []

    /// A trade, with the sides that the reader may see.
    16058 DCTrade {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, event_id: U64, execution_id: U32,
        quantity: U64, price: I64, trade_time: U64, publication_time: U64, session: U8,
        exec_phase: ExecutionPhase, transparency_indicator: U8, trade_qualifier: TradeQualifier,
        settlement_period: U8, settlement_flag: U8, guarantee_flag: U8,
        counterparty_reason_type: U8, symbol_index: U32, emm: Mechanism, trade_type: TradeType,
    } [MatchedOrder, MatchedDeclaration]

    /// A declaration has traded.
    16059 DCShortDeclarationFill {
        msg_seq_num: U32, produce_time: U64, consume_time: U64, message_sending_time: U64,
        book_in: U64, book_out_time: U64, oeg_in_from_member: U64, oeg_out_time_to_me: U64,
        operation_type: OperationType, declaration_event_type: DeclarationEventType,
        declaration_status: DeclarationStatus, event_id: U64, emm: Mechanism, symbol_index: U32,
        declaration_id: U64, price: I64, quantity: U64, side: Side, cross_order_indicator: U8,
        trade_time: U64, entering_counterparty: Text<8>, session: U8, trade_type: TradeType,
        firm_id: Text<8>, oe_partition_id: U16, logical_access_id: U32, trader_id: Text<16>,
        investor_id: Text<16>, principal_code: Text<8>, clearing_firm_id: Text<8>,
        clearing_account: Text<16>, account_type: AccountType, client_order_id: I64,
        free_text: Text<18>, settlement_period: U8, settlement_flag: U8, guarantee_flag: U8,
    } []
}

blocks! {
    /// The terms that only some orders have.
    Conditions {
        stop_px: I64, peg_offset: I8, undisclosed_price: I64, disclosed_qty: U64,
        order_expiration_time: U32, order_expiration_date: U16, trading_session: TradingSession,
        stop_triggered_time_in_force: TriggeredTimeInForce, undisclosed_iceberg_type: U8,
    }

    /// The terms that a change cannot alter.
    FixedTerms {
        trading_capacity: TradingCapacity, minimum_order_quantity: U64, account_type_cross: U8,
    }

    /// The short codes that an order was entered with.
    OriginalCodes {
        original_client_id_short_code: I32, original_exec_w_firm_short_code: I32,
        original_invest_decis_w_firm_short_code: I32, original_non_exec_broker_short_code: I32,
    }

    /// The short codes of the request behind an event.
    EventCodes { event_client_id_short_code: I32, event_exec_w_firm_short_code: I32 }

    /// What only other markets use.
    Commercial {
        market_phase_flag: U8, margin_trading_flag: U8, access_flag: U8, trader_id: Text<16>,
        sender_location_id: Text<11>, desk_id: Text<11>,
    }

    /// The investor behind an event, on other markets.
    EventInvestor { event_investor_id: Text<16> }

    /// The investor behind an order, on other markets.
    OriginalInvestor { original_investor_id: Text<16> }

    /// A longer name for a clearing account.
    ClearingAccount { clearing_account: Text<16> }

    /// What one of the [`OriginalCodes`] stands for.
    OriginalCodeRole {
        original_short_code_type: U8, short_code_role: U8, short_code_role_qualifier: U8,
    }

    /// What one of the [`EventCodes`] stands for.
    EventCodeRole { event_short_code_type: U8, short_code_role: U8, short_code_role_qualifier: U8 }

    /// One side of a trade on the book.
    MatchedOrder {
        order_id: U64, order_side: Side, order_type: OrderType, time_in_force: TimeInForce,
        order_px: I64, client_id: Text<8>, technical_origin: U8, open_close: OpenClose,
        client_order_id: I64, firm_id: Text<8>, oe_partition_id: U16, logical_access_id: U32,
        book_in: U64, trade_qualifier: TradeQualifier, account_type_internal: AccountType,
        lp_role: U8, clearing_account: Text<16>, free_text: Text<18>, clearing_firm_id: Text<8>,
        trader_id: Text<16>, original_investor_id: Text<16>, cross_order_indicator: U8,
        clearing_instruction: U16,
    }

    /// One side of a trade off the book.
    MatchedDeclaration {
        declaration_id: U64, side: Side, operation_type: OperationType, firm_id: Text<8>,
        oe_partition_id: U16, logical_access_id: U32, book_in: U64, account_type: AccountType,
        client_order_id: I64, free_text: Text<18>, clearing_firm_id: Text<8>,
        clearing_account: Text<16>, principal_code: Text<8>, cross_order_indicator: U8,
        trader_id: Text<16>, investor_id: Text<16>,
    }
}

enumerations! {
    /// What happened to an order.
    OrderEventType(U8, u8) {
        NEW = 1, MODIFY = 2, FILL = 3, CANCEL = 4, REJECT = 5, TRIGGER = 6, REFILL = 7, MTL = 8,
        VFA_VFC = 9, GTC_GTD_RELOAD = 11, OWNERSHIP_REQUEST = 15, PARKED = 24,
    }

    /// What happened to a declaration.
    DeclarationEventType(U8, u8) {
        NEW = 1, CONFIRMED = 2, CANCELED = 3, MATCHED = 4, REFUSED = 6, EXPIRED = 7, ELIMINATED = 8,
    }

    /// Why a declaration is gone.
    DeclarationKillReason(U8, u8) {
        BY_ENTERING_FIRM = 1, REFUSED = 2, EXPIRED = 4, ELIMINATED = 5,
    }
}
