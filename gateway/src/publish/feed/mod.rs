//! The public feed. It is built from the engine's public events alone, so it cannot name a member.

mod burst;
mod channels;
mod depth;
mod reference;
mod trades;

use burst::Burst;
pub(crate) use channels::CHANNELS;
use channels::Channels;
use depth::Depth;
use hashbrown::HashMap;
use recinto_engine::{BookChange, Event, Instrument, InstrumentId, Rulebook, Timestamp};
use trades::Figures;

/// What the feed keeps of one instrument.
#[derive(Debug)]
struct Listing {
    instrument: Instrument,
    depth: Depth,
    figures: Figures,
}

#[derive(Debug, Default)]
pub(crate) struct Feed {
    pub(crate) channels: Channels,
    /// Only the live run knows it, and only `StandingData` shows it.
    pub(crate) partition: u16,
    rulebook: Option<Rulebook>,
    listings: HashMap<InstrumentId, Listing>,
    burst: Burst,
    starts: u64,
}

impl Feed {
    /// How often the venue has started again.
    pub(crate) fn restarts(&self) -> u64 {
        self.starts.saturating_sub(1)
    }

    /// The listed instruments, by index.
    pub(super) fn instruments(&self) -> Vec<InstrumentId> {
        let mut instruments: Vec<InstrumentId> = self.listings.keys().copied().collect();
        instruments.sort_unstable();
        instruments
    }

    pub(super) fn restart(&mut self, time: Timestamp) {
        self.starts += 1;
        self.channels = Channels::default();
        for instrument in self.instruments() {
            self.announce(instrument, time);
        }
    }

    pub(super) fn configure(&mut self, rulebook: &Rulebook) {
        self.rulebook = Some(rulebook.clone());
    }

    pub(super) fn list(&mut self, instrument: &Instrument, time: Timestamp) {
        let (depth, figures) = Default::default();
        self.listings
            .entry(instrument.index)
            .and_modify(|listing| listing.instrument.clone_from(instrument))
            .or_insert_with(|| Listing { instrument: instrument.clone(), depth, figures });
        self.announce(instrument.index, time);
    }

    pub(super) fn delist(&mut self, instrument: InstrumentId, time: Timestamp) {
        self.listings.remove(&instrument);
        reference::withdraw(&mut self.channels, instrument, time);
    }

    fn announce(&mut self, instrument: InstrumentId, time: Timestamp) {
        if let (Some(rulebook), Some(listing)) = (&self.rulebook, self.listings.get(&instrument)) {
            reference::announce(
                &mut self.channels,
                rulebook,
                self.partition,
                &listing.instrument,
                time,
            );
        }
    }

    /// Publishes one command's events, instrument by instrument.
    pub(super) fn publish(&mut self, mut events: &[Event], time: Timestamp, now: Timestamp) {
        while let Some(instrument) = events.iter().find_map(public_instrument) {
            let elsewhere =
                |event| public_instrument(event).is_some_and(|other| other != instrument);
            let (run, later) =
                events.split_at(events.iter().position(elsewhere).unwrap_or(events.len()));
            events = later;
            let (Some(rulebook), Some(listing)) =
                (&self.rulebook, self.listings.get_mut(&instrument))
            else {
                continue;
            };
            self.burst.publish(&mut self.channels, instrument, &mut listing.depth, run, time);
            trades::publish(&mut self.channels, rulebook, listing, run, time, now);
        }
    }
}

/// The instrument of an event that the public hears of.
fn public_instrument(event: &Event) -> Option<InstrumentId> {
    match event {
        Event::Trade(trade) => Some(trade.instrument),
        Event::Book(
            BookChange::Added { quote, .. }
            | BookChange::Reduced { quote, .. }
            | BookChange::Removed(quote),
        ) => Some(quote.instrument),
        _ => None,
    }
}
