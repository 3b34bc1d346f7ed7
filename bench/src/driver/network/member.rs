//! The member that loads the venue: it quotes, cancels its oldest quotes, and now and then takes.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Result, bail};
use recinto_client::{Event, Listener, Login, Order, Reply, Session, Side, Ticket, TimeInForce};

use super::open_loop::Responder;
use super::server::firm;

pub(super) const INSTRUMENT: u32 = 1;
pub(super) const MIDDLE: i64 = 100_000;
pub(super) const TICK: i64 = 100;
const OPEN_QUOTES: usize = 1_000;
/// A quote may have traded before its cancellation arrives.
const UNKNOWN_ORDER: u16 = 2101;

pub(super) struct Member {
    session: Session,
    listener: Listener,
    random: fastrand::Rng,
    quotes: VecDeque<Ticket>,
    /// How many it keeps open.
    pub(super) most_quotes: usize,
    pub(super) fills: u64,
    pub(super) packets: u64,
}

impl Member {
    pub(super) fn connect(address: SocketAddr, listener: Listener) -> Result<Self> {
        let session = Session::connect(address, &Login::new(1, &firm(1)))?;
        let random = fastrand::Rng::with_seed(1);
        let (quotes, fills, packets) = Default::default();
        Ok(Self { session, listener, random, quotes, most_quotes: OPEN_QUOTES, fills, packets })
    }
}

impl Responder for Member {
    fn request(&mut self) {
        let (side, away) = if self.random.bool() { (Side::BUY, -TICK) } else { (Side::SELL, TICK) };
        let quantity = self.random.u64(1..=100);
        let order = |ticks: i64| Order::limit(INSTRUMENT, side, quantity, MIDDLE + ticks * away);
        let full = self.quotes.len() >= self.most_quotes;
        if self.random.u8(..100) < 5 {
            self.session.enter(&order(-10).valid(TimeInForce::IMMEDIATE_OR_CANCEL));
        } else if let Some(oldest) = self.quotes.pop_front_if(|_| full) {
            self.session.cancel(&oldest);
        } else {
            self.quotes.push_back(self.session.enter(&order(self.random.i64(1..=50))));
        }
    }

    fn poll(&mut self) -> Result<u64> {
        self.session.flush()?;
        while let Some(event) = self.session.next_event(Duration::ZERO)? {
            match event {
                Event::Reply { reply, .. }
                    if reply.error_code().is_some_and(|code| code != UNKNOWN_ORDER) =>
                {
                    bail!("the venue answered {reply:?}")
                }
                Event::Reply { answers: Some(_), .. } => return Ok(1),
                Event::Reply { reply: Reply::Fill(_), .. } => self.fills += 1,
                Event::Reply { .. } | Event::LoggedOn => {}
                other => bail!("the session was interrupted: {other:?}"),
            }
        }
        Ok(0)
    }

    fn idle(&mut self) -> Result<()> {
        self.packets += u64::from(self.listener.receive(Duration::ZERO)?.is_some());
        Ok(())
    }
}
