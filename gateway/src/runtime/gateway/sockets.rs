//! Moving bytes between TCP sockets and the switchboard's connections, each in its turn.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::time::Duration;

use mio::net::{TcpListener, TcpStream};
use mio::{Events, Interest, Poll, Token, Waker};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::Listeners;
use crate::Error;
use crate::session::{Connection, ConnectionId, Inlet, Now, Service, Switchboard};

const MAX_CONNECTIONS: usize = 16_384;
/// The descriptors that connections must leave for the journal, the operator and the console: half
/// of them, within these bounds.
const RESERVED_FILES: [u64; 2] = [64, 384];
const READ_BYTES: usize = 16 << 10;
const LISTENER: Token = Token(usize::MAX);
const WAKER: Token = Token(usize::MAX - 1);

/// Readiness is reported once per change, so each socket remembers it.
struct Socket {
    stream: TcpStream,
    readable: bool,
    /// The peer has closed its side, so a short read no longer means that there is nothing left.
    closing: bool,
    writable: bool,
    /// Our side is closed.
    shut: bool,
    queued: bool,
    /// Whether its last turn left it with more to do.
    backlogged: bool,
}

/// Dropping it closes every connection that it has taken.
pub(in crate::runtime) struct Sockets {
    poll: Poll,
    events: Events,
    listeners: [(TcpListener, Service); 2],
    acceptable: bool,
    capacity: usize,
    /// By connection id.
    sockets: Vec<Option<Socket>>,
    /// The connections with something to read or to act on, which take turns.
    queue: VecDeque<ConnectionId>,
    stirred: Vec<ConnectionId>,
    buffer: Box<[u8; READ_BYTES]>,
}

impl Sockets {
    pub(in crate::runtime) fn open(
        Listeners([(orders, _), (copies, _)]): &Listeners,
    ) -> Result<(Self, Waker), Error> {
        let waiting = || Error::system("wait for the sockets");
        let poll = Poll::new().map_err(waiting())?;
        let waker = Waker::new(poll.registry(), WAKER).map_err(waiting())?;
        let watch = |listener: &std::net::TcpListener| {
            let mut listener = TcpListener::from_std(listener.try_clone()?);
            poll.registry().register(&mut listener, LISTENER, Interest::READABLE).map(|()| listener)
        };
        let (orders, copies) =
            (watch(orders).map_err(waiting())?, watch(copies).map_err(waiting())?);
        let sockets = Self {
            poll,
            events: Events::with_capacity(1024),
            listeners: [(orders, Service::OrderEntry), (copies, Service::DropCopy)],
            acceptable: false,
            capacity: capacity(),
            sockets: Vec::new(),
            queue: VecDeque::new(),
            stirred: Vec::new(),
            buffer: Box::new([0; READ_BYTES]),
        };
        Ok((sockets, waker))
    }

    /// Finds out which sockets are ready, waiting up to `timeout` for one.
    #[inline]
    pub(in crate::runtime) fn poll(
        &mut self,
        timeout: Duration,
        board: &mut Switchboard,
    ) -> io::Result<()> {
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
            if (event.is_writable() || socket.closing)
                && !std::mem::replace(&mut socket.writable, true)
            {
                board.stir(id);
            }
            board.connection(id).into_iter().for_each(|it| socket.enqueue(id, it, &mut self.queue));
        }
        Ok(())
    }

    /// Whether [`Self::receive`] has anything to do.
    #[inline]
    pub(in crate::runtime) fn has_input(&self) -> bool {
        self.acceptable || !self.queue.is_empty()
    }

    /// Tries again what the system would not report: accepting, which may have failed for want of
    /// a descriptor, and writing to a peer that reads too little to make its socket ready.
    pub(in crate::runtime) fn retry(&mut self) {
        self.acceptable = true;
        self.sockets.iter_mut().flatten().for_each(|socket| socket.writable = true);
    }

    /// Gives each waiting connection one turn. Returns how many had one.
    ///
    /// One that has more than a turn's work waits while the inlet is busy, so that its backlog
    /// stays in its own socket and not ahead of everyone else's next request.
    #[inline]
    pub(in crate::runtime) fn receive(
        &mut self,
        board: &mut Switchboard,
        inlet: &mut impl Inlet,
        now: Now,
    ) -> usize {
        if std::mem::take(&mut self.acceptable) {
            self.accept(board, now);
        }
        let (mut turns, is_slack) = (0, inlet.is_slack());
        for _ in 0..self.queue.len() {
            let Some(id) = self.queue.pop_front_if(|_| inlet.has_room()) else { break };
            let Some(socket) = &mut self.sockets[id] else { continue };
            if socket.backlogged && !is_slack {
                self.queue.push_back(id);
                continue;
            }
            if let Some(connection) =
                board.connection(id).filter(|it| socket.readable && it.wants_input())
            {
                socket.read(connection, &mut self.buffer[..]);
            }
            board.handle_input(id, inlet, now);
            socket.queued = false;
            board.connection(id).into_iter().for_each(|it| socket.enqueue(id, it, &mut self.queue));
            socket.backlogged = socket.queued;
            turns += 1;
        }
        turns
    }

    /// Gives each stirred connection one write, and closes those that are finished. While
    /// `gathering`, a backlogged one waits for the replies that are about to follow. Returns how
    /// many wrote.
    #[inline]
    pub(in crate::runtime) fn send(
        &mut self,
        board: &mut Switchboard,
        gathering: bool,
        now: Now,
    ) -> usize {
        board.poll_stirred(&mut self.stirred);
        let mut writes = 0;
        for id in self.stirred.drain(..) {
            let Some(socket) = &mut self.sockets[id] else { continue };
            if gathering && socket.backlogged {
                board.stir(id);
                continue;
            }
            writes += usize::from(socket.write(board, id, now));
            let Some(connection) = board.connection(id) else { continue };
            if connection.is_finished() {
                socket.discard_input(&mut self.buffer[..]);
                self.sockets[id] = None;
                self.queue.retain(|&queued| queued != id);
                board.remove(id);
                continue;
            }
            if connection.has_said_all() && !std::mem::replace(&mut socket.shut, true) {
                // If this fails, so will the next read.
                let _ = socket.stream.shutdown(Shutdown::Write);
            }
            socket.enqueue(id, connection, &mut self.queue);
        }
        writes
    }

    /// Bounded, so that a storm of connections cannot hold up trading.
    #[cold]
    fn accept(&mut self, board: &mut Switchboard, now: Now) {
        for (listener, service) in &self.listeners {
            for (mut stream, peer) in (0..8).map_while(|_| listener.accept().ok()) {
                self.acceptable = true;
                if board.len() >= self.capacity {
                    board.make_way();
                }
                if board.len() > self.capacity || stream.set_nodelay(true).is_err() {
                    continue;
                }
                let id = board.connect(peer.ip(), *service, now);
                self.sockets.resize_with(self.sockets.len().max(id + 1), || None);
                let interest = Interest::READABLE | Interest::WRITABLE;
                match self.poll.registry().register(&mut stream, Token(id), interest) {
                    Ok(()) => self.sockets[id] = Some(Socket::new(stream)),
                    Err(_) => board.remove(id),
                }
            }
        }
    }
}

/// How many connections there may be, once the process may open all the files that it is allowed.
fn capacity() -> usize {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let raised = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum }).is_ok();
    let files = if raised { maximum } else { current }.unwrap_or(u64::MAX);
    let reserved = (files / 2).clamp(RESERVED_FILES[0], RESERVED_FILES[1]);
    files.saturating_sub(reserved).clamp(1, MAX_CONNECTIONS as u64) as usize
}

impl Socket {
    fn new(stream: TcpStream) -> Self {
        let (readable, closing, shut, queued, backlogged) = Default::default();
        Self { stream, readable, closing, writable: true, shut, queued, backlogged }
    }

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
                connection.handle_received(&buffer[..bytes]);
                // A short read has emptied the socket, which saves asking again.
                self.readable = bytes == buffer.len() || self.closing;
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.readable = false,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(_) => connection.handle_failure(),
        }
    }

    /// Returns whether anything was written.
    #[inline]
    fn write(&mut self, board: &mut Switchboard, id: ConnectionId, now: Now) -> bool {
        let output = board.poll_output(id);
        if output.is_empty() || !self.writable {
            return false;
        }
        let outcome = self.stream.write(output);
        match outcome {
            Ok(bytes) => board.handle_sent(id, bytes, now),
            Err(ref error) if error.kind() == ErrorKind::WouldBlock => self.writable = false,
            Err(ref error) if error.kind() == ErrorKind::Interrupted => board.stir(id),
            Err(_) => board.connection(id).into_iter().for_each(Connection::handle_failure),
        }
        outcome.is_ok()
    }

    /// Closing a socket with input unread would reset it, and lose what it has yet to deliver.
    fn discard_input(&mut self, buffer: &mut [u8]) {
        (0..16).take_while(|_| matches!(self.stream.read(buffer), Ok(1..))).for_each(drop);
    }
}
