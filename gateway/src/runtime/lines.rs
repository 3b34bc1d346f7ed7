//! The sockets that three channels leave by, on one line or on two.

use std::io::{self, ErrorKind};
use std::net::{SocketAddrV4, UdpSocket};

use recinto_codec::market_data::Channel;
use socket2::{Domain, Socket, Type};

use crate::{Error, FeedLine, FeedSettings};

const SEND_BUFFER_BYTES: usize = 8 << 20;

pub(crate) struct Lines {
    /// For each line, a socket for each channel.
    sockets: Vec<Vec<UdpSocket>>,
    pub(super) packets: u64,
    /// How many of those the system has refused. Only powers of two are logged.
    pub(super) failures: u64,
}

impl Lines {
    pub(crate) fn open(settings: &FeedSettings, ports: [u16; 3]) -> Result<Self, Error> {
        let open = |line: FeedLine| {
            let sockets = ports.iter().map(|&port| connect(line, port, settings.ttl));
            let action = format!("send the feed to {} ([feed] in venue.toml)", line.address);
            sockets.collect::<io::Result<_>>().map_err(Error::system(action))
        };
        Ok(Self {
            sockets: settings.lines().map(open).collect::<Result<_, _>>()?,
            packets: 0,
            failures: 0,
        })
    }

    /// Sends a datagram on each line. One that fails holds up no other.
    #[inline]
    pub(crate) fn send(&mut self, channel: Channel, datagram: &[u8]) {
        for socket in self.sockets.iter().map(|line| &line[channel as usize]) {
            // A refusal is news of an earlier packet to an absent receiver; this one has not gone.
            let sent = socket.send(datagram).or_else(|error| match error.kind() {
                ErrorKind::ConnectionRefused | ErrorKind::Interrupted => socket.send(datagram),
                _ => Err(error),
            });
            self.packets += 1;
            if let Err(error) = sent {
                self.failures += 1;
                if self.failures.is_power_of_two() {
                    let to = socket.peer_addr().ok().map(tracing::field::display);
                    tracing::warn!(%error, to, packets = self.failures, "the feed is losing packets");
                }
            }
        }
    }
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
