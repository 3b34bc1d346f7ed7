//! One TCP connection's side of the session protocol.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use recinto_codec::order_entry::{
    Heartbeat, Logon, Logout, LogoutReason, TechnicalReject, TestRequest,
};
use recinto_codec::{Frame, Message};
use recinto_engine::AccessId;

use super::{Inlet, Now};
use crate::Fault;
use crate::request::is_request;
use crate::state::Kind;

/// About three times the longest request, which leaves room for later schemas.
pub(crate) const MAX_FRAME_BYTES: usize = 1024;

const MAX_UNKNOWN_MESSAGES: u32 = 10;
/// With this much unsent, a connection's requests wait.
const PAUSE_BYTES: usize = 1 << 20;
/// With this much unsent, a connection is dropped.
const DROP_BYTES: usize = 256 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    AwaitingLogon,
    /// The logon is on its way through the journal. Input waits, so nothing overtakes the answer.
    Joining(AccessId),
    Open(AccessId),
    /// The session is over, but its end has not been handed to the journal.
    Ending(AccessId, Option<LogoutReason>),
    /// Its end is on its way through the journal, behind the requests still to be answered.
    Leaving(Option<LogoutReason>),
    /// Only unsent bytes are left.
    Closed,
}

/// What a connection needs from the switchboard.
#[derive(Debug)]
pub(super) enum Outcome {
    /// Nothing.
    Waiting,
    /// A decision on this logon.
    Logon(Logon),
    /// Its access is free again.
    Left(AccessId),
}

#[derive(Debug)]
pub(crate) struct Connection {
    /// Received, and not yet read.
    pub(crate) inbox: BytesMut,
    /// To be sent.
    pub(crate) outbox: BytesMut,
    pub(super) peer: IpAddr,
    state: State,
    /// Nothing more will arrive.
    input_ended: bool,
    /// Nothing more can be sent.
    output_ended: bool,
    unknown_messages: u32,
    /// When the last whole message arrived.
    heard: Instant,
    spoke: Instant,
    probed: bool,
}

impl Connection {
    pub(super) fn new(peer: IpAddr, now: Instant) -> Self {
        Self {
            inbox: BytesMut::new(),
            outbox: BytesMut::new(),
            peer,
            state: State::AwaitingLogon,
            input_ended: false,
            output_ended: false,
            unknown_messages: 0,
            heard: now,
            spoke: now,
            probed: false,
        }
    }

    /// Whether more should be read from the socket now.
    #[inline]
    pub(crate) fn wants_input(&self) -> bool {
        matches!(self.state, State::AwaitingLogon | State::Open(_))
            && !self.input_ended
            && self.inbox.len() < MAX_FRAME_BYTES
            && self.outbox.len() < PAUSE_BYTES
    }

    /// Whether it has something to act on without reading any more.
    #[inline]
    pub(crate) fn has_work(&self) -> bool {
        match self.state {
            State::Ending(..) => true,
            State::AwaitingLogon | State::Open(_) => self.input_ended || self.holds_frame(),
            _ => false,
        }
    }

    /// Whether the inbox starts with a whole frame, or with something that can never become one.
    #[inline]
    fn holds_frame(&self) -> bool {
        Frame::claimed_length(&self.inbox)
            .is_some_and(|length| length <= self.inbox.len() || length > MAX_FRAME_BYTES)
    }

    /// The peer has sent its last byte. What it sent is still carried out and answered.
    pub(crate) fn handle_end_of_input(&mut self) {
        self.input_ended = true;
    }

    /// The peer can no longer be reached.
    pub(crate) fn handle_failure(&mut self) {
        (self.input_ended, self.output_ended) = (true, true);
        self.outbox = BytesMut::new();
    }

    /// The first `bytes` of the outbox have been sent.
    #[inline]
    pub(crate) fn handle_sent(&mut self, bytes: usize, now: Instant) {
        self.outbox.advance(bytes);
        self.spoke = now;
    }

    /// Whether the socket can be closed.
    #[inline]
    pub(crate) fn is_finished(&self) -> bool {
        self.state == State::Closed && self.outbox.is_empty()
    }

    /// Where replies go, while the peer keeps up with them.
    #[inline]
    pub(super) fn mailbox(&mut self) -> Option<&mut BytesMut> {
        if self.outbox.len() > DROP_BYTES {
            tracing::warn!(peer = %self.peer, "dropping a connection that does not read its replies");
            self.handle_failure();
        }
        (!self.output_ended).then_some(&mut self.outbox)
    }

    /// Acts on the whole frames in the inbox.
    #[inline]
    pub(super) fn read(&mut self, inlet: &mut impl Inlet, now: Now) -> Outcome {
        loop {
            let access = match self.state {
                State::Joining(_) | State::Leaving(_) | State::Closed => return Outcome::Waiting,
                _ if !inlet.has_room() => return Outcome::Waiting,
                State::Ending(access, farewell) => {
                    inlet.push(Kind::Disconnected, access, now.venue, &[]);
                    self.state = State::Leaving(farewell);
                    return Outcome::Left(access);
                }
                State::AwaitingLogon => None,
                State::Open(access) => Some(access),
            };
            let oversized = Frame::claimed_length(&self.inbox) > Some(MAX_FRAME_BYTES);
            let frame = match Frame::split(&self.inbox) {
                Ok(Some(frame)) if !oversized => frame,
                Ok(None) if !oversized && !self.input_ended => return Outcome::Waiting,
                Ok(None) if !oversized => {
                    self.end(None);
                    continue;
                }
                // There is no telling where the next frame starts.
                _ => {
                    self.end(Some(LogoutReason::TOO_MANY_UNKNOWN_MESSAGES));
                    continue;
                }
            };
            (self.heard, self.probed) = (now.real, false);
            let (length, template) = (frame.bytes().len(), frame.template());
            match (access, template) {
                (Some(access), Some(template)) if is_request(template) => {
                    inlet.push(Kind::Request, access, now.venue, frame.bytes());
                }
                (Some(_), _) => self.handle_session_message(template, now),
                (None, _) => match frame.decode::<Logon>().map(|logon| *logon) {
                    Ok(logon) => {
                        self.inbox.advance(length);
                        return Outcome::Logon(logon);
                    }
                    Err(_) => self.end(None),
                },
            }
            self.inbox.advance(length);
        }
    }

    fn handle_session_message(&mut self, template: Option<u16>, now: Now) {
        match template {
            Some(Heartbeat::TEMPLATE) => {}
            Some(TestRequest::TEMPLATE) => self.send(&Heartbeat {}),
            Some(Logout::TEMPLATE) => self.end(None),
            _ => {
                self.send(&TechnicalReject {
                    oeg_out_to_member: now.venue.0.into(),
                    error_code: Fault::UnknownMessage.code().into(),
                    rejected_message_id: template.into(),
                    ..TechnicalReject::default()
                });
                self.unknown_messages += 1;
                if self.unknown_messages == MAX_UNKNOWN_MESSAGES {
                    self.end(Some(LogoutReason::TOO_MANY_UNKNOWN_MESSAGES));
                }
            }
        }
    }

    /// Keeps a quiet session alive, and ends a dead one.
    pub(super) fn handle_time(&mut self, now: Instant, interval: Duration) {
        let (silent, mute) = (now - self.heard, now - self.spoke);
        match self.state {
            State::AwaitingLogon if silent >= interval => self.end(None),
            State::Open(_) if silent >= 2 * interval && self.probed => self.end(None),
            State::Open(_) if silent >= interval && !self.probed => {
                self.probed = true;
                self.send(&TestRequest {});
            }
            State::Open(_) if mute >= interval && self.outbox.is_empty() => {
                self.send(&Heartbeat {});
            }
            State::Closed if mute >= interval => self.handle_failure(),
            _ => {}
        }
    }

    pub(super) fn join(&mut self, access: AccessId) {
        self.state = State::Joining(access);
    }

    /// The logon has been journalled.
    pub(super) fn open(&mut self) {
        if let State::Joining(access) = self.state {
            self.state = State::Open(access);
        }
    }

    /// There will be no more replies. Says why, if the session has not ended for a reason already.
    pub(super) fn close(&mut self, reason: LogoutReason) {
        let farewell = match std::mem::replace(&mut self.state, State::Closed) {
            State::Ending(_, farewell) | State::Leaving(farewell) => farewell,
            State::Open(_) => Some(reason),
            State::AwaitingLogon | State::Joining(_) | State::Closed => None,
        };
        if let Some(log_out_reason_code) = farewell {
            self.send(&Logout { log_out_reason_code });
        }
    }

    pub(super) fn send(&mut self, message: &impl Message) {
        if let Some(out) = self.mailbox() {
            message.encode(out);
        }
    }

    pub(super) fn end(&mut self, farewell: Option<LogoutReason>) {
        self.state = match self.state {
            State::Open(access) => State::Ending(access, farewell),
            State::AwaitingLogon => State::Closed,
            unchanged => unchanged,
        };
    }
}
