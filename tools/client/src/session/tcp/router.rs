//! A session with each partition of a venue, as one.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::net::ToSocketAddrs;
use std::time::{Duration, Instant};

use recinto_codec::order_entry::{InstrumentSynchronizationList, SynchronizedInstrument};

use crate::readiness::wait;
use crate::{Error, Event, Login, Order, Reply, Session, Ticket};

/// Sends each request to the partition that lists its instrument.
///
/// It learns that from the list with which each partition greets the day's first logon. Of an
/// instrument that is listed later in the day, or if the login skips the day's earlier messages, it
/// must be [told](Self::route).
///
/// ```no_run
/// use recinto_client::{Login, Order, Router, Side};
///
/// let partitions = [(0, "127.0.0.1:7001"), (1, "127.0.0.1:8001")];
/// let mut router = Router::connect(partitions, &Login::new(1, "00000001"))?;
/// let ticket = router.enter(&Order::limit(2, Side::BUY, 100, 102_500))?;
/// router.session_for(2)?.cancel(&ticket);
/// # Ok::<(), recinto_client::Error>(())
/// ```
#[derive(Debug)]
pub struct Router {
    sessions: BTreeMap<u16, Session>,
    routes: HashMap<u32, u16>,
    /// What has happened and has not been reported.
    events: VecDeque<(u16, Event)>,
    patience: Duration,
}

impl Router {
    /// Logs on to each partition, which is given by its `oEPartitionID` and its address or addresses.
    pub fn connect(
        partitions: impl IntoIterator<Item = (u16, impl ToSocketAddrs)>,
        login: &Login,
    ) -> Result<Self, Error> {
        let sessions = partitions.into_iter().map(|(partition, addresses)| {
            Ok((partition, Session::connect(addresses, &Login { partition, ..login.clone() })?))
        });
        let (sessions, (routes, events)) =
            (sessions.collect::<Result<_, Error>>()?, Default::default());
        Ok(Self { sessions, routes, events, patience: login.failover })
    }

    /// Says which partition lists an instrument.
    pub fn route(&mut self, instrument: u32, partition: u16) {
        self.routes.insert(instrument, partition);
    }

    /// The session with a partition.
    pub fn session(&mut self, partition: u16) -> Option<&mut Session> {
        self.sessions.get_mut(&partition)
    }

    /// The session with the partition that lists an instrument. If none is known to, it waits a
    /// little for lists that may be on their way.
    pub fn session_for(&mut self, instrument: u32) -> Result<&mut Session, Error> {
        let began = Instant::now();
        while !self.routes.contains_key(&instrument) && began.elapsed() < self.patience {
            self.gather(self.patience.saturating_sub(began.elapsed()))?;
        }
        let session = self.routes.get(&instrument).and_then(|it| self.sessions.get_mut(it));
        session.ok_or(Error::Unlisted(instrument))
    }

    /// Enters an order.
    pub fn enter(&mut self, order: &Order) -> Result<Ticket, Error> {
        Ok(self.session_for(order.instrument)?.enter(order))
    }

    /// The next event and its partition, or `None` if there is none within `timeout`. An error means
    /// that one of the sessions has ended for good.
    pub fn next_event(&mut self, timeout: Duration) -> Result<Option<(u16, Event)>, Error> {
        let began = Instant::now();
        while self.events.is_empty() {
            let left = timeout.saturating_sub(began.elapsed());
            self.gather(left)?;
            if left.is_zero() {
                break;
            }
        }
        Ok(self.events.pop_front())
    }

    /// Logs out of every partition, as [`Session::logout`] does.
    pub fn logout(self) -> Result<(), Error> {
        let outcomes = Vec::from_iter(self.sessions.into_values().map(|session| session.logout()));
        outcomes.into_iter().collect()
    }

    /// Gives each session one turn, so that none can crowd out another. If none has news, it waits.
    fn gather(&mut self, timeout: Duration) -> Result<(), Error> {
        let before = self.events.len();
        for (&partition, session) in &mut self.sessions {
            let Some(event) = session.next_event(Duration::ZERO)? else { continue };
            if let Event::Reply { reply: Reply::InstrumentSynchronizationList(_), .. } = event
                && let Some(frame) = session.frame()
            {
                let listed = frame
                    .decode::<InstrumentSynchronizationList>()?
                    .group::<SynchronizedInstrument>();
                self.routes.extend(listed.map(|it| (it.symbol_index.raw(), partition)));
            }
            self.events.push_back((partition, event));
        }
        if self.events.len() == before && !timeout.is_zero() {
            let (sockets, dues): (Vec<_>, Vec<_>) =
                self.sessions.values_mut().map(Session::interest).unzip();
            let timeout = dues.into_iter().flatten().fold(timeout, Duration::min);
            wait(&mut Vec::from_iter(sockets.into_iter().flatten()), timeout)?;
        }
        Ok(())
    }
}
