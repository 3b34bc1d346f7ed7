//! Iceberg orders.

use crate::venue::Venue;

#[test]
fn g9_each_peak_joins_the_back_of_the_queue_and_is_a_fill_of_its_own() {
    Venue::new().check_both_sides(
        "sell ice 1000 @10 peak=400; sell plain 50 @10; buy a 1100 @10",
        &[
            "trade 400 @10 a/ice",
            "trade 50 @10 a/plain",
            "trade 400 @10 a/ice",
            "trade 200 @10 a/ice",
        ],
    );
}

#[test]
fn g9_an_incoming_iceberg_uses_up_its_peaks() {
    Venue::new().check_both_sides(
        "sell a 8 @10; buy ice 1000 @10 peak=10; buy plain 5 @10; sell b 9 @10",
        &["trade 8 @10 ice/a", "trade 2 @10 ice/b", "trade 5 @10 plain/b", "trade 2 @10 ice/b"],
    );
}

#[test]
fn g9_the_whole_quantity_counts_in_an_auction() {
    Venue::new().showing("indicative").check_both_sides(
        "08:00 sell ice 1000 @10 peak=10; buy a 700 @10",
        &["indicative 700 @10 sell 300"],
    );
}

#[test]
fn g9_the_least_value_is_tested_at_entry_and_on_change() {
    Venue::new().showing("accepted modified").check(
        "buy small 999 @10 peak=10; buy ice 1000 @10 peak=10
         modify ice 999; modify ice @9.99; modify ice 1001",
        &[
            "rejected small 2017",
            "accepted ice",
            "rejected ice 2017",
            "rejected ice 2017",
            "modified ice",
        ],
    );
}

#[test]
fn g9_a_small_iceberg_can_become_a_plain_limit() {
    Venue::new().rule("orders.small_iceberg = 'limit'").check_both_sides(
        "sell small 999 @10 peak=10; sell plain 5 @10; buy a 1000 @10",
        &["trade 999 @10 a/small", "trade 1 @10 a/plain"],
    );
}
