//! Members' sessions, without any I/O: bytes and time go in, bytes and records come out.

mod connection;
mod lifecycle;
mod lines;
mod outbox;
mod switchboard;
mod throttle;

pub(crate) use connection::{Connection, MAX_FRAME_BYTES};
use recinto_codec::field::Text;
use recinto_engine::{AccessId, Timestamp};
use recinto_journal::Room;
pub(crate) use switchboard::Switchboard;

use crate::state::Kind;

/// What Optiq calls itself, which members' software may check.
const EXCHANGE_ID: Text<8> = Text(*b"EURONEXT");

pub(crate) type ConnectionId = usize;

/// What a connection was made to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Service {
    OrderEntry,
    DropCopy,
}

/// Where records go to be sequenced.
pub(crate) trait Inlet {
    /// Whether it can take a record with the longest frame.
    fn has_room(&self) -> bool;

    /// Whether so little is waiting in it that a record pushed now would not wait long.
    fn is_slack(&self) -> bool;

    /// How much more the journal behind it can take.
    fn journal_room(&self) -> Room;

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
