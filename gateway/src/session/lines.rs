//! The accesses as the gateway knows them, and the decision on a logon.

use std::net::IpAddr;

use ipnet::IpNet;
use recinto_codec::order_entry::LogonRejectCode;
use recinto_engine::Member;

use super::throttle::Bucket;
use super::{Connection, ConnectionId, Service};
use crate::reply_log::Numbers;

/// An access and its connections. A new one may log on while the old one's last requests are
/// still being answered, so replies change over only when the journal says so.
#[derive(Debug, Default)]
pub(super) struct Line {
    /// What it may connect to, and from where; nothing once it is revoked.
    permit: Option<(Service, Vec<IpNet>)>,
    /// Its throttle between connections, so that reconnecting gains nothing.
    pub(super) bucket: Bucket,
    /// The connection whose requests are taken.
    pub(super) sender: Option<ConnectionId>,
    /// The connection that gets the replies.
    pub(super) receiver: Option<ConnectionId>,
}

impl Line {
    pub(super) fn admit(&mut self, member: &Member, default_rate: Option<u32>) {
        let service =
            if member.drop_copy.is_some() { Service::DropCopy } else { Service::OrderEntry };
        self.permit = Some((service, member.allow.clone()));
        self.bucket.rate = member.rate.or(default_rate);
    }

    pub(super) fn revoke(&mut self) {
        self.permit = None;
    }

    pub(super) fn allows(&self, connection: &Connection) -> bool {
        let peer: IpAddr = connection.peer.to_canonical();
        self.permit.as_ref().is_some_and(|(service, networks)| {
            let is_near = networks.is_empty() && peer.is_loopback();
            *service == connection.service
                && (is_near || networks.iter().any(|network| network.contains(&peer)))
        })
    }

    /// Why a connection that it allows cannot log on now, if it cannot.
    pub(super) fn objection(
        &self,
        connection: &Connection,
        numbers: Numbers,
    ) -> Option<LogonRejectCode> {
        let logon = &connection.logon;
        if self.sender.is_some() {
            Some(LogonRejectCode::ALREADY_LOGGED_ON)
        } else if logon.queueing_indicator.raw() > 1 {
            Some(LogonRejectCode::INVALID_QUEUEING_INDICATOR)
        } else {
            (logon.last_msg_seq_num.get() > Some(numbers.sent))
                .then_some(LogonRejectCode::INVALID_SEQUENCE_NUMBER)
        }
    }
}
