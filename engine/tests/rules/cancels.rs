//! Cancelling one order, or many.

use recinto_engine::*;

use crate::venue::*;

#[test]
fn a_cancel_removes_what_remains_and_works_once() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), sell(2).at("10")]);
        venue.check(cancel(1), &["cancelled b1 3@10 filled 2: Requested", "- b1 3@10"]);
        venue.check_refused(cancel(1), Refusal::UnknownOrder);
        venue.check_refused(change(1, 5).at("10"), Refusal::UnknownOrder);
    });
}

#[test]
fn cancelling_the_head_middle_or_tail_leaves_its_neighbours_in_order() {
    for (cancelled, [first, second]) in [(1, [2, 3]), (2, [1, 3]), (3, [1, 2])] {
        both_ways(|mut venue| {
            venue.given([sell(1).at("10"), sell(1).at("10"), sell(1).at("10")]);
            venue.given([cancel(cancelled), sell(1).at("10")]);
            venue.check(
                buy(4).at("10"),
                &[
                    "accepted b5 4@10",
                    &format!("trade 1@10 b5/s{first}"),
                    &format!("- s{first} 1@10"),
                    &format!("trade 1@10 b5/s{second}"),
                    &format!("- s{second} 1@10"),
                    "trade 1@10 b5/s4",
                    "- s4 1@10",
                    "+ b5 1@10",
                ],
            );
        });
    }
}

#[test]
fn cancelling_the_best_order_leaves_no_stale_price() {
    both_ways(|mut venue| {
        venue.given([sell(1).at("10"), sell(1).at("15"), cancel(1)]);
        venue.check(buy(1).at("14.99"), &["accepted b3 1@14.99", "+ b3 1@14.99"]);
    });
}

#[test]
fn a_filled_order_is_gone_under_both_of_its_names() {
    both_ways(|mut venue| {
        let name = ClientOrderId(7);
        venue.given([buy(5).at("10").named(name), sell(5).at("10").named(name)]);
        // This order may reuse the storage of the first, and must not answer for it.
        venue.given([buy(5).at("10")]);
        for request in
            [cancel(1), cancel(2), cancel(name), change(1, 9).at("10"), change(name, 9).at("10")]
        {
            venue.check_refused(request, Refusal::UnknownOrder);
        }
        venue.given([buy(1).at("9").named(name)]);
        venue.check(cancel(name), &["cancelled b4 1@9: Requested", "- b4 1@9"]);
    });
}

#[test]
fn a_side_or_type_in_a_request_must_be_that_of_the_order() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10")]);
        for request in [cancel(1), change(1, 4).at("10")] {
            venue.check_refused(request.clone().side(Side::Sell), Refusal::UnknownOrder);
            venue.check_refused(request.of_type(OrderType::Market), Refusal::UnknownOrder);
        }
        venue.check(
            cancel(1).side(Side::Buy).of_type(OrderType::Limit),
            &["cancelled b1 5@10: Requested", "- b1 5@10"],
        );
    });
}

#[test]
fn a_mass_cancel_goes_by_order_id_whatever_the_side_price_or_priority() {
    both_ways(|mut venue| {
        venue.given([buy(1).at("9"), sell(1).at("11"), buy(1).at("10"), change(1, 2).at("9")]);
        venue.check(
            mass_cancel(),
            &[
                "cancelled b1 2@9: MassCancel",
                "- b1 2@9",
                "cancelled s2 1@11: MassCancel",
                "- s2 1@11",
                "cancelled b3 1@10: MassCancel",
                "- b3 1@10",
            ],
        );
        venue.check(mass_cancel(), &[]);
    });
}

#[test]
fn a_mass_cancel_takes_the_orders_of_the_firm_that_pass_every_filter() {
    let orders = [
        (buy(1).at("9").executed_by(7), "b1 1@9"),
        (buy(1).at("9").executed_by(8).by(ALPHA_TOO), "b2 1@9 by 2"),
        (buy(1).at("9").executed_by(7).by(BETA), "b3 1@9 by 3"),
        (sell(1).at("11").executed_by(8), "s4 1@11"),
        (sell(1).at("11").executed_by(7).by(ALPHA_TOO), "s5 1@11 by 2"),
    ];
    for (request, survivors) in [
        (mass_cancel(), &[3][..]),
        (mass_cancel().by(ALPHA_TOO), &[3]),
        (mass_cancel().by(BETA), &[1, 2, 4, 5]),
        (mass_cancel().side(Side::Buy), &[3, 4, 5]),
        (mass_cancel().side(Side::Sell), &[1, 2, 3]),
        (mass_cancel().owned_by(ALPHA_TOO), &[1, 3, 4]),
        (mass_cancel().owned_by(BETA), &[1, 2, 3, 4, 5]),
        (mass_cancel().executed_by(7), &[2, 3, 4]),
        (mass_cancel().executed_by(0), &[1, 2, 3, 4, 5]),
        (mass_cancel().side(Side::Sell).owned_by(ALPHA_TOO).executed_by(7), &[1, 2, 3, 4]),
        (mass_cancel().side(Side::Buy).owned_by(ALPHA_TOO).executed_by(7), &[1, 2, 3, 4, 5]),
    ] {
        both_ways(|mut venue| {
            venue.given(orders.iter().map(|(order, _)| order.clone()));
            venue.given([request.clone()]);
            venue.check_book(&survivors.iter().map(|nth| orders[nth - 1].1).collect::<Vec<_>>());
        });
    }
}

#[test]
fn a_mass_cancel_of_a_group_goes_through_its_instruments_in_order_of_listing() {
    let [early, outsider, late] = [9, 5, 2].map(InstrumentId);
    let mut venue = Venue::new();
    for (index, group) in [(early, "AA"), (outsider, "BB"), (late, "AA")] {
        venue.list(index, |instrument| instrument.group = group.parse().unwrap());
    }
    venue.given([late, outsider, early, ACME].map(|index| buy(1).on(index)));
    venue.check(
        mass_cancel().in_group("AA"),
        &[
            "cancelled b3 1@market on 9: MassCancel",
            "- b3 1@market on 9",
            "cancelled b1 1@market on 2: MassCancel",
            "- b1 1@market on 2",
        ],
    );
    venue.check(
        mass_cancel().on(outsider),
        &["cancelled b2 1@market on 5: MassCancel", "- b2 1@market on 5"],
    );
    venue.check_book(&["b4 1@market"]);
}

#[test]
fn a_mass_cancel_of_an_unknown_scope_is_refused() {
    let mut venue = Venue::new();
    venue.given([buy(1).at("10")]);
    venue.check_refused(mass_cancel().on(InstrumentId(9)), Refusal::UnknownInstrument);
    venue.check_refused(mass_cancel().in_group("ZZ"), Refusal::UnknownInstrument);
}
