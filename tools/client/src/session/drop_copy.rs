//! Drop copy without I/O: a session that only listens.

use std::time::Duration;

use bytes::Bytes;
use recinto_codec::{DecodeError, Decoded, Frame, Message};

use super::line::{Change, Service, Signal, stamp_at};
use super::{Endpoint, Line, Login, Place};
use crate::Disconnection;

/// Every message has its `produceTime` here, after its `msgSeqNum`.
const PRODUCE_TIME: usize = size_of::<u32>();
const DROP_COPY: Service =
    Service { stamp: |frame| stamp_at(frame.body(), PRODUCE_TIME), greets: false };

/// A drop-copy session, with no socket or clock. It delivers each message once and in order.
///
/// Drive it as an [`Endpoint`], or use [`Session::drop_copy`](crate::Session::drop_copy).
#[derive(Debug)]
pub struct DropCopy {
    line: Line,
}

/// Something that has happened to a drop-copy session.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum DropCopyEvent {
    /// Any messages that were missed come next.
    LoggedOn,
    /// A connection has ended, or could not be made. Unless the session has ended too, another is
    /// tried.
    Disconnected(Disconnection),
    /// The venue's day is over, and its numbers start again.
    NewDay {
        /// The session was away at the time, and the old day's last messages are lost.
        missed: bool,
    },
    /// A message from the venue.
    Record(Record),
}

/// One whole frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Record(Bytes);

impl Record {
    /// The frame as it came, its length included.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Reads it as an `M`. [`DecodeError::WrongTemplate`] means that it is another message.
    pub fn decode<M: Message>(&self) -> Result<Decoded<'_, M>, DecodeError> {
        Frame::split(&self.0)?.ok_or(DecodeError::Truncated)?.decode()
    }
}

impl DropCopy {
    /// A session that is about to connect. `now` is the time since 1970.
    pub fn new(login: &Login, now: Duration) -> Self {
        Self { line: Line::new(login, DROP_COPY, now) }
    }

    /// How far the day's messages have been delivered, once that is known.
    pub fn place(&self) -> Option<Place> {
        self.line.place()
    }
}

impl Endpoint for DropCopy {
    type Event = DropCopyEvent;

    fn line(&mut self) -> &mut Line {
        &mut self.line
    }

    fn poll_event(&mut self) -> Option<DropCopyEvent> {
        Some(match self.line.poll(|frame| Ok(Bytes::copy_from_slice(frame.bytes())))? {
            Signal::Message(frame) => DropCopyEvent::Record(Record(frame)),
            Signal::Change(Change::Opened { .. }) => DropCopyEvent::LoggedOn,
            Signal::Change(Change::Closed(why)) => DropCopyEvent::Disconnected(why),
            Signal::Change(Change::NewDay { missed }) => DropCopyEvent::NewDay { missed },
        })
    }
}
