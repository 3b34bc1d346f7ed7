//! Why a session or a listener cannot go on.

use std::io;

use recinto_codec::DecodeError;
use recinto_codec::order_entry::{LogonRejectCode, LogoutReason};

/// A failure of a session or a listener. A refused order is a [`Reply`](crate::Reply) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused something.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The venue sent something unreadable.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// The session could not start, or has ended for good.
    #[error(transparent)]
    Disconnected(#[from] Disconnection),
    /// The request with this id had no effect. The session goes on.
    #[error("request {0} was not carried out")]
    NotCarriedOut(i64),
    /// The answer to the request with this id can no longer be had.
    #[error("what became of request {0} is not known")]
    InDoubt(i64),
    /// No partition of a [`Router`](crate::Router) is known to list the instrument with this index.
    #[error("no partition lists instrument {0}")]
    Unlisted(u32),
}

/// Why a connection ended, or never began.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Disconnection {
    /// The network failed.
    #[error("{0}")]
    Network(io::ErrorKind),
    /// The venue closed the connection without a word.
    #[error("the venue closed the connection")]
    Closed,
    /// The venue did not answer in time.
    #[error("the venue did not answer")]
    Silent,
    /// The venue refused the logon.
    #[error("the venue refused the logon: {}", refusal(*.0))]
    Refused(LogonRejectCode),
    /// The venue ended the session.
    #[error("the venue ended the session: {}", farewell(*.0))]
    LoggedOut(LogoutReason),
    /// The venue sent something unreadable.
    #[error(transparent)]
    Unreadable(#[from] DecodeError),
    /// The venue sent a message that has no place at this stage of a session.
    #[error("the venue sent a message out of turn")]
    OutOfTurn,
    /// A message did not have the next number.
    #[error("message {received} came in place of {expected}")]
    Gap {
        /// The number that was due.
        expected: u32,
        /// The number that came.
        received: u32,
    },
    /// The venue has lost messages that it sent today, so what the session knows is void.
    #[error("the venue has forgotten messages that it sent today")]
    Rewound,
    /// The member logged out.
    #[error("the session is logged out")]
    Left,
}

fn refusal(code: LogonRejectCode) -> &'static str {
    match code {
        LogonRejectCode::UNKNOWN_CONNECTION => "it knows no such access from this address",
        LogonRejectCode::SYSTEM_UNAVAILABLE => "it is not ready",
        LogonRejectCode::INVALID_SEQUENCE_NUMBER => "it has not sent that many messages",
        LogonRejectCode::ALREADY_LOGGED_ON => "the access is logged on already",
        LogonRejectCode::SESSION_DISABLED => "the access is disabled",
        _ => "a field is not valid",
    }
}

fn farewell(reason: LogoutReason) -> &'static str {
    match reason {
        LogoutReason::END_OF_DAY => "the day is over",
        LogoutReason::TOO_MANY_UNKNOWN_MESSAGES => "it could not read what it was sent",
        LogoutReason::EXCESSIVE_NUMBER_OF_MESSAGES
        | LogoutReason::EXCESSIVE_AMOUNT_OF_DATA
        | LogoutReason::EXCESSIVE_MESSAGES_DATA => "it was sent too much",
        LogoutReason::BY_MARKET_OPERATIONS => "it is stopping, or its operator said so",
        _ => "it gave no reason",
    }
}
