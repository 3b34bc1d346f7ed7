//! Why a question about a recorded day has no answer.

use std::net::SocketAddrV4;

use crate::Error;

/// A failure to explain, alter or publish a recorded day.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryError {
    /// The journal cannot be replayed, or the system refused something.
    #[error(transparent)]
    Venue(#[from] Error),
    /// The journal lost its beginning between two readings.
    #[error("the journal was pruned while it was being opened; try again")]
    Moved,
    /// The journal does not have the day that was asked for.
    #[error("the journal does not hold the beginning of such a day")]
    NoSuchDay,
    /// Changed settings make no rulebook, or not one that the day's orders could have met.
    #[error("cannot change the rules so: {0}")]
    Rules(String),
    /// The feed's settings cannot work.
    #[error("cannot publish there: {0}")]
    Destination(String),
    /// Two feeds would be mixed.
    #[error("{sender} is publishing to {destination}; choose another address or other ports")]
    Taken {
        /// Who is there already.
        sender: &'static str,
        /// Where.
        destination: SocketAddrV4,
    },
}
