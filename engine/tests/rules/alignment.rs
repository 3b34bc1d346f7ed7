//! Two engines whose random draws have parted can be given the same ends of calls.

use recinto_engine::*;

use crate::venue::{ACME, ALPHA, admit, instrument, price};

const SECOND: u64 = 1_000_000_000;

/// In the opening call, which ends at 100 s and up to 30 more.
fn opening(seed: u64, edit: impl FnOnce(&mut Rulebook)) -> Engine {
    let mut rulebook = Rulebook::built_in("bit-gem").unwrap();
    edit(&mut rulebook);
    let stages = [(0, Stage::OpeningCall), (100, Stage::Continuous), (9_000, Stage::Closed)];
    let day = Day {
        appointments: Vec::new(),
        date: Date(0),
        begins: Timestamp(0),
        ends: Timestamp(86_400 * SECOND),
        stages: stages.map(|(seconds, stage)| (Timestamp(seconds * SECOND), stage)).into(),
        seed: [seed; 2],
    };
    let mut engine = Engine::new();
    for instruction in [
        Instruction::Configure(rulebook.into()),
        Instruction::Schedule(day),
        Instruction::List(instrument(ACME)),
        admit(ALPHA, "ALPHA"),
    ] {
        engine.apply(Timestamp(SECOND), &instruction.into(), &mut Vec::new());
    }
    engine
}

/// When the present phase ends.
fn run_out(engine: &mut Engine) -> Timestamp {
    let mut events = Vec::new();
    while !events.iter().any(|event| matches!(event, Event::Status(_))) {
        engine.apply(engine.next_deadline(), &Command::Tick, &mut events);
    }
    engine.now()
}

#[test]
fn a_call_takes_the_other_engines_end_unless_their_rules_on_it_differ() {
    let ends = [1, 2].map(|seed| run_out(&mut opening(seed, |_| ())));
    assert_ne!(ends[0], ends[1]);
    for (seed, other, expected) in [(1, 2, ends[1]), (2, 1, ends[0])] {
        let mut engine = opening(seed, |_| ());
        engine.borrow_random_end(ACME, &opening(other, |_| ()));
        assert_eq!(run_out(&mut engine), expected);
    }
    let mut punctual = opening(1, |rules| rules.timetable.random_end_s = 0);
    punctual.borrow_random_end(ACME, &opening(2, |_| ()));
    assert_eq!(run_out(&mut punctual), Timestamp(100 * SECOND));
}

#[test]
fn a_reservation_takes_the_other_engines_end_if_it_began_at_the_same_time() {
    let reserved = |seed, seconds| {
        let mut engine = opening(seed, |_| ());
        for side in Side::BOTH {
            let order = NewOrder::limit(ALPHA, ACME, side, Quantity(1), price("10.60"));
            engine.apply(Timestamp(seconds * SECOND), &Command::New(order), &mut Vec::new());
        }
        assert_eq!(engine.market(ACME).unwrap().status().phase, Phase::Reserved);
        engine
    };
    let [own, other] = [1, 2].map(|seed| run_out(&mut reserved(seed, 200)));
    assert_ne!(own, other);
    for (began, expected) in [(200, other), (201, own)] {
        let mut engine = reserved(1, 200);
        engine.borrow_random_end(ACME, &reserved(2, began));
        assert_eq!(run_out(&mut engine), expected);
    }
}
