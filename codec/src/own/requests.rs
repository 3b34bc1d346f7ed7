//! What members ask in our own schema.

use super::{Flag, ParkingAction, RefundKind};
use crate::field::{I32, I64, Text, U16, U32, U64};
use crate::order_entry::{
    AccountType, ExecutionInstruction, LpRole, MifidIndicators, OrderType, Side, TimeInForce,
    TradingCapacity, TriggeredTimeInForce,
};

own_messages! {
    /// Enters an order that stays outside the book until it is activated. Its fields mean what
    /// those of a `NewOrder` and its groups do.
    7001 NewParkedOrder {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32, order_side: Side, order_type: OrderType, time_in_force: TimeInForce,
        order_px: I64, order_qty: U64, execution_within_firm_short_code: I32,
        investment_decision_w_firm_short_code: I32, client_identification_shortcode: I32,
        trading_capacity: TradingCapacity, account_type: AccountType, lp_role: LpRole,
        execution_instruction: ExecutionInstruction, mifid_indicators: MifidIndicators,
        stp_id: U16, stop_px: I64, disclosed_qty: U64, order_expiration_time: U32,
        order_expiration_date: U16, stop_triggered_time_in_force: TriggeredTimeInForce,
    }

    /// Takes an order out of the book and keeps it, or puts a parked one in.
    7002 ParkingRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32, order_id: U64, orig_client_order_id: I64, action: ParkingAction,
    }

    /// Gives new terms to a declaration that has not been confirmed.
    7003 DeclarationChange {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32, declaration_id: U64, quantity: U64, price: I64,
    }

    /// Asks how the sender's account stands.
    7004 StatementRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
    }

    /// Says that so much has been paid in.
    7005 TopUpRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64, amount: I64,
    }

    /// Changes the standing instruction for the deposit.
    7006 RefundInstruction {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        refund_kind: RefundKind, amount: I64,
    }

    /// Confirms that an invoice has been sent, or received.
    7007 InvoiceConfirmation {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        invoice_id: U64,
    }

    /// Lists a firm as unacceptable, or takes it off the list.
    7008 CounterpartyRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        counterparty: Text<8>, unacceptable: Flag,
    }

    /// Asks for the sender's own view of a book that is not public, and for every change to it.
    7009 ViewRequest {
        cl_msg_seq_num: U32, firm_id: Text<8>, sending_time: U64, client_order_id: I64,
        symbol_index: U32,
    }
}
