//! What may be entered, and how it trades in the continuous phase.

use crate::venue::Venue;

#[test]
fn g4_five_types_are_on_offer() {
    Venue::new().showing("accepted").check_both_sides(
        "buy a 1 @10; buy b 1; buy c 1 stop=@10.1; buy d 1 @10.2 stop=@10.1
         buy e 2000 @10 peak=100; buy f 1 type=market_to_limit",
        &["accepted a", "accepted b", "accepted c", "accepted d", "accepted e", "rejected f 2001"],
    );
}

#[test]
fn g4_other_validities_and_conditions_must_be_switched_on() {
    for terms in
        ["ioc", "fok", "gtc", "gtd until=2026-03-11", "gtt until=11:00", "auction", "close"]
    {
        let rows = format!("sell a 1 @10; buy b 1 @10 validity={terms}");
        Venue::new().check(&rows, &["rejected b 2002"]);
    }
    Venue::new().check("sell a 5 @10; buy b 5 @10 min_quantity=2", &["rejected b 2008"]);
}

#[test]
fn g5_the_tick_depends_on_the_price_and_the_band() {
    for (band, daily_trades) in [("D", ""), ("", "600"), ("", "1999")] {
        Venue::new()
            .listing(&format!("DORA,2,10,{band},100,01,{daily_trades}"))
            .showing("accepted")
            .check(
                "buy a 100 @9.995 symbol=DORA; buy b 100 @10.005 symbol=DORA
             buy c 100 @10.01 symbol=DORA; buy d 150 @10 symbol=DORA",
                &[
                    "DORA accepted a",
                    "DORA rejected b 1001",
                    "DORA accepted c",
                    "DORA rejected d 1002",
                ],
            );
    }
}

#[test]
fn g5_quantity_and_value_have_a_ceiling() {
    let rows = "buy a 5000000 @10; buy b 5000001 @10";
    Venue::new().check(rows, &["rejected b 2004"]);
    Venue::new()
        .rule("orders.max_quantity = 100")
        .check("buy a 100 @10; buy b 101 @10", &["rejected b 2003"]);
}

#[test]
fn g6_orders_trade_by_price_then_time_at_the_resting_limit() {
    Venue::new().check_both_sides(
        "sell a 5 @10.02; sell b 5 @10.01; sell c 5 @10.01; buy d 12 @10.05",
        &["trade 5 @10.01 d/b", "trade 5 @10.01 d/c", "trade 2 @10.02 d/a"],
    );
}

#[test]
fn g6_only_a_smaller_quantity_keeps_priority() {
    Venue::new().check_both_sides(
        "sell moved 5 @10.01; sell raised 5 @10; sell lowered 5 @10
         modify raised 6; modify moved @10; modify lowered 4; buy a 15 @10",
        &["trade 4 @10 a/lowered", "trade 6 @10 a/raised", "trade 5 @10 a/moved"],
    );
}

#[test]
fn g7_a_market_remainder_rests_ahead_of_limits() {
    Venue::new().check_both_sides(
        "buy limit 5 @10.1; sell a 2 @10.2; buy market 5; sell b 4 @10",
        &["trade 2 @10.2 market/a", "trade 3 @10.2 market/b", "trade 1 @10.1 limit/b"],
    );
}

#[test]
fn g7_a_resting_market_order_takes_the_best_of_three_prices() {
    for (rows, price) in [
        ("sell b 5", "@10"),
        ("buy bid 1 @9.9; sell b 5 @9.8", "@10"),
        ("buy bid 1 @10.1; sell b 5", "@10.1"),
        ("buy bid 1 @10.1; sell b 5 @10.2", "@10.2"),
    ] {
        Venue::new()
            .check_both_sides(&format!("buy a 5; {rows}"), &[&format!("trade 5 {price} a/b")]);
    }
}

#[test]
fn g10_market_to_limit_takes_the_best_opposite_price_as_its_limit() {
    Venue::extended().check_both_sides(
        "buy alone 8 type=market_to_limit
         sell a 5 @10.1; sell b 5 @10.2; buy c 8 type=market_to_limit; sell d 9 @9.9",
        &["rejected alone 2016", "trade 5 @10.1 c/a", "trade 3 @10.1 c/d"],
    );
}

#[test]
fn g10_in_a_call_it_queues_with_market_orders_and_takes_the_auctions_price() {
    Venue::extended().showing("priced").check_both_sides(
        "08:00 buy a 5; buy b 10 type=market_to_limit; buy c 5; sell d 8 @10.1
         08:30 cancel c
         10:00 sell e 7 @10",
        &[
            "cancelled c 5",
            "trade 5 @10.1 a/d",
            "trade 3 @10.1 b/d",
            "priced b @10.1",
            "trade 7 @10.1 b/e",
        ],
    );
}

#[test]
fn g11_the_incoming_order_chooses_what_is_cancelled() {
    for (choice, expected) in [
        ("resting", &["trade 2 @10 in/first", "cancelled own 5", "trade 5 @10 in/last"][..]),
        ("incoming", &["trade 2 @10 in/first", "cancelled in 6"]),
        ("both", &["trade 2 @10 in/first", "cancelled own 5", "cancelled in 6"]),
    ] {
        let rows = format!(
            "sell first 2 @10 access=3; sell own 5 @10 access=1 self_trade=both self_trade_id=7
             sell last 5 @10 access=3; buy in 8 @10 access=1 self_trade={choice} self_trade_id=7"
        );
        Venue::new().check_both_sides(&rows, expected);
    }
}

#[test]
fn g11_prevention_needs_a_request_one_firm_one_id_and_continuous_trading() {
    for (time, terms) in [
        ("10:00", "access=1"),
        ("10:00", "access=2 self_trade=both self_trade_id=7"),
        ("10:00", "access=1 self_trade=both self_trade_id=8"),
        ("08:00", "access=1 self_trade=both self_trade_id=7"),
    ] {
        let rows = format!(
            "{time} sell a 5 @10 access=1 self_trade=both self_trade_id=7; buy b 5 @10 {terms}; 11:00"
        );
        Venue::new().check_both_sides(&rows, &["trade 5 @10 b/a"]);
    }
}
