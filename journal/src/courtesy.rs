//! Background work that keeps out of trading's way on a core that the two share.
//!
//! A low priority is not enough: once the scheduler runs a thread, it may leave it there for
//! milliseconds. So the thread gives the core back by itself, every few microseconds.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// How long a thread works before it offers its core.
const TURN: Duration = Duration::from_micros(4);
/// Whoever keeps the core for this long may have no idle moments to work in.
const SNUB: Duration = Duration::from_millis(1);
/// Fewer in a row prove nothing: the scheduler makes a thread of low priority pay for one long step.
const SNUBS: u32 = 3;
/// After those, a thread takes its share as any other does, for so many times as long as it waited.
const SULK: u32 = 20;

thread_local! {
    static MANNERS: Cell<Manners> = const { Cell::new(Manners { next_offer: None, snubs: 0 }) };
}

#[derive(Clone, Copy)]
struct Manners {
    next_offer: Option<Instant>,
    snubs: u32,
}

impl Manners {
    fn after(self, offered: Instant, resumed: Instant) -> Self {
        let waited = resumed - offered;
        let snubs = if waited < SNUB { 0 } else { SNUBS.min(self.snubs + 1) };
        let turn = if snubs < SNUBS { TURN } else { SULK * waited.min(10 * SNUB) };
        Self { next_offer: Some(resumed + turn), snubs }
    }
}

/// To be called between the small steps of a long job that no order waits for. However busy the
/// machine is, the job keeps most of its share of it.
pub fn give_way() {
    let (offered, manners) = (Instant::now(), MANNERS.get());
    if manners.next_offer.is_none_or(|due| offered >= due) {
        std::thread::yield_now();
        MANNERS.set(manners.after(offered, Instant::now()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_stops_yielding_only_while_every_offer_is_snubbed() {
        let (now, mut manners) = (Instant::now(), MANNERS.get());
        let turns = [2, 2, 0, 2, 2, 2, 50, 0, 2].map(|waited_ms| {
            let resumed = now + Duration::from_millis(waited_ms);
            manners = manners.after(now, resumed);
            (manners.next_offer.unwrap() - resumed).as_millis()
        });
        assert_eq!(turns, [0, 0, 0, 0, 0, 40, 200, 0, 0]);
    }
}
