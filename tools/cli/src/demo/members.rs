//! How the simulated members trade: each quotes around a drifting value, and sometimes takes.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use recinto_client::{Error, Order, Side, Ticket};
use recinto_engine::{Instrument, Price};

use super::Mood;
use super::desk::Desk;
use crate::interrupt::Interrupt;

/// How many orders a member keeps open in each instrument.
const QUOTES: usize = 14;
/// A shock is wider than the dynamic threshold, and narrower than the static one.
const SHOCK_PERCENT: i64 = 7;

/// Orders are multiples of `size`, or of the lot if that is larger.
pub(super) fn trade(
    mut desk: Desk,
    access: u32,
    (instruments, size): (&[Instrument], u64),
    mood: &Mood,
    interrupt: &Interrupt,
) -> Result<(), Error> {
    let mut random = fastrand::Rng::with_seed(access.into());
    let mut quotes: Vec<VecDeque<Ticket>> = vec![VecDeque::new(); instruments.len()];
    while !interrupt.has_fired() {
        // The first instrument is the one on show, so it is the busiest.
        let at = if random.bool() { 0 } else { random.usize(..instruments.len()) };
        let (instrument, quotes) = (&instruments[at], &mut quotes[at]);
        let price =
            |side, ticks_back| price(instrument, at == 0 && mood.is_raised(), side, ticks_back);
        let side = if random.bool() { Side::BUY } else { Side::SELL };
        let quantity =
            random.u64(1..=20) * if instrument.lot.0 == 1 { size } else { instrument.lot.0 };
        let limit =
            |ticks_back| Order::limit(instrument.index.0, side, quantity, price(side, ticks_back));

        match (random.u8(..100), quotes.back().copied()) {
            (0..12, Some(ticket)) => {
                let moved = price(ticket.order.side, random.i64(1..=4));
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
                // One order in eight reaches across the spread.
                let ticks_back = if random.u8(..8) == 0 { -2 } else { random.i64(1..=9) };
                let ticket = desk.session.enter(&limit(ticks_back));
                if desk.settle(ticket.id)? {
                    quotes.push_back(ticket);
                }
            }
        }
        std::thread::sleep(Duration::from_micros(random.u64(500..3_000)));
    }
    desk.leave()
}

/// A price so many ticks behind what everyone now thinks the instrument is worth.
fn price(instrument: &Instrument, raised: bool, side: Side, ticks_back: i64) -> i64 {
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
    let phase = seconds + f64::from(instrument.index.0) * 17.0;
    let drift = (12.0 * (phase / 9.0).sin() + 4.0 * (phase / 2.3).sin()) as i64;
    let ticks = drift + if side == Side::BUY { -ticks_back } else { ticks_back };
    let reference = Price::new(
        instrument.reference_price.units() * (100 + SHOCK_PERCENT * i64::from(raised)) / 100,
    );
    let price = reference.units() + ticks * instrument.ticks.size_at(reference).units();
    instrument.ticks.round(Price::new(price)).units()
}
