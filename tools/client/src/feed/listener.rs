//! Receiving the feed's datagrams.

use std::io;
use std::net::{Ipv4Addr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use recinto_codec::Packet;
use rustix::event::{PollFd, PollFlags};
use socket2::{Domain, Socket, Type};

use crate::readiness::{ready, wait};

const RECEIVE_BUFFER_BYTES: usize = 8 << 20;

/// Sockets on some of a feed's channels.
#[derive(Debug)]
pub struct Listener {
    sockets: Vec<UdpSocket>,
    /// The socket to try first, so that a busy channel cannot starve the others.
    next: usize,
    /// One byte too long, so that an oversized datagram does not pass for a whole one.
    buffer: Box<[u8; Packet::MAX_BYTES + 1]>,
}

impl Listener {
    /// Listens on each channel's address. A multicast group is joined on `interface`.
    pub fn open(channels: &[SocketAddrV4], interface: Ipv4Addr) -> io::Result<Self> {
        let sockets = channels.iter().map(|&channel| {
            let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
            if channel.ip().is_multicast() {
                socket.set_reuse_address(true)?;
                socket.join_multicast_v4(channel.ip(), &interface)?;
            }
            socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES)?;
            socket.set_nonblocking(true)?;
            socket.bind(&channel.into())?;
            Ok(socket.into())
        });
        let sockets = sockets.collect::<io::Result<_>>()?;
        Ok(Self { sockets, next: 0, buffer: Box::new([0; Packet::MAX_BYTES + 1]) })
    }

    /// The port of each channel, which the system has chosen if it was given as 0.
    pub fn ports(&self) -> io::Result<Vec<u16>> {
        self.sockets.iter().map(|socket| Ok(socket.local_addr()?.port())).collect()
    }

    /// The next datagram, or `None` if there is none within `timeout`, which may be zero.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<&[u8]>> {
        let since = Instant::now();
        loop {
            for _ in 0..self.sockets.len() {
                self.next = (self.next + 1) % self.sockets.len();
                if let Some(bytes) = ready(self.sockets[self.next].recv(&mut self.buffer[..]))? {
                    return Ok(Some(&self.buffer[..bytes]));
                }
            }
            let Some(left) = timeout.checked_sub(since.elapsed()) else { return Ok(None) };
            let sockets = self.sockets.iter().map(|socket| PollFd::new(socket, PollFlags::IN));
            wait(&mut sockets.collect::<Vec<_>>(), left)?;
        }
    }
}
