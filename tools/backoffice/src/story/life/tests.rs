//! The words for each step, on an engine with no timetable, which trades continuously.

use recinto_engine::{
    AccountTerms, Instruction, Instrument, Intervention, Member, Modify, Money, NewOrder, OrderRef,
    Price, Quantity, ReferenceKind, Rulebook, Scope, Statement, Target, TickTable,
};

use super::*;

const ARNO: InstrumentId = InstrumentId(1);
const NAME: ClientOrderId = ClientOrderId(7);

fn order(access: u32, side: Side, quantity: u64, price: i64) -> NewOrder {
    let (quantity, price) = (Quantity(quantity), Price::new(100 * price));
    NewOrder { client_id: NAME, ..NewOrder::limit(AccessId(access), ARNO, side, quantity, price) }
}

fn target() -> Target {
    Target::new(AccessId(1), ARNO, OrderRef::Client(NAME))
}

fn balances(firm: &str, cents: i64) -> Command {
    let (account, holdings) = (firm.parse().unwrap(), vec![(ARNO, Quantity(100))]);
    Instruction::Load(Statement { account, deposit: Some(Money(cents)), holdings }).into()
}

/// The steps of firm A's orders. A and B each have 1,000.00 and 100 of ARNO, whose reference is 100.
fn life(rulebook: &str, commands: &[Command]) -> Vec<String> {
    let rulebook = Rulebook::built_in(rulebook).unwrap();
    let (dialect, ticks) =
        (Dialect::of(Some(&rulebook)), TickTable::uniform(Price::new(1)).unwrap());
    let [a, b] = ["A", "B"].map(|firm| firm.parse().unwrap());
    let start = [
        Instruction::Configure(rulebook.into()).into(),
        Instruction::List(Instrument::new(ARNO, "ARNO", Price::new(10_000), ticks)).into(),
        Instruction::Admit(Member::new(AccessId(1), a)).into(),
        Instruction::Admit(Member::new(AccessId(2), b)).into(),
        balances("A", 100_000),
        balances("B", 100_000),
    ];
    let (mut engine, mut steps, time) = (Engine::new(), Vec::new(), Timestamp(0));
    let mut biographer = Biographer::new(Wanted::Client(a, NAME), &engine);
    for command in start.iter().chain(commands) {
        let mut events = Vec::new();
        engine.apply(time, command, &mut events);
        let (cause, command, events, engine) = (&Cause::Tick, Some(command), &*events, &engine);
        let scene =
            Scene { cause, command, events, engine, dialect: &dialect, time, in_auction: false };
        steps.extend(biographer.narrate(scene).into_iter().map(|(_, line)| {
            let gist = line.gist();
            let request = line.cells().find(|(name, _)| *name == "request");
            let request = request.map(|(_, verb)| format!(" {verb}")).unwrap_or_default();
            let (event, reason) =
                (gist.split(' ').next().unwrap(), gist.split('"').nth(1).unwrap());
            format!("{event}{request}: {reason}")
        }));
    }
    steps
}

#[test]
fn p4_parking_and_activation_are_steps_and_so_are_their_refusals() {
    let shrink = Modify::new(target(), Quantity(50), Some(Price::new(30_000)));
    let commands = [
        Command::NewParked(order(1, Side::Sell, 130, 300)),
        Command::Activate(target()),
        Command::Modify(shrink),
        Command::Activate(target()),
        Command::Park(target()),
        Command::Park(target()),
    ];
    assert_eq!(
        life("tge-prm", &commands),
        [
            "accepted: it waits outside the book, unchecked for cover, until it is activated",
            "rejected activate: the holding does not cover it: 30 missing",
            "modified: a parked order has no place in the queue until it is activated",
            "activated: its firm activated it, and it passed every check and took a new priority",
            "parked: its firm took it out of the book, which frees its cover",
            "rejected park: the order is parked already",
        ]
    );
}

#[test]
fn m5_a_market_order_s_remainder_takes_the_price_of_its_last_fill() {
    let market = NewOrder::market(AccessId(1), ARNO, Side::Buy, Quantity(5));
    let commands = [order(2, Side::Sell, 2, 100), NewOrder { client_id: NAME, ..market }];
    let steps = life("gme-mcic", &commands.map(Command::New));
    assert_eq!(steps[2..], ["priced: the price of its last fill became its limit"]);
}

#[test]
fn p2_an_order_that_loses_its_cover_says_so() {
    let mut terms = AccountTerms::new("A".parse().unwrap());
    terms.vat_basis_points = 2_200;
    let commands = [Command::New(order(1, Side::Buy, 10, 100)), Instruction::Account(terms).into()];
    assert_eq!(
        life("gme-mcic", &commands)[1..],
        ["cancelled: its account no longer covered it, and the newest orders go first"]
    );
}

#[test]
fn v4_to_v6_a_warning_its_confirmation_and_each_way_of_ending_are_told_apart() {
    let intervene = |action| Instruction::Intervene(Scope::All, action).into();
    let commands = [
        Command::New(order(1, Side::Buy, 1, 85)),
        Command::Confirm(target()),
        Command::Confirm(target()),
        intervene(Intervention::Reference(ReferenceKind::Static, Price::new(11_000))),
        Command::New(order(1, Side::Buy, 1, 110)),
        intervene(Intervention::CircuitBreak(60, None)),
    ];
    assert_eq!(
        life("cimd-cime", &commands),
        [
            "warned new: the price is outside the reasonable range, and must be confirmed",
            "accepted: its firm confirmed the warning; it passed every check",
            "rejected confirm: the firm has no such warning, or it has lapsed",
            "cancelled: the trading range moved, and left its price outside",
            "accepted: it passed every check",
            "cancelled: cancelled by the circuit breaker",
        ]
    );
}
