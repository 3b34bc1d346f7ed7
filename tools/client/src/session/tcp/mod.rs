//! An endpoint with a socket and a clock.

mod router;
mod socket;

use std::net::{SocketAddr, ToSocketAddrs};
use std::ops::Deref;
use std::time::{Duration, Instant, SystemTime};

use recinto_codec::order_entry::LogonRejectCode;
use recinto_codec::{BytesMut, Frame};
use rustix::event::PollFd;

pub use router::Router;
use socket::Socket;

use crate::readiness::wait;
use crate::{
    Disconnection, DropCopy, DropCopyEvent, Endpoint, Error, Event, Heading, Intent, Login, Order,
    Reply, Ticket, Trader,
};

/// A session over TCP, which connects again by itself. It dereferences to its [`Trader`] or
/// [`DropCopy`].
///
/// It has no thread: everything happens in [`next_event`](Self::next_event), which has to be called
/// at least once a heartbeat interval. Requests are queued, and leave together there or at
/// [`flush`](Self::flush).
#[derive(Debug)]
pub struct Session<E: Endpoint = Trader> {
    endpoint: E,
    socket: Socket,
    clock: Clock,
    /// What happened on the way to the first logon, latest first.
    early: Vec<E::Event>,
}

/// The time since 1970, on a clock that is never set back.
#[derive(Debug, Clone, Copy)]
struct Clock(Duration, Instant);

impl Clock {
    fn start() -> Self {
        Self(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(), Instant::now())
    }

    fn now(self) -> Duration {
        self.0 + self.1.elapsed()
    }
}

impl<E: Endpoint> Session<E> {
    /// The next event, or `None` if there is none within `timeout`, which may be zero.
    ///
    /// A lost connection is an event. An error means that the session has ended for good.
    pub fn next_event(&mut self, timeout: Duration) -> Result<Option<E::Event>, Error> {
        if let Some(event) = self.early.pop().or_else(|| self.endpoint.poll_event()) {
            return Ok(Some(event));
        }
        let mut deadline = None;
        loop {
            let (line, now) = (self.endpoint.line(), self.clock.now());
            self.socket.write(line);
            if let Some(why) = line.ended() {
                return Err(why.into());
            }
            let busy = self.socket.read(line, now);
            if let Some(event) = self.poll_event(now) {
                return Ok(Some(event));
            }
            let (line, deadline) =
                (self.endpoint.line(), *deadline.get_or_insert(now.saturating_add(timeout)));
            if now >= deadline {
                self.socket.write(line);
                return Ok(None);
            }
            if !busy {
                let until = line.poll_timeout().map_or(deadline, |due| due.min(deadline));
                wait(self.socket.interest(line).as_mut_slice(), until.saturating_sub(now))?;
            }
        }
    }

    /// Sends as much as the socket takes without waiting, and tells how many bytes are left.
    pub fn flush(&mut self) -> Result<usize, Error> {
        let line = self.endpoint.line();
        self.socket.write(line);
        line.ended().map_or(Ok(line.poll_transmit().len()), |why| Err(why.into()))
    }

    /// Logs out without waiting. Events go on until the venue has answered every request.
    pub fn begin_logout(&mut self) {
        self.endpoint.line().logout(self.clock.now());
    }

    /// The whole message behind the latest event, groups included.
    pub fn frame(&mut self) -> Option<Frame<'_>> {
        self.endpoint.line().frame()
    }

    /// The address that it is connected to, or last tried.
    pub fn address(&self) -> SocketAddr {
        self.socket.address
    }

    /// What to wait on, and for how long at most, before the next [`Self::next_event`].
    fn interest(&mut self) -> (Option<PollFd<'_>>, Option<Duration>) {
        let (line, now) = (self.endpoint.line(), self.clock.now());
        (self.socket.interest(line), line.poll_timeout().map(|due| due.saturating_sub(now)))
    }

    /// The venue is judged silent only once all that it sent has been looked at.
    fn poll_event(&mut self, now: Duration) -> Option<E::Event> {
        self.endpoint.poll_event().or_else(|| {
            self.endpoint.line().handle_timeout(now);
            self.endpoint.poll_event()
        })
    }

    /// Waits for the first logon. `failure` picks out the events that are disconnections.
    fn start(
        addresses: impl ToSocketAddrs,
        login: &Login,
        endpoint: fn(&Login, Duration) -> E,
        failure: fn(&E::Event) -> Option<Disconnection>,
    ) -> Result<Self, Error> {
        let (socket, clock) = (Socket::new(addresses)?, Clock::start());
        let (mut untried, mut early) = (socket.candidates(), Vec::new());
        let mut session =
            Self { endpoint: endpoint(login, clock.now()), socket, clock, early: Vec::new() };
        let (is_cluster, mut is_electing) = (untried > 1, false);
        if is_cluster {
            session.endpoint.line().expect_failover();
        }
        while !session.endpoint.line().is_open() {
            let Some(event) = session.next_event(login.patience)? else { continue };
            let unavailable = Disconnection::Refused(LogonRejectCode::SYSTEM_UNAVAILABLE);
            is_electing |= is_cluster && failure(&event) == Some(unavailable);
            match failure(&event) {
                None => early.insert(0, event),
                // The venue may not have noticed yet that an earlier process has gone.
                Some(Disconnection::Refused(LogonRejectCode::ALREADY_LOGGED_ON))
                    if clock.1.elapsed() < login.patience => {}
                Some(_) if is_electing && clock.1.elapsed() < login.patience => {}
                // A node that follows says more of the cluster than one that is down.
                Some(Disconnection::Network(_)) if untried <= 1 && is_electing => {
                    return Err(unavailable.into());
                }
                Some(why) if untried <= 1 => return Err(why.into()),
                Some(_) => untried -= 1,
            }
        }
        Ok(Self { early, ..session })
    }

    /// Logs out, and reads on until the venue closes the connection.
    fn leave(mut self, mut check: impl FnMut(E::Event) -> Result<(), Error>) -> Result<(), Error> {
        self.begin_logout();
        let mut outcome = Ok(());
        loop {
            match self.next_event(Duration::MAX) {
                Ok(event) => outcome = outcome.and(event.map_or(Ok(()), &mut check)),
                Err(Error::Disconnected(Disconnection::Left)) => return outcome,
                Err(error) => return Err(error),
            }
        }
    }
}

impl<E: Endpoint> Deref for Session<E> {
    type Target = E;

    fn deref(&self) -> &E {
        &self.endpoint
    }
}

impl Session {
    /// Logs on to order entry. Several addresses are tried in turn, now and whenever the connection
    /// is lost; this first time, it is an error if none answers. Given those of a cluster's nodes, it
    /// thus finds the leader.
    pub fn connect(addresses: impl ToSocketAddrs, login: &Login) -> Result<Self, Error> {
        Self::start(addresses, login, Trader::new, |event| {
            if let Event::Disconnected(why) = *event { Some(why) } else { None }
        })
    }

    /// Makes a request, and returns its id.
    pub fn submit(&mut self, intent: Intent) -> i64 {
        self.endpoint.submit(intent, self.clock.now())
    }

    /// Enters an order.
    pub fn enter(&mut self, order: &Order) -> Ticket {
        Ticket::new(self.submit(Intent::Enter(*order)), *order)
    }

    /// Enters an order that stays outside the book until [`Intent::Activate`].
    pub fn enter_parked(&mut self, order: &Order) -> Ticket {
        Ticket::new(self.submit(Intent::EnterParked(*order)), *order)
    }

    /// Gives an order a new total and limit, and leaves its other terms as they now are.
    pub fn replace(&mut self, ticket: &Ticket, quantity: u64, price: Option<i64>) -> i64 {
        let known = self.order(ticket.id).filter(|open| !open.inferred);
        let mut ticket = known.map_or(*ticket, |open| open.ticket);
        (ticket.order.quantity, ticket.order.price) = (quantity, price);
        self.submit(Intent::Replace(ticket))
    }

    /// Cancels an order.
    pub fn cancel(&mut self, ticket: &Ticket) -> i64 {
        self.submit(Intent::Cancel(*ticket))
    }

    /// Cancels all of the firm's orders in an instrument.
    pub fn cancel_all(&mut self, instrument: u32) -> i64 {
        self.submit(Intent::CancelAll { instrument })
    }

    /// See [`Trader::send`].
    pub fn send(&mut self, encode: impl FnOnce(Heading, &mut BytesMut)) -> i64 {
        self.endpoint.send(encode, self.clock.now())
    }

    /// See [`Trader::forget`].
    pub fn forget(&mut self, id: i64) {
        self.endpoint.forget(id);
    }

    /// For a program that wants only the news of its requests and orders: the next such reply, or
    /// `None` if there is none within `timeout`. A request that will have no answer is an error.
    pub fn receive(&mut self, mut timeout: Duration) -> Result<Option<Reply>, Error> {
        let deadline = (!timeout.is_zero()).then(|| self.clock.now().saturating_add(timeout));
        while let Some(event) = self.next_event(timeout)? {
            match event {
                Event::Reply { reply: Reply::InstrumentSynchronizationList(_), .. } => {}
                Event::Reply { reply, .. } => return Ok(Some(reply)),
                other => answered(other)?,
            }
            timeout = deadline.map_or(timeout, |at| at.saturating_sub(self.clock.now()));
        }
        Ok(None)
    }

    /// Logs out, and waits until the venue has answered every request and closed the connection.
    pub fn logout(self) -> Result<(), Error> {
        self.leave(answered)
    }
}

fn answered(event: Event) -> Result<(), Error> {
    match event {
        Event::NotCarriedOut(request) => Err(Error::NotCarriedOut(request.id)),
        Event::InDoubt(request) => Err(Error::InDoubt(request.id)),
        _ => Ok(()),
    }
}

impl Session<DropCopy> {
    /// Logs on to drop copy, as [`Session::connect`] does to order entry.
    pub fn drop_copy(addresses: impl ToSocketAddrs, login: &Login) -> Result<Self, Error> {
        Self::start(addresses, login, DropCopy::new, |event| {
            if let DropCopyEvent::Disconnected(why) = *event { Some(why) } else { None }
        })
    }

    /// Logs out, and waits until the venue has closed the connection.
    pub fn logout(self) -> Result<(), Error> {
        self.leave(|_| Ok(()))
    }
}
