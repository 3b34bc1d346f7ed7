//! The timetable, its random moments, and trading-at-last.

use jiff::civil::{Time, time};

use crate::events::local_time;
use crate::venue::Venue;

#[test]
fn a_day_runs_through_its_phases_and_day_orders_expire() {
    Venue::new().showing("phase").timed().check(
        "07:29:59.999 buy early 1 @10
         07:30 buy a 30 @10; sell b 10 @10
         17:39:59.999 sell c 5 @10
         17:40 sell late 1 @10",
        &[
            "03-10 07:29 rejected early 2010",
            "03-10 07:30 call",
            "03-10 09:00 trade 10 @10 a/b",
            "03-10 09:00 continuous",
            "03-10 17:30 call",
            "03-10 17:35 trading_at_last",
            "03-10 17:39 trade 5 @10 a/c",
            "03-10 17:40 closed",
            "03-10 17:40 expired a 15",
            "03-10 17:40 rejected late 2010",
        ],
    );
}

/// When each day's first phase began, between two midnights.
fn openings(from: &str, to: &str) -> Vec<String> {
    let events = Venue::new().play(&format!("{from} 00:00; {to} 00:00"));
    let days = events.chunk_by(|a, b| local_time(a).date() == local_time(b).date());
    days.map(|day| day[0]["time"].as_str().unwrap().into()).collect()
}

#[test]
fn the_timetable_follows_summer_time_in_rome() {
    assert_eq!(
        openings("2026-03-27", "2026-03-31"),
        ["2026-03-27T07:30:00+01:00", "2026-03-30T07:30:00+02:00"]
    );
    assert_eq!(
        openings("2026-10-23", "2026-10-27"),
        ["2026-10-23T07:30:00+02:00", "2026-10-26T07:30:00+01:00"]
    );
}

#[test]
fn only_weekends_and_target_holidays_are_closed() {
    for (day, open) in [
        ("2026-01-01", false),
        ("2026-01-06", true),
        ("2026-03-14", false),
        ("2026-03-15", false),
        ("2026-04-02", true),
        ("2026-04-03", false),
        ("2026-04-06", false),
        ("2026-04-07", true),
        ("2026-05-01", false),
        ("2026-06-02", true),
        ("2026-12-24", true),
        ("2026-12-25", false),
        ("2027-03-26", false),
        ("2027-03-29", false),
        ("2028-12-26", false),
    ] {
        let outcome = if open { "accepted a" } else { "rejected a 2010" };
        Venue::new().showing("accepted").check(&format!("{day} buy a 1 @10"), &[outcome]);
    }
}

#[test]
fn g1_the_indicative_price_is_published_only_when_it_changes() {
    Venue::new().showing("indicative").check_both_sides(
        "08:00 buy a 100 @10.1; sell b 40 @10.1
         buy idle 10 @9
         sell c 60 @10.1
         modify a 120
         cancel a",
        &[
            "indicative 40 @10.1 buy 60",
            "indicative 100 @10.1 none 0",
            "indicative 100 @10.1 buy 20",
            "cancelled a 120",
            "no indicative",
        ],
    );
}

#[test]
fn g1_every_kind_of_call_has_an_indicative_price() {
    let venue = Venue::new().showing("indicative");
    let (orders, indicative) = ("buy a 5 @10.6; sell b 5 @10.6", "indicative 5 @10.6 none 0");
    venue.check_both_sides(&format!("17:31 {orders}"), &[indicative]);
    venue.check_both_sides(orders, &["reserved", indicative]);
    venue.check_both_sides(&format!("ctl call ARNO; {orders}"), &["call", indicative]);
}

/// When two instruments leave the opening call, and then the closing call.
fn random_moments(seed: u64) -> Vec<Time> {
    let events = Venue::new().listing("BRENTA,2,10,0.01,1,01").seed(seed).play("08:00; 18:00");
    let ends = events.iter().filter(|event| event["event"] == "phase" && event["phase"] != "call");
    ends.map(|event| local_time(event).time()).collect()
}

#[test]
fn g2_a_seed_repeats_its_moments() {
    assert_eq!(random_moments(7), random_moments(7));
}

#[test]
fn g2_moments_differ_by_seed_and_instrument_within_thirty_seconds() {
    let mut seen = Vec::new();
    for seed in 1..=8 {
        let moments = random_moments(seed);
        let (opening, closing) = moments.split_at(2);
        assert_eq!(closing.len(), 2);
        assert!(opening.iter().all(|at| (time(9, 0, 0, 0)..=time(9, 0, 30, 0)).contains(at)));
        assert!(closing.iter().all(|at| (time(17, 35, 0, 0)..=time(17, 35, 30, 0)).contains(at)));
        seen.extend(moments);
    }
    seen.sort();
    seen.dedup();
    assert_eq!(seen.len(), 32);
}

#[test]
fn g3_trading_at_last_takes_only_the_closing_auctions_price() {
    Venue::new().check_both_sides(
        "17:31 buy a 10 @10.2; sell b 10 @10.2
         17:36 buy above 1 @10.21; buy below 1 @10.19; buy stop 1 stop=@10.3
         buy c 5 @10.2; sell d 8; buy e 3",
        &[
            "trade 10 @10.2 a/b",
            "rejected above 2014",
            "rejected below 2014",
            "rejected stop 2013",
            "trade 5 @10.2 c/d",
            "trade 3 @10.2 e/d",
        ],
    );
}

#[test]
fn g3_without_an_auction_better_orders_trade_at_the_last_price_in_time_order() {
    Venue::new().check_both_sides(
        "buy a 1 @10.1; sell b 1 @10.1
         buy worse 5 @10.09; buy oldest 5 @10.1; buy best 5 @10.3; buy newest 5 @10.2
         17:36 sell c 20",
        &[
            "trade 1 @10.1 a/b",
            "trade 5 @10.1 oldest/c",
            "trade 5 @10.1 best/c",
            "trade 5 @10.1 newest/c",
        ],
    );
}

#[test]
fn g3_a_day_with_no_trade_skips_trading_at_last() {
    Venue::new().showing("phase").timed().check(
        "17:31 buy a 1 @10; 17:36 sell b 1 @10",
        &["03-10 17:35 closed", "03-10 17:35 expired a 1", "03-10 17:36 rejected b 2010"],
    );
}
