//! The messages that open, keep and end a session. None takes a sequence number.

use super::{LogonRejectCode, LogoutReason};
use crate::field::{Text, U8, U16, U32, U64};

messages! {
    /// Opens a session.
    100 Logon {
        logical_access_id: U32, oe_partition_id: U16, last_msg_seq_num: U32,
        software_provider: Text<8>, queueing_indicator: U8,
    } []

    /// The session is open.
    101 LogonAck { exchange_id: Text<8>, last_cl_msg_seq_num: U32 } []

    /// The logon is refused, and the connection closes.
    102 LogonReject {
        exchange_id: Text<8>, logon_reject_code: LogonRejectCode, last_cl_msg_seq_num: U32,
        last_msg_seq_num: U32,
    } []

    /// Ends a session.
    103 Logout { log_out_reason_code: LogoutReason } []

    /// Shows that a quiet peer is alive.
    106 Heartbeat {} []

    /// Asks a quiet peer for a heartbeat.
    107 TestRequest {} []

    /// Refuses a message that never reached the engine.
    108 TechnicalReject {
        oeg_out_to_member: U64, rejected_client_message_sequence_number: U32, rejected_message: U8,
        error_code: U16, rejected_message_id: U16,
    } []
}
