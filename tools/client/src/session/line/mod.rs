//! The session layer: one numbered stream of messages, over as many connections as it takes.

mod backoff;
mod input;
mod place;
mod timers;

use std::collections::VecDeque;
use std::time::Duration;

use backoff::Backoff;
use bytes::{Buf, BytesMut};
pub use place::Place;
pub(super) use place::stamp_at;
use recinto_codec::order_entry::{Logon, Logout, LogoutReason};
use recinto_codec::{Frame, Message};

use crate::{Disconnection, Login};

/// A `lastMsgSeqNum` that the venue has to refuse, which it does with the true one.
const TOO_HIGH: u32 = u32::MAX - 1;
/// How many attempts at a cluster are made without backing off: some seconds' worth, for an election.
const BRISK_ATTEMPTS: u32 = 256;

/// A [`Trader`](crate::Trader) or a [`DropCopy`](crate::DropCopy), as its driver sees it.
///
/// After each call of a `handle_*` method of the line, take events until there are none, then
/// actions, then the bytes to transmit.
pub trait Endpoint {
    /// What it reports.
    type Event;

    /// Its side of the network.
    fn line(&mut self) -> &mut Line;

    /// The next thing that has happened. The endpoint's state is as of that event.
    fn poll_event(&mut self) -> Option<Self::Event>;
}

/// What a [`Line`] asks of the network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Open a connection.
    Connect {
        /// Rises with each failed logon, and when the venue falls silent. Modulo the number of addresses, it says which to try.
        candidate: usize,
    },
    /// Drop the connection, with whatever is unsent or unread.
    Close,
}

/// Logs on, keeps the connection alive, replaces it when it fails, and lets each numbered message
/// through exactly once and in order.
///
/// Time is a [`Duration`] since 1970 on a clock that never goes back.
#[derive(Debug)]
pub struct Line {
    logon: Logon,
    service: Service,
    heartbeat: Duration,
    patience: Duration,
    failover: Duration,
    backoff: Backoff,
    candidate: usize,

    state: State,
    place: Option<Place>,
    count: Count,
    /// The number and stamp of the day's first stamped message.
    first: Option<(u32, u64)>,
    /// The same of a day that seemed to end. If it comes again, the venue has lost its memory.
    former_first: Option<(u32, u64)>,

    inbox: BytesMut,
    /// The length of the frame last delivered, which stays in the inbox until the next poll.
    delivered: usize,
    /// Why nothing will follow what is in the inbox.
    input_ended: Option<Disconnection>,
    outbox: BytesMut,
    must_close: bool,
    /// No connection is opened until these are taken, so there are never more than two.
    changes: VecDeque<Change>,

    now: Duration,
    heard: Duration,
    spoke: Duration,
}

/// How order entry and drop copy differ, as far as a line can tell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Service {
    /// See [`Place`].
    pub(super) stamp: fn(&Frame) -> Option<u64>,
    /// Whether a day has at least one message once the access has logged on.
    pub(super) greets: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// There is no connection.
    Resting {
        until: Duration,
    },
    /// Asking how many messages the day has had.
    Counting {
        deadline: Duration,
    },
    LoggingOn {
        deadline: Duration,
    },
    /// Logged on, and comparing resent messages with those delivered before.
    Checking {
        deadline: Duration,
        checked: u32,
        last_request: u32,
    },
    /// A deadline runs while a test request is out.
    Open {
        deadline: Option<Duration>,
    },
    Leaving {
        deadline: Duration,
    },
    Over(Disconnection),
}

/// Whether to ask for the day's count of messages before logging on. A day with fewer than were
/// seen is another day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Count {
    /// Only if the place has no stamp to tell by.
    Optional,
    /// A resend did not come, perhaps because there is nothing to resend.
    Needed,
    Taken,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    /// `last_request` is the `clMsgSeqNum` of the last request that the venue took today.
    Opened {
        last_request: u32,
    },
    Closed(Disconnection),
    NewDay {
        missed: bool,
    },
}

pub(super) enum Signal<T> {
    Change(Change),
    Message(T),
}

impl Line {
    pub(super) fn new(login: &Login, service: Service, now: Duration) -> Self {
        Self {
            logon: Logon {
                logical_access_id: login.access.into(),
                oe_partition_id: login.partition.into(),
                software_provider: "recinto".into(),
                queueing_indicator: u8::from(login.queueing).into(),
                ..Logon::default()
            },
            service,
            heartbeat: login.heartbeat,
            patience: login.patience,
            failover: login.failover,
            backoff: Backoff::new(login.backoff.clone(), login.access.into()),
            candidate: 0,
            state: State::Resting { until: now },
            place: login.place,
            count: Count::Optional,
            first: None,
            former_first: None,
            inbox: BytesMut::new(),
            delivered: 0,
            input_ended: None,
            outbox: BytesMut::new(),
            must_close: false,
            changes: VecDeque::new(),
            now,
            heard: now,
            spoke: now,
        }
    }

    /// Tells it that it has several addresses, so that it looks for the leader among them briskly.
    pub fn expect_failover(&mut self) {
        self.heartbeat = self.heartbeat.min(self.failover);
        self.patience = self.patience.min(self.failover);
        self.backoff.brisk = BRISK_ATTEMPTS;
    }

    /// Bytes have arrived, cut anywhere.
    pub fn handle_input(&mut self, bytes: &[u8], now: Duration) {
        self.now = now;
        if self.is_connected() && self.input_ended.is_none() {
            self.inbox.extend_from_slice(bytes);
            self.heard = now;
            match &mut self.state {
                State::Open { deadline } => *deadline = None,
                State::Leaving { deadline } => *deadline = now.saturating_add(self.patience),
                _ => {}
            }
        }
    }

    /// The connection has ended, or could not be opened. What arrived before is still delivered.
    pub fn handle_closed(&mut self, why: Disconnection, now: Duration) {
        self.now = now;
        if self.is_connected() {
            self.input_ended.get_or_insert(why);
        }
    }

    /// So many of the bytes to transmit have been sent.
    pub fn handle_sent(&mut self, bytes: usize) {
        self.outbox.advance(bytes.min(self.outbox.len()));
    }

    /// The bytes to transmit, as soon as the connection takes them.
    pub fn poll_transmit(&self) -> &[u8] {
        &self.outbox
    }

    /// What to do to the connection.
    pub fn poll_action(&mut self) -> Option<Action> {
        if std::mem::take(&mut self.must_close) {
            return Some(Action::Close);
        }
        let rested = matches!(self.state, State::Resting { until } if until <= self.now);
        (rested && self.changes.is_empty()).then(|| self.connect())
    }

    /// Ends the session. The venue first answers the requests that it has been sent.
    pub fn logout(&mut self, now: Duration) {
        self.now = now;
        match self.state {
            State::Open { .. } => {
                self.send(&Logout { log_out_reason_code: LogoutReason::REGULAR });
                self.state = State::Leaving { deadline: self.deadline() };
            }
            State::Leaving { .. } | State::Over(_) => {}
            _ => self.end(Disconnection::Left),
        }
    }

    /// Why the session has ended for good, if it has.
    pub fn ended(&self) -> Option<Disconnection> {
        if let State::Over(why) = self.state { Some(why) } else { None }
    }

    /// The whole message behind the latest event, groups included.
    pub fn frame(&self) -> Option<Frame<'_>> {
        Frame::split(&self.inbox[..self.delivered]).ok()?
    }

    pub(super) fn place(&self) -> Option<Place> {
        self.place
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Open { .. }) && self.input_ended.is_none()
    }

    /// Where to write a message.
    pub(super) fn outbox(&mut self, now: Duration) -> &mut BytesMut {
        (self.now, self.spoke) = (now, now);
        &mut self.outbox
    }

    fn send(&mut self, message: &impl Message) {
        message.encode(self.outbox(self.now));
    }

    fn is_connected(&self) -> bool {
        !matches!(self.state, State::Resting { .. } | State::Over(_))
    }

    fn deadline(&self) -> Duration {
        self.now.saturating_add(self.patience)
    }

    fn connect(&mut self) -> Action {
        let deadline = self.deadline();
        let place = self.place.filter(|place| match self.count {
            Count::Optional => place.stamp.is_some() || place.last_seen == place.resend_after,
            Count::Needed => false,
            Count::Taken => true,
        });
        let last_msg_seq_num;
        (self.state, last_msg_seq_num) = match place {
            Some(place) => (State::LoggingOn { deadline }, place.resend_after.into()),
            None => (State::Counting { deadline }, TOO_HIGH.into()),
        };
        self.send(&Logon { last_msg_seq_num, ..self.logon });
        Action::Connect { candidate: self.candidate }
    }

    fn hang_up(&mut self, next: State) {
        self.must_close |= self.is_connected();
        (self.state, self.delivered, self.input_ended) = (next, 0, None);
        self.inbox.clear();
        self.outbox.clear();
    }

    /// Gives up a connection, to try another after a while.
    fn fail(&mut self, why: Disconnection) {
        match self.state {
            State::Leaving { .. } if why == Disconnection::Closed => {
                return self.end(Disconnection::Left);
            }
            State::Leaving { .. } => return self.end(why),
            State::Open { .. } if why != Disconnection::Silent => {}
            _ => self.candidate = self.candidate.wrapping_add(1),
        }
        if self.count == Count::Taken {
            self.count = Count::Optional;
        }
        let until = self.now.saturating_add(self.backoff.wait());
        self.hang_up(State::Resting { until });
        self.changes.push_back(Change::Closed(why));
    }

    fn end(&mut self, why: Disconnection) {
        self.hang_up(State::Over(why));
        self.changes.push_back(Change::Closed(why));
    }

    fn open(&mut self, last_request: u32) {
        (self.state, self.count) = (State::Open { deadline: None }, Count::Optional);
        self.changes.push_back(Change::Opened { last_request });
    }

    fn begin_day(&mut self, missed: bool) {
        self.place = Some(Place::default());
        self.former_first = self.first.take().filter(|_| missed);
        self.changes.push_back(Change::NewDay { missed });
    }

    /// The venue's messages are not the ones that were seen, so all of them are to be read.
    fn start_again(&mut self) {
        self.begin_day(true);
        self.hang_up(State::Resting { until: self.now });
    }
}
