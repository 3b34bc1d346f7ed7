//! What members ask.

use super::{
    AccountType, DarkExecutionInstruction, DeclarationAction, ExecutionInstruction, LpRole,
    Mechanism, MifidIndicators, OpenClose, OperationType, OrderCategory, OrderType, Side,
    TimeInForce, TradingCapacity, TradingSession, TriggeredTimeInForce,
};
use crate::field::{I8, I32, I64, Text, U8, U16, U32, U64};
use crate::layout::Unused;

messages! {
    /// Enters an order.
    1 NewOrder {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32, emm: Mechanism, order_side: Side, order_type: OrderType,
        time_in_force: TimeInForce, order_px: I64, order_qty: U64,
        execution_within_firm_short_code: I32, trading_capacity: TradingCapacity,
        account_type: AccountType, lp_role: LpRole, execution_instruction: ExecutionInstruction,
        dark_execution_instruction: DarkExecutionInstruction, mifid_indicators: MifidIndicators,
        stp_id: U16, non_executing_client_id: U16, ioi_id: I64,
    } [
        FreeText, ShortCodes, OrderOptions, OrderClearing, Unused since 106, Unused since 106,
        LongClientId since 203, ProviderId since 354,
    ]

    /// Changes an order.
    6 CancelReplace {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, order_id: U64, orig_client_order_id: I64, order_px: I64,
        order_qty: U64, symbol_index: U32, emm: Mechanism, order_side: Side, order_type: OrderType,
        time_in_force: TimeInForce, account_type: AccountType, lp_role: LpRole,
        execution_instruction: ExecutionInstruction,
        dark_execution_instruction: DarkExecutionInstruction, mifid_indicators: MifidIndicators,
        stp_id: U16,
    } [
        FreeText, ReplaceOptions, ReplaceClearing, Unused since 106, Unused since 106,
        LongClientId since 203,
    ]

    /// Cancels an order.
    12 CancelRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, order_id: U64, orig_client_order_id: I64, symbol_index: U32,
        emm: Mechanism, order_side: Side, order_type: OrderType, order_category: OrderCategory,
    } [Unused since 106, Unused since 106]

    /// Cancels a firm's orders in an instrument or a group.
    13 MassCancel {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, symbol_index: U32, emm: Mechanism, instrument_group_code: Text<2>,
        order_side: Side, logical_access_id: U32, oe_partition_id: U16, contract_id: U32,
        maturity: Text<8>, account_type: AccountType, option_type: U8,
        order_category: OrderCategory, target_execution_within_firm_short_code: I32,
    } [Unused since 106, Unused since 106]

    /// Asks after one order.
    15 OpenOrderRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, order_id: U64, orig_client_order_id: I64, symbol_index: U32,
        emm: Mechanism, order_category: OrderCategory,
    } []

    /// Takes over one of the firm's orders, or all that another access has in an instrument.
    18 OwnershipRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, order_id: U64, orig_client_order_id: I64, symbol_index: U32,
        emm: Mechanism, logical_access_id: U32, oe_partition_id: U16, order_category: OrderCategory,
    } []

    /// Confirms an order, or a change, that was refused with a warning.
    20 CollarBreachConfirmation {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        client_order_id: I64, symbol_index: U32, emm: Mechanism, order_id: U64,
        orig_client_order_id: I64,
    } []

    /// Declares one side of a pre-agreed trade, or both.
    40 DeclarationEntry {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        operation_type: OperationType, symbol_index: U32, emm: Mechanism,
        entering_counterparty: Text<8>, side: Side, quantity: U64, price: I64,
        execution_within_firm_short_code: I32, client_identification_shortcode: I32,
        mic_of_secondary_listing: Text<4>, centralisation_date: Text<10>, clearing_firm_id: Text<8>,
        account_type: AccountType, account_type_cross: AccountType,
        trading_capacity: TradingCapacity, trading_capacity_cross: TradingCapacity,
        settlement_period: U8, settlement_flag: U8, guarantee_flag: U8,
        mifid_indicators: MifidIndicators, transaction_price_type: U8, principal_code: Text<8>,
        principal_code_cross: Text<8>, start_time_vwap: U32, end_time_vwap: U32,
        gross_trade_amount: I64, account_number: Text<12>, account_number_cross: Text<12>,
        free_text: Text<18>, free_text_cross: Text<18>, investment_decision_w_firm_short_code: I32,
        client_identification_short_code_cross: I32,
    } [Unused since 112]

    /// Withdraws or refuses a declaration, or asks to cancel its trade.
    43 DeclarationCancelAndRefusal {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32, emm: Mechanism, declaration_id: U64, action_type: DeclarationAction,
        trade_unique_identifier: Text<16>,
    } []
}

blocks! {
    /// A member's note on an order.
    FreeText { free_text: Text<18> }

    /// Who decided on an order, and for whom.
    ShortCodes {
        investment_decision_w_firm_short_code: I32, non_executing_broker_short_code: I32,
        client_identification_shortcode: I32,
    }

    /// The terms that only some orders have.
    OrderOptions {
        stop_px: I64, undisclosed_price: I64, disclosed_qty: U64, min_order_qty: U64,
        quote_req_id: U64, order_expiration_time: U32, order_expiration_date: U16, peg_offset: I8,
        trading_session: TradingSession, undisclosed_iceberg_type: U8,
        stop_triggered_time_in_force: TriggeredTimeInForce,
    }

    /// How an order clears.
    OrderClearing {
        clearing_firm_id: Text<8>, client_id: Text<8>, account_number: Text<12>,
        technical_origin: U8, open_close: OpenClose, clearing_instruction: U16,
        account_type_cross: AccountType, trading_capacity_cross: TradingCapacity,
    }

    /// A longer name for the order's client.
    LongClientId { long_client_id: Text<16> }

    /// The liquidity provider behind an order.
    ProviderId { lp_id: U32 }

    /// The terms that only some changes have.
    ReplaceOptions {
        stop_px: I64, peg_offset: I8, undisclosed_price: I64, disclosed_qty: U64,
        order_expiration_time: U32, order_expiration_date: U16, trading_session: TradingSession,
        stop_triggered_time_in_force: TriggeredTimeInForce, undisclosed_iceberg_type: U8,
    }

    /// How a changed order clears.
    ReplaceClearing {
        clearing_firm_id: Text<8>, client_id: Text<8>, account_number: Text<12>,
        technical_origin: U8, open_close: OpenClose, clearing_instruction: U16,
    }
}
