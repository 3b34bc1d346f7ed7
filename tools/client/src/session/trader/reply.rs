//! What the venue sends on order entry.

use std::mem::offset_of;

use recinto_codec::order_entry::{
    Ack, DeclarationEntryAck, DeclarationEntryReject, DeclarationNotice, Fill,
    InstrumentSynchronizationList, Kill, MassCancelAck, OwnershipRequestAck, Reject,
    TechnicalReject, TradeBustNotification, UserNotification,
};
use recinto_codec::own::{
    Counterparty, Funds, Holding, Invoice, Posting, RequestAck, Shortfall, TopUp, ViewUpdate,
};
use recinto_codec::{DecodeError, Frame, Message};

use crate::session::line::stamp_at;

/// `Message by field` names the field that serves as the message's stamp.
macro_rules! replies {
    ($($(#[$doc:meta])* $message:ident $(by $stamp:ident)?,)*) => {
        /// News of a request or an order: a message's root block.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Reply {
            $($(#[$doc])* $message($message),)*
            /// A message that this library has no layout for, with its `templateId` if it is of
            /// Optiq's schema or of Recinto's.
            Other(Option<u16>),
        }

        impl Reply {
            pub(super) fn read(frame: &Frame) -> Result<Self, DecodeError> {
                Ok(match frame.template() {
                    $(Some($message::TEMPLATE) => Self::$message(*frame.decode()?),)*
                    other => Self::Other(other),
                })
            }

            pub(super) fn stamp(frame: &Frame) -> Option<u64> {
                match frame.template()? {
                    $($($message::TEMPLATE => {
                        stamp_at(frame.body(), offset_of!($message, $stamp))
                    })?)*
                    _ => None,
                }
            }
        }
    };
}

replies! {
    /// An order is accepted or changed.
    Ack by book_in,
    /// An order traded.
    Fill by trade_time,
    /// What remained of an order is gone.
    Kill by book_in,
    /// A request is refused.
    Reject by client_order_id,
    /// A mass cancel has begun or ended.
    MassCancelAck by book_in,
    /// A change of ownership has begun or ended.
    OwnershipRequestAck by client_order_id,
    /// A trade is cancelled.
    TradeBustNotification by book_in,
    /// What the firm, or a part of it, may do has changed.
    UserNotification,
    /// A declaration is accepted.
    DeclarationEntryAck by client_order_id,
    /// Something became of a declaration.
    DeclarationNotice by trade_time,
    /// A declaration is refused.
    DeclarationEntryReject by client_order_id,
    /// The venue's instruments, after the day's first logon.
    InstrumentSynchronizationList,
    /// A request that is not about an order has been carried out, and all its news has come.
    RequestAck by client_order_id,
    /// The account's cash.
    Funds by event_time,
    /// The account's certificates of one instrument.
    Holding by event_time,
    /// Something became of a top-up.
    TopUp by event_time,
    /// The account has changed other than by a trade.
    Posting by event_time,
    /// Something became of a trade that is locked until its invoice is confirmed.
    Invoice by event_time,
    /// Something became of a trade whose seller has yet to deliver.
    Shortfall by event_time,
    /// Whether the firm lists another as unacceptable.
    Counterparty by event_time,
    /// A change to a book as this member may see it.
    ViewUpdate by event_time,
    /// A request was throttled or not understood. Alone among replies, it has no number.
    TechnicalReject,
}

impl Reply {
    /// The `errorCode`, if this is a refusal.
    pub fn error_code(&self) -> Option<u16> {
        match self {
            Self::Reject(reject) => Some(reject.error_code.raw()),
            Self::DeclarationEntryReject(reject) => Some(reject.error_code.raw()),
            Self::TechnicalReject(reject) => Some(reject.error_code.raw()),
            _ => None,
        }
    }
}
