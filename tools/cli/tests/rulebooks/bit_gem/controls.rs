//! Reference prices, the collar, and what happens at a threshold.

use jiff::civil::time;

use crate::events::local_time;
use crate::venue::Venue;

#[test]
fn g17_an_auction_moves_both_references_and_a_later_trade_only_the_dynamic() {
    Venue::new().check(
        "08:00 ctl status ARNO; buy a 1 @10.2; sell b 1 @10.2
         10:00 ctl status ARNO; buy c 1 @10.4; sell d 1 @10.4; ctl status ARNO",
        &[
            "call: collar 5..15, static 9..11, dynamic 9.5..10.5",
            "trade 1 @10.2 a/b",
            "continuous: collar 5.1..15.3, static 9.18..11.22, dynamic 9.69..10.71",
            "trade 1 @10.4 c/d",
            "continuous: collar 5.1..15.3, static 9.18..11.22, dynamic 9.88..10.92",
        ],
    );
}

#[test]
fn g17_after_an_auction_with_no_price_the_first_trade_is_the_static_reference() {
    Venue::new().check(
        "sell a 1 @10.2; sell b 1 @10.4; buy c 2 @10.4; ctl status ARNO",
        &[
            "trade 1 @10.2 c/a",
            "trade 1 @10.4 c/b",
            "continuous: collar 5.1..15.3, static 9.18..11.22, dynamic 9.88..10.92",
        ],
    );
}

#[test]
fn g17_the_old_static_reference_holds_until_the_order_is_done() {
    Venue::new().rule("controls.dynamic_threshold = 'off'").check_both_sides(
        "sell a 1 @10.9; sell b 1 @11.01; buy c 2 @11.01",
        &["trade 1 @10.9 c/a", "reserved"],
    );
}

#[test]
fn g18_the_collar_includes_its_edge_at_entry_and_on_change() {
    for phase in ["08:00", "10:00"] {
        Venue::new().showing("accepted").check_both_sides(
            &format!(
                "{phase} buy a 1 @15; buy b 1 @15.01; buy c 1 @5; buy d 1 @4.99; modify c @4.99"
            ),
            &["accepted a", "rejected b 2015", "accepted c", "rejected d 2015", "rejected c 2015"],
        );
    }
}

#[test]
fn g19_a_trade_exactly_on_the_threshold_is_allowed_and_earlier_fills_stand() {
    Venue::new().check_both_sides(
        "sell a 1 @10.3; sell b 1 @10.5; sell c 1 @10.51; buy d 3 @10.51",
        &["trade 1 @10.3 d/a", "trade 1 @10.5 d/b", "reserved"],
    );
}

#[test]
fn g19_the_static_threshold_stops_a_price_that_moves_in_small_steps() {
    Venue::new().check_both_sides(
        "sell a 1 @10; sell b 1 @10.4; sell c 1 @10.8; sell d 1 @11; sell e 1 @11.01
         buy v 1; buy w 1; buy x 1; buy y 1; buy z 1",
        &[
            "trade 1 @10 v/a",
            "trade 1 @10.4 w/b",
            "trade 1 @10.8 x/c",
            "trade 1 @11 y/d",
            "reserved",
        ],
    );
}

#[test]
fn g19_a_reservation_takes_orders_and_ends_in_an_auction() {
    for limit in ["@10.6", ""] {
        Venue::new().timed().check_both_sides(
            &format!("sell a 5 @10.6; buy b 5 {limit}; 10:02 sell c 5 @10.4; 10:05"),
            &["03-10 10:00 reserved", "03-10 10:03 trade 5 @10.4 b/c", "03-10 10:03 continuous"],
        );
    }
}

#[test]
fn g19_a_reservation_lasts_three_minutes_and_up_to_thirty_seconds() {
    let end = |seed| {
        let events = Venue::new().seed(seed).play("sell a 1 @10.6; buy b 1; cancel b; 10:05");
        local_time(events.iter().find(|event| event["phase"] == "continuous").unwrap()).time()
    };
    let ends: Vec<_> = (1..=8).map(end).collect();
    assert!(
        ends.iter().all(|at| (time(10, 3, 0, 0)..=time(10, 3, 30, 0)).contains(at)),
        "{ends:?}"
    );
    assert_ne!(ends[0], ends[1]);
}

#[test]
fn g19_a_pause_cancels_the_order_bars_entry_and_ends_with_no_auction() {
    Venue::new().rule("controls.reaction = 'pause'").timed().check_both_sides(
        "sell a 1 @10.5; sell b 5 @10.51; sell c 5 @10.7; buy d 3 @10.51
         10:01:59.999 buy e 1 @10; modify b 4; cancel c
         10:02 buy f 1 @10.51",
        &[
            "03-10 10:00 trade 1 @10.5 d/a",
            "03-10 10:00 cancelled d 2",
            "03-10 10:00 cancel-only",
            "03-10 10:01 rejected e 2012",
            "03-10 10:01 rejected b 2012",
            "03-10 10:01 cancelled c 5",
            "03-10 10:02 continuous",
            "03-10 10:02 trade 1 @10.51 f/b",
        ],
    );
}

#[test]
fn g19_an_ioc_starts_the_halt_and_is_cancelled() {
    Venue::extended().check_both_sides(
        "sell a 1 @10.5; sell b 1 @10.51; buy c 2 @10.51 validity=ioc",
        &["trade 1 @10.5 c/a", "cancelled c 1", "reserved"],
    );
}

#[test]
fn g19_fok_and_minimum_quantity_count_only_fills_inside_and_halt_nothing() {
    Venue::extended().check_both_sides(
        "sell a 1 @10.5; sell b 1 @10.51
         buy c 2 @10.51 validity=fok; buy d 2 @10.51 min_quantity=2; buy e 1 @10.51 validity=fok",
        &["rejected c 2005", "rejected d 2009", "trade 1 @10.5 e/a"],
    );
}

#[test]
fn g20_an_auction_uncrosses_on_the_threshold_and_is_reserved_beyond_it() {
    let opening = |price| format!("08:00 buy a 1 {price}; sell b 1 {price}; 09:01");
    Venue::new().check_both_sides(&opening("@10.5"), &["trade 1 @10.5 a/b"]);
    Venue::new().check_both_sides(&opening("@10.51"), &["reserved"]);
    let static_only = Venue::new().rule("controls.dynamic_threshold = 'off'");
    static_only.check_both_sides(&opening("@11"), &["trade 1 @11 a/b"]);
    static_only.check_both_sides(&opening("@11.01"), &["reserved"]);
}

#[test]
fn g20_each_repeat_centres_the_thresholds_on_the_one_breached_but_not_the_collar() {
    let venue = Venue::new().rule("controls.dynamic_threshold = '10%'");
    venue.rule("timetable.random_end_s = 0").timed().check(
        "buy a 1 @13; sell b 1 @13; 10:04 ctl status ARNO; 10:07 ctl status ARNO; 10:10",
        &[
            "03-10 10:00 reserved",
            "03-10 10:03 reserved",
            "03-10 10:04 reserved: collar 5..15, static 9.9..12.1, dynamic 9.9..12.1",
            "03-10 10:06 reserved",
            "03-10 10:07 reserved: collar 5..15, static 10.89..13.31, dynamic 10.89..13.31",
            "03-10 10:09 trade 1 @13 a/b",
            "03-10 10:09 continuous",
        ],
    );
}

#[test]
fn g20_a_repeat_leaves_the_auctions_reference_alone() {
    Venue::new().check_both_sides(
        "buy a 1 @10.8; sell b 1 @10.8; 10:04 modify b @10.1; 10:08",
        &["reserved", "reserved", "trade 1 @10.1 a/b", "continuous"],
    );
}

#[test]
fn g20_the_closing_call_ends_a_reservation_and_is_extended_only_once() {
    Venue::new().rule("timetable.random_end_s = 0").showing("phase").timed().check_both_sides(
        "17:29 buy a 1 @14; sell b 1 @14; 17:41",
        &[
            "03-10 17:29 reserved",
            "03-10 17:30 call",
            "03-10 17:35 reserved",
            "03-10 17:37 trade 1 @14 a/b",
            "03-10 17:37 trading_at_last",
            "03-10 17:40 closed",
        ],
    );
}

#[test]
fn g20_the_close_is_extended_by_two_minutes_and_up_to_thirty_seconds() {
    for seed in 1..=8 {
        let events = Venue::new().seed(seed).play("17:31 buy a 1 @14; sell b 1 @14; 17:39");
        let start =
            |phase| local_time(events.iter().find(|event| event["phase"] == phase).unwrap());
        let extension = start("trading_at_last").duration_since(start("reserved"));
        assert!((120_000..=150_000).contains(&extension.as_millis()), "{extension:#}");
    }
}
