//! Making datagrams of packets' bodies, for real-time and snapshot channels alike.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use recinto_codec::market_data::{Channel, EndOfDay, HealthStatus, StartOfDay};
use recinto_codec::{Message, PacketHeader};
use recinto_engine::Timestamp;

use super::channels::Epoch;
use super::pace::Pace;
use crate::session::Now;

const STATUS_INTERVAL: Duration = Duration::from_secs(2);
/// How long `EndOfDay` is repeated after the last message.
const FAREWELL: Duration = Duration::from_secs(15 * 60);

/// Sets the flags that say what a packet holds.
pub(super) type Marking = fn(PacketHeader) -> PacketHeader;

/// A packet that waits for its turn.
#[derive(Debug)]
struct Waiting {
    channel: Channel,
    number: u64,
    restarts: u8,
    marking: Marking,
    body: Vec<u8>,
}

/// Numbers, stamps and paces the packets of three channels.
#[derive(Debug)]
pub(super) struct Outlet {
    pub(super) epoch: Epoch,
    ids: [u16; 3],
    packets: [u64; 3],
    /// Each send time is later than the one before, which lets receivers tell epochs apart.
    sent_ns: u64,
    backlog: VecDeque<Waiting>,
    pace: Pace,
    next_status: Option<Instant>,
    /// The `mDSeqNum` of the latest `EndOfDay`, and when it was first sent.
    farewell: Option<(u64, Instant)>,
    datagram: Vec<u8>,
}

impl Outlet {
    pub(super) fn new(ids: [u16; 3], pace_mbps: u32) -> Self {
        Self {
            epoch: Epoch::default(),
            ids,
            packets: [0; 3],
            sent_ns: 0,
            backlog: VecDeque::new(),
            pace: Pace::new(pace_mbps),
            next_status: None,
            farewell: None,
            datagram: Vec::new(),
        }
    }

    /// Takes up an epoch. A new one opens with `StartOfDay`.
    pub(super) fn enter(&mut self, epoch: Epoch, now: Now) {
        if std::mem::replace(&mut self.epoch, epoch).serial != epoch.serial {
            (self.packets, self.farewell) = ([0; 3], None);
            self.status(0, now);
        }
    }

    /// Queues the status message, if it is due. `sequence` is the latest `mDSeqNum`.
    pub(super) fn keep_alive(&mut self, sequence: u64, now: Now) {
        let has_left = self
            .farewell
            .is_some_and(|(said, since)| said == sequence && now.real >= since + FAREWELL);
        if !has_left && self.next_status.is_some_and(|due| now.real >= due) {
            self.status(sequence, now);
        }
    }

    /// Queues `EndOfDay`, if the day is over and that has not been said.
    pub(super) fn take_leave(&mut self, sequence: u64, now: Now) {
        if self.epoch.has_ended && self.farewell.is_none() {
            self.status(sequence, now);
        }
    }

    fn status(&mut self, sequence: u64, now: Now) {
        self.next_status = Some(now.real + STATUS_INTERVAL);
        let md_seq_num = sequence.into();
        let session_trading_day = self.epoch.date.map(|date| date.0).into();
        let mut body = BytesMut::new();
        if sequence == 0 {
            StartOfDay { md_seq_num, session_trading_day }.encode(&mut body);
        } else if self.epoch.has_ended {
            self.farewell.take_if(|(said, _)| *said != sequence);
            self.farewell.get_or_insert((sequence, now.real));
            EndOfDay { md_seq_num, session_trading_day }.encode(&mut body);
        } else {
            HealthStatus { md_seq_num, event_time: now.venue.0.into() }.encode(&mut body);
        }
        for channel in Channel::ALL {
            self.queue(channel, PacketHeader::with_status, body.to_vec());
        }
    }

    #[inline]
    pub(super) fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// When more of the backlog may go, if there is one.
    pub(super) fn resumes(&self, now: Instant) -> Option<Instant> {
        self.has_backlog().then(|| self.pace.resumes(now))
    }

    pub(super) fn queue(&mut self, channel: Channel, marking: Marking, body: Vec<u8>) {
        let (number, restarts) = (self.number(channel), self.epoch.restarts);
        self.backlog.push_back(Waiting { channel, number, restarts, marking, body });
    }

    /// Sends `extra` packets of the backlog, and as many more as the pace allows.
    pub(super) fn release(
        &mut self,
        mut extra: usize,
        now: Now,
        send: &mut impl FnMut(Channel, &[u8]),
    ) {
        while let Some(waiting) =
            self.backlog.pop_front_if(|_| extra > 0 || self.pace.admit(now.real))
        {
            extra = extra.saturating_sub(1);
            let Waiting { channel, number, restarts, marking, body } = waiting;
            let header = marking(self.header(channel, number, restarts, now.venue));
            send(channel, self.assemble(header, &body));
        }
    }

    /// Sends a packet at once. There must be no backlog.
    #[inline]
    pub(super) fn send(
        &mut self,
        channel: Channel,
        body: &[u8],
        now: Now,
        send: &mut impl FnMut(Channel, &[u8]),
    ) {
        let number = self.number(channel);
        let header = self.header(channel, number, self.epoch.restarts, now.venue);
        send(channel, self.assemble(header, body));
    }

    #[inline]
    fn number(&mut self, channel: Channel) -> u64 {
        self.packets[channel as usize] += 1;
        self.packets[channel as usize]
    }

    #[inline]
    fn header(
        &mut self,
        channel: Channel,
        number: u64,
        restarts: u8,
        now: Timestamp,
    ) -> PacketHeader {
        self.sent_ns = now.0.max(self.sent_ns + 1);
        PacketHeader::new(self.ids[channel as usize], number, restarts, self.sent_ns)
    }

    #[inline]
    fn assemble(&mut self, header: PacketHeader, body: &[u8]) -> &[u8] {
        self.datagram.clear();
        self.datagram.extend_from_slice(&header.to_bytes());
        self.datagram.extend_from_slice(body);
        &self.datagram
    }
}
