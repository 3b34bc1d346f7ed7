//! The many members that behave. They buy and sell among themselves, and check every answer.

use std::net::SocketAddr;
use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use recinto_client::{Event, Login, Order, Reply, Session, Side};

use crate::network::member::{INSTRUMENT, MIDDLE};
use crate::network::open_loop::PATIENCE;
use crate::network::server::firm;

pub(super) struct Throng {
    sessions: Vec<Session>,
    requests: usize,
    pub(super) answers: u64,
    pub(super) fills: u64,
}

impl Throng {
    pub(super) fn connect(address: SocketAddr, accesses: Range<u32>) -> Result<Self> {
        let connect = |access| {
            Session::connect(address, &Login::new(access, &firm(access)))
                .with_context(|| format!("access {access} cannot log on"))
        };
        let sessions = accesses.map(connect).collect::<Result<_>>()?;
        Ok(Self { sessions, requests: 0, answers: 0, fills: 0 })
    }

    /// The next member in turn reads what has come for it, and sends an order.
    pub(super) fn step(&mut self) -> Result<()> {
        let at = self.requests % self.sessions.len();
        while self.read(at, Duration::ZERO)? {}
        self.send()
    }

    /// Every member sends an order at once. Returns when no member awaits any answer.
    pub(super) fn volley(&mut self) -> Result<Duration> {
        let began = Instant::now();
        (0..self.sessions.len()).try_for_each(|_| self.send())?;
        for at in 0..self.sessions.len() {
            while self.sessions[at].unanswered().len() > 0 {
                if !self.read(at, PATIENCE)? {
                    bail!("member {at} of the crowd was not answered");
                }
            }
        }
        Ok(began.elapsed())
    }

    fn send(&mut self) -> Result<()> {
        let side = [Side::BUY, Side::SELL][self.requests % 2];
        let at = self.requests % self.sessions.len();
        self.sessions[at].enter(&Order::limit(INSTRUMENT, side, 1, MIDDLE));
        self.sessions[at].flush()?;
        self.requests += 1;
        Ok(())
    }

    /// Tells whether there was an event.
    fn read(&mut self, at: usize, timeout: Duration) -> Result<bool> {
        match self.sessions[at].next_event(timeout)? {
            None => return Ok(false),
            Some(Event::LoggedOn) => {}
            Some(Event::Reply { reply, answers, .. }) if reply.error_code().is_none() => {
                self.answers += u64::from(answers.is_some());
                self.fills += u64::from(matches!(reply, Reply::Fill(_)));
            }
            Some(other) => bail!("member {at} of the crowd got {other:?}"),
        }
        Ok(true)
    }
}
