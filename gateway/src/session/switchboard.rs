//! All connections: who may log on, and which connection an access's replies go to.

use std::net::IpAddr;
use std::time::Duration;

use bytes::BytesMut;
use hashbrown::HashMap;
use ipnet::IpNet;
use recinto_codec::order_entry::{Logon, LogonReject, LogonRejectCode, LogoutReason};
use recinto_engine::{AccessId, Event, Instruction, Member};

use super::connection::Outcome;
use super::{Connection, EXCHANGE_ID, Inlet, Now};
use crate::OrderEntrySettings;
use crate::publish::{Mailboxes, Sessions};
use crate::state::{Cause, Kind};

pub(crate) type ConnectionId = usize;

/// An access and its connections. A new one may log on while the old one's last requests are
/// still being answered, so replies change over only when the journal says so.
#[derive(Debug, Default)]
struct Line {
    /// Where it may connect from; nowhere once it is revoked.
    sources: Option<Vec<IpNet>>,
    /// The connection whose requests are taken.
    sender: Option<ConnectionId>,
    /// The connection that gets the replies.
    receiver: Option<ConnectionId>,
}

impl Line {
    fn allows(&self, peer: IpAddr) -> bool {
        let peer = peer.to_canonical();
        self.sources.as_ref().is_some_and(|networks| match &networks[..] {
            [] => peer.is_loopback(),
            networks => networks.iter().any(|network| network.contains(&peer)),
        })
    }
}

#[derive(Debug)]
pub(crate) struct Switchboard {
    connections: Vec<Option<Connection>>,
    vacant: Vec<ConnectionId>,
    lines: HashMap<AccessId, Line>,
    partition: u16,
    heartbeat: Duration,
    /// Connections that may have something to send or to do. One can be listed twice.
    stirred: Vec<ConnectionId>,
}

impl Switchboard {
    pub(crate) fn new<'a>(
        settings: &OrderEntrySettings,
        members: impl Iterator<Item = &'a Member>,
    ) -> Self {
        let line =
            |member: &Member| Line { sources: Some(member.allow.clone()), ..Line::default() };
        Self {
            connections: Vec::new(),
            vacant: Vec::new(),
            lines: members.map(|member| (member.access, line(member))).collect(),
            partition: settings.partition,
            heartbeat: Duration::from_secs(settings.heartbeat_s.into()),
            stirred: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.connections.len() - self.vacant.len()
    }

    pub(crate) fn connect(&mut self, peer: IpAddr, now: Now) -> ConnectionId {
        let id = self.vacant.pop().unwrap_or(self.connections.len());
        self.connections.resize_with(self.connections.len().max(id + 1), || None);
        self.connections[id] = Some(Connection::new(peer, now.real));
        id
    }

    /// Forgets a connection that is finished.
    pub(crate) fn remove(&mut self, id: ConnectionId) {
        self.vacant.extend(self.connections[id].take().map(|_| id));
    }

    #[inline]
    pub(crate) fn connection(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        self.connections.get_mut(id)?.as_mut()
    }

    /// The next connection whose outbox or state should be looked at.
    #[inline]
    pub(crate) fn poll_stirred(&mut self) -> Option<ConnectionId> {
        self.stirred.pop()
    }

    #[inline]
    pub(crate) fn stir(&mut self, id: ConnectionId) {
        if self.stirred.last() != Some(&id) {
            self.stirred.push(id);
        }
    }

    /// Acts on what a connection has received, for as long as the inlet has room.
    #[inline]
    pub(crate) fn handle_input(
        &mut self,
        id: ConnectionId,
        inlet: &mut impl Inlet,
        sessions: &Sessions,
        now: Now,
    ) {
        let Some(connection) = self.connection(id) else { return };
        let outcome = connection.read(inlet, now);
        if !connection.outbox.is_empty() || connection.is_finished() {
            self.stir(id);
        }
        match outcome {
            Outcome::Waiting => {}
            Outcome::Logon(logon) => self.handle_logon(id, &logon, inlet, sessions, now),
            Outcome::Left(access) => {
                self.lines.entry(access).and_modify(|line| line.sender = None);
            }
        }
    }

    #[cold]
    fn handle_logon(
        &mut self,
        id: ConnectionId,
        logon: &Logon,
        inlet: &mut impl Inlet,
        sessions: &Sessions,
        now: Now,
    ) {
        self.stir(id);
        let Some(connection) = &mut self.connections[id] else { return };
        let access = AccessId(logon.logical_access_id.raw());
        // To a stranger, an access that it may not use does not exist.
        let line = self.lines.get_mut(&access).filter(|line| {
            line.allows(connection.peer) && logon.oe_partition_id == self.partition.into()
        });
        let numbers = line.as_ref().map(|_| sessions.numbers(access)).unwrap_or_default();
        let logon_reject_code = match line {
            None => LogonRejectCode::UNKNOWN_CONNECTION,
            Some(line) if line.sender.is_some() => LogonRejectCode::ALREADY_LOGGED_ON,
            _ if logon.queueing_indicator.raw() > 1 => LogonRejectCode::INVALID_QUEUEING_INDICATOR,
            _ if logon.last_msg_seq_num.get() > Some(numbers.sent) => {
                LogonRejectCode::INVALID_SEQUENCE_NUMBER
            }
            Some(line) => {
                line.sender = Some(id);
                connection.join(access);
                return inlet.push(Kind::LoggedOn, access, now.venue, &[]);
            }
        };
        tracing::debug!(%access, peer = %connection.peer, code = ?logon_reject_code, "logon refused");
        connection.send(&LogonReject {
            exchange_id: EXCHANGE_ID,
            logon_reject_code,
            last_cl_msg_seq_num: numbers.received.into(),
            last_msg_seq_num: numbers.sent.into(),
        });
        connection.end(None);
    }

    /// Follows a command that has become durable, before its replies are written.
    #[inline]
    pub(crate) fn handle_durable(&mut self, cause: &Cause, events: &[Event]) {
        const REASON: LogoutReason = LogoutReason::BY_MARKET_OPERATIONS;
        match cause {
            Cause::LoggedOn(access) => {
                let joined = self.lines.get_mut(access).and_then(|line| {
                    line.receiver = line.sender;
                    line.sender
                });
                joined.into_iter().for_each(|id| self.update(id, Connection::open));
                tracing::debug!(%access, "logged on");
            }
            Cause::Disconnected(access) => {
                let left = self.lines.get_mut(access).and_then(|line| line.receiver.take());
                left.into_iter()
                    .for_each(|id| self.update(id, |connection| connection.close(REASON)));
                tracing::debug!(%access, "disconnected");
            }
            Cause::Instruction(_) if matches!(events, [Event::Rejected { .. }]) => {}
            Cause::Instruction(directive) => match &directive.instruction {
                Instruction::Admit(member) => {
                    self.lines.entry(member.access).or_default().sources =
                        Some(member.allow.clone());
                }
                Instruction::Revoke(access) => {
                    let line = self.lines.entry(*access).or_default();
                    line.sources = None;
                    line.sender
                        .into_iter()
                        .for_each(|id| self.update(id, |connection| connection.end(Some(REASON))));
                }
                _ => {}
            },
            Cause::Stopped => self.update_all(|connection| connection.close(REASON)),
            _ => {}
        }
    }

    pub(crate) fn handle_time(&mut self, now: Now) {
        let interval = self.heartbeat;
        self.update_all(|connection| connection.handle_time(now.real, interval));
    }

    fn update(&mut self, id: ConnectionId, change: impl FnOnce(&mut Connection)) {
        if let Some(connection) = self.connection(id) {
            change(connection);
            self.stir(id);
        }
    }

    fn update_all(&mut self, change: impl Fn(&mut Connection)) {
        (0..self.connections.len()).for_each(|id| self.update(id, &change));
    }
}

impl Mailboxes for Switchboard {
    #[inline]
    fn mailbox(&mut self, access: AccessId) -> Option<&mut BytesMut> {
        let id = self.lines.get(&access)?.receiver?;
        let out = self.connections[id].as_mut()?.mailbox()?;
        // One with something waiting has been stirred already, or will be when it can be written.
        if out.is_empty() {
            self.stirred.push(id);
        }
        Some(out)
    }
}
