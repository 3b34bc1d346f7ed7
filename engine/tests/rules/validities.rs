//! Immediate-or-cancel and fill-or-kill.

use recinto_engine::*;

use crate::venue::*;

/// Offers of 2 at each of 10.01, 10.02 and 10.03.
fn offers() -> [Request; 3] {
    ["10.01", "10.02", "10.03"].map(|limit| sell(2).at(limit))
}

#[test]
fn an_ioc_that_meets_nothing_is_accepted_and_cancelled_unseen() {
    both_ways(|mut venue| {
        venue.check(
            buy(5).ioc(),
            &["accepted b1 5@market ioc", "cancelled b1 5@market ioc: ImmediateRemainder"],
        );
        venue.given(offers());
        venue.check(
            buy(5).at("10").ioc(),
            &["accepted b5 5@10 ioc", "cancelled b5 5@10 ioc: ImmediateRemainder"],
        );
    });
}

#[test]
fn an_ioc_trades_up_to_its_limit_and_never_rests() {
    both_ways(|mut venue| {
        venue.given(offers());
        venue.check(
            buy(5).at("10.02").ioc(),
            &[
                "accepted b4 5@10.02 ioc",
                "trade 2@10.01 b4/s1",
                "- s1 2@10.01",
                "trade 2@10.02 b4/s2",
                "- s2 2@10.02",
                "cancelled b4 1@10.02 ioc filled 4: ImmediateRemainder",
            ],
        );
        venue.check_refused(cancel(4), Refusal::UnknownOrder);
    });
}

#[test]
fn an_ioc_that_trades_in_full_is_not_cancelled() {
    both_ways(|mut venue| {
        venue.given(offers());
        venue.check(
            buy(2).ioc(),
            &["accepted b4 2@market ioc", "trade 2@10.01 b4/s1", "- s1 2@10.01"],
        );
    });
}

#[test]
fn a_fok_counts_every_level_up_to_its_limit_and_none_beyond() {
    both_ways(|mut venue| {
        venue.given(offers());
        venue.check_refused(buy(1).at("10").fok(), Refusal::CannotFill);
        venue.check_refused(buy(5).at("10.02").fok(), Refusal::CannotFill);
        venue.check(
            buy(4).at("10.02").fok(),
            &[
                "accepted b6 4@10.02 fok",
                "trade 2@10.01 b6/s1",
                "- s1 2@10.01",
                "trade 2@10.02 b6/s2",
                "- s2 2@10.02",
            ],
        );
    });
}

#[test]
fn a_market_fok_counts_the_whole_side() {
    both_ways(|mut venue| {
        venue.check_refused(buy(1).fok(), Refusal::CannotFill);
        venue.given([sell(2).at("10.01"), sell(2).at("19")]);
        venue.check_refused(buy(5).fok(), Refusal::CannotFill);
        venue.check(
            buy(4).fok(),
            &[
                "accepted b5 4@market fok",
                "trade 2@10.01 b5/s2",
                "- s2 2@10.01",
                "trade 2@19 b5/s3",
                "- s3 2@19",
            ],
        );
    });
}

#[test]
fn a_fok_counts_resting_market_orders_whatever_its_limit() {
    both_ways(|mut venue| {
        venue.given([sell(2), sell(2).at("10.01")]);
        venue.check_refused(buy(3).at("9").fok(), Refusal::CannotFill);
        venue.check(
            buy(2).at("9").fok(),
            &["accepted b4 2@9 fok", "trade 2@9 b4/s1", "- s1 2@market"],
        );
    });
}

#[test]
fn a_fok_counts_only_what_fills_changes_and_cancels_have_left() {
    both_ways(|mut venue| {
        venue.given([sell(5).at("10"), sell(5).at("10"), sell(5).at("10")]);
        venue.given([buy(4).at("10"), change(2, 2).at("10"), cancel(3)]);
        venue.check_refused(buy(4).at("10").fok(), Refusal::CannotFill);
        venue.check(
            buy(3).at("10").fok(),
            &[
                "accepted b6 3@10 fok",
                "trade 1@10 b6/s1",
                "- s1 1@10",
                "trade 2@10 b6/s2",
                "- s2 2@10",
            ],
        );
    });
}
