//! Moving bytes between TCP sockets and the switchboard's connections.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::SocketAddr;
use std::time::Duration;

use mio::net::{TcpListener, TcpStream};
use mio::{Events, Interest, Poll, Token, Waker};

use crate::publish::Sessions;
use crate::session::{Connection, ConnectionId, Inlet, Now, Switchboard};
use crate::{Error, Settings};

const MAX_CONNECTIONS: usize = 4096;
/// The most that one connection is read in its turn.
const READ_BYTES: usize = 16 << 10;
const LISTENER: Token = Token(usize::MAX);
const WAKER: Token = Token(usize::MAX - 1);

/// Readiness is reported once per change, so each socket remembers it.
struct Socket {
    stream: TcpStream,
    readable: bool,
    /// The peer has closed its side, so a short read no longer means that there is nothing left.
    closing: bool,
    queued: bool,
}

pub(super) struct Sockets {
    pub(super) addresses: [SocketAddr; 2],
    poll: Poll,
    events: Events,
    listener: TcpListener,
    acceptable: bool,
    /// By connection id.
    sockets: Vec<Option<Socket>>,
    /// The connections with something to read or to act on, which take turns.
    queue: VecDeque<ConnectionId>,
    buffer: Box<[u8; READ_BYTES]>,
}

impl Sockets {
    pub(super) fn listen(settings: &Settings) -> Result<(Self, Waker), Error> {
        let listen = settings.order_entry.listen;
        Self::open(listen)
            .map_err(Error::system(format!("listen on {listen} (`listen` in venue.toml)")))
    }

    fn open(address: SocketAddr) -> io::Result<(Self, Waker)> {
        let poll = Poll::new()?;
        let mut listener = TcpListener::bind(address)?;
        poll.registry().register(&mut listener, LISTENER, Interest::READABLE)?;
        let waker = Waker::new(poll.registry(), WAKER)?;
        let sockets = Self {
            addresses: [listener.local_addr()?, address],
            poll,
            events: Events::with_capacity(1024),
            listener,
            acceptable: false,
            sockets: Vec::new(),
            queue: VecDeque::new(),
            buffer: Box::new([0; READ_BYTES]),
        };
        Ok((sockets, waker))
    }

    /// Finds out which sockets are ready, waiting up to `timeout` for one.
    #[inline]
    pub(super) fn poll(&mut self, timeout: Duration, board: &mut Switchboard) -> io::Result<()> {
        match self.poll.poll(&mut self.events, Some(timeout)) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            outcome => outcome?,
        }
        for event in &self.events {
            let Token(id) = event.token();
            self.acceptable |= event.token() == LISTENER;
            let Some(Some(socket)) = self.sockets.get_mut(id) else { continue };
            socket.closing |= event.is_read_closed() || event.is_error();
            socket.readable |= event.is_readable() || socket.closing;
            let Some(connection) = board.connection(id) else { continue };
            socket.enqueue(id, connection, &mut self.queue);
            if !connection.outbox.is_empty() {
                board.stir(id);
            }
        }
        Ok(())
    }

    /// Whether [`Self::receive`] has anything to do.
    #[inline]
    pub(super) fn has_input(&self) -> bool {
        self.acceptable || !self.queue.is_empty()
    }

    /// Tries again to accept, in case that last failed for want of a file descriptor.
    pub(super) fn retry_accept(&mut self) {
        self.acceptable = true;
    }

    /// Gives each waiting connection one turn, while the inlet has room. Returns how many had one.
    #[inline]
    pub(super) fn receive(
        &mut self,
        board: &mut Switchboard,
        inlet: &mut impl Inlet,
        sessions: &Sessions,
        now: Now,
    ) -> usize {
        if std::mem::take(&mut self.acceptable) {
            self.accept(board, now);
        }
        let mut turns = 0;
        for _ in 0..self.queue.len() {
            let Some(id) = self.queue.pop_front_if(|_| inlet.has_room()) else { break };
            let (Some(socket), Some(connection)) = (&mut self.sockets[id], board.connection(id))
            else {
                continue;
            };
            socket.queued = false;
            if socket.readable && connection.wants_input() {
                socket.read(connection, &mut self.buffer[..]);
            }
            board.handle_input(id, inlet, sessions, now);
            if let Some(connection) = board.connection(id) {
                socket.enqueue(id, connection, &mut self.queue);
            }
            turns += 1;
        }
        turns
    }

    /// Writes what the stirred connections have to send, and closes those that are finished.
    #[inline]
    pub(super) fn send(&mut self, board: &mut Switchboard, now: Now) {
        while let Some(id) = board.poll_stirred() {
            let (Some(socket), Some(connection)) = (&mut self.sockets[id], board.connection(id))
            else {
                continue;
            };
            socket.write(connection, now);
            if connection.is_finished() {
                self.sockets[id] = None;
                self.queue.retain(|&queued| queued != id);
                board.remove(id);
            } else {
                socket.enqueue(id, connection, &mut self.queue);
            }
        }
    }

    #[cold]
    fn accept(&mut self, board: &mut Switchboard, now: Now) {
        // Bounded, so that a storm of connections cannot hold up trading.
        for _ in 0..64 {
            let Ok((mut stream, peer)) = self.listener.accept() else { return };
            if board.len() == MAX_CONNECTIONS || stream.set_nodelay(true).is_err() {
                continue;
            }
            let id = board.connect(peer.ip(), now);
            self.sockets.resize_with(self.sockets.len().max(id + 1), || None);
            let interest = Interest::READABLE | Interest::WRITABLE;
            if self.poll.registry().register(&mut stream, Token(id), interest).is_ok() {
                self.sockets[id] =
                    Some(Socket { stream, readable: false, closing: false, queued: false });
            } else {
                board.remove(id);
            }
        }
        self.acceptable = true;
    }
}

impl Socket {
    #[inline]
    fn enqueue(
        &mut self,
        id: ConnectionId,
        connection: &Connection,
        queue: &mut VecDeque<ConnectionId>,
    ) {
        if !self.queued && (self.readable && connection.wants_input() || connection.has_work()) {
            self.queued = true;
            queue.push_back(id);
        }
    }

    #[inline]
    fn read(&mut self, connection: &mut Connection, buffer: &mut [u8]) {
        match self.stream.read(buffer) {
            Ok(0) => connection.handle_end_of_input(),
            Ok(bytes) => {
                connection.inbox.extend_from_slice(&buffer[..bytes]);
                // A short read has emptied the socket, which saves asking again.
                self.readable = bytes == buffer.len() || self.closing;
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.readable = false,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(_) => connection.handle_failure(),
        }
    }

    #[inline]
    fn write(&mut self, connection: &mut Connection, now: Now) {
        while !connection.outbox.is_empty() {
            match self.stream.write(&connection.outbox) {
                Ok(bytes) if bytes > 0 => connection.handle_sent(bytes, now.real),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => connection.handle_failure(),
            }
        }
    }
}
