//! Equal histories give equal digests, and histories that went differently do not.

use recinto_engine::*;

use crate::venue::*;

fn digest(events: &[Event]) -> Digest {
    let mut digest = Digest::default();
    events.iter().for_each(|event| digest.update(event));
    digest
}

/// The events of a request that finds an offer of 5 at 10.
fn events_of(request: Request) -> Vec<Event> {
    let mut venue = Venue::new();
    venue.given([Instruction::List(instrument(InstrumentId(2)))]);
    venue.given([sell(5).at("10")]);
    venue.send(request)
}

#[test]
fn two_engines_given_the_same_commands_have_the_same_digest() {
    assert_eq!(digest(&events_of(buy(2))), digest(&events_of(buy(2))));
}

#[test]
fn a_lost_repeated_or_reordered_event_changes_the_digest() {
    let events = events_of(buy(2));
    let [a, b, c] = events[..] else { panic!("{events:#?}") };
    for other in [&[][..], &[a, b], &[b, c], &[a, b, c, c], &[a, c, b], &[b, a, c]] {
        assert_ne!(digest(other), digest(&events), "{other:#?}");
    }
}

#[test]
fn requests_with_different_outcomes_have_different_digests() {
    let histories = [
        buy(2).at("9"),
        buy(3).at("9"),
        buy(2).at("9.01"),
        buy(2).at("9").by(BETA),
        buy(2).at("9").on(InstrumentId(2)),
        buy(2).at("9").ioc(),
        sell(2).at("9"),
        buy(2).at("10"),
        buy(2),
        buy(0),
        buy(9).fok(),
        change(1, 4).at("10"),
        change(1, 5).at("10"),
        change(1, 6).at("10"),
        cancel(1),
        cancel(2),
        mass_cancel(),
    ]
    .map(events_of);
    for (nth, events) in histories.iter().enumerate() {
        for other in &histories[..nth] {
            assert_ne!(digest(events), digest(other), "{events:#?} and {other:#?}");
        }
    }
}
