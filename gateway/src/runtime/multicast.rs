//! Sending the feed's packets.

use std::io::{self, ErrorKind};
use std::net::{SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use bytes::BytesMut;
use recinto_codec::market_data::HealthStatus;
use recinto_codec::{Message, PacketHeader};
use socket2::{Domain, Socket, Type};

use crate::FeedSettings;
use crate::publish::feed::{CHANNELS, Feed};
use crate::session::Now;

const HEALTH_INTERVAL: Duration = Duration::from_secs(2);
const SEND_BUFFER_BYTES: usize = 8 << 20;

struct Channel {
    socket: UdpSocket,
    id: u16,
    packets: u64,
}

pub(super) struct Multicast {
    channels: Vec<Channel>,
    packet: BytesMut,
    next_health: Instant,
    /// How many packets the system has refused. Only powers of two are logged.
    failures: u64,
}

impl Multicast {
    pub(super) fn open(settings: &FeedSettings, partition: u16) -> io::Result<Self> {
        let channels = (1..).zip(settings.destinations()).map(|(number, destination)| {
            // Optiq's id: 1 for real time, the partition, then the channel in three digits.
            let id = 10_000 + 1_000 * partition + number;
            Ok(Channel { socket: connect(settings, destination)?, id, packets: 0 })
        });
        let channels = channels.collect::<io::Result<_>>()?;
        let next_health = Instant::now() + HEALTH_INTERVAL;
        Ok(Self { channels, packet: BytesMut::new(), next_health, failures: 0 })
    }

    /// Sends every packet that the feed has ready.
    #[inline]
    pub(super) fn send(&mut self, feed: &mut Feed, now: Now) {
        let restarts = feed.restarts() as u8;
        feed.channels.drain(|channel, body| {
            let header = self.channels[channel].next_header(restarts, now);
            self.transmit(channel, header, |packet| packet.extend_from_slice(body));
        });
    }

    /// Shows on every channel that the venue is alive, when that is due.
    pub(super) fn handle_time(&mut self, feed: &mut Feed, now: Now) {
        if now.real < self.next_health {
            return;
        }
        self.next_health = now.real + HEALTH_INTERVAL;
        let health = HealthStatus {
            md_seq_num: feed.channels.sequence().into(),
            event_time: now.venue.0.into(),
        };
        for channel in 0..CHANNELS {
            let header = self.channels[channel].next_header(feed.restarts() as u8, now);
            self.transmit(channel, header.with_status(), |packet| health.encode(packet));
        }
    }

    #[inline]
    fn transmit(&mut self, channel: usize, header: PacketHeader, body: impl FnOnce(&mut BytesMut)) {
        self.packet.clear();
        self.packet.extend_from_slice(&header.to_bytes());
        body(&mut self.packet);
        let socket = &self.channels[channel].socket;
        // A refusal is news of an earlier packet to an absent receiver; this one has not gone yet.
        let sent = socket.send(&self.packet).or_else(|error| match error.kind() {
            ErrorKind::ConnectionRefused | ErrorKind::Interrupted => socket.send(&self.packet),
            _ => Err(error),
        });
        if let Err(error) = sent {
            self.failures += 1;
            if self.failures.is_power_of_two() {
                tracing::warn!(%error, packets = self.failures, "the feed is losing packets");
            }
        }
    }
}

impl Channel {
    #[inline]
    fn next_header(&mut self, restarts: u8, now: Now) -> PacketHeader {
        self.packets += 1;
        PacketHeader::new(self.id, self.packets, restarts, now.venue.0)
    }
}

fn connect(settings: &FeedSettings, destination: SocketAddrV4) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    if destination.ip().is_multicast() {
        socket.bind(&SocketAddrV4::new(settings.interface, 0).into())?;
        socket.set_multicast_if_v4(&settings.interface)?;
        socket.set_multicast_ttl_v4(settings.ttl.into())?;
        socket.set_multicast_loop_v4(true)?;
    }
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.set_nonblocking(true)?;
    socket.connect(&destination.into())?;
    Ok(socket.into())
}
