//! A simulated member's session, which times every request.

use std::fmt;
use std::net::SocketAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use hdrhistogram::{CreationError, Histogram};
use recinto_client::codec::order_entry::LogoutReason;
use recinto_client::{Disconnection, Error, Event, Login, Session};

const PATIENCE: Duration = Duration::from_secs(10);

pub(super) fn firm(access: u32) -> String {
    format!("{access:08}")
}

/// The time from each request to its answer, in nanoseconds.
pub(super) struct RoundTrips(Histogram<u64>);

pub(super) struct Summary {
    pub(super) requests: u64,
    pub(super) p50_us: u64,
    pub(super) p99_us: u64,
}

impl RoundTrips {
    pub(super) fn new() -> Result<Self, CreationError> {
        Histogram::new_with_max(PATIENCE.as_nanos() as u64, 3).map(Self)
    }

    pub(super) fn summary(shared: &Mutex<Self>) -> Summary {
        let Self(histogram) = &*shared.lock().unwrap_or_else(PoisonError::into_inner);
        let [p50_us, p99_us] =
            [0.5, 0.99].map(|quantile| histogram.value_at_quantile(quantile) / 1000);
        Summary { requests: histogram.len(), p50_us, p99_us }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { requests, p50_us, p99_us } = self;
        write!(f, "{requests} requests, round-trip latency p50 {p50_us} µs, p99 {p99_us} µs")
    }
}

pub(super) struct Desk<'a> {
    pub(super) session: Session,
    round_trips: &'a Mutex<RoundTrips>,
}

impl<'a> Desk<'a> {
    pub(super) fn connect(
        address: SocketAddr,
        access: u32,
        round_trips: &'a Mutex<RoundTrips>,
    ) -> Result<Self, Error> {
        Ok(Self {
            session: Session::connect(address, &Login::new(access, &firm(access)))?,
            round_trips,
        })
    }

    /// Sends what is queued, and waits for the answer to request `id`. Tells whether it was a yes.
    pub(super) fn settle(&mut self, id: i64) -> Result<bool, Error> {
        let sent = Instant::now();
        self.session.flush()?;
        let agreed = loop {
            match self.session.next_event(PATIENCE)?.ok_or(Disconnection::Silent)? {
                Event::Reply { reply, answers: Some(request), .. } if request.id == id => {
                    break reply.error_code().is_none();
                }
                Event::NotCarriedOut(request) | Event::InDoubt(request) if request.id == id => {
                    return self.await_logon().map(|()| false);
                }
                Event::Disconnected(Disconnection::LoggedOut(LogoutReason::END_OF_DAY)) => {}
                // The venue is in this process, so it will not be back.
                Event::Disconnected(why) => return Err(why.into()),
                _ => {}
            }
        };
        let took = sent.elapsed().as_nanos() as u64;
        self.round_trips.lock().unwrap_or_else(PoisonError::into_inner).0.saturating_record(took);
        Ok(agreed)
    }

    pub(super) fn leave(mut self) -> Result<(), Error> {
        self.await_logon()?;
        match self.session.logout() {
            Err(Error::Disconnected(Disconnection::LoggedOut(LogoutReason::END_OF_DAY))) => Ok(()),
            outcome => outcome,
        }
    }

    /// The end of a day closes every session, which then opens again by itself.
    fn await_logon(&mut self) -> Result<(), Error> {
        let deadline = Instant::now() + PATIENCE;
        while !self.session.is_logged_on() {
            let left = deadline.saturating_duration_since(Instant::now());
            self.session
                .next_event(left)?
                .filter(|_| !left.is_zero())
                .ok_or(Disconnection::Silent)?;
        }
        Ok(())
    }
}
