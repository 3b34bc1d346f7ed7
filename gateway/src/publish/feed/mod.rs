//! The public feed. It is built from the engine's public events alone, so it cannot name a member.

mod burst;
mod channels;
mod depth;
mod prices;
mod reference;
mod states;
mod trades;

use burst::Burst;
pub(crate) use channels::CHANNELS;
use channels::Channels;
use depth::Depth;
use hashbrown::HashMap;
use recinto_engine::{
    Activation, Bands, BookChange, Day, Event, Figures, Instruction, Instrument, InstrumentId,
    Intervention, Price, Rulebook, Scope, Stage, Status, Timestamp,
};

use crate::state::{Cause, Step};

/// What the feed keeps of one instrument.
#[derive(Debug)]
struct Listing {
    instrument: Instrument,
    previous_close: Price,
    status: Option<Status>,
    bands: Bands,
    /// The stages of the day, if the operator has moved any for this instrument.
    own_stages: Option<Vec<(Timestamp, Stage)>>,
    depth: Depth,
    figures: Figures,
}

/// All that is needed to publish something about one instrument.
struct Page<'a> {
    channels: &'a mut Channels,
    rulebook: &'a Rulebook,
    day: Option<&'a Day>,
    listing: &'a mut Listing,
    partition: u16,
    /// When it happened.
    time: Timestamp,
}

#[derive(Debug, Default)]
pub(crate) struct Feed {
    pub(crate) channels: Channels,
    /// Only the live run knows it, and only `StandingData` shows it.
    pub(crate) partition: u16,
    rulebook: Option<Rulebook>,
    day: Option<Day>,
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

    /// Encodes all that the public learns from one command. `now` is only for transit timestamps.
    #[inline]
    pub(crate) fn follow(&mut self, step: &Step, events: &[Event], now: Timestamp) {
        if let Cause::Started(_) = step.cause {
            self.restart(step.time);
        }
        match step.instruction(events) {
            Some(Instruction::Configure(rulebook)) => self.configure(rulebook),
            Some(Instruction::Schedule(day)) => self.schedule(day),
            Some(Instruction::List(instrument)) => self.list(instrument, step.time),
            Some(Instruction::Delist(instrument)) => self.delist(*instrument, step.time),
            Some(Instruction::Intervene(scope, Intervention::Notice(text))) => {
                self.notice(*scope, text, step.time)
            }
            _ => {}
        }
        self.publish(events, step.time, now);
    }

    fn restart(&mut self, time: Timestamp) {
        self.starts += 1;
        self.channels = Channels::default();
        self.day.clone().iter().for_each(|day| self.schedule(day));
        for instrument in self.instruments() {
            self.page(instrument, time).into_iter().for_each(|(mut page, _)| page.restate());
        }
    }

    fn configure(&mut self, rulebook: &Rulebook) {
        self.rulebook = Some(rulebook.clone());
    }

    fn schedule(&mut self, day: &Day) {
        self.rulebook.iter().for_each(|rulebook| {
            reference::timetable(&mut self.channels, rulebook, None, &day.stages)
        });
        self.day = Some(day.clone());
    }

    /// A new instrument is announced when its day begins, which the engine reports at once.
    fn list(&mut self, instrument: &Instrument, time: Timestamp) {
        if let Some((mut page, _)) = self.page(instrument.index, time) {
            page.listing.instrument.clone_from(instrument);
            return page.standing_data();
        }
        let (bands, depth, figures) = Default::default();
        let previous_close = instrument.reference_price;
        let listing = Listing {
            instrument: instrument.clone(),
            previous_close,
            status: None,
            own_stages: None,
            bands,
            depth,
            figures,
        };
        self.listings.insert(instrument.index, listing);
    }

    fn delist(&mut self, instrument: InstrumentId, time: Timestamp) {
        self.page(instrument, time).into_iter().for_each(|(mut page, _)| page.withdrawal());
        self.listings.remove(&instrument);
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
                (Role::News(instrument), _) => {
                    self.page(instrument, time)
                        .into_iter()
                        .for_each(|(mut page, _)| page.news(event, now));
                }
                (_, Event::Clock(due)) => time = *due,
                _ => {}
            }
        }
        if let Some((instrument, start)) = run {
            self.publish_run(instrument, &events[start..], time, now);
        }
    }

    fn publish_run(
        &mut self,
        instrument: InstrumentId,
        run: &[Event],
        time: Timestamp,
        now: Timestamp,
    ) {
        if let Some((mut page, burst)) = self.page(instrument, time) {
            burst.publish(page.channels, instrument, &mut page.listing.depth, run, time);
            page.trades(run, now);
        }
    }

    #[inline]
    fn page(
        &mut self,
        instrument: InstrumentId,
        time: Timestamp,
    ) -> Option<(Page<'_>, &mut Burst)> {
        let (rulebook, listing) = (self.rulebook.as_ref()?, self.listings.get_mut(&instrument)?);
        Some((
            Page {
                channels: &mut self.channels,
                rulebook,
                day: self.day.as_ref(),
                listing,
                partition: self.partition,
                time,
            },
            &mut self.burst,
        ))
    }
}

impl Page<'_> {
    fn news(&mut self, event: &Event, now: Timestamp) {
        match *event {
            Event::Status(status) => self.status(status),
            Event::Indicative(_, clearing) => self.indicative(clearing),
            Event::Uncrossing(_, period, clearing) => self.uncrossing(period, clearing),
            Event::Bands(_, bands) => self.collars(bands),
            Event::DayBegan(_, close) => {
                (self.listing.previous_close, self.listing.figures, self.listing.bands) =
                    (close, Figures::default(), Bands::default());
                self.listing.own_stages = None;
                self.standing_data();
                self.previous_close(close, true);
            }
            Event::Postponed(_, stage, seconds) => self.postpone(stage.into(), seconds),
            Event::CloseAdjusted(_, close) => self.previous_close(close, false),
            Event::ClosingPrice(_, price, source) => self.closing_price(price, source),
            Event::Summary(summary) => self.official_price(&summary),
            Event::Busted(trade, traded) => self.bust(&trade, traded, now),
            Event::Corrected(_, figures) => self.correct(figures),
            _ => {}
        }
    }

    /// Says again, after a restart, what the instrument is and what state it is in.
    fn restate(&mut self) {
        self.standing_data();
        self.listing.status.into_iter().for_each(|status| self.status(status));
        let bands = std::mem::take(&mut self.listing.bands);
        self.collars(bands);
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
        | Event::Postponed(instrument, ..)
        | Event::CloseAdjusted(instrument, _)
        | Event::ClosingPrice(instrument, ..)
        | Event::Corrected(instrument, _) => Role::News(instrument),
        _ => Role::Private,
    }
}
