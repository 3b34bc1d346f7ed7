//! The engine and the model agree on seeded random commands.
//!
//! Every command also passes through the [`Venue`]'s own checks: the engine's audit, conservation
//! of quantity, and the book rebuilt from the feed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::thread;

use recinto_engine::*;

use super::Model;
use super::book::Listing;
use super::flow::Flow;
use super::outcome::{Entry, Outcome};
use crate::venue::{Venue, admit, sandbox};

const STEPS: u32 = 4_000;

/// Listed out of numerical order. The third's reference is half a tick off, the second's is beside
/// a change of tick size, and the last's is near the lowest price.
const LISTINGS: [Listing; 4] = [
    Listing {
        index: InstrumentId(5),
        group: "AA",
        reference: 1_000_000,
        ticks: &[(0, 100)],
        lot: 1,
    },
    Listing {
        index: InstrumentId(2),
        group: "BB",
        reference: 99_990,
        ticks: &[(0, 5), (50_000, 20), (100_000, 50), (200_000, 250)],
        lot: 10,
    },
    Listing {
        index: InstrumentId(3),
        group: "AA",
        reference: 501_250,
        ticks: &[(0, 2_500)],
        lot: 25,
    },
    Listing {
        index: InstrumentId(1),
        group: "BB",
        reference: 3,
        ticks: &[(0, 1), (1_000, 7)],
        lot: 3,
    },
];

const ACCESSES: [(AccessId, &str); 6] = [
    (AccessId(1), "ALPHA"),
    (AccessId(2), "ALPHA"),
    (AccessId(3), "BETA"),
    (AccessId(40), "GAMMA"),
    (AccessId(5), "BETA"),
    (AccessId(6), "ALPHA"),
];

/// What every scenario must have met, or its agreement would prove little.
const ALWAYS: &[&str] = &[
    "Accepted",
    "Modified",
    "Requested",
    "MassCancel",
    "ImmediateRemainder",
    "buy aggressor",
    "sell aggressor",
    "sweep",
    "trade on change",
    "Added",
    "Added again",
    "Reduced",
    "Removed",
    "OffTick",
    "OffLot",
    "ZeroQuantity",
    "PriceOutOfRange",
    "MissingPrice",
    "QuantityTooLarge",
    "ValueTooLarge",
    "QuantityAlreadyFilled",
    "ImmediateOnChange",
    "UnknownOrder",
    "AmbiguousOrder",
    "UnknownInstrument",
    "UnknownAccess",
];

/// What a scenario must have met as well if it offers every type and validity.
const UNRESTRICTED: &[&str] =
    &["UnexpectedPrice", "CannotFill", "filled FOK", "market meets market", "limit meets market"];

#[test]
fn on_a_few_crowded_prices() {
    agree(0..6, 3, |_| {}, UNRESTRICTED);
}

#[test]
fn on_a_few_hundred_prices() {
    agree(10..16, 150, |_| {}, UNRESTRICTED);
}

#[test]
fn on_sparse_prices() {
    agree(20..26, 20_000, |_| {}, UNRESTRICTED);
}

#[test]
fn when_every_change_loses_priority() {
    agree(30..34, 5, |rules| rules.priority_on_change = PriorityOnChange::Lose, UNRESTRICTED);
}

#[test]
fn at_the_caps_on_open_orders() {
    let caps = |rules: &mut OrderRules| (rules.max_open_per_firm, rules.max_open) = (15, 30);
    agree(40..44, 10, caps, &["FirmFull", "VenueFull"]);
}

#[test]
fn without_market_orders_or_fill_or_kill() {
    let offer = |rules: &mut OrderRules| {
        rules.types = vec![OrderType::Limit];
        rules.validities = vec![Validity::Day, Validity::Ioc];
    };
    agree(50..52, 10, offer, &["TypeNotOffered", "ValidityNotOffered"]);
}

#[test]
fn a_replay_gives_the_same_events_down_to_their_priorities() {
    let run = || {
        let mut venue = open_venue(&sandbox());
        let mut model = Model::new(sandbox().orders, &LISTINGS, &ACCESSES);
        let mut flow = Flow::new(60, 10);
        (0..STEPS).map(move |_| {
            let command = flow.command(&model);
            let events = venue.send(command.clone());
            compare(&mut model, &command, &events, &venue);
            events
        })
    };
    for (step, (live, replayed)) in run().zip(run()).enumerate() {
        assert_eq!(live, replayed, "seed 60, step {step}");
    }
}

/// Runs each seed with limits up to `width` ticks from the reference, and checks what they met.
fn agree(seeds: Range<u64>, width: i64, edit: impl Fn(&mut OrderRules), also: &[&str]) {
    let mut rulebook = sandbox();
    (rulebook.orders.max_quantity, rulebook.orders.max_value) = (Quantity(4_000), 150_000);
    edit(&mut rulebook.orders);

    let mut met = BTreeSet::new();
    for seed in seeds {
        let mut venue = open_venue(&rulebook);
        let mut model = Model::new(rulebook.orders.clone(), &LISTINGS, &ACCESSES);
        let mut flow = Flow::new(seed, width);
        for step in 0..STEPS {
            let command = &flow.command(&model);
            let _whereabouts = Whereabouts { seed, step, command };
            let before: Vec<Order> = venue.orders().collect();
            let events = venue.send(command.clone());
            compare(&mut model, command, &events, &venue);
            met.extend(kinds(&before, &events));
        }
    }
    let missed: Vec<_> = ALWAYS.iter().chain(also).filter(|&&kind| !met.contains(kind)).collect();
    assert!(missed.is_empty(), "the flow never caused {missed:?}");
}

fn open_venue(rulebook: &Rulebook) -> Venue {
    let mut venue = Venue::default();
    venue.given([Instruction::Configure(rulebook.clone().into())]);
    venue.given(ACCESSES.map(|(access, firm)| admit(access, firm)));
    for listing in LISTINGS {
        let ticks = listing.ticks.iter().map(|&(from, size)| (from.into(), size.into()));
        venue.list(listing.index, |instrument| {
            instrument.group = listing.group.parse().unwrap();
            instrument.reference_price = Price::new(listing.reference);
            instrument.ticks = TickTable::new(ticks).unwrap();
            instrument.lot = Quantity(listing.lot);
        });
    }
    venue
}

/// Gives the model a command that the engine has carried out, and compares the two.
fn compare(model: &mut Model, command: &Command, events: &[Event], venue: &Venue) {
    match (model.apply(command), events) {
        (Ok(outcomes), _) => {
            assert_eq!(events.iter().filter_map(Outcome::of).collect::<Vec<_>>(), outcomes);
        }
        (Err(faults), [Event::Rejected { reason, order }]) => {
            assert!(faults.contains(reason), "{reason:?} is not among {faults:?}");
            assert_eq!(*order, matches!(command, Command::New(_)).then(|| model.last_id()));
        }
        (Err(faults), _) => panic!("expected one of {faults:?}, but got {events:#?}"),
    }
    assert_eq!(venue.orders().map(Entry::from).collect::<Vec<_>>(), model.orders());
    for (market, book) in venue.engine().markets().zip(&model.books) {
        assert_eq!(market.last_price(), book.last_price);
        assert_eq!(market.open_orders(), book.orders.len());
    }
}

/// The kinds of outcome in the events of one command, given the orders that were live before it.
fn kinds(before: &[Order], events: &[Event]) -> Vec<String> {
    let mut kinds = Vec::new();
    let mut trades = Vec::new();
    for event in events {
        kinds.push(match event {
            Event::Accepted(_) => "Accepted".to_owned(),
            Event::Modified(_) => "Modified".to_owned(),
            Event::Rejected { reason, .. } => format!("{reason:?}"),
            Event::Cancelled(_, reason) => format!("{reason:?}"),
            Event::Trade(trade) => {
                trades.push(trade);
                format!("{} aggressor", trade.aggressor.unwrap())
            }
            Event::Book(BookChange::Added { replaces: None, .. }) => "Added".to_owned(),
            Event::Book(BookChange::Added { .. }) => "Added again".to_owned(),
            Event::Book(BookChange::Reduced { .. }) => "Reduced".to_owned(),
            Event::Book(BookChange::Removed(_)) => "Removed".to_owned(),
            other => panic!("{other:?} has no kind yet"),
        });
    }
    if let ([Event::Accepted(incoming) | Event::Modified(incoming), ..], [first, ..]) =
        (events, &trades[..])
    {
        let resting = first.fill(first.aggressor.unwrap().opposite()).order;
        let resting = before.iter().find(|order| order.id == resting).unwrap();
        kinds.push(format!("{} meets {}", incoming.order_type, resting.order_type));
        for (kind, holds) in [
            ("sweep", trades.iter().any(|trade| trade.price != first.price)),
            ("trade on change", matches!(events[0], Event::Modified(_))),
            ("filled FOK", incoming.validity == Validity::Fok),
        ] {
            kinds.extend(holds.then(|| kind.to_owned()));
        }
    }
    kinds
}

/// Says where a run was if it panics, whether in a comparison or inside the engine.
struct Whereabouts<'a> {
    seed: u64,
    step: u32,
    command: &'a Command,
}

impl Drop for Whereabouts<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("seed {}, step {}: {:#?}", self.seed, self.step, self.command);
        }
    }
}
