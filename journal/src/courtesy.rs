//! Background work that keeps out of trading's way on a core that the two share.
//!
//! A low priority is not enough: once the scheduler runs a thread, it may leave it there for
//! milliseconds. So the thread gives the core back by itself, every few microseconds.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// How long a thread works before it offers its core.
const TURN: Duration = Duration::from_micros(4);
/// Whoever keeps the core for this long has no idle moments to work in.
const SNUB: Duration = Duration::from_millis(1);
/// After that, a thread takes its share as any other does, for so many times as long.
const SULK: u32 = 20;

thread_local! {
    static NEXT_OFFER: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// To be called between the small steps of a long job that no order waits for. However busy the
/// machine is, it costs the job about a twentieth of its speed.
pub fn give_way() {
    let offered = Instant::now();
    if NEXT_OFFER.get().is_none_or(|due| offered >= due) {
        std::thread::yield_now();
        let resumed = Instant::now();
        NEXT_OFFER.set(Some(resumed + turn_after(resumed - offered)));
    }
}

fn turn_after(waited: Duration) -> Duration {
    if waited < SNUB { TURN } else { SULK * waited.min(10 * SNUB) }
}
