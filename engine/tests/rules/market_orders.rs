//! G7: market orders rank first, rest, and are priced from the book and the last trade.

use recinto_engine::*;

use crate::venue::*;

#[test]
fn g7_a_market_order_sweeps_every_level_and_rests_as_a_market_order() {
    both_ways(|mut venue| {
        venue.given([sell(1).at("10.01"), sell(2).at("19")]);
        venue.check(
            buy(5),
            &[
                "accepted b3 5@market",
                "trade 1@10.01 b3/s1",
                "- s1 1@10.01",
                "trade 2@19 b3/s2",
                "- s2 2@19",
                "+ b3 2@market",
            ],
        );
    });
}

#[test]
fn g7_market_orders_rank_before_limits_and_by_time_among_themselves() {
    both_ways(|mut venue| {
        venue.given([buy(1).at("19"), buy(2), buy(3)]);
        venue.check_book(&["b2 2@market", "b3 3@market", "b1 1@19"]);
    });
}

#[test]
fn g7_a_resting_market_buy_takes_the_highest_of_last_price_best_bid_and_incoming_limit() {
    for (last, best_bid, incoming, expected) in [
        ("10.02", None, None, "10.02"),
        ("10.02", None, Some("10.01"), "10.02"),
        ("10.02", None, Some("10.02"), "10.02"),
        ("10.02", None, Some("10.03"), "10.03"),
        ("10.02", Some("10.01"), None, "10.02"),
        ("10.02", Some("10.03"), None, "10.03"),
        ("9.98", Some("9.97"), Some("9.96"), "9.98"),
        ("9.98", Some("9.96"), Some("9.97"), "9.98"),
        ("9.97", Some("9.98"), Some("9.96"), "9.98"),
        ("9.96", Some("9.98"), Some("9.97"), "9.98"),
        ("9.97", Some("9.96"), Some("9.98"), "9.98"),
        ("9.96", Some("9.97"), Some("9.98"), "9.98"),
    ] {
        both_ways(|mut venue| {
            venue.given([buy(1).at(last), sell(1).at(last), buy(1)]);
            venue.given(best_bid.map(|limit| buy(1).at(limit)));
            let seller = if best_bid.is_some() { "s5" } else { "s4" };
            venue.check(
                incoming.map_or(sell(1), |limit| sell(1).at(limit)),
                &[
                    &format!("accepted {seller} 1@{}", incoming.unwrap_or("market")),
                    &format!("trade 1@{expected} b3/{seller}"),
                    "- b3 1@market",
                ],
            );
        });
    }
}

#[test]
fn g7_before_any_trade_the_last_price_is_the_reference_rounded_to_the_tick() {
    for (reference, expected) in
        [("12.34", "12.34"), ("12.3449", "12.34"), ("12.345", "12.35"), ("0.0001", "0.01")]
    {
        let mut venue = Venue::new();
        venue.list(ACME, |acme| acme.reference_price = price(reference));
        venue.given([buy(1)]);
        venue.check(
            sell(1),
            &["accepted s2 1@market", &format!("trade 1@{expected} b1/s2"), "- b1 1@market"],
        );
    }
}

#[test]
fn g7_the_last_price_is_that_of_the_last_fill_of_a_sweep() {
    both_ways(|mut venue| {
        venue.given([buy(1).at("10.05"), buy(1).at("10.02"), sell(2).at("9"), buy(1)]);
        venue.check(sell(1), &["accepted s5 1@market", "trade 1@10.02 b4/s5", "- b4 1@market"]);
    });
}

#[test]
fn g7_an_incoming_order_takes_the_market_orders_and_then_the_limits_at_their_own_prices() {
    both_ways(|mut venue| {
        venue.given([buy(1).at("9.98"), buy(1).at("9.97"), buy(1), buy(1)]);
        venue.check(
            sell(4).at("9.98"),
            &[
                "accepted s5 4@9.98",
                "trade 1@10 b3/s5",
                "- b3 1@market",
                "trade 1@10 b4/s5",
                "- b4 1@market",
                "trade 1@9.98 b1/s5",
                "- b1 1@9.98",
                "+ s5 1@9.98",
            ],
        );
    });
}

#[test]
fn g7_a_market_order_keeps_and_loses_priority_as_a_limit_does() {
    both_ways(|mut venue| {
        venue.given([buy(5), buy(5), buy(5).at("11")]);
        venue.check(change(1, 4), &["modified b1 4@market", "~ b1 4@market"]);
        venue.check_book(&["b1 4@market", "b2 5@market", "b3 5@11"]);
        venue
            .check(change(1, 5), &["modified b1 5@market", "- b1 4@market", "+ b1 5@market again"]);
        venue.check_book(&["b2 5@market", "b1 5@market", "b3 5@11"]);
    });
}

#[test]
fn g7_a_resting_market_order_can_be_cancelled() {
    both_ways(|mut venue| {
        venue.given([buy(5)]);
        venue.check(
            cancel(1).of_type(OrderType::Market),
            &["cancelled b1 5@market: Requested", "- b1 5@market"],
        );
        venue.check(sell(1).at("10"), &["accepted s2 1@10", "+ s2 1@10"]);
    });
}
