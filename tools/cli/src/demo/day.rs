//! The demo's day of BIt GEM: the opening, a shock, a skip over the quiet hours, and the close.

use anyhow::{Context, Result};
use jiff::civil::{Time, time};
use recinto_engine::Timestamp;
use recinto_gateway::{Dialect, Rehearsal, Venue};

use super::{FIRST_DAY, Mood};

const MORNING: Time = time(8, 55, 0, 0);
const SHOCK: Time = time(9, 7, 0, 0);
const QUIET: Time = time(9, 20, 0, 0);
const EVENING: Time = time(17, 26, 0, 0);
const NIGHT: Time = time(17, 43, 0, 0);
/// The two stretches that are shown, in seconds.
const SHOWN_S: f64 = 42.0 * 60.0;
const DEFAULT_SPEED: f64 = 45.0;
const DAY_NS: u64 = 86_400_000_000_000;

pub(super) struct TradingDay {
    pub(super) rehearsal: Rehearsal,
    dialect: Dialect,
    repeats: bool,
}

impl TradingDay {
    /// A day that fits into `seconds`. Without a limit, one day follows another.
    pub(super) fn new(dialect: Dialect, seconds: Option<u32>) -> Result<Self> {
        let start_at = dialect.read_time(&format!("{FIRST_DAY} {MORNING}"));
        let start_at = start_at.context("the demo's first morning is a time")?;
        // A tenth is kept in hand for starting up and skipping.
        let speed =
            seconds.map_or(DEFAULT_SPEED, |seconds| SHOWN_S / (0.9 * f64::from(seconds.max(1))));
        Ok(Self {
            rehearsal: Rehearsal { start_at: Some(start_at), speed },
            dialect,
            repeats: seconds.is_none(),
        })
    }

    /// Moves the story on, as the venue's clock requires.
    pub(super) fn direct(&self, venue: &Venue, mood: &Mood) {
        let now = venue.time();
        let local = self.dialect.local(now);
        let first =
            self.rehearsal.start_at.map(|start| self.dialect.date_at(start)).unwrap_or_default();
        let (day, clock) = (self.dialect.date_at(now).0 - first.0, local.time());
        let shocks = day / 7 * 5 + day % 7 + u16::from(clock >= SHOCK);
        mood.set_raised(shocks % 2 == 1);

        let skip = |days: u64, to: Time| {
            let today = now.0.saturating_add_signed(to.duration_since(clock).as_nanos() as i64);
            venue.skip_to(Timestamp(today + days * DAY_NS));
        };
        match clock {
            _ if clock >= NIGHT && self.repeats => skip(if day % 7 == 4 { 3 } else { 1 }, MORNING),
            _ if clock >= QUIET && clock < EVENING => skip(0, EVENING),
            _ => {}
        }
    }
}
