//! G6: what a change does to an order and to its priority.

use recinto_engine::*;

use crate::venue::*;

/// Two bids of 5 at 10.
fn queue() -> [Request; 2] {
    [buy(5).at("10"), buy(5).at("10")]
}

#[test]
fn g6_lowering_the_quantity_keeps_priority() {
    both_ways(|mut venue| {
        venue.given(queue());
        venue.check(change(1, 4).at("10"), &["modified b1 4@10", "~ b1 4@10"]);
        venue.check_book(&["b1 4@10", "b2 5@10"]);
    });
}

#[test]
fn g6_the_same_terms_keep_priority_and_the_public_sees_nothing() {
    both_ways(|mut venue| {
        venue.given(queue());
        venue.check(change(1, 5).at("10"), &["modified b1 5@10"]);
        venue.check_book(&["b1 5@10", "b2 5@10"]);
    });
}

#[test]
fn g6_raising_the_quantity_loses_priority() {
    both_ways(|mut venue| {
        venue.given(queue());
        venue.check(change(1, 6).at("10"), &["modified b1 6@10", "- b1 5@10", "+ b1 6@10 again"]);
        venue.check_book(&["b2 5@10", "b1 6@10"]);
    });
}

#[test]
fn g6_a_new_price_loses_priority_even_with_a_lower_quantity() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), buy(5).at("9.99"), buy(5).at("10")]);
        venue.check(
            change(1, 4).at("9.99"),
            &["modified b1 4@9.99", "- b1 5@10", "+ b1 4@9.99 again"],
        );
        venue.check_book(&["b3 5@10", "b2 5@9.99", "b1 4@9.99"]);
        venue.check(change(1, 3).at("10"), &["modified b1 3@10", "- b1 4@9.99", "+ b1 3@10 again"]);
        venue.check_book(&["b3 5@10", "b1 3@10", "b2 5@9.99"]);
    });
}

#[test]
fn g6_under_the_lose_policy_no_change_keeps_priority() {
    for total in [4, 5, 6] {
        both_ways(|mut venue| {
            venue.configure(|rules| rules.orders.priority_on_change = PriorityOnChange::Lose);
            venue.given(queue());
            let b1 = format!("b1 {total}@10");
            venue.check(
                change(1, total).at("10"),
                &[&format!("modified {b1}"), "- b1 5@10", &format!("+ {b1} again")],
            );
            venue.check_book(&["b2 5@10", &b1]);
        });
    }
}

#[test]
fn g6_a_change_through_the_spread_trades_at_the_resting_limits_and_rests_the_remainder() {
    both_ways(|mut venue| {
        venue.given([
            buy(5).at("10"),
            sell(1).at("10.01"),
            sell(2).at("10.02"),
            sell(1).at("10.04"),
        ]);
        venue.check(
            change(1, 5).at("10.03"),
            &[
                "modified b1 5@10.03",
                "- b1 5@10",
                "trade 1@10.01 b1/s2",
                "- s2 1@10.01",
                "trade 2@10.02 b1/s3",
                "- s3 2@10.02",
                "+ b1 2@10.03 again",
            ],
        );
        venue.check_book(&["b1 2@10.03 filled 3", "s4 1@10.04"]);
    });
}

#[test]
fn g6_a_change_that_trades_in_full_ends_the_order() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), sell(2).at("10"), sell(9).at("10.01")]);
        venue.check(
            change(1, 5).at("10.01"),
            &["modified b1 3@10.01 filled 2", "- b1 3@10", "trade 3@10.01 b1/s3", "~ s3 6@10.01"],
        );
        venue.check_refused(cancel(1), Refusal::UnknownOrder);
    });
}

#[test]
fn g6_after_a_partial_fill_the_new_quantity_is_the_total() {
    both_ways(|mut venue| {
        venue.given(queue());
        venue.given([sell(3).at("10")]);
        venue.check(change(1, 4).at("10"), &["modified b1 1@10 filled 3", "~ b1 1@10"]);
        venue.check_book(&["b1 1@10 filled 3", "b2 5@10"]);
        venue.check(
            change(1, 5).at("10"),
            &["modified b1 2@10 filled 3", "- b1 1@10", "+ b1 2@10 again"],
        );
        venue.check_book(&["b2 5@10", "b1 2@10 filled 3"]);
    });
}

#[test]
fn the_new_total_must_exceed_what_has_traded() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), sell(3).at("10")]);
        venue.check_refused(change(1, 3).at("10"), Refusal::QuantityAlreadyFilled);
        venue.check_refused(change(1, 2).at("10"), Refusal::QuantityAlreadyFilled);
    });
}

#[test]
fn a_change_keeps_the_type_of_an_order() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), buy(5)]);
        venue.check_refused(change(1, 5), Refusal::MissingPrice);
        venue.check_refused(change(2, 5).at("10"), Refusal::UnexpectedPrice);
    });
}

#[test]
fn a_live_order_cannot_become_immediate() {
    both_ways(|mut venue| {
        venue.given([buy(5).at("10"), sell(5).at("10.01")]);
        venue.check_refused(change(1, 5).at("10.01").ioc(), Refusal::ImmediateOnChange);
        venue.check_refused(change(1, 5).at("10.01").fok(), Refusal::ImmediateOnChange);
    });
}
