//! How the simulated members trade: each quotes around a drifting value, and sometimes takes.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use recinto_client::{Error, Order, Side, Ticket, TimeInForce};
use recinto_engine::{Instrument, Price};

use super::desk::Desk;
use crate::interrupt::Interrupt;

/// How many orders a member keeps open in each instrument.
const QUOTES: usize = 14;

pub(super) fn trade(
    mut desk: Desk,
    access: u32,
    instruments: &[Instrument],
    interrupt: &Interrupt,
) -> Result<(), Error> {
    let mut random = fastrand::Rng::with_seed(access.into());
    let mut quotes: Vec<VecDeque<Ticket>> = vec![VecDeque::new(); instruments.len()];
    while !interrupt.has_fired() {
        // The first instrument is the one on show, so it is the busiest.
        let at = if random.bool() { 0 } else { random.usize(..instruments.len()) };
        let (instrument, quotes) = (&instruments[at], &mut quotes[at]);
        let side = if random.bool() { Side::BUY } else { Side::SELL };
        let quantity =
            instrument.lot.0 * random.u64(1..=20) * if instrument.lot.0 == 1 { 10 } else { 1 };
        let limit = |ticks_back| {
            Order::limit(instrument.index.0, side, quantity, price(instrument, side, ticks_back))
        };

        match (random.u8(..100), quotes.back().copied()) {
            (0..8, _) => {
                let ticket = desk.session.enter(&limit(-2).valid(TimeInForce::IMMEDIATE_OR_CANCEL));
                desk.settle(ticket.id)?;
            }
            (8..20, Some(ticket)) => {
                let moved = price(instrument, ticket.order.side, random.i64(1..=4));
                let id = desk.session.replace(&ticket, ticket.order.quantity, Some(moved));
                desk.settle(id)?;
            }
            _ => {
                if quotes.len() == QUOTES
                    && let Some(oldest) = quotes.pop_front()
                {
                    let id = desk.session.cancel(&oldest);
                    desk.settle(id)?;
                }
                let ticket = desk.session.enter(&limit(random.i64(1..=9)));
                if desk.settle(ticket.id)? {
                    quotes.push_back(ticket);
                }
            }
        }
        std::thread::sleep(Duration::from_micros(random.u64(500..3_000)));
    }
    desk.session.logout()
}

/// A price so many ticks behind what everyone now thinks the instrument is worth.
fn price(instrument: &Instrument, side: Side, ticks_back: i64) -> i64 {
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
    let phase = seconds + f64::from(instrument.index.0) * 17.0;
    let drift = (12.0 * (phase / 9.0).sin() + 4.0 * (phase / 2.3).sin()) as i64;
    let ticks = drift + if side == Side::BUY { -ticks_back } else { ticks_back };
    let reference = instrument.reference_price;
    let price = reference.units() + ticks * instrument.ticks.size_at(reference).units();
    instrument.ticks.round(Price::new(price)).units()
}
