//! An auction's price, and who gets its fills.

use crate::venue::Venue;

#[test]
fn g15_the_greatest_volume_comes_before_the_reference() {
    Venue::new().check_both_sides(
        "08:00 buy a 10 @10.3; sell b 4 @10; sell c 6 @10.3; 09:01",
        &["trade 4 @10.3 a/b", "trade 6 @10.3 a/c"],
    );
}

#[test]
fn g15_no_better_priced_limit_stays_unfilled() {
    Venue::new()
        .check_both_sides("08:00 buy a 11 @10.3; sell b 10 @9.9; 09:01", &["trade 10 @10.3 a/b"]);
}

#[test]
fn g15_the_price_nearest_the_previous_close_is_chosen() {
    for (bid, offer, price) in
        [("@10.3", "@9.9", "@10"), ("@10.3", "@10.1", "@10.1"), ("", "", "@10")]
    {
        Venue::new().check_both_sides(
            &format!("08:00 buy a 5 {bid}; sell b 5 {offer}; 09:01"),
            &[&format!("trade 5 {price} a/b")],
        );
    }
}

#[test]
fn g15_the_last_trade_replaces_the_previous_close() {
    Venue::new().check_both_sides(
        "buy a 1 @10.17; sell b 1 @10.17; 17:31 buy c 5 @10.3; sell d 5 @9.9; 17:36",
        &["trade 1 @10.17 a/b", "trade 5 @10.17 c/d"],
    );
}

#[test]
fn g15_a_reference_between_ticks_rounds_half_up() {
    for (close, price) in
        [("10.0049", "10"), ("10.005", "10.01"), ("9.995", "10"), ("9.9949", "9.99")]
    {
        Venue::new().check(
            &format!("07:00 ctl reference ARNO {close}; 08:00 buy a 5 @10.3; sell b 5 @9.7; 09:01"),
            &[format!("trade 5 @{price} a/b")],
        );
    }
}

#[test]
fn g16_fills_go_to_market_orders_then_by_price_then_by_time() {
    Venue::new().check_both_sides(
        "08:00 buy old 5 @10; buy young 5 @10; buy better 5 @10.1; buy first 5; buy second 5
         sell a 22 @10; 09:01 sell b 9 @10",
        &[
            "trade 5 @10 first/a",
            "trade 5 @10 second/a",
            "trade 5 @10 better/a",
            "trade 5 @10 old/a",
            "trade 2 @10 young/a",
            "trade 3 @10 young/b",
        ],
    );
}

#[test]
fn g16_at_the_price_displayed_quantity_goes_before_hidden() {
    Venue::new().check_both_sides(
        "08:00 buy ice 1000 @10 peak=100; buy plain 50 @10; sell a 200 @10; 09:01",
        &["trade 100 @10 ice/a", "trade 50 @10 plain/a", "trade 50 @10 ice/a"],
    );
}

#[test]
fn g16_a_better_priced_iceberg_fills_whole_before_the_next_price() {
    Venue::new().check_both_sides(
        "08:00 buy plain 50 @10; buy ice 1100 @10.1 peak=100; sell a 1110 @10; 09:01",
        &["trade 1100 @10 ice/a", "trade 10 @10 plain/a"],
    );
}
