//! Questions about a recorded day that take more than replaying it.

mod auctions;
mod error;
mod rerun;
mod what_if;

use std::path::Path;

pub use auctions::{Auction, AuctionWatch};
pub use error::HistoryError;
use recinto_engine::{Engine, Event, Timestamp};
pub(crate) use rerun::Beacons;
pub use rerun::{Rerun, RerunStatus};
pub use what_if::{Amendment, Difference, Tally, WhatIf, World};

use crate::{Moment, Replay};

/// Each of a command's events, with the time at which it happened: a timer's is when it fell due.
pub fn timed(events: &[Event], mut time: Timestamp) -> impl Iterator<Item = (Timestamp, &Event)> {
    events.iter().map(move |event| {
        if let Event::Clock(due) = event {
            time = *due;
        }
        (time, event)
    })
}

/// A second engine, in the state that `replay` has just been opened in.
fn twin(folder: &Path, replay: &Replay) -> Result<Engine, HistoryError> {
    let again = Replay::open_before(folder, Moment::Sequence(replay.commands() + 1))?;
    if again.commands() == replay.commands() {
        Ok(again.into_engine())
    } else {
        Err(HistoryError::Moved)
    }
}
