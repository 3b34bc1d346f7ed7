//! One TCP connection's side of the session protocol.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use recinto_codec::field::U32;
use recinto_codec::order_entry::{
    Heartbeat, Logon, Logout, LogoutReason, TechnicalReject, TestRequest,
};
use recinto_codec::{Frame, Message};
use recinto_engine::AccessId;
use zerocopy::FromBytes;

use super::outbox::Outbox;
use super::throttle::{Bucket, Queue};
use super::{Inlet, Now, Service};
use crate::reply_log::Cursor;
use crate::request::{fits, is_request};
use crate::state::Kind;
use crate::{Fault, OrderEntrySettings};

/// About three times the longest request, which leaves room for later schemas.
pub(crate) const MAX_FRAME_BYTES: usize = 1024;
const FRAME_BYTES: std::ops::RangeInclusive<usize> = 10..=MAX_FRAME_BYTES;

/// The most frames that a connection acts on before every other has had its turn.
const FRAMES_PER_TURN: usize = 16;
const MAX_UNKNOWN_MESSAGES: u32 = 10;
/// The most requests that a throttle refuses between two looks at the clock.
const MAX_REFUSALS_PER_TICK: u32 = 10_000;
/// With this much unsent, a connection's requests are not read.
const PAUSE_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    AwaitingLogon,
    /// The logon is on its way through the journal. Input waits, so nothing overtakes the answer.
    Joining(AccessId),
    Open(AccessId),
    /// The member has logged out, and some of its requests are still queued.
    Parting(AccessId),
    /// The session is over, but its end has not been handed to the journal.
    Ending(AccessId, Option<LogoutReason>),
    /// Its end is on its way through the journal, behind the requests still to be answered.
    Leaving(Option<LogoutReason>),
    /// Only unsent bytes are left. Input is read and dropped, because closing a socket that has
    /// any would reset it and lose them.
    Closed,
}

/// What a connection needs from the switchboard.
#[derive(Debug)]
pub(super) enum Outcome {
    /// Nothing.
    Waiting,
    /// A decision on its logon.
    Logon,
    /// To be woken when its throttle next lets a request through.
    Throttled(Instant),
    /// Its access is free again.
    Left(AccessId),
}

#[derive(Debug)]
pub(crate) struct Connection {
    pub(super) peer: IpAddr,
    pub(super) service: Service,
    /// All nulls until it has come.
    pub(super) logon: Logon,
    pub(super) outbox: Outbox,
    pub(super) bucket: Bucket,
    /// Whether the switchboard has it down as having something to send or to do.
    pub(super) is_stirred: bool,
    /// Whether it waits to be woken for its queue.
    pub(super) is_throttled: bool,
    /// Why it has refused messages, since the switchboard last counted.
    pub(super) faults: Vec<Fault>,
    queue: Queue,
    /// Received, and not yet read.
    inbox: BytesMut,
    state: State,
    /// Nothing more will arrive.
    input_ended: bool,
    unknown_messages: u32,
    refusals: u32,
    /// When the last whole message arrived.
    heard: Instant,
    probed: bool,
}

impl Connection {
    pub(super) fn new(peer: IpAddr, service: Service, now: Instant) -> Self {
        Self {
            peer,
            service,
            logon: Logon::default(),
            outbox: Outbox::new(now),
            bucket: Bucket::default(),
            is_stirred: false,
            is_throttled: false,
            faults: Vec::new(),
            queue: Queue::default(),
            inbox: BytesMut::new(),
            state: State::AwaitingLogon,
            input_ended: false,
            unknown_messages: 0,
            refusals: 0,
            heard: now,
            probed: false,
        }
    }

    /// Whether more should be read from the socket now.
    #[inline]
    pub(crate) fn wants_input(&self) -> bool {
        !self.input_ended
            && match self.state {
                State::AwaitingLogon | State::Open(_) => !self.holds_frame() && !self.is_paused(),
                State::Parting(_) | State::Closed => true,
                State::Joining(_) | State::Ending(..) | State::Leaving(_) => false,
            }
    }

    /// Whether it has something to act on without reading any more.
    #[inline]
    pub(crate) fn has_work(&self) -> bool {
        match self.state {
            State::Ending(..) => true,
            State::Parting(_) => self.input_ended || !self.is_throttled,
            State::AwaitingLogon | State::Open(_) => {
                self.input_ended
                    || self.holds_frame()
                    || !self.queue.is_empty() && !self.is_throttled
            }
            State::Joining(_) | State::Leaving(_) | State::Closed => false,
        }
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Open(_))
    }

    /// Whether its last byte has been sent.
    #[inline]
    pub(crate) fn has_said_all(&self) -> bool {
        self.state == State::Closed && self.outbox.is_spent()
    }

    /// Whether the socket can be closed.
    #[inline]
    pub(crate) fn is_finished(&self) -> bool {
        self.has_said_all() && self.input_ended
    }

    /// Whether the inbox starts with a whole frame, or with something that can never become one.
    #[inline]
    fn holds_frame(&self) -> bool {
        Frame::claimed_length(&self.inbox)
            .is_some_and(|length| length <= self.inbox.len() || !FRAME_BYTES.contains(&length))
    }

    #[inline]
    fn is_paused(&self) -> bool {
        self.outbox.backlog() >= PAUSE_BYTES
    }

    #[inline]
    pub(crate) fn handle_received(&mut self, bytes: &[u8]) {
        if !matches!(self.state, State::Parting(_) | State::Closed) {
            self.inbox.extend_from_slice(bytes);
        }
    }

    /// The peer has sent its last byte. What it sent is still carried out and answered, except for
    /// what the throttle holds back.
    pub(crate) fn handle_end_of_input(&mut self) {
        self.input_ended = true;
    }

    /// The peer can no longer be reached.
    pub(crate) fn handle_failure(&mut self) {
        self.input_ended = true;
        self.outbox.abandon();
    }

    /// The first `bytes` of its output have been sent.
    #[inline]
    pub(super) fn handle_sent(&mut self, bytes: usize, now: Instant) {
        // While we do not listen, reading is the only sign of life that it can give.
        if self.is_paused() {
            self.heard = now;
        }
        self.outbox.handle_sent(bytes, now);
    }

    /// Takes one turn at what it has received or queued.
    #[inline]
    pub(super) fn read(&mut self, inlet: &mut impl Inlet, now: Now) -> Outcome {
        for _ in 0..FRAMES_PER_TURN {
            match self.state {
                _ if !self.has_work() || !inlet.has_room() => break,
                State::Ending(access, farewell) => {
                    inlet.push(Kind::Disconnected, access, now.venue, &[]);
                    (self.state, self.queue) = (State::Leaving(farewell), Queue::default());
                    return Outcome::Left(access);
                }
                State::Open(access) | State::Parting(access)
                    if !self.queue.is_empty() && !self.is_throttled =>
                {
                    if let Err(until) = self.bucket.take(now.real) {
                        self.is_throttled = true;
                        return Outcome::Throttled(until);
                    }
                    let mut queue = std::mem::take(&mut self.queue);
                    queue.pop(|frame, arrived| {
                        if self.finds_room(frame, inlet, now) {
                            inlet.push(Kind::QueuedRequest, access, arrived, frame.bytes());
                        }
                    });
                    self.queue = queue;
                }
                State::Parting(_) => self.end(None),
                _ => {
                    let mut inbox = std::mem::take(&mut self.inbox);
                    let greeted = self.read_frame(&mut inbox, inlet, now);
                    self.inbox = inbox;
                    if greeted {
                        return Outcome::Logon;
                    }
                }
            }
        }
        Outcome::Waiting
    }

    /// Acts on the next frame, or on there being no more. Returns whether it is a logon.
    #[inline]
    fn read_frame(&mut self, inbox: &mut BytesMut, inlet: &mut impl Inlet, now: Now) -> bool {
        let oversized = Frame::claimed_length(inbox) > Some(MAX_FRAME_BYTES);
        let frame = match Frame::split(inbox) {
            Ok(Some(frame)) if !oversized => frame,
            other => {
                // After a bad length there is no telling where the next frame starts.
                let garbled = oversized || other.is_err();
                self.end(garbled.then_some(LogoutReason::TOO_MANY_UNKNOWN_MESSAGES));
                return false;
            }
        };
        (self.heard, self.probed) = (now.real, false);
        let mut greeted = false;
        match (self.state, frame.template()) {
            (State::Open(access), Some(template))
                if is_request(template) && self.service == Service::OrderEntry =>
            {
                self.handle_request(access, &frame, inlet, now)
            }
            (State::Open(_), Some(Heartbeat::TEMPLATE)) => {}
            (State::Open(_), Some(TestRequest::TEMPLATE)) => self.outbox.push(&Heartbeat {}),
            (State::Open(access), Some(Logout::TEMPLATE)) => self.state = State::Parting(access),
            (State::Open(_), _) => {
                self.refuse(&frame, Fault::UnknownMessage, now);
                self.unknown_messages += 1;
                if self.unknown_messages == MAX_UNKNOWN_MESSAGES {
                    self.end(Some(LogoutReason::TOO_MANY_UNKNOWN_MESSAGES));
                }
            }
            _ => match frame.decode::<Logon>() {
                Ok(logon) => (self.logon, greeted) = (*logon, true),
                Err(_) => self.end(None),
            },
        }
        inbox.advance(frame.bytes().len());
        greeted
    }

    #[inline]
    fn handle_request(
        &mut self,
        access: AccessId,
        frame: &Frame,
        inlet: &mut impl Inlet,
        now: Now,
    ) {
        if self.queue.is_empty() && self.bucket.take(now.real).is_ok() {
            if self.finds_room(frame, inlet, now) {
                inlet.push(Kind::Request, access, now.venue, frame.bytes());
            }
            return;
        }
        let may_queue = self.logon.queueing_indicator.raw() == 1;
        if may_queue && self.queue.has_room(&self.bucket) {
            return self.queue.push(frame, now.venue);
        }
        self.refuse(frame, if may_queue { Fault::QueueFull } else { Fault::RateExceeded }, now);
        self.refusals += 1;
        if self.refusals > MAX_REFUSALS_PER_TICK {
            self.end(Some(LogoutReason::EXCESSIVE_NUMBER_OF_MESSAGES));
        }
    }

    /// Refuses a request unless the journal has room for its kind.
    #[inline]
    fn finds_room(&mut self, frame: &Frame, inlet: &impl Inlet, now: Now) -> bool {
        let has_room = fits(frame, inlet.journal_room());
        if !has_room {
            self.refuse(frame, Fault::NoRoom, now);
        }
        has_room
    }

    fn refuse(&mut self, frame: &Frame, fault: Fault, now: Now) {
        self.faults.push(fault);
        let request = frame.template().filter(|&template| is_request(template));
        let number = request.and_then(|_| U32::read_from_prefix(frame.body()).ok());
        self.outbox.push(&TechnicalReject {
            oeg_out_to_member: now.venue.0.into(),
            rejected_client_message_sequence_number: number.unwrap_or_default().0,
            error_code: fault.code().into(),
            rejected_message_id: frame.template().into(),
            ..TechnicalReject::default()
        });
    }

    /// Keeps a quiet session alive, and ends a dead one. Returns whether anything may have changed.
    pub(super) fn handle_time(&mut self, now: Instant, settings: &OrderEntrySettings) -> bool {
        let has_passed =
            |since: Instant, seconds: u32| now - since >= Duration::from_secs(seconds.into());
        let waits_on_peer = self.outbox.backlog() > 0 || self.state == State::Closed;
        if !waits_on_peer {
            self.outbox.moved = now;
        }
        self.refusals = 0;
        let interval = settings.heartbeat_s;
        match self.state {
            _ if has_passed(self.outbox.moved, settings.stall_timeout_s) => {
                if !self.has_said_all() {
                    tracing::warn!(peer = %self.peer, "dropping a connection that does not read");
                }
                self.cut();
            }
            State::AwaitingLogon if has_passed(self.heard, settings.logon_timeout_s) => self.cut(),
            State::Open(_) if self.is_paused() => {}
            State::Open(_) if has_passed(self.heard, 2 * interval) && self.probed => self.end(None),
            State::Open(_) if has_passed(self.heard, interval) && !self.probed => {
                self.probed = true;
                self.outbox.push(&TestRequest {});
            }
            State::Open(_) if has_passed(self.outbox.spoke, interval) && !waits_on_peer => {
                self.outbox.push(&Heartbeat {});
            }
            _ => return waits_on_peer,
        }
        true
    }

    pub(super) fn join(&mut self, access: AccessId, bucket: Bucket) {
        (self.state, self.bucket) = (State::Joining(access), bucket);
    }

    /// The logon has been journalled.
    pub(super) fn open(&mut self) {
        if let State::Joining(access) = self.state {
            self.state = State::Open(access);
        }
    }

    /// Its messages stop at `end`. Says why, if the session has not ended for a reason already.
    pub(super) fn close(&mut self, end: Cursor, reason: LogoutReason) {
        let farewell = match std::mem::replace(&mut self.state, State::Closed) {
            State::Ending(_, farewell) | State::Leaving(farewell) => farewell,
            _ => Some(reason),
        };
        self.outbox.end_at(end, farewell);
        (self.inbox, self.queue) = Default::default();
    }

    /// Ends the session in good order.
    pub(super) fn end(&mut self, farewell: Option<LogoutReason>) {
        self.state = match self.state {
            State::Open(access) | State::Parting(access) => State::Ending(access, farewell),
            State::AwaitingLogon => State::Closed,
            unchanged => unchanged,
        };
    }

    /// Ends the session without sending or reading any more.
    pub(super) fn cut(&mut self) {
        self.handle_failure();
        self.end(None);
    }

    /// The venue is stopping, and will not wait for the peer to close its side.
    pub(super) fn hurry(&mut self) {
        self.input_ended = true;
        if matches!(self.state, State::AwaitingLogon | State::Joining(_)) {
            self.state = State::Closed;
        }
    }
}
