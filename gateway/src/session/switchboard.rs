//! All connections: which need attention, and which one an access's messages go to.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::net::IpAddr;
use std::time::Instant;

use hashbrown::HashMap;
use recinto_engine::{AccessId, Member};

use super::connection::Outcome;
use super::lines::Line;
use super::{Connection, ConnectionId, Inlet, Now, Service};
use crate::OrderEntrySettings;
use crate::monitor::Activity;
use crate::reply_log::ReplyLog;

#[derive(Debug)]
pub(crate) struct Switchboard {
    pub(super) settings: OrderEntrySettings,
    pub(super) log: ReplyLog,
    pub(super) connections: Vec<Option<Connection>>,
    pub(super) lines: HashMap<AccessId, Line>,
    /// The connections that hold no session, oldest first.
    pub(super) strangers: VecDeque<ConnectionId>,
    pub(crate) activity: Activity,
    /// Whether it turns every logon away, as a node does that is not the leader.
    pub(crate) is_closed: bool,
    vacant: Vec<ConnectionId>,
    /// The connections that may have something to send or to do.
    stirred: Vec<ConnectionId>,
    /// When each connection that has requests queued may next take one.
    throttled: BinaryHeap<Reverse<(Instant, ConnectionId)>>,
}

impl Switchboard {
    /// It learns of any other accesses from the journal.
    pub(crate) fn new<'a>(
        settings: &OrderEntrySettings,
        log: ReplyLog,
        members: impl IntoIterator<Item = &'a Member>,
    ) -> Self {
        let (connections, strangers, activity, vacant, stirred, throttled) = Default::default();
        let mut lines = HashMap::<AccessId, Line>::new();
        for member in members {
            lines.entry(member.access).or_default().admit(member, settings.rate);
        }
        let (settings, is_closed) = (settings.clone(), false);
        Self {
            settings,
            log,
            connections,
            lines,
            strangers,
            activity,
            is_closed,
            vacant,
            stirred,
            throttled,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.connections.len() - self.vacant.len()
    }

    /// How many accesses are logged on.
    pub(crate) fn sessions(&self) -> usize {
        self.connections.iter().flatten().filter(|connection| connection.is_open()).count()
    }

    pub(crate) fn connect(&mut self, peer: IpAddr, service: Service, now: Now) -> ConnectionId {
        let id = self.vacant.pop().unwrap_or(self.connections.len());
        self.connections.resize_with(self.connections.len().max(id + 1), || None);
        self.connections[id] = Some(Connection::new(peer, service, now.real));
        self.estrange(id);
        id
    }

    /// Counts a connection among those without a session.
    pub(super) fn estrange(&mut self, id: ConnectionId) {
        self.strangers.push_back(id);
        if self.strangers.len() > self.settings.max_pending as usize {
            self.make_way();
        }
    }

    /// Drops the oldest connection without a session, so that idle sockets cannot keep a member out.
    pub(crate) fn make_way(&mut self) {
        self.strangers
            .pop_front()
            .into_iter()
            .for_each(|oldest| self.update(oldest, Connection::cut));
    }

    /// Forgets a connection that is finished.
    pub(crate) fn remove(&mut self, id: ConnectionId) {
        self.vacant.extend(self.connections[id].take().map(|_| id));
        self.strangers.retain(|&other| other != id);
        self.throttled.retain(|&Reverse((_, other))| other != id);
    }

    #[inline]
    pub(crate) fn connection(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        self.connections.get_mut(id)?.as_mut()
    }

    /// Moves to `into` the connections whose output or state should be looked at.
    #[inline]
    pub(crate) fn poll_stirred(&mut self, into: &mut Vec<ConnectionId>) {
        while let Some(access) = self.log.poll_fresh() {
            self.lines
                .get(&access)
                .and_then(|line| line.receiver)
                .into_iter()
                .for_each(|id| self.stir(id));
        }
        for id in self.stirred.drain(..) {
            self.connections[id].iter_mut().for_each(|connection| connection.is_stirred = false);
            into.push(id);
        }
    }

    #[inline]
    pub(crate) fn stir(&mut self, id: ConnectionId) {
        if self.connection(id).is_some_and(|it| !std::mem::replace(&mut it.is_stirred, true)) {
            self.stirred.push(id);
        }
    }

    /// What a connection should send next. There may be more once that has gone.
    #[inline]
    pub(crate) fn poll_output(&mut self, id: ConnectionId) -> &[u8] {
        let Some(connection) = &mut self.connections[id] else { return &[] };
        if let Err(error) = connection.outbox.fetch(&self.log) {
            tracing::error!(%error, peer = %connection.peer, "cannot read the reply log for a connection");
            connection.cut();
        }
        connection.outbox.bytes()
    }

    /// The first `bytes` of that have been sent.
    #[inline]
    pub(crate) fn handle_sent(&mut self, id: ConnectionId, bytes: usize, now: Now) {
        let Some(connection) = self.connection(id) else { return };
        connection.handle_sent(bytes, now.real);
        if connection.outbox.backlog() > 0 {
            self.stir(id);
        }
    }

    /// Gives a connection one turn at what it has received.
    #[inline]
    pub(crate) fn handle_input(&mut self, id: ConnectionId, inlet: &mut impl Inlet, now: Now) {
        let Some(Some(connection)) = self.connections.get_mut(id) else { return };
        let (outcome, bucket) = (connection.read(inlet, now), connection.bucket);
        while let Some(fault) = connection.faults.pop() {
            self.activity.reject(fault.code());
        }
        if connection.outbox.backlog() > 0 || connection.has_said_all() {
            self.stir(id);
        }
        match outcome {
            Outcome::Waiting => {}
            Outcome::Logon => self.handle_logon(id, inlet, now),
            Outcome::Throttled(until) => self.throttled.push(Reverse((until, id))),
            Outcome::Left(access) => {
                self.lines
                    .entry(access)
                    .and_modify(|line| (line.sender, line.bucket) = (None, bucket));
            }
        }
    }

    /// When [`Self::release_throttled`] next has something to do.
    #[inline]
    pub(crate) fn next_release(&self) -> Option<Instant> {
        self.throttled.peek().map(|&Reverse((until, _))| until)
    }

    #[inline]
    pub(crate) fn release_throttled(&mut self, now: Now) {
        while self.next_release().is_some_and(|until| until <= now.real)
            && let Some(Reverse((_, id))) = self.throttled.pop()
        {
            self.update(id, |connection| connection.is_throttled = false);
        }
    }

    /// To be called about ten times a second.
    pub(crate) fn handle_time(&mut self, now: Now) {
        for id in 0..self.connections.len() {
            let connection = self.connections[id].as_mut();
            if connection.is_some_and(|connection| connection.handle_time(now.real, &self.settings))
            {
                self.stir(id);
            }
        }
    }

    pub(super) fn update(&mut self, id: ConnectionId, change: impl FnOnce(&mut Connection)) {
        self.connection(id).map(change);
        self.stir(id);
    }
}
