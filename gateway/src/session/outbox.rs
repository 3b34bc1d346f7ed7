//! What a connection has yet to send.

use std::time::Instant;

use bytes::{Buf, BytesMut};
use recinto_codec::Message;
use recinto_codec::order_entry::{Logout, LogoutReason};

use crate::reply_log::{Cursor, ReplyLog};

/// No more is fetched from the log while this much is waiting for the socket.
const FULL_BYTES: usize = 32 << 10;

#[derive(Debug)]
pub(super) struct Outbox {
    /// Whole frames, of which the first may be partly sent.
    bytes: BytesMut,
    /// The next numbered message to fetch.
    cursor: Option<Cursor>,
    /// Where the session's messages end, once it has, and what is said after them.
    end: Option<(Cursor, Option<LogoutReason>)>,
    /// How much lay beyond the cursor when it last moved.
    unfetched: u64,
    /// Nothing more can be sent.
    broken: bool,
    /// When bytes last left, or were last seen to be all gone.
    pub(super) moved: Instant,
    /// When bytes last left.
    pub(super) spoke: Instant,
}

impl Outbox {
    pub(super) fn new(now: Instant) -> Self {
        let (bytes, cursor, end, unfetched, broken) = Default::default();
        Self { bytes, cursor, end, unfetched, broken, moved: now, spoke: now }
    }

    /// Sends a message of the session itself, ahead of any numbered ones not fetched yet.
    pub(super) fn push(&mut self, message: &impl Message) {
        if !self.broken {
            message.encode(&mut self.bytes);
        }
    }

    pub(super) fn follow(&mut self, cursor: Cursor) {
        self.cursor = Some(cursor).filter(|_| !self.broken);
    }

    pub(super) fn end_at(&mut self, end: Cursor, farewell: Option<LogoutReason>) {
        self.end = Some((end, farewell));
    }

    pub(super) fn abandon(&mut self) {
        *self = Self { broken: true, ..Self::new(self.moved) };
    }

    /// Tops itself up from the log.
    #[inline]
    pub(super) fn fetch(&mut self, log: &ReplyLog) -> std::io::Result<()> {
        let (Some(cursor), limit) = (&mut self.cursor, self.end.map(|(end, _)| end)) else {
            return Ok(());
        };
        self.unfetched = log.unread(*cursor, limit)?;
        while self.unfetched > 0 && self.bytes.len() < FULL_BYTES {
            self.unfetched -= log.read(cursor, self.unfetched, &mut self.bytes)?;
        }
        if let Some((_, farewell)) = self.end.filter(|_| self.unfetched == 0) {
            self.cursor = None;
            farewell
                .into_iter()
                .for_each(|log_out_reason_code| self.push(&Logout { log_out_reason_code }));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub(super) fn handle_sent(&mut self, bytes: usize, now: Instant) {
        self.bytes.advance(bytes);
        (self.moved, self.spoke) = (now, now);
    }

    /// How many bytes are known to be waiting.
    #[inline]
    pub(super) fn backlog(&self) -> u64 {
        self.bytes.len() as u64 + self.unfetched
    }

    /// Whether nothing is waiting, and no numbered message will come.
    #[inline]
    pub(super) fn is_spent(&self) -> bool {
        self.bytes.is_empty() && self.cursor.is_none()
    }
}
