//! Sessions begin and end when the journal says that they have.

use recinto_codec::order_entry::{LogonAck, LogonReject, LogonRejectCode, LogoutReason};
use recinto_engine::{AccessId, Event, Instruction, Timestamp};
use recinto_journal::Room;

use super::lines::Line;
use super::{Connection, ConnectionId, EXCHANGE_ID, Inlet, Now, Switchboard};
use crate::publish::Publisher;
use crate::reply_log::Numbers;
use crate::state::{Cause, Kind, Step};

const BY_OPERATOR: LogoutReason = LogoutReason::BY_MARKET_OPERATIONS;

impl Switchboard {
    /// Follows a command that has become durable, and has its messages published. `now` is only
    /// for transit timestamps.
    #[inline]
    pub(crate) fn handle_durable(
        &mut self,
        step: &Step,
        events: &[Event],
        publisher: &mut Publisher,
        now: Timestamp,
    ) {
        match step.cause {
            Cause::LoggedOn(access) => self.open(access),
            // The kills that this causes wait for the next logon.
            Cause::Disconnected(access) => self.close(access, BY_OPERATOR),
            _ => {}
        }
        self.activity.follow(step, events);
        // The clock may have stepped back.
        publisher.publish(step, events, now.max(step.time), &mut self.log);
        match (&step.cause, step.instruction(events)) {
            (Cause::DayEnded, _) => {
                self.close_all(LogoutReason::END_OF_DAY);
                self.log.begin_day();
            }
            (Cause::Stopped, _) => {
                self.close_all(BY_OPERATOR);
                (0..self.connections.len()).for_each(|id| self.update(id, Connection::hurry));
            }
            (_, Some(Instruction::Admit(member))) => {
                let rate = self.settings.rate;
                self.amend(member.access, |line| line.admit(member, rate));
            }
            (_, Some(Instruction::Revoke(access))) => self.amend(*access, Line::revoke),
            _ => {}
        }
    }

    #[cold]
    pub(super) fn handle_logon(&mut self, id: ConnectionId, inlet: &mut impl Inlet, now: Now) {
        self.stir(id);
        let Some(connection) = &mut self.connections[id] else { return };
        if self.is_closed {
            return refuse(connection, LogonRejectCode::SYSTEM_UNAVAILABLE, Numbers::default());
        }
        let access = AccessId(connection.logon.logical_access_id.raw());
        let is_here = connection.logon.oe_partition_id == self.settings.partition.into();
        // To a stranger, an access that it may not use does not exist.
        let Some(line) =
            self.lines.get_mut(&access).filter(|line| is_here && line.allows(connection))
        else {
            return refuse(connection, LogonRejectCode::UNKNOWN_CONNECTION, Numbers::default());
        };
        let numbers = self.log.numbers(access);
        let is_full = inlet.journal_room() == Room::Reserve;
        let objection = line.objection(connection, numbers);
        if let Some(code) = objection.or(is_full.then_some(LogonRejectCode::SYSTEM_UNAVAILABLE)) {
            return refuse(connection, code, numbers);
        }
        line.sender = Some(id);
        connection.join(access, line.bucket);
        self.strangers.retain(|&other| other != id);
        inlet.push(Kind::LoggedOn, access, now.venue, &[]);
    }

    fn open(&mut self, access: AccessId) {
        let Some(line) = self.lines.get_mut(&access) else { return };
        line.receiver = line.sender;
        let Some(id) = line.receiver else { return };
        let Some(connection) = &mut self.connections[id] else { return };
        connection.open();

        // The access may have been revoked, or the day may have ended, while the logon was on its way.
        let numbers = self.log.numbers(access);
        let cursor = match connection.logon.last_msg_seq_num.get() {
            _ if !line.allows(connection) => Err(LogonRejectCode::UNKNOWN_CONNECTION),
            None => Ok(self.log.end(access)),
            Some(seen) if seen > numbers.sent => Err(LogonRejectCode::INVALID_SEQUENCE_NUMBER),
            Some(seen) => self.log.after(access, seen).map_err(|error| {
                tracing::error!(%error, %access, "cannot read the reply log for a logon");
                LogonRejectCode::SYSTEM_UNAVAILABLE
            }),
        };
        match cursor {
            Ok(cursor) => {
                let last_cl_msg_seq_num = numbers.received.into();
                connection.outbox.push(&LogonAck { exchange_id: EXCHANGE_ID, last_cl_msg_seq_num });
                connection.outbox.follow(cursor);
                tracing::debug!(%access, peer = %connection.peer, "logged on");
            }
            Err(code) => refuse(connection, code, numbers),
        }
        self.stir(id);
    }

    fn close(&mut self, access: AccessId, reason: LogoutReason) {
        let Some(line) = self.lines.get_mut(&access) else { return };
        let Some(id) = line.receiver.take() else { return };
        line.sender.take_if(|sender| *sender == id);
        let end = self.log.end(access);
        self.update(id, |connection| connection.close(end, reason));
        self.estrange(id);
        tracing::debug!(%access, "disconnected");
    }

    /// These connections are not counted as strangers, for they may be more than is allowed of those.
    fn close_all(&mut self, reason: LogoutReason) {
        let mut ends = Vec::new();
        for (&access, line) in &mut self.lines {
            ends.extend(line.receiver.take().map(|id| (id, self.log.end(access))));
            line.sender.take_if(|sender| ends.last().is_some_and(|(id, _)| id == sender));
        }
        ends.sort_unstable_by_key(|&(id, _)| id);
        for (id, end) in ends {
            self.update(id, |connection| connection.close(end, reason));
        }
    }

    /// Changes an access's terms, which apply at once to a session that it has.
    fn amend(&mut self, access: AccessId, change: impl FnOnce(&mut Line)) {
        let line = self.lines.entry(access).or_default();
        change(line);
        let Some(id) = line.sender else { return };
        if let Some(connection) = &mut self.connections[id] {
            connection.bucket.rate = line.bucket.rate;
            if !line.allows(connection) {
                connection.end(Some(BY_OPERATOR));
            }
        }
        self.stir(id);
    }
}

fn refuse(connection: &mut Connection, code: LogonRejectCode, numbers: Numbers) {
    let (access, peer) = (connection.logon.logical_access_id, connection.peer);
    tracing::debug!(?access, %peer, ?code, "logon refused");
    connection.outbox.push(&LogonReject {
        exchange_id: EXCHANGE_ID,
        logon_reject_code: code,
        last_cl_msg_seq_num: numbers.received.into(),
        last_msg_seq_num: numbers.sent.into(),
    });
    connection.end(None);
}
