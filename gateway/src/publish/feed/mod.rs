//! The public feed. It is built from the engine's public events alone, so it cannot name a member.

mod burst;
mod catalogue;
mod channels;
mod days;
mod depth;
mod outlet;
mod pace;
mod prices;
mod reference;
mod restatement;
mod snapshots;
mod states;
mod tape;
mod trades;
mod transmitter;

use burst::Burst;
use catalogue::Catalogue;
use channels::Channels;
use depth::Depth;
use hashbrown::HashMap;
pub(crate) use pace::Pace;
use recinto_codec::market_data::{MarketState, PriceEntry};
use recinto_engine::{
    Activation, Bands, BookChange, Clearing, Day, Event, Figures, Instruction, Instrument,
    InstrumentId, Intervention, Price, Rulebook, Scope, Stage, Status, Timestamp,
};
use serde::{Deserialize, Serialize};
pub(crate) use snapshots::Snapshots;
use tape::Tape;
pub(crate) use transmitter::Transmitter;

use crate::checkpoint::Wire;
use crate::state::{Cause, Step};

/// What the feed keeps of one instrument.
#[derive(Debug, Serialize, Deserialize)]
struct Listing {
    instrument: Instrument,
    /// Its `tickSizeIndexID`.
    tick_table: Option<u16>,
    previous_close: Price,
    /// The engine's latest word on its phase, and the feed's.
    status: Option<Status>,
    state: Option<Wire<MarketState>>,
    bands: Bands,
    indicative: Option<Clearing>,
    /// The day's latest price of each type, and when it was set.
    prices: Vec<(Wire<PriceEntry>, Timestamp)>,
    /// The stages of the day, if the operator has moved any for this instrument.
    own_stages: Option<Vec<(Timestamp, Stage)>>,
    depth: Depth,
    figures: Figures,
    /// When anything last happened to it.
    changed: Timestamp,
    /// Whether its day has begun and its book has yet to be sent.
    is_dawning: bool,
}

/// All that is needed to publish something about one instrument.
struct Page<'a> {
    channels: &'a mut Channels,
    rulebook: &'a Rulebook,
    day: Option<&'a Day>,
    listing: &'a mut Listing,
    tape: &'a mut Tape,
    partition: u16,
    /// When it happened.
    time: Timestamp,
}

/// Turns the journal's steps into messages, which wait in its channels for a [`Transmitter`].
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Feed {
    pub(crate) channels: Channels,
    /// Only a running venue knows it, and only reference data shows it.
    #[serde(skip)]
    pub(crate) partition: u16,
    rulebook: Option<Rulebook>,
    day: Option<Day>,
    /// When the scheduled day begins, if it has yet to.
    morning: Option<Timestamp>,
    /// The time of the latest step.
    time: Timestamp,
    #[serde(with = "crate::checkpoint::sorted")]
    listings: HashMap<InstrumentId, Listing>,
    catalogue: Catalogue,
    tape: Tape,
    #[serde(skip)]
    burst: Burst,
}

impl Feed {
    /// The listed instruments, by index.
    pub(super) fn instruments(&self) -> Vec<InstrumentId> {
        let mut instruments: Vec<InstrumentId> = self.listings.keys().copied().collect();
        instruments.sort_unstable();
        instruments
    }

    /// Encodes all that the public learns from one command. `now` is only for transit timestamps.
    #[inline]
    pub(crate) fn follow(&mut self, step: &Step, events: &[Event], now: Timestamp) {
        let (time, before) = (step.time, std::mem::replace(&mut self.time, step.time));
        match step.instruction(events) {
            Some(Instruction::Schedule(day)) => self.schedule(day, time),
            _ if matches!(step.cause, Cause::Started(_)) => {
                return self.restart(events, before, time);
            }
            _ => {}
        }
        if self.is_morning(time) {
            self.begin_day();
        }
        match step.instruction(events) {
            Some(Instruction::Configure(rulebook)) => self.configure(rulebook),
            Some(Instruction::List(instrument)) => self.list(instrument, time),
            Some(Instruction::Delist(instrument)) => self.delist(*instrument, time),
            Some(Instruction::Intervene(scope, Intervention::Notice(text))) => {
                self.notice(*scope, text, time)
            }
            _ => {}
        }
        self.publish(events, time, now);
        if let Cause::DayEnded = step.cause {
            self.end_day(time);
        }
    }

    fn configure(&mut self, rulebook: &Rulebook) {
        self.rulebook = Some(rulebook.clone());
        self.catalogue.revise();
    }

    /// A new instrument is announced when its day begins, which the engine reports at once.
    fn list(&mut self, instrument: &Instrument, time: Timestamp) {
        let tick_table = self.catalogue.enter(&instrument.ticks);
        if let Some((mut page, _)) = self.page(instrument.index, time) {
            page.listing.instrument.clone_from(instrument);
            page.listing.tick_table = tick_table;
            return page.standing_data();
        }
        let listing = Listing {
            instrument: instrument.clone(),
            tick_table,
            previous_close: instrument.reference_price,
            status: None,
            state: None,
            bands: Bands::default(),
            indicative: None,
            prices: Vec::new(),
            own_stages: None,
            depth: Depth::default(),
            figures: Figures::default(),
            changed: time,
            is_dawning: false,
        };
        self.listings.insert(instrument.index, listing);
    }

    fn delist(&mut self, instrument: InstrumentId, time: Timestamp) {
        self.page(instrument, time).into_iter().for_each(|(mut page, _)| page.withdrawal());
        self.listings.remove(&instrument);
        self.catalogue.revise();
    }

    fn notice(&mut self, scope: Scope, text: &str, time: Timestamp) {
        reference::notice(&mut self.channels, scope, text, time);
    }

    /// Publishes one command's events. Trades and changes to a book go out together, as far as the
    /// next incoming order, another instrument or other news.
    fn publish(&mut self, events: &[Event], mut time: Timestamp, now: Timestamp) {
        let mut run: Option<(InstrumentId, usize)> = None;
        for (at, event) in events.iter().enumerate() {
            let role = role(event);
            let ends_run = |&mut (current, _): &mut (InstrumentId, usize)| match role {
                Role::Private => false,
                Role::Trading(instrument) => instrument != current,
                Role::Boundary | Role::News(_) => true,
            };
            if let Some((instrument, start)) = run.take_if(ends_run) {
                self.publish_run(instrument, &events[start..at], time, now);
            }
            match (role, event) {
                (Role::Trading(instrument), _) => run = run.or(Some((instrument, at))),
                (Role::News(instrument), _) => self.news(instrument, events, at, time, now),
                (_, Event::Clock(due)) => time = *due,
                _ => {}
            }
        }
        if let Some((instrument, start)) = run {
            self.publish_run(instrument, &events[start..], time, now);
        }
    }

    /// Publishes the event at this position, which is neither a trade nor a change to a book.
    fn news(
        &mut self,
        instrument: InstrumentId,
        events: &[Event],
        at: usize,
        time: Timestamp,
        now: Timestamp,
    ) {
        if let Event::DayBegan(..) | Event::CloseAdjusted(..) = events[at] {
            self.catalogue.revise();
        }
        let Some((mut page, _)) = self.page(instrument, time) else { return };
        match events[at] {
            Event::Status(status) => page.status(status),
            Event::Indicative(_, clearing) => page.indicative(clearing),
            Event::Uncrossing(_, period, clearing) => page.uncrossing(period, clearing),
            Event::Bands(_, bands) => page.collars(bands),
            Event::DayBegan(_, close) => page.begin_day(close),
            Event::Restated(_) => page.open_book(&events[..at], &events[at + 1..]),
            Event::Postponed(_, stage, seconds) => page.postpone(stage.into(), seconds),
            Event::CloseAdjusted(_, close) => page.previous_close(close),
            Event::ClosingPrice(_, price, source) => page.closing_price(price, source),
            Event::Summary(summary) => page.official_price(&summary),
            Event::Busted(trade, traded) => page.bust(&trade, traded, now),
            Event::Corrected(_, figures) => page.correct(figures),
            _ => {}
        }
    }

    fn publish_run(
        &mut self,
        instrument: InstrumentId,
        run: &[Event],
        time: Timestamp,
        now: Timestamp,
    ) {
        let Some((mut page, burst)) = self.page(instrument, time) else { return };
        if page.listing.is_dawning {
            return burst.absorb(instrument, &mut page.listing.depth, run);
        }
        burst.publish(page.channels, instrument, &mut page.listing.depth, run, time);
        page.trades(run, now);
    }

    /// An instrument's page, for saying again what has been said.
    fn page_as_it_stands(&mut self, instrument: InstrumentId) -> Option<Page<'_>> {
        let changed = self.listings.get(&instrument)?.changed;
        Some(self.page(instrument, changed)?.0)
    }

    /// An instrument's page, for something that happened at `time`.
    #[inline]
    fn page(
        &mut self,
        instrument: InstrumentId,
        time: Timestamp,
    ) -> Option<(Page<'_>, &mut Burst)> {
        let (rulebook, listing) = (self.rulebook.as_ref()?, self.listings.get_mut(&instrument)?);
        listing.changed = time;
        Some((
            Page {
                channels: &mut self.channels,
                rulebook,
                day: self.day.as_ref(),
                listing,
                tape: &mut self.tape,
                partition: self.partition,
                time,
            },
            &mut self.burst,
        ))
    }
}

/// What an event is to the feed.
#[derive(Clone, Copy)]
enum Role {
    Private,
    /// Private, but what follows it is published apart from what came before.
    Boundary,
    Trading(InstrumentId),
    News(InstrumentId),
}

#[inline]
fn role(event: &Event) -> Role {
    match *event {
        Event::Trade(trade) => Role::Trading(trade.instrument),
        Event::Book(
            BookChange::Added { quote, .. }
            | BookChange::Reduced { quote, .. }
            | BookChange::Removed(quote),
        ) => Role::Trading(quote.instrument),
        Event::Activated(_, Activation::Triggered) | Event::Clock(_) => Role::Boundary,
        Event::Status(status) => Role::News(status.instrument),
        Event::Summary(summary) => Role::News(summary.instrument),
        Event::Busted(trade, _) => Role::News(trade.instrument),
        Event::Indicative(instrument, _)
        | Event::Uncrossing(instrument, ..)
        | Event::Bands(instrument, _)
        | Event::DayBegan(instrument, _)
        | Event::Restated(instrument)
        | Event::Postponed(instrument, ..)
        | Event::CloseAdjusted(instrument, _)
        | Event::ClosingPrice(instrument, ..)
        | Event::Corrected(instrument, _) => Role::News(instrument),
        _ => Role::Private,
    }
}
