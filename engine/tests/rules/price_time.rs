//! G6: price, then time.

use crate::venue::*;

#[test]
fn g6_orders_a_tick_apart_do_not_trade() {
    both_ways(|mut venue| {
        venue.check(sell(5).at("10.01"), &["accepted s1 5@10.01", "+ s1 5@10.01"]);
        venue.check(buy(5).at("10"), &["accepted b2 5@10", "+ b2 5@10"]);
    });
}

#[test]
fn g6_orders_at_the_same_price_trade() {
    both_ways(|mut venue| {
        venue.given([sell(5).at("10.01")]);
        venue.check(
            buy(5).at("10.01"),
            &["accepted b2 5@10.01", "trade 5@10.01 b2/s1", "- s1 5@10.01"],
        );
        venue.check_book(&[]);
    });
}

#[test]
fn g6_a_trade_takes_the_resting_limit() {
    both_ways(|mut venue| {
        venue.given([sell(5).at("10.01")]);
        venue.check(
            buy(2).at("10.5"),
            &["accepted b2 2@10.5", "trade 2@10.01 b2/s1", "~ s1 3@10.01"],
        );
    });
}

#[test]
fn g6_a_better_price_goes_before_an_earlier_time() {
    both_ways(|mut venue| {
        venue.given(["10.02", "10.01", "10.02", "10.01"].map(|limit| sell(1).at(limit)));
        venue.check(
            buy(3).at("10.02"),
            &[
                "accepted b5 3@10.02",
                "trade 1@10.01 b5/s2",
                "- s2 1@10.01",
                "trade 1@10.01 b5/s4",
                "- s4 1@10.01",
                "trade 1@10.02 b5/s1",
                "- s1 1@10.02",
            ],
        );
        venue.check_book(&["s3 1@10.02"]);
    });
}

#[test]
fn g6_a_sweep_reaches_its_limit_and_rests_there() {
    both_ways(|mut venue| {
        venue.given(["10.01", "10.03", "10.04"].map(|limit| sell(2).at(limit)));
        venue.check(
            buy(9).at("10.03"),
            &[
                "accepted b4 9@10.03",
                "trade 2@10.01 b4/s1",
                "- s1 2@10.01",
                "trade 2@10.03 b4/s2",
                "- s2 2@10.03",
                "+ b4 5@10.03",
            ],
        );
        venue.check_book(&["b4 5@10.03 filled 4", "s3 2@10.04"]);
    });
}

#[test]
fn g6_an_order_that_exactly_empties_a_level_leaves_the_next_alone() {
    both_ways(|mut venue| {
        venue.given([sell(2).at("10.01"), sell(2).at("10.02")]);
        venue.check(
            buy(2).at("10.02"),
            &["accepted b3 2@10.02", "trade 2@10.01 b3/s1", "- s1 2@10.01"],
        );
        venue.check(buy(2).at("10.01"), &["accepted b4 2@10.01", "+ b4 2@10.01"]);
    });
}

#[test]
fn g6_a_partial_fill_keeps_its_place() {
    both_ways(|mut venue| {
        venue.given([sell(5).at("10"), sell(5).at("10"), buy(2).at("10")]);
        venue.check(
            buy(4).at("10"),
            &["accepted b4 4@10", "trade 3@10 b4/s1", "- s1 3@10", "trade 1@10 b4/s2", "~ s2 4@10"],
        );
    });
}

#[test]
fn g6_a_deep_queue_keeps_its_order_through_scattered_cancels_and_partial_fills() {
    both_ways(|mut venue| {
        venue.given((1..=300).map(|_| sell(3).at("10")));
        let (cancelled, kept): (Vec<u64>, Vec<u64>) =
            (1..=300).partition(|n| n % 7 == 1 || n % 5 == 0);
        venue.given(cancelled.into_iter().rev().map(cancel));

        for (nth, resting) in (0..).zip(kept) {
            let (first, second) = (301 + 2 * nth, 302 + 2 * nth);
            venue.check(
                buy(1).at("10"),
                &[
                    &format!("accepted b{first} 1@10"),
                    &format!("trade 1@10 b{first}/s{resting}"),
                    &format!("~ s{resting} 2@10"),
                ],
            );
            venue.check(
                buy(2).at("10"),
                &[
                    &format!("accepted b{second} 2@10"),
                    &format!("trade 2@10 b{second}/s{resting}"),
                    &format!("- s{resting} 2@10"),
                ],
            );
        }
        venue.check_book(&[]);
    });
}
