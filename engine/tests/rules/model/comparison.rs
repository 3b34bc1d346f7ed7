//! The engine and the model side by side, given the same commands.
//!
//! Every command also passes through the [`Watch`] and the [`Venue`]'s own checks: the engine's
//! audit, conservation of quantity, limits, and the book rebuilt from the feed.

use std::fmt::Debug;
use std::iter::zip;

use recinto_engine::*;

use super::book::Book;
use super::entry::Entry;
use super::outcome::{Auction, Outcome};
use super::setting::{ACCESSES, Listing};
use super::watch::Watch;
use super::{Model, Verdict};
use crate::venue::{Venue, admit};

pub(super) struct Comparison {
    pub(super) model: Model,
    venue: Venue,
    watches: Vec<Watch>,
}

impl Comparison {
    /// Without a first day, both trade continuously.
    pub(super) fn new(rulebook: &Rulebook, listings: &[Listing], first_day: Option<Day>) -> Self {
        let mut model = Model::new(rulebook, listings);
        let mut venue = Venue::default();
        venue.set_time(model.now);
        venue.given([Instruction::Configure(rulebook.clone().into())]);
        venue.given(ACCESSES.map(|(access, firm)| admit(access, firm)));
        if let Some(schedule) = first_day.map(Instruction::Schedule) {
            model.instruct(&schedule);
            venue.given([schedule]);
        }
        for listing in listings {
            let ticks = listing.ticks.iter().map(|&(from, size)| (from.into(), size.into()));
            venue.list(listing.index, |instrument| {
                instrument.group = listing.group.parse().unwrap();
                instrument.reference_price = Price::new(listing.reference);
                instrument.ticks = TickTable::new(ticks).unwrap();
                instrument.lot = Quantity(listing.lot);
            });
        }
        let watches =
            venue.engine().markets().map(|it| Watch::new(it, rulebook.controls)).collect();
        Self { model, venue, watches }
    }

    /// Gives both a command, checks that they agree, and returns the engine's events.
    pub(super) fn apply(&mut self, now: Timestamp, command: &Command) -> Vec<Event> {
        self.venue.set_time(now);
        let events = self.venue.send(command.clone());
        let verdict = self.model.apply(now, command);
        self.compare_refusals(command, verdict, &events);
        let markets = self.venue.engine().markets();
        for ((market, book), watch) in zip(markets, &self.model.books).zip(&mut self.watches) {
            compare_outcomes(&events, book);
            compare_state(market, book);
            watch.observe(command, &events, market);
        }
        events
    }

    fn compare_refusals(&self, command: &Command, verdict: Verdict, events: &[Event]) {
        let refusal = events.iter().find_map(|event| match *event {
            Event::Rejected { reason, order, .. } => Some((reason, order)),
            _ => None,
        });
        match (verdict, refusal) {
            (Ok(()), None) => {}
            (Err(faults), Some((reason, order))) if faults.contains(&reason) => {
                assert_eq!(order, matches!(command, Command::New(_)).then(|| self.model.last_id()));
            }
            (verdict, _) => {
                panic!("the model says {verdict:?}, the engine {refusal:?}: {events:?}")
            }
        }
    }
}

fn compare_outcomes(events: &[Event], book: &Book) {
    let outcomes = events.iter().filter_map(Outcome::of);
    let own = outcomes.filter(|&(instrument, _)| instrument == book.listing.index);
    compare_lists("outcome", own.map(|(_, outcome)| outcome), &book.outcomes);
}

fn compare_state(market: &Market, book: &Book) {
    for side in Side::BOTH {
        compare_lists("order", market.orders(side).map(Entry::from), book.queue(side));
    }
    let mut waiting: Vec<Entry> = market.waiting_orders().map(Entry::from).collect();
    let mut expected: Vec<&Entry> = book.waiting.iter().collect();
    waiting.sort_by_key(|order| order.id);
    expected.sort_by_key(|order| order.id);
    compare_lists("waiting order", waiting, expected);
    assert_eq!(market.open_orders(), book.live().count());

    let Status { phase, period, until, .. } = market.status();
    assert_eq!((phase, until), (book.phase, book.halt_ends));
    if phase != Phase::Closed {
        assert_eq!(period, book.period);
    }
    assert_eq!(market.last_price(), book.last_price, "the last price");
    assert_eq!(market.static_reference(), book.controls.static_reference, "the static reference");
    let Bands { entry, fixed, dynamic, .. } = market.bands();
    let on_ticks = |band: Band| Band {
        low: Price::new(book.listing.ceiling(band.low.units())),
        high: Price::new(book.listing.floor(band.high.units())),
    };
    let [static_band, dynamic_band] = book.controls.thresholds(book.last_price);
    assert_eq!(
        [entry, fixed, dynamic],
        [book.controls.collar(), static_band, dynamic_band].map(|it| it.map(on_ticks))
    );
    let indicative = book.is_in_call().then(|| book.auction()).flatten();
    assert_eq!(market.indicative().map(Auction::from), indicative);
}

/// Fails at the first difference, which is easier to read than two whole lists.
fn compare_lists<'a, T: PartialEq + Debug + 'a>(
    what: &str,
    engine: impl IntoIterator<Item = T>,
    model: impl IntoIterator<Item = &'a T>,
) {
    let (mut engine, mut model) = (engine.into_iter(), model.into_iter());
    for nth in 0.. {
        match (engine.next(), model.next()) {
            (None, None) => break,
            (engine, model) => assert_eq!(engine.as_ref(), model, "{what} {nth}: engine, model"),
        }
    }
}
