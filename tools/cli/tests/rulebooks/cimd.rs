//! The rules of `docs/cimd-cime.md`. The ranges start as 90 to 110 and 80 to 120.

use crate::mcic::sample_symbols;
use crate::venue::Venue;

fn cimd() -> Venue {
    Venue::of("cimd-cime")
}

#[test]
fn v1_three_products_trade_from_eight_to_half_past_six_at_any_sign() {
    assert_eq!(sample_symbols("cimd-cime"), ["ES-BASE", "IT-BASE", "IT-PEAK"]);
    cimd().listing("LOW,2,-0.2,0.01").check(
        "07:59:59 buy a 1 @100; 08:00 buy b 2 @100; 16:00 sell c 1 @100
         buy d 1 @-0.5 symbol=LOW; buy e 1 @0 symbol=LOW; sell f 2 @-0.6 symbol=LOW; 18:30 buy g 1 @100",
        &["rejected a 2010", "trade 1 @100 b/c", "LOW trade 1 @0 e/f", "LOW trade 1 @-0.5 d/f", "expired b 1", "rejected g 2010"],
    );
}

#[test]
fn v2_each_period_takes_the_last_trade_as_its_reference_and_the_next_day_the_close() {
    cimd().showing("summary").check(
        "buy a 1 @104; sell b 1 @104; buy c 1 @110; sell d 1 @110; 11:29:59 ctl status ARNO
         11:30 ctl status ARNO; 15:00 ctl status ARNO; buy e 1 @120; sell f 1 @120
         2026-03-11 08:00 ctl status ARNO; 18:30",
        &[
            "trade 1 @104 a/b",
            "trade 1 @110 c/d",
            "reasonable 90..110, trading 80..120",
            "reasonable 99..121, trading 88..132",
            "reasonable 99..121, trading 88..132",
            "trade 1 @120 e/f",
            "close 120, official 111.33, volume 3",
            "reasonable 108..132, trading 96..144",
            "close 120, official none, volume 0",
        ],
    );
}

#[test]
fn v2_the_operators_reference_lasts_through_periods_with_no_trade() {
    cimd().check(
        "ctl reference ARNO 200 --kind static; 15:00 ctl status ARNO",
        &["reasonable 180..220, trading 160..240"],
    );
}

#[test]
fn v3_a_margin_is_an_amount_or_a_share_of_the_references_size_with_a_least_amount() {
    for (row, ranges) in [
        ("-50,0.01", "reasonable -55..-45, trading -60..-40"),
        ("0,0.01", "reasonable -0.5..0.5, trading -1..1"),
        ("33.33,0.01", "reasonable 30..36.66, trading 26.67..39.99"),
        ("33.3,0.25", "reasonable 30..36.5, trading 26.75..39.75"),
        ("100,0.01,12.5", "reasonable 90..110, trading 87.5..112.5"),
    ] {
        cimd().listing(&format!("X,2,{row}")).check("ctl status X", &[format!("X {ranges}")]);
    }
    cimd()
        .rule("ranges.reasonable = '2'")
        .check("ctl status ARNO", &["reasonable 98..102, trading 80..120"]);
    cimd().rule("ranges.trading = '-2'").check_unfit("write an amount such as");
}

#[test]
fn v4_a_low_buy_or_a_high_sell_enters_only_once_confirmed() {
    cimd().showing("accepted").check(
        "buy edge 1 @90; buy a 1 @89.99; sell top 1 @110; sell b 1 @110.01; confirm b access=3; confirm b
         confirm b; buy high 3 @120; sell low 3 @80; confirm a",
        &[
            "accepted edge",
            "warning a beyond 90",
            "accepted top",
            "warning b beyond 110",
            "rejected b 2103",
            "accepted b",
            "rejected b 2103",
            "accepted high",
            "trade 1 @110 high/top",
            "trade 1 @110.01 high/b",
            "accepted low",
            "trade 1 @120 high/low",
            "trade 1 @90 edge/low",
            "accepted a",
            "trade 1 @80 a/low",
        ],
    );
}

#[test]
fn v4_a_warning_lasts_thirty_seconds_and_is_checked_again() {
    cimd().check(
        "buy a 1 @85; buy b 1 @85; 10:00:30 confirm a; 10:00:30.001 confirm b; cancel a
         buy c 1 @110; sell d 1 @110; 11:29:50 buy e 1 @85; 11:30 confirm e",
        &[
            "warning a beyond 90",
            "warning b beyond 90",
            "rejected b 2103",
            "cancelled a 1",
            "trade 1 @110 c/d",
            "warning e beyond 90",
            "rejected e 2030",
        ],
    );
}

#[test]
fn v4_a_change_to_such_a_price_waits_too() {
    cimd().check(
        "buy a 3 @95; modify a @85; sell b 1 @80; confirm a; modify a 4; sell c 1 @80",
        &["warning a beyond 90", "trade 1 @95 a/b", "trade 1 @85 a/c"],
    );
}

#[test]
fn v5_no_order_is_taken_outside_the_trading_range_and_a_new_period_cancels_those_left_there() {
    cimd().check(
        "buy a 1 @79.99; buy b 1 @120.01; sell c 1 @79.99; sell d 1 @120.01
         buy e 1 @87.99; confirm e; buy f 1 @88; confirm f; modify f @79; buy g 1 @110; sell h 1 @110; 11:30",
        &[
            "rejected a 2030",
            "rejected b 2030",
            "rejected c 2030",
            "rejected d 2030",
            "warning e beyond 90",
            "warning f beyond 90",
            "rejected f 2030",
            "trade 1 @110 g/h",
            "cancelled e 1",
        ],
    );
}

#[test]
fn v6_the_circuit_breaker_cancels_everything_and_reopens_with_new_ranges() {
    cimd().showing("notice").timed().check(
        "buy a 1 @100; sell b 1 @101; buy warned 1 @85; ctl circuit-break ARNO --minutes 6
         ctl circuit-break ARNO --minutes 2 --reference 200; ctl extend ARNO --minutes 9; confirm warned
         10:01:59 buy c 1 @200; 10:02 buy d 1 @100; buy e 1 @200; sell f 1 @200; 11:30 ctl status ARNO",
        &[
            "03-10 10:00 warning warned beyond 90",
            "03-10 10:00 refused 2914",
            "03-10 10:00 cancelled a 1",
            "03-10 10:00 cancelled b 1",
            "03-10 10:00 cancel-only",
            "03-10 10:00 notice Circuit breaker: every live order is cancelled, and trading resumes in 120 seconds.",
            "03-10 10:00 refused 2914",
            "03-10 10:00 rejected warned 2103",
            "03-10 10:01 rejected c 2012",
            "03-10 10:02 continuous",
            "03-10 10:02 rejected d 2030",
            "03-10 10:02 trade 1 @200 e/f",
            "03-10 11:30 reasonable 180..220, trading 160..240",
        ],
    );
}
