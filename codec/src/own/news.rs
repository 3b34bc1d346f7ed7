//! What the venue tells a member in our own schema. Each takes the session's next number.

use super::{
    Flag, InvoiceStatus, PostingKind, RefundKind, ShortfallStatus, TopUpStatus, ViewAction,
};
use crate::field::{I64, Text, U16, U32, U64};
use crate::order_entry::Side;

own_messages! {
    /// A request that is not about an order has been carried out, and all its news has been sent.
    7101 RequestAck { msg_seq_num: U32, firm_id: Text<8>, event_time: U64, client_order_id: I64 }

    /// An account's cash.
    7102 Funds {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, account: Text<16>, deposit: I64,
        committed: I64, available: I64, locked: I64, blocked: I64, refund_kind: RefundKind,
        refund_amount: I64,
    }

    /// An account's certificates of one instrument.
    7103 Holding {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, symbol_index: U32, held: U64,
        committed: U64, locked: U64,
    }

    /// Something became of a top-up.
    7104 TopUp {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, top_up_id: U64, amount: I64,
        status: TopUpStatus,
    }

    /// An account has gained so much cash, or so many certificates, other than by a trade.
    7105 Posting {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, kind: PostingKind, amount: I64,
        symbol_index: U32, quantity: I64,
    }

    /// Something became of a trade that is locked until its invoice is confirmed.
    7106 Invoice {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, invoice_id: U64, symbol_index: U32,
        trade_date: U16, execution_id: U32, side: Side, price: I64, quantity: U64, amount: I64,
        buyer_confirmed: U16, seller_confirmed: U16, documented: U16, status: InvoiceStatus,
    }

    /// Something became of a trade whose seller has yet to deliver.
    7107 Shortfall {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, symbol_index: U32, trade_date: U16,
        execution_id: U32, side: Side, missing: U64, blocked: I64, overdue: Flag,
        status: ShortfallStatus,
    }

    /// Whether the member's firm lists another as unacceptable.
    7108 Counterparty {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, counterparty: Text<8>,
        unacceptable: Flag,
    }

    /// A change to a book as this member may see it. An order goes by its priority.
    7109 ViewUpdate {
        msg_seq_num: U32, firm_id: Text<8>, event_time: U64, symbol_index: U32, action: ViewAction,
        order_side: Side, order_px: I64, order_priority: U64, order_qty: U64, own: Flag,
    }
}
