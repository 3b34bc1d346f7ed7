//! The sockets that three channels leave by, on one line or on two.

use std::array::from_fn;
use std::io::{self, IoSlice};
use std::net::{SocketAddrV4, UdpSocket};
use std::ops::Range;

use recinto_codec::Packet;
use recinto_codec::market_data::Channel;
use rustix::io::Errno;
use rustix::net::{MMsgHdr, SendAncillaryBuffer, SendFlags, send, sendmmsg};
use socket2::{Domain, Socket, Type};

use crate::{Error, FeedLine, FeedSettings};

const SEND_BUFFER_BYTES: usize = 8 << 20;
const MOST_QUEUED: usize = 16;
const REMEDY: &str = "under [feed] in venue.toml, give an `interface` that may multicast, or one \
                      consumer's `address`, such as 127.0.0.1";

pub(crate) struct Lines {
    /// For each line, a socket for each channel.
    sockets: Vec<Vec<UdpSocket>>,
    /// The datagrams that wait: their channel, their bytes, and where each lies in those.
    channel: Channel,
    bytes: Vec<u8>,
    queued: Vec<Range<usize>>,
    pub(super) packets: u64,
    /// How many of those the system has refused. Only powers of two are logged.
    pub(super) failures: u64,
}

impl Lines {
    pub(crate) fn open(settings: &FeedSettings, ports: [u16; 3]) -> Result<Self, Error> {
        let open = |line: FeedLine| {
            let sockets = ports.iter().map(|&port| connect(line, port, settings.ttl));
            let sockets = sockets.collect::<io::Result<_>>();
            sockets
                .map_err(|cause| io::Error::new(cause.kind(), format!("{cause}; {REMEDY}")))
                .map_err(Error::system(format!("send the feed to {}", line.address)))
        };
        Ok(Self {
            sockets: settings.lines().map(open).collect::<Result<_, _>>()?,
            channel: Channel::ALL[0],
            bytes: Vec::with_capacity(MOST_QUEUED * Packet::MAX_BYTES),
            queued: Vec::with_capacity(MOST_QUEUED),
            packets: 0,
            failures: 0,
        })
    }

    /// Sends a datagram on each line, after any that are queued.
    pub(crate) fn send(&mut self, channel: Channel, datagram: &[u8]) {
        self.queue(channel, datagram);
        self.flush();
    }

    /// Has a datagram wait for [`Self::flush`], to share a system call with its channel's next.
    #[inline]
    pub(super) fn queue(&mut self, channel: Channel, datagram: &[u8]) {
        if self.channel != channel || self.queued.len() == MOST_QUEUED {
            self.flush();
            self.channel = channel;
        }
        let start = self.bytes.len();
        self.bytes.extend_from_slice(datagram);
        self.queued.push(start..self.bytes.len());
    }

    /// A datagram that fails holds up no other.
    #[inline]
    pub(super) fn flush(&mut self) {
        for socket in self.sockets.iter().map(|line| &line[self.channel as usize]) {
            let mut rest = &self.queued[..];
            self.packets += rest.len() as u64;
            while !rest.is_empty() {
                // A refusal is news of an earlier packet to an absent receiver; this one has not gone.
                let sent = send_some(socket, &self.bytes, rest).or_else(|error| match error {
                    Errno::CONNREFUSED | Errno::INTR => send_some(socket, &self.bytes, rest),
                    _ => Err(error),
                });
                rest = &rest[sent.unwrap_or(0).max(1)..];
                self.failures += u64::from(sent.is_err());
                if let Err(error) = sent
                    && self.failures.is_power_of_two()
                {
                    let to = socket.peer_addr().ok().map(tracing::field::display);
                    let is_barred = ![Errno::AGAIN, Errno::NOBUFS].contains(&error);
                    let (packets, remedy) = (self.failures, is_barred.then_some(REMEDY));
                    tracing::warn!(%error, to, packets, remedy, "the feed is losing packets");
                }
            }
        }
        self.queued.clear();
        self.bytes.clear();
    }
}

/// Tells how many of the datagrams have gone, or why the first has not.
#[inline]
fn send_some(socket: &UdpSocket, bytes: &[u8], datagrams: &[Range<usize>]) -> Result<usize, Errno> {
    if let [only] = datagrams {
        return send(socket, &bytes[only.clone()], SendFlags::empty()).map(|_| 1);
    }
    let slices: [_; MOST_QUEUED] =
        from_fn(|nth| [IoSlice::new(datagrams.get(nth).map_or(&[], |it| &bytes[it.clone()]))]);
    let mut controls: [_; MOST_QUEUED] = from_fn(|_| SendAncillaryBuffer::default());
    let mut parts = slices.iter();
    let mut headers = controls
        .each_mut()
        .map(|control| MMsgHdr::new(parts.next().map_or(&[], |part| part), control));
    sendmmsg(socket, &mut headers[..datagrams.len()], SendFlags::empty())
}

fn connect(line: FeedLine, port: u16, ttl: u8) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    if line.address.is_multicast() {
        socket.bind(&SocketAddrV4::new(line.interface, 0).into())?;
        socket.set_multicast_if_v4(&line.interface)?;
        socket.set_multicast_ttl_v4(ttl.into())?;
        socket.set_multicast_loop_v4(true)?;
    }
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.set_nonblocking(true)?;
    socket.connect(&SocketAddrV4::new(line.address, port).into())?;
    Ok(socket.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queued_datagrams_arrive_whole_and_in_order_though_another_channel_has_no_receiver() {
        let receivers = [(); 3].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
        let ports = receivers.each_ref().map(|it| it.local_addr().unwrap().port());
        let [by_order, absent, trades] = receivers;
        drop(absent);
        let settings = FeedSettings { address: [127, 0, 0, 1].into(), ..FeedSettings::default() };
        let mut lines = Lines::open(&settings, ports).unwrap();
        let datagrams: Vec<_> = (1..=2 * MOST_QUEUED + 1).map(|nth| vec![nth as u8; nth]).collect();
        for channel in Channel::ALL {
            datagrams.iter().for_each(|datagram| lines.queue(channel, datagram));
        }
        lines.flush();

        assert_eq!((lines.packets, lines.failures), (3 * datagrams.len() as u64, 0));
        for receiver in [by_order, trades] {
            receiver.set_read_timeout(Some(std::time::Duration::from_secs(10))).unwrap();
            for datagram in &datagrams {
                let mut buffer = [0; Packet::MAX_BYTES];
                let bytes = receiver.recv(&mut buffer).unwrap();
                assert_eq!(&buffer[..bytes], datagram);
            }
        }
    }
}
