//! Erroneous trades: finding them, mending them, and the fee.

use crate::events::describe;
use crate::venue::Venue;

/// Trade 1 is of 10 at 10, and trade 2 of 30 at 10.4.
const TWO_TRADES: &str = "buy a 10 @10; sell b 10 @10; buy c 30 @10.4; sell d 30 @10.4";

#[track_caller]
fn check_after_two_trades(rows: &str, expected: &[&str]) {
    let expected = [&["trade 10 @10 a/b", "trade 30 @10.4 c/d"], expected].concat();
    Venue::new().showing("summary cash").check(&format!("{TWO_TRADES}; {rows}"), &expected);
}

#[test]
fn g26_the_last_price_and_the_statistics_follow_a_cancellation() {
    check_after_two_trades(
        "ctl trade ARNO 2 cancel; ctl status ARNO; 18:00",
        &[
            "busted 30 @10.4 c/d",
            "continuous: collar 5..15, static 9..11, dynamic 9.5..10.5",
            "close 10, official 10, volume 10",
        ],
    );
}

#[test]
fn g26_a_corrected_trade_keeps_its_place_in_the_statistics() {
    check_after_two_trades(
        "ctl trade ARNO 1 price 10.2; 18:00",
        &["busted 10 @10 a/b", "trade 10 @10.2 a/b", "close 10.4, official 10.35, volume 40"],
    );
}

#[test]
fn g26_a_correction_after_the_close_restates_the_day_and_the_next_reference() {
    check_after_two_trades(
        "18:00 ctl trade ARNO 2 price 10.2; 2026-03-11 08:00 ctl status ARNO",
        &[
            "close 10.4, official 10.3, volume 40",
            "busted 30 @10.4 c/d",
            "trade 30 @10.2 c/d",
            "close 10.2, official 10.15, volume 40",
            "call: collar 5.1..15.3, static 9.18..11.22, dynamic 9.69..10.71",
        ],
    );
}

#[test]
fn g26_a_correction_triggers_no_stop() {
    check_after_two_trades(
        "sell stop 1 stop=@10.3; ctl trade ARNO 2 price 10.2",
        &["busted 30 @10.4 c/d", "trade 30 @10.2 c/d"],
    );
}

#[test]
fn g26_offsets_transfers_and_cash_stay_off_the_book() {
    check_after_two_trades(
        "ctl trade ARNO 1 offset; ctl trade ARNO 2 offset 5
         ctl trade ARNO 2 transfer buy 3; ctl trade ARNO 2 transfer sell 4
         ctl trade ARNO 2 cash sell 12.5; 18:00",
        &[
            "trade 10 @10 b/a",
            "trade 5 @10.4 d/c",
            "trade 30 @10.4 /c",
            "trade 30 @10.4 d/",
            "sell pays 12.5 for trade 2",
            "close 10.4, official 10.3, volume 40",
        ],
    );
}

#[test]
fn g26_only_a_trade_that_stands_today_can_be_mended() {
    check_after_two_trades(
        "ctl trade ARNO 3 cancel; ctl trade ARNO 2 transfer buy 10
         ctl trade ARNO 2 cancel; ctl trade ARNO 2 cancel; 2026-03-11 ctl trade ARNO 1 cancel",
        &[
            "refused 2908",
            "refused 3002",
            "busted 30 @10.4 c/d",
            "refused 2908",
            "close 10, official 10, volume 10",
            "refused 2908",
        ],
    );
}

/// The answer to a review, after trades that no threshold stopped.
fn review(rows: &str, basis: &str) -> Vec<String> {
    let venue = Venue::new().rule("controls.dynamic_threshold = 'off'");
    let events = venue.play(&format!("{rows}; ctl review ARNO {basis}"));
    let answer = events.iter().filter(|event| {
        ["beyond", "review", "rejected"].iter().any(|&kind| event["event"] == kind)
    });
    answer.map(|event| describe(event, false)).collect()
}

#[test]
fn g26_a_review_lists_the_trades_strictly_beyond_the_threshold() {
    let rows =
        "buy a 1 @10; sell b 1 @10; buy c 1 @9.9; sell d 1 @9.9; buy e 1 @9.89; sell f 1 @9.89";
    assert_eq!(
        review(rows, "11 --firm 00000001"),
        ["beyond 3", "9.9..12.1: trades 1, counterparties 1, fee 250"]
    );
    assert_eq!(
        review(rows, "9 --firm 00000001"),
        ["beyond 1", "8.1..9.9: trades 1, counterparties 1, fee 250"]
    );
}

#[test]
fn g26_the_theoretical_price_has_five_sources_and_its_band_lies_on_ticks() {
    let day = "08:00 buy a 1 @10.2; sell b 1 @10.2; 10:00 buy c 9 @10.3; sell d 9 @10.3
               17:31 buy e 1 @10.4; sell f 1 @10.4; 18:00";
    for (basis, band) in [
        ("opening", "9.18..11.22"),
        ("closing", "9.36..11.44"),
        ("static", "9.36..11.44"),
        ("1-3", "9.27..11.33"),
        ("10.03", "9.03..11.03"),
    ] {
        assert_eq!(review(day, basis)[0].split(':').next(), Some(band), "{basis}");
    }
}

#[test]
fn g26_a_mend_must_fit_the_trade_and_the_tick() {
    check_after_two_trades(
        "ctl trade ARNO 1 offset 11; ctl trade ARNO 1 offset 0; ctl trade ARNO 1 price 10.003",
        &["refused 2003", "refused 3004", "refused 1001"],
    );
}

#[test]
fn g26_the_fee_has_a_floor_two_slopes_and_a_cap() {
    for (trades, counterparties, fee) in [
        (1, 1, 250),
        (5, 5, 250),
        (6, 6, 300),
        (50, 6, 300),
        (51, 6, 310),
        (70, 1, 250),
        (71, 1, 260),
        (294, 1, 2490),
        (295, 1, 2500),
        (296, 1, 2500),
    ] {
        let sells =
            (0..trades).map(|n| format!("sell s{n} 1 @10 access={};", 2 + n % counterparties));
        let rows = format!("buy a {trades} @10; {}", sells.collect::<String>());
        assert_eq!(
            review(&rows, "12 --firm 00000001").pop().unwrap(),
            format!("10.8..13.2: trades {trades}, counterparties {counterparties}, fee {fee}")
        );
    }
}

#[test]
fn g26_a_review_needs_its_theoretical_price_and_an_admitted_firm() {
    assert_eq!(review(TWO_TRADES, "opening"), ["refused 2909"]);
    assert_eq!(review(TWO_TRADES, "1-2"), ["refused 2909"]);
    assert_eq!(review(TWO_TRADES, "12 --firm 00000099"), ["refused 3903"]);
}

#[test]
fn g26_a_trade_is_offset_only_once_and_repriced_only_inside_the_collar() {
    check_after_two_trades(
        "ctl trade ARNO 1 offset 4; ctl trade ARNO 1 offset 7; ctl trade ARNO 1 offset
         ctl trade ARNO 2 price 99",
        &["trade 4 @10 b/a", "refused 2003", "trade 6 @10 b/a", "refused 2015"],
    );
}

#[test]
fn g26_a_cancelled_trade_stops_being_the_static_reference() {
    let rows = "sell a 1 @10.4; buy b 1 @10.4; ctl trade ARNO 1 cancel; ctl status ARNO";
    let events = Venue::new().play(rows);
    let status = events.iter().find(|event| event["event"] == "status").unwrap();
    assert_eq!(status["static"], serde_json::json!(["9.00", "11.00"]));
}
