//! What the venue tells a member. Each takes the next sequence number of its session.

use super::{
    AccountType, AckPhase, AckQualifiers, AckType, CollarType, DeclarationStatus, ExecutionPhase,
    KillReason, MarketCondition, Mechanism, MifidIndicators, OperationType, OrderCategory, Side,
    TradeQualifier, TradeType, TradingCapacity, UserStatus, WaiverIndicator,
};
use crate::field::{I32, I64, Text, U8, U16, U32, U64};
use crate::layout::Unused;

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

    /// A change of ownership has begun, if the count is -1, or has ended.
    17 OwnershipRequestAck {
        msg_seq_num: U32, firm_id: Text<8>, client_order_id: I64, order_id: U64, symbol_index: U32,
        logical_access_id: U32, oe_partition_id: U16, total_affected_orders: I32,
        order_category: OrderCategory,
    } []

    /// A trade is cancelled.
    19 TradeBustNotification {
        msg_seq_num: U32, firm_id: Text<8>, book_in: U64, book_out_time: U64, oeg_in_from_me: U64,
        oeg_out_to_member: U64, symbol_index: U32, emm: Mechanism, execution_id: U32,
        last_traded_px: I64, last_shares: U64, lis_transaction_id: U32, parent_exec_id: U32,
        parent_symbol_index: U32, trade_unique_identifier: Text<16>,
        parent_trade_unique_identifier: Text<16>,
    } []

    /// What a firm, or a part of it, may do has changed.
    39 UserNotification {
        msg_seq_num: U32, firm_id: Text<8>, execution_within_firm_short_code: I32,
        client_identification_shortcode: I32, family_id: Text<8>, symbol_index: U32,
        user_status: UserStatus, logical_access_id: U32, order_size_limit: U64,
        order_amount_limit: U64, exposure_side: U8, market_condition: MarketCondition,
        emm: Mechanism, market_place: Text<3>,
    } [Unused since 111]

    /// A declaration is accepted.
    41 DeclarationEntryAck {
        msg_seq_num: U32, firm_id: Text<8>, declaration_id: U64, client_order_id: I64,
        symbol_index: U32, emm: Mechanism, mic_of_secondary_listing: Text<4>,
        operation_type: OperationType, pre_matching_type: U8, waiver_indicator: WaiverIndicator,
    } [Unused since 112]

    /// Something became of a declaration.
    42 DeclarationNotice {
        msg_seq_num: U32, firm_id: Text<8>, client_order_id: I64, declaration_id: U64,
        declaration_status: DeclarationStatus, operation_type: OperationType, symbol_index: U32,
        emm: Mechanism, entering_counterparty: Text<8>, side: Side, quantity: U64, price: I64,
        pre_matching_type: U8, trade_time: U64, mic_of_secondary_listing: Text<4>,
        centralisation_date: Text<10>, clearing_firm_id: Text<8>, account_type: AccountType,
        account_type_cross: AccountType, trading_capacity: TradingCapacity,
        trading_capacity_cross: TradingCapacity, settlement_flag: U8, settlement_period: U8,
        guarantee_flag: U8, transaction_price_type: U8, principal_code: Text<8>,
        principal_code_cross: Text<8>, start_time_vwap: U32, end_time_vwap: U32,
        gross_trade_amount: I64, account_number: Text<12>, account_number_cross: Text<12>,
        free_text: Text<18>, free_text_cross: Text<18>, waiver_indicator: WaiverIndicator,
        previous_day_indicator: U8, miscellaneous_fee_amount: I64, ccp_id: U8,
        trade_unique_identifier: Text<16>,
    } [Unused since 112, Unused since 112]

    /// A declaration is refused.
    46 DeclarationEntryReject {
        msg_seq_num: U32, firm_id: Text<8>, client_order_id: I64, symbol_index: U32, emm: Mechanism,
        mic_of_secondary_listing: Text<4>, operation_type: OperationType, error_code: U16,
        rejected_message: U8, rejected_message_id: U16,
    } [Unused since 112]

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

    /// The price control that a request ran into. With a null type, the "price" is how much cover
    /// is missing: hundredths of the currency, or certificates.
    BreachedCollar { collar_rej_type: CollarType, breached_collar_price: I64 }

    /// One instrument of an [`InstrumentSynchronizationList`].
    SynchronizedInstrument { symbol_index: U32, emm: Mechanism }
}
