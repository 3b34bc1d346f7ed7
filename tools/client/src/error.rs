//! Why a session or a listener cannot go on.

use recinto_codec::DecodeError;
use recinto_codec::order_entry::{LogonRejectCode, LogoutReason};

/// A failure of the connection. A refused order is a [`Reply`](crate::Reply), not one of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The network failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The venue sent something unreadable.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// The venue refused the logon.
    #[error("the venue refused the logon: {0:?}")]
    Refused(LogonRejectCode),
    /// The venue ended the session.
    #[error("the venue ended the session: {0:?}")]
    LoggedOut(LogoutReason),
    /// The venue closed the connection without a word.
    #[error("the venue closed the connection")]
    Closed,
    /// The venue did not answer in time.
    #[error("the venue did not answer")]
    Silent,
}
