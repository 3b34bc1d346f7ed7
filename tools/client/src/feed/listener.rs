//! Receiving the feed's datagrams.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use recinto_codec::Packet;
use rustix::event::{PollFd, PollFlags};
use socket2::{Domain, Socket, Type};

use crate::readiness::{ready, wait};

const RECEIVE_BUFFER_BYTES: usize = 8 << 20;

/// A datagram, with its addresses.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Datagram<'a> {
    /// Who sent it.
    pub source: SocketAddrV4,
    /// The address of the channel that it came on.
    pub destination: SocketAddrV4,
    /// What it holds.
    pub bytes: &'a [u8],
}

/// Sockets on some of a feed's channels.
#[derive(Debug)]
pub struct Listener {
    sockets: Vec<(UdpSocket, SocketAddrV4)>,
    /// The socket to try first, so that a busy channel cannot starve the others.
    next: usize,
    /// One byte too long, so that an oversized datagram does not pass for a whole one.
    buffer: Box<[u8; Packet::MAX_BYTES + 1]>,
}

impl Listener {
    /// Listens on each channel's address. A multicast group is joined on `interface`.
    pub fn open(channels: &[SocketAddrV4], interface: Ipv4Addr) -> io::Result<Self> {
        let buffer = Box::new([0; Packet::MAX_BYTES + 1]);
        let mut listener = Self { sockets: Vec::new(), next: 0, buffer };
        listener.add(channels, interface)?;
        Ok(listener)
    }

    /// Listens on more channels, such as those of a line that has an interface of its own.
    pub fn add(&mut self, channels: &[SocketAddrV4], interface: Ipv4Addr) -> io::Result<()> {
        for channel in channels {
            let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
            if channel.ip().is_multicast() {
                socket.set_reuse_address(true)?;
                socket.join_multicast_v4(channel.ip(), &interface)?;
            }
            socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES)?;
            socket.set_nonblocking(true)?;
            socket.bind(&(*channel).into())?;
            let socket = UdpSocket::from(socket);
            let address = SocketAddrV4::new(*channel.ip(), socket.local_addr()?.port());
            self.sockets.push((socket, address));
        }
        Ok(())
    }

    /// The port of each channel, which the system has chosen if it was given as 0.
    pub fn ports(&self) -> io::Result<Vec<u16>> {
        Ok(self.sockets.iter().map(|(_, address)| address.port()).collect())
    }

    /// The next datagram, or `None` if there is none within `timeout`, which may be zero.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<&[u8]>> {
        Ok(self.receive_from(timeout)?.map(|datagram| datagram.bytes))
    }

    /// The same, with its addresses.
    pub fn receive_from(&mut self, timeout: Duration) -> io::Result<Option<Datagram<'_>>> {
        let since = Instant::now();
        loop {
            for _ in 0..self.sockets.len() {
                self.next = (self.next + 1) % self.sockets.len();
                let (ref socket, destination) = self.sockets[self.next];
                if let Some((bytes, SocketAddr::V4(source))) =
                    ready(socket.recv_from(&mut self.buffer[..]))?
                {
                    return Ok(Some(Datagram {
                        source,
                        destination,
                        bytes: &self.buffer[..bytes],
                    }));
                }
            }
            let Some(left) = timeout.checked_sub(since.elapsed()) else { return Ok(None) };
            let sockets = self.sockets.iter().map(|(socket, _)| PollFd::new(socket, PollFlags::IN));
            wait(&mut sockets.collect::<Vec<_>>(), left)?;
        }
    }
}
