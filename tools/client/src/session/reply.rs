//! What the venue sends.

use recinto_codec::order_entry::{
    Ack, DeclarationEntryAck, DeclarationEntryReject, DeclarationNotice, Fill,
    InstrumentSynchronizationList, Kill, LogonAck, LogonReject, Logout, MassCancelAck, Reject,
    TechnicalReject, TestRequest, TradeBustNotification, UserNotification,
};
use recinto_codec::{Frame, Message};

use crate::Error;

/// News of a request or an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// An order is accepted or changed.
    Ack(Ack),
    /// An order traded.
    Fill(Fill),
    /// What remained of an order is gone.
    Kill(Kill),
    /// A request is refused.
    Reject(Reject),
    /// A mass cancel has begun or ended.
    MassCancelAck(MassCancelAck),
    /// A trade is cancelled.
    TradeBustNotification(TradeBustNotification),
    /// What the firm, or a part of it, may do has changed.
    UserNotification(UserNotification),
    /// A declaration is accepted.
    DeclarationEntryAck(DeclarationEntryAck),
    /// Something became of a declaration.
    DeclarationNotice(DeclarationNotice),
    /// A declaration is refused.
    DeclarationEntryReject(DeclarationEntryReject),
    /// A message was not understood.
    TechnicalReject(TechnicalReject),
}

pub(super) enum Inbound {
    Welcome(LogonAck),
    /// A message with a sequence number, which the caller may not need to see.
    Numbered(u32, Option<Reply>),
    Unnumbered(Reply),
    Probe,
    Other,
}

impl Inbound {
    pub(super) fn read(frame: &Frame) -> Result<Self, Error> {
        macro_rules! numbered {
            ($message:ident) => {{
                let message = *frame.decode::<$message>()?;
                Self::Numbered(message.msg_seq_num.raw(), Some(Reply::$message(message)))
            }};
        }
        Ok(match frame.template().unwrap_or(u16::MAX) {
            Ack::TEMPLATE => numbered!(Ack),
            Fill::TEMPLATE => numbered!(Fill),
            Kill::TEMPLATE => numbered!(Kill),
            Reject::TEMPLATE => numbered!(Reject),
            MassCancelAck::TEMPLATE => numbered!(MassCancelAck),
            TradeBustNotification::TEMPLATE => numbered!(TradeBustNotification),
            UserNotification::TEMPLATE => numbered!(UserNotification),
            DeclarationEntryAck::TEMPLATE => numbered!(DeclarationEntryAck),
            DeclarationNotice::TEMPLATE => numbered!(DeclarationNotice),
            DeclarationEntryReject::TEMPLATE => numbered!(DeclarationEntryReject),
            InstrumentSynchronizationList::TEMPLATE => {
                let list = frame.decode::<InstrumentSynchronizationList>()?;
                Self::Numbered(list.msg_seq_num.raw(), None)
            }
            TechnicalReject::TEMPLATE => Self::Unnumbered(Reply::TechnicalReject(*frame.decode()?)),
            TestRequest::TEMPLATE => Self::Probe,
            LogonAck::TEMPLATE => Self::Welcome(*frame.decode()?),
            LogonReject::TEMPLATE => {
                return Err(Error::Refused(frame.decode::<LogonReject>()?.logon_reject_code));
            }
            Logout::TEMPLATE => {
                return Err(Error::LoggedOut(frame.decode::<Logout>()?.log_out_reason_code));
            }
            _ => Self::Other,
        })
    }
}
