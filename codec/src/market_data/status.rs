//! The state of the feed itself.

use super::NotificationType;
use crate::field::{U8, U16, U32, U64};

messages! {
    /// Opens a channel, each morning and after a restart.
    1101 StartOfDay { md_seq_num: U64, session_trading_day: U16 } []

    /// Says that the trading day is over.
    1102 EndOfDay { md_seq_num: U64, session_trading_day: U16 } []

    /// Shows that a channel is alive.
    1103 HealthStatus { md_seq_num: U64, event_time: U64 } []

    /// Ends the retransmission of a book, or brackets that of trades.
    1106 TechnicalNotification {
        md_seq_num: U64, technical_notification_type: NotificationType, rebroadcast_indicator: U8,
        retransmission_start_time: U64, retransmission_end_time: U64, symbol_index: U32,
    } []

    /// Begins an image on a snapshot channel.
    2101 StartOfSnapshot { last_md_seq_num: U64, snapshot_time: U64 } []

    /// Ends it.
    2102 EndOfSnapshot { last_md_seq_num: U64, snapshot_time: U64 } []
}
