//! The closing and official prices, and the roll to the next day.

use crate::events::describe;
use crate::venue::Venue;

/// The summary of a day with these trades, each a time, a quantity and a price.
fn summary(trades: &[(&str, u32, &str)]) -> String {
    let rows = trades.iter().enumerate().map(|(n, (time, quantity, price))| {
        format!("{time} buy b{n} {quantity} @{price}; sell s{n} {quantity} @{price}")
    });
    let events =
        Venue::new().play(&format!("07:00; {}; 18:00", rows.collect::<Vec<_>>().join(";")));
    describe(events.last().unwrap(), false)
}

#[test]
fn g21_the_closing_auction_sets_the_closing_price() {
    assert_eq!(
        summary(&[("17:25", 30, "10"), ("17:31", 10, "10.2")]),
        "close 10.2, official 10.05, volume 40"
    );
}

#[test]
fn g21_without_it_the_last_ten_minutes_are_averaged() {
    assert_eq!(
        summary(&[("17:19:59.999", 60, "10"), ("17:20", 30, "10.1"), ("17:29:59.999", 10, "10.2")]),
        "close 10.125, official 10.05, volume 100"
    );
}

#[test]
fn g21_without_those_it_is_the_last_trade_or_the_previous_close() {
    assert_eq!(
        summary(&[("11:00", 10, "10.4"), ("17:19", 10, "10.2")]),
        "close 10.2, official 10.3, volume 20"
    );
    assert_eq!(summary(&[]), "close 10, official none, volume 0");
}

#[test]
fn g21_the_closing_price_is_the_next_days_reference() {
    Venue::new().check(
        "2026-03-13 17:21 buy a 1 @10.1; sell b 1 @10.1; buy c 1 @10.3; sell d 1 @10.3
         2026-03-16 08:00 ctl status ARNO; buy e 1; sell f 1; 09:01",
        &[
            "trade 1 @10.1 a/b",
            "trade 1 @10.3 c/d",
            "call: collar 5.1..15.3, static 9.18..11.22, dynamic 9.69..10.71",
            "trade 1 @10.2 e/f",
        ],
    );
}

#[test]
fn g22_the_official_price_has_both_auctions_and_no_trading_at_last() {
    assert_eq!(
        summary(&[
            ("08:00", 10, "10"),
            ("12:00", 20, "10.1"),
            ("17:31", 10, "10.4"),
            ("17:36", 60, "10.4")
        ]),
        "close 10.4, official 10.15, volume 100"
    );
}

#[test]
fn g22_averages_round_half_up_to_the_last_decimal() {
    assert_eq!(
        summary(&[("17:21", 199, "10"), ("17:22", 1, "10.01")]),
        "close 10.0001, official 10.0001, volume 200"
    );
    assert_eq!(
        summary(&[("17:21", 200, "10"), ("17:22", 1, "10.01")]),
        "close 10, official 10, volume 201"
    );
}
