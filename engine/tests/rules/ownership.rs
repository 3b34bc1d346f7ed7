//! Whose orders a request can reach, and by which name.

use recinto_engine::*;

use crate::venue::*;

const NAME: ClientOrderId = ClientOrderId(7);

#[test]
fn another_firm_cannot_touch_an_order_or_learn_that_it_exists() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10").named(NAME)]);
    for request in [cancel(1), cancel(NAME), change(1, 4).at("10"), change(NAME, 4).at("10")] {
        venue.check_refused(request.by(BETA), Refusal::UnknownOrder);
    }
}

#[test]
fn another_access_of_the_firm_can_cancel_and_the_owner_is_told() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10"), buy(5).at("10").named(NAME)]);
    venue.check(cancel(1).by(ALPHA_TOO), &["cancelled b1 5@10: Requested", "- b1 5@10"]);
    venue.check(cancel(NAME).by(ALPHA_TOO), &["cancelled b2 5@10: Requested", "- b2 5@10"]);
}

#[test]
fn a_change_moves_the_order_to_the_access_that_sent_it() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10"), buy(5).at("10")]);
    venue.check(change(1, 4).at("10").by(ALPHA_TOO), &["modified b1 4@10 by 2", "~ b1 4@10"]);
    venue.check(
        change(2, 5).at("9").by(ALPHA_TOO),
        &["modified b2 5@9 by 2", "- b2 5@10", "+ b2 5@9 again"],
    );
    venue.check(mass_cancel().owned_by(ALPHA), &[]);
    venue.check_book(&["b1 4@10 by 2", "b2 5@9 by 2"]);
}

#[test]
fn a_refused_change_does_not_move_the_order() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10")]);
    venue.check_refused(change(1, 5).at("10.001").by(ALPHA_TOO), Refusal::OffTick);
    venue.check_book(&["b1 5@10"]);
}

#[test]
fn an_order_keeps_its_client_id_through_a_change() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10").named(NAME), change(NAME, 6).at("9")]);
    venue.check(cancel(NAME), &["cancelled b1 6@9: Requested", "- b1 6@9"]);
}

#[test]
fn a_shared_client_id_is_ambiguous_until_one_order_is_left() {
    for (first, second, last) in [(1, 2, 3), (3, 2, 1), (1, 3, 2), (2, 1, 3)] {
        let mut venue = Venue::new();
        venue.given([buy(1).at("10").named(NAME), buy(1).at("10").named(NAME)]);
        venue.given([buy(1).at("10").named(NAME)]);
        for order in [first, second] {
            venue.check_refused(cancel(NAME), Refusal::AmbiguousOrder);
            venue.check_refused(change(NAME, 2).at("10"), Refusal::AmbiguousOrder);
            venue.given([cancel(order)]);
        }
        venue.check(
            cancel(NAME),
            &[&format!("cancelled b{last} 1@10: Requested"), &format!("- b{last} 1@10")],
        );
    }
}

#[test]
fn a_client_id_is_shared_across_the_accesses_of_a_firm() {
    let mut venue = Venue::new();
    venue.given([ALPHA, ALPHA_TOO].map(|access| buy(1).at("10").named(NAME).by(access)));
    venue.check_refused(cancel(NAME), Refusal::AmbiguousOrder);
}

#[test]
fn a_client_id_is_not_shared_across_firms_or_instruments() {
    let other = InstrumentId(2);
    let order = buy(1).at("10").named(NAME);
    let mut venue = Venue::new();
    venue.given([Instruction::List(instrument(other))]);
    venue.given([order.clone().by(BETA), order.clone(), order.on(other)]);
    venue.check(cancel(NAME), &["cancelled b2 1@10: Requested", "- b2 1@10"]);
}
