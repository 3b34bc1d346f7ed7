//! The caps on open orders, per firm and for the venue.

use recinto_engine::*;

use crate::venue::*;

/// Runs a test at each cap, which two bids of [`ALPHA`]'s have just reached.
fn at_each_cap(test: impl Fn(Venue, Refusal)) {
    for (per_firm, in_all, refusal) in [(2, 9, Refusal::FirmFull), (9, 2, Refusal::VenueFull)] {
        both_ways(|mut venue| {
            venue.configure(|rules| {
                rules.orders.max_open_per_firm = per_firm;
                rules.orders.max_open = in_all;
            });
            venue.given([buy(2).at("10"), buy(2).at("9")]);
            test(venue, refusal);
        });
    }
}

#[test]
fn at_a_cap_an_order_that_could_rest_is_refused_even_if_it_would_not() {
    at_each_cap(|mut venue, full| {
        for order in [buy(1).at("10"), buy(1), sell(1).at("10"), sell(1)] {
            venue.check_refused(order, full);
        }
    });
}

#[test]
fn a_cap_spans_accesses_and_instruments() {
    at_each_cap(|mut venue, full| {
        venue.given([Instruction::List(instrument(InstrumentId(2)))]);
        venue.check_refused(buy(1).at("10").by(ALPHA_TOO), full);
        venue.check_refused(buy(1).at("10").on(InstrumentId(2)), full);
    });
}

#[test]
fn only_the_cap_of_the_venue_holds_back_other_firms() {
    at_each_cap(|mut venue, full| match full {
        Refusal::VenueFull => venue.check_refused(buy(1).at("10").by(BETA), full),
        _ => venue.check(buy(1).at("10").by(BETA), &["accepted b3 1@10 by 3", "+ b3 1@10"]),
    });
}

#[test]
fn at_a_cap_immediate_orders_still_trade() {
    at_each_cap(|mut venue, _| {
        venue.check(sell(1).ioc(), &["accepted s3 1@market ioc", "trade 1@10 b1/s3", "~ b1 1@10"]);
        venue.check(sell(1).fok(), &["accepted s4 1@market fok", "trade 1@10 b1/s4", "- b1 1@10"]);
    });
}

#[test]
fn at_a_cap_orders_can_still_be_changed_and_that_frees_nothing() {
    at_each_cap(|mut venue, full| {
        venue.check(change(1, 3).at("8"), &["modified b1 3@8", "- b1 2@10", "+ b1 3@8 again"]);
        venue.check_refused(buy(1).at("10"), full);
    });
}

#[test]
fn every_way_of_ending_an_order_frees_its_place_and_no_more() {
    for (ending, freed) in
        [(cancel(1), 1), (mass_cancel(), 2), (sell(3).ioc(), 1), (sell(9).ioc(), 2)]
    {
        at_each_cap(|mut venue, full| {
            venue.given([ending.clone()]);
            venue.given((0..freed).map(|_| buy(1).at("8")));
            venue.check_refused(buy(1).at("8"), full);
        });
    }
}

#[test]
fn a_cap_lowered_below_the_open_orders_cancels_none_and_holds_until_they_fall_under_it() {
    let mut venue = Venue::new();
    venue.given([buy(1).at("10"), buy(1).at("10"), buy(1).at("10")]);
    venue.configure(|rules| rules.orders.max_open_per_firm = 2);
    for order in [1, 2] {
        venue.check_refused(buy(1).at("10"), Refusal::FirmFull);
        venue.given([cancel(order)]);
    }
    venue.check(buy(1).at("10"), &["accepted b6 1@10", "+ b6 1@10"]);
}
