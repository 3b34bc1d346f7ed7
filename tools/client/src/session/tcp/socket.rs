//! A line's connections, over sockets that never block.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;
use socket2::{Domain, Type};

use crate::readiness::ready;
use crate::{Action, Disconnection, Line};

const READ_BYTES: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Socket {
    addresses: Vec<SocketAddr>,
    /// The one that it last tried.
    pub(super) address: SocketAddr,
    stream: Option<TcpStream>,
    /// Held back until all is read: what the venue said before it went away matters more.
    failure: Option<ErrorKind>,
    buffer: Box<[u8]>,
}

impl Socket {
    pub(super) fn new(addresses: impl ToSocketAddrs) -> io::Result<Self> {
        let addresses: Vec<_> = addresses.to_socket_addrs()?.collect();
        let none = || io::Error::new(ErrorKind::InvalidInput, "there is no address to connect to");
        let (address, buffer) = (*addresses.first().ok_or_else(none)?, vec![0; READ_BYTES].into());
        Ok(Self { addresses, address, stream: None, failure: None, buffer })
    }

    pub(super) fn candidates(&self) -> usize {
        self.addresses.len()
    }

    /// Does what the line asks, and sends as much as the socket takes.
    pub(super) fn write(&mut self, line: &mut Line) {
        while let Some(action) = line.poll_action() {
            (self.stream, self.failure) = (None, None);
            if let Action::Connect { candidate } = action {
                self.address = self.addresses[candidate % self.addresses.len()];
                match connect(self.address) {
                    Ok(stream) => self.stream = Some(stream),
                    Err(error) => self.failure = Some(error.kind()),
                }
            }
        }
        if let (Some(stream), bytes @ [_, ..]) = (&mut self.stream, line.poll_transmit()) {
            match attempt(stream.write(bytes)) {
                Ok(sent) => line.handle_sent(sent.unwrap_or(0)),
                Err(error) => self.failure = self.failure.or(Some(error.kind())),
            }
        }
    }

    /// Gives the line what has arrived. Tells whether there was any news.
    pub(super) fn read(&mut self, line: &mut Line, now: Duration) -> bool {
        let read = self.stream.as_mut().map(|stream| attempt(stream.read(&mut self.buffer)));
        let why = match (read.unwrap_or(Ok(None)), self.failure) {
            (Ok(Some(bytes @ 1..)), _) => {
                line.handle_input(&self.buffer[..bytes], now);
                return true;
            }
            (_, Some(kind)) => Disconnection::Network(kind),
            (Err(error), None) => Disconnection::Network(error.kind()),
            (Ok(Some(_)), None) => Disconnection::Closed,
            (Ok(None), None) => return false,
        };
        (self.stream, self.failure) = (None, None);
        line.handle_closed(why, now);
        true
    }

    /// What to wait on for something to read, or room to write.
    pub(super) fn interest(&self, line: &Line) -> Option<PollFd<'_>> {
        let mut interest = PollFlags::IN;
        interest.set(PollFlags::OUT, !line.poll_transmit().is_empty());
        self.stream.as_ref().map(|stream| PollFd::new(stream, interest))
    }
}

/// Starts to connect. The outcome shows at the first read or write.
fn connect(address: SocketAddr) -> io::Result<TcpStream> {
    let socket = socket2::Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_tcp_nodelay(true)?;
    socket.set_nonblocking(true)?;
    match socket.connect(&address.into()) {
        Err(error) if Errno::from_io_error(&error) != Some(Errno::INPROGRESS) => Err(error),
        _ => Ok(socket.into()),
    }
}

/// Some systems say "not connected" of a socket that is still connecting.
fn attempt(outcome: io::Result<usize>) -> io::Result<Option<usize>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotConnected => Ok(None),
        other => ready(other),
    }
}
