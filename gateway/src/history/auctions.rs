//! Catching each auction's book in the instant before it clears.

use std::path::Path;

use recinto_engine::{Engine, Event, EventSink, Explanation, Market, Period, Timestamp};

use super::{HistoryError, twin};
use crate::{Applied, Replay};

/// An auction that fell due.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Auction {
    /// When.
    pub time: Timestamp,
    /// The part of the day.
    pub period: Period,
    /// Whether it was held. If not, its price passed a threshold and the call went on.
    pub held: bool,
    /// How it came to its price.
    pub explanation: Explanation,
}

/// Follows a [`Replay`] with an engine of its own, which it can look into in mid-command.
#[derive(Debug)]
pub struct AuctionWatch {
    engine: Engine,
    witness: Witness,
}

#[derive(Debug, Default)]
struct Witness {
    symbol: String,
    time: Timestamp,
    /// An auction whose fate the next events will tell.
    due: Option<Auction>,
    seen: Vec<Auction>,
}

impl AuctionWatch {
    /// For one instrument. `replay` must have just been opened on `folder`.
    pub fn new(folder: &Path, replay: &Replay, symbol: &str) -> Result<Self, HistoryError> {
        let witness = Witness { symbol: symbol.to_owned(), ..Witness::default() };
        Ok(Self { engine: twin(folder, replay)?, witness })
    }

    /// Takes the replay's next command, and gives the auctions that fell due in it.
    pub fn follow(&mut self, applied: &Applied) -> impl Iterator<Item = Auction> {
        if let Some(command) = applied.command {
            self.witness.time = applied.time;
            self.engine.apply(applied.time, command, &mut self.witness);
        }
        self.witness.seen.drain(..)
    }
}

impl EventSink for Witness {
    fn emit(&mut self, event: Event) {
        match event {
            Event::Clock(time) => self.time = time,
            Event::Status(_) => self.seen.extend(self.due.take()),
            Event::Uncrossing(_, period, _) => {
                self.seen.extend(self.due.take().map(|due| Auction { period, held: true, ..due }));
            }
            _ => {}
        }
    }

    fn auction_due(&mut self, market: &Market) {
        self.due = (market.instrument().symbol == self.symbol).then(|| Auction {
            time: self.time,
            period: market.status().period,
            held: false,
            explanation: market.explain_auction(),
        });
    }
}
