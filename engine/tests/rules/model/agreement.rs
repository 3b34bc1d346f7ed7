//! The engine and the model agree on over a million seeded random commands.

use std::ops::Range;
use std::thread;

use recinto_engine::Refusal::*;
use recinto_engine::*;

use super::comparison::Comparison;
use super::coverage::Kind::*;
use super::coverage::{Coverage, Kind};
use super::flow::{Flow, Shape};
use super::setting::{FIRST_DATE, LISTINGS, Listing, short_day};
use crate::venue::sandbox;

/// The commands of one seed. The tests below have over 500 seeds between them.
const STEPS: u32 = 2_000;

/// What every scenario must have met.
const ALWAYS: &[Kind] = &[
    Cancelled(CancelReason::Requested),
    Cancelled(CancelReason::MassCancel),
    Cancelled(CancelReason::ImmediateRemainder),
    Cancelled(CancelReason::SelfTrade),
    Took(OrderType::Limit, Side::Buy),
    Took(OrderType::Limit, Side::Sell),
    TookFor(Validity::Ioc),
    Sweep,
    TradeOnChange,
    BookGained { again: false },
    BookGained { again: true },
    BookReduced,
    BookLost,
    Refused(OffTick),
    Refused(OffLot),
    Refused(ZeroQuantity),
    Refused(PriceOutOfRange),
    Refused(MissingPrice),
    Refused(QuantityTooLarge),
    Refused(QuantityAlreadyFilled),
    Refused(ImmediateOnChange),
    Refused(UnknownOrder),
    Refused(AmbiguousOrder),
    Refused(UnknownInstrument),
    Refused(UnknownAccess),
];

/// What a scenario must have met as well if it offers every type and validity.
const EVERY_ORDER: &[Kind] = &[
    Took(OrderType::Market, Side::Buy),
    Took(OrderType::Market, Side::Sell),
    Took(OrderType::MarketToLimit, Side::Buy),
    Took(OrderType::MarketToLimit, Side::Sell),
    Took(OrderType::Iceberg, Side::Buy),
    Took(OrderType::Iceberg, Side::Sell),
    TookFor(Validity::Fok),
    MetMarket(OrderType::Market),
    MetMarket(OrderType::Limit),
    Activated(Activation::Triggered),
    Activated(Activation::Refilled),
    Cascade,
    Cancelled(CancelReason::Expired),
    Refused(UnexpectedPrice),
    Refused(UnexpectedCondition),
    Refused(ValueTooLarge),
    Refused(CannotFill),
    Refused(MinimumNotMet),
    Refused(BadMinimum),
    Refused(NoOppositePrice),
    Refused(MissingStop),
    Refused(StopReached),
    Refused(MissingPeak),
    Refused(BadPeak),
    Refused(BadExpiry),
    Refused(ValidityClash),
    Refused(ValidityFixed),
];

const AUCTIONS: &[Kind] = &[
    Traded(TradeKind::IntradayAuction),
    Surplus(None),
    Surplus(Some(Side::Buy)),
    Surplus(Some(Side::Sell)),
    NoPrice,
    Activated(Activation::Priced),
    Activated(Activation::Awakened),
    Refused(NotInThisPhase),
];

const RESERVATIONS: &[Kind] = &[
    Began(Phase::Reserved, PhaseCause::StaticThreshold),
    Began(Phase::Reserved, PhaseCause::DynamicThreshold),
    Began(Phase::Continuous, PhaseCause::Reopening),
    NotUncrossed(Phase::Reserved, Period::Standard),
    Refused(OutsideCollar),
];

const PAUSES: &[Kind] = &[
    Began(Phase::Paused, PhaseCause::StaticThreshold),
    Began(Phase::Paused, PhaseCause::DynamicThreshold),
    Began(Phase::Continuous, PhaseCause::Reopening),
    Cancelled(CancelReason::Threshold),
    Refused(CancelOnly),
    Refused(OutsideCollar),
];

const DAYS: &[Kind] = &[
    Traded(TradeKind::OpeningAuction),
    Traded(TradeKind::ClosingAuction),
    Traded(TradeKind::AtLast),
    ClosingPrice(ClosingSource::Auction),
    ClosingPrice(ClosingSource::Average),
    ClosingPrice(ClosingSource::LastTrade),
    Refused(MarketClosed),
    Refused(NotAtLastPrice),
];

const FAILED_AUCTIONS: &[Kind] =
    &[NotUncrossed(Phase::Call, Period::Opening), NotUncrossed(Phase::Call, Period::Closing)];

#[test]
fn on_a_few_crowded_prices() {
    let mut scenario = Scenario::new();
    scenario.shape = Shape { width: 3, depth: 25, ..scenario.shape };
    scenario.agree(0..40, &[EVERY_ORDER, AUCTIONS]);
}

#[test]
fn on_deep_books_of_a_few_hundred_prices() {
    Scenario::wide(150).agree(100..105, &[EVERY_ORDER]);
}

#[test]
fn on_deep_books_of_sparse_prices() {
    Scenario::wide(20_000).agree(110..115, &[EVERY_ORDER]);
}

#[test]
fn when_every_change_loses_priority() {
    let mut scenario = Scenario::new();
    scenario.rulebook.orders.priority_on_change = PriorityOnChange::Lose;
    scenario.agree(200..220, &[EVERY_ORDER, AUCTIONS]);
}

#[test]
fn at_the_caps_on_open_orders() {
    let mut scenario = Scenario::new();
    scenario.listings = vec![&LISTINGS];
    let rules = &mut scenario.rulebook.orders;
    (rules.max_open_per_firm, rules.max_open) = (20, 40);
    scenario.agree(300..310, &[&[Refused(FirmFull), Refused(VenueFull)]]);
}

#[test]
fn with_few_kinds_of_order_on_offer() {
    let mut scenario = Scenario::new();
    let rules = &mut scenario.rulebook.orders;
    rules.types = vec![OrderType::Limit, OrderType::Iceberg];
    rules.validities = vec![Validity::Day, Validity::Ioc];
    (rules.min_quantity, rules.iceberg_min_value) = (false, 40);
    let refusals = [TypeNotOffered, ValidityNotOffered, NotOffered, IcebergTooSmall];
    scenario.agree(400..410, &[&refusals.map(Refused)]);
}

#[test]
fn g9_when_a_small_iceberg_becomes_a_limit_order() {
    let mut scenario = Scenario::new();
    let rules = &mut scenario.rulebook.orders;
    (rules.iceberg_min_value, rules.small_iceberg) = (40, SmallIceberg::Limit);
    scenario.agree(450..470, &[EVERY_ORDER, AUCTIONS]);
}

#[test]
fn g19_when_a_breach_starts_a_reservation() {
    Scenario::new()
        .reacting(Reaction::Reservation)
        .agree(500..600, &[EVERY_ORDER, AUCTIONS, RESERVATIONS]);
}

#[test]
fn g19_when_a_breach_starts_a_pause() {
    Scenario::new().reacting(Reaction::Pause).agree(600..660, &[EVERY_ORDER, AUCTIONS, PAUSES]);
}

#[test]
fn through_whole_days() {
    let unpriced = Cancelled(CancelReason::NoAuctionPrice);
    Scenario::new().timetabled().agree(700..760, &[EVERY_ORDER, AUCTIONS, DAYS, &[unpriced]]);
}

#[test]
fn through_whole_days_with_reservations() {
    let scenario = Scenario::new().timetabled().reacting(Reaction::Reservation);
    scenario.agree(800..910, &[EVERY_ORDER, AUCTIONS, DAYS, RESERVATIONS, FAILED_AUCTIONS]);
}

#[test]
fn through_whole_days_with_pauses() {
    let scenario = Scenario::new().timetabled().reacting(Reaction::Pause);
    scenario.agree(1_000..1_060, &[EVERY_ORDER, AUCTIONS, DAYS, PAUSES, FAILED_AUCTIONS]);
}

#[test]
fn through_quiet_days() {
    let mut scenario = Scenario::new().timetabled().reacting(Reaction::Reservation);
    scenario.listings = vec![&LISTINGS[..2]];
    scenario.shape = Shape { depth: 6, keen_one_in: 25, ..scenario.shape };
    scenario.agree(1_100..1_120, &[DAYS, &[ClosingPrice(ClosingSource::PreviousClose)]]);
}

#[test]
fn a_replay_gives_the_same_events_down_to_their_priorities() {
    let scenario = Scenario::new().timetabled().reacting(Reaction::Reservation);
    for (step, (live, replayed)) in scenario.run(60).zip(scenario.run(60)).enumerate() {
        assert_eq!(live, replayed, "seed 60, step {step}");
    }
}

struct Scenario {
    rulebook: Rulebook,
    /// Each seed lists one of these sets, in turn.
    listings: Vec<&'static [Listing]>,
    first_day: Option<Day>,
    shape: Shape,
}

impl Scenario {
    /// One small book at a time, with calls by the operator, no controls and no timetable.
    fn new() -> Self {
        let mut rulebook = sandbox();
        let rules = &mut rulebook.orders;
        (rules.max_quantity, rules.max_value, rules.max_days) = (Quantity(4_000), 150_000, 3);
        Self {
            rulebook,
            listings: LISTINGS[..3].chunks(1).collect(),
            first_day: None,
            shape: Shape { width: 7, depth: 14, calls: true, keen_one_in: 1 },
        }
    }

    /// Every book at once, on too many ticks for the model to hold auctions.
    fn wide(width: i64) -> Self {
        let shape = Shape { width, depth: 100, calls: false, keen_one_in: 1 };
        Self { listings: vec![&LISTINGS], shape, ..Self::new() }
    }

    /// Adds controls that are a few ticks wide, and halts that last a few commands.
    fn reacting(mut self, reaction: Reaction) -> Self {
        let controls = &mut self.rulebook.controls;
        controls.entry_collar = "4.5%".parse().unwrap();
        controls.static_threshold = "2%".parse().unwrap();
        controls.dynamic_threshold = "1.5%".parse().unwrap();
        controls.reaction = reaction;
        (controls.reservation_s, controls.pause_s, controls.closing_extension_s) = (6, 3, 10);
        self
    }

    fn timetabled(mut self) -> Self {
        let timetable = &mut self.rulebook.timetable;
        (timetable.random_end_s, timetable.closing_window_s) = (0, 15);
        Self { first_day: Some(short_day(FIRST_DATE)), ..self }
    }

    /// Runs each seed, and checks that between them they met every kind of outcome expected.
    #[track_caller]
    fn agree(&self, seeds: Range<u64>, expected: &[&[Kind]]) {
        let mut coverage = Coverage::default();
        seeds.flat_map(|seed| self.run(seed)).for_each(|events| coverage.observe(&events));
        coverage.check(&[ALWAYS]);
        coverage.check(expected);
    }

    /// The events of each command of one seed, once the model has agreed with them.
    fn run(&self, seed: u64) -> impl Iterator<Item = Vec<Event>> {
        let listings = self.listings[seed as usize % self.listings.len()];
        let mut comparison = Comparison::new(&self.rulebook, listings, self.first_day.clone());
        let mut flow = Flow::new(seed, self.shape);
        (0..STEPS).map(move |step| {
            let (now, command) = flow.next(&comparison.model);
            let _whereabouts = Whereabouts { seed, step, now, command: &command };
            comparison.apply(now, &command)
        })
    }
}

/// Says where a run was if it panics, whether in a comparison or inside the engine.
struct Whereabouts<'a> {
    seed: u64,
    step: u32,
    now: Timestamp,
    command: &'a Command,
}

impl Drop for Whereabouts<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            let Self { seed, step, now, command } = self;
            eprintln!("seed {seed}, step {step}, {now:?}: {command:?}");
        }
    }
}
