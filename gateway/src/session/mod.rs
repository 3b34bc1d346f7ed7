//! Members' sessions, without any I/O: bytes and time go in, bytes and records come out.

mod connection;
mod switchboard;

pub(crate) use connection::{Connection, MAX_FRAME_BYTES};
use recinto_codec::field::Text;
use recinto_engine::{AccessId, Timestamp};
pub(crate) use switchboard::{ConnectionId, Switchboard};

use crate::state::Kind;

/// What Optiq calls itself, which members' software may check.
pub(crate) const EXCHANGE_ID: Text<8> = Text(*b"EURONEXT");

/// Where records go to be sequenced.
pub(crate) trait Inlet {
    /// Whether it can take a record with the longest frame.
    fn has_room(&self) -> bool;

    /// Takes a record, for which it has room.
    fn push(&mut self, kind: Kind, access: AccessId, arrived: Timestamp, body: &[u8]);
}

/// The present, by both clocks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Now {
    /// For timestamps.
    pub(crate) venue: Timestamp,
    /// For timeouts.
    pub(crate) real: std::time::Instant,
}
