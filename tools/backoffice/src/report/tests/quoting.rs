//! Quoting obligations.

use super::venue::Venue;
use crate::report::Kind;

const HEADER: &str = "firm,symbol,role,stress_relief,max_spread,min_quantity,presence,accesses";
/// On the rulebook's terms: a spread of 2%, and EUR 2,500 a side.
const ORDINARY: &str = "A,ARNO";
/// A quote with a spread of 4% and 50 a side, from the open.
const LOOSE: &str = "08:00 1 buy #1 50 9.80 \n 08:00 1 sell #2 50 10.20";

fn obliging(rows: &str) -> Venue {
    Venue::new().file("market_makers.csv", &format!("{HEADER}\n{rows}"))
}

/// The seconds quoted in a day that begins with this script.
fn quoted(maker: &str, script: &str) -> String {
    obliging(maker).report(Kind::Quoting, &format!("{script}\n18:00")).pick("quoted_s").concat()
}

fn is_quote(maker: &str, bid: &str, offer: &str) -> bool {
    match &*quoted(maker, &format!("08:00 1 buy #1 {bid} \n 08:00 1 sell #2 {offer}")) {
        "30600.000" => true,
        "0.000" => false,
        other => panic!("{other} seconds"),
    }
}

#[test]
fn g27_a_spread_on_the_limit_counts_and_a_tick_wider_does_not() {
    assert!(is_quote(ORDINARY, "300 9.90", "300 10.10"));
    assert!(!is_quote(ORDINARY, "300 9.90", "300 10.11"));
    assert!(!is_quote(ORDINARY, "300 9.89", "300 10.10"));
    assert!(is_quote("A,ARNO,,,3%", "300 9.85", "300 10.15"));
}

#[test]
fn g27_each_side_must_have_the_smallest_size() {
    assert!(is_quote(ORDINARY, "250 10.00", "250 10.01"));
    assert!(!is_quote(ORDINARY, "249 10.00", "250 10.01"));
    assert!(!is_quote(ORDINARY, "251 9.99", "249 10.00"));
    assert!(is_quote("A,ARNO,,,,10", "10 9.99", "10 10.00"));
    assert!(!is_quote("A,ARNO,,,,10", "10 9.99", "9 10.00"));
}

#[test]
fn g27_the_sizes_must_be_within_half_of_the_larger() {
    assert!(is_quote(ORDINARY, "300 9.99", "600 10.01"));
    assert!(!is_quote(ORDINARY, "300 9.99", "601 10.01"));
    assert!(is_quote(ORDINARY, "600 9.99", "300 10.01"));
    assert!(!is_quote(ORDINARY, "601 9.99", "300 10.01"));
}

#[test]
fn g27_only_what_the_public_sees_is_a_quote() {
    assert!(is_quote(ORDINARY, "300 9.99", "5000 10.01 peak=300"));
    assert!(!is_quote(ORDINARY, "300 9.99", "300 10.01 peak=200"));
    assert!(!is_quote(ORDINARY, "300 9.99", "300 10.01 stop=9.5"));
    assert!(!is_quote(ORDINARY, "300 9.99", "300 10.01 close"));
}

#[test]
fn g27_orders_at_one_price_add_up_and_any_pair_of_prices_will_do() {
    let script = "
        08:00 1 buy #1 150 9.95
        08:00 1 buy #2 1 9.99
        08:00 1 sell #3 9000 10.01
        08:00 1 sell #4 300 10.05
        10:00 11 buy #5 150 9.95
        11:00 2 buy #6 150 9.95
        12:00 1 cancel #1";
    assert_eq!(quoted(ORDINARY, script), "7200.000");
    assert_eq!(quoted("A,ARNO,,,,,,1", script), "0.000");
}

#[test]
fn g27_fills_and_changes_start_and_stop_the_clock() {
    let script = "
        09:30 1 buy #1 300 10.00
        10:00 1 sell #2 300 10.10
        11:00 2 sell #3 50 10.00
        11:30 2 sell #4 1 10.00
        12:00 1 modify #1 400 10.00
        12:00:00.25 1 modify #2 300 10.30";
    assert_eq!(quoted(ORDINARY, script), "5400.250");
}

#[test]
fn g27_half_the_day_meets_the_obligation_and_an_instant_less_does_not() {
    let until = |maker, time| {
        let script =
            format!("08:00 1 buy #1 300 9.99\n08:00 1 sell #2 300 10\n{time} 1 cancel #2\n18:00");
        obliging(maker).report(Kind::Quoting, &script).pick("day firm symbol presence required met")
    };
    assert_eq!(until(ORDINARY, "13:15"), ["2026-03-10 A ARNO 50.00 50.00 true"]);
    assert_eq!(until(ORDINARY, "13:14:59.999999999"), ["2026-03-10 A ARNO 49.99 50.00 false"]);
    assert_eq!(until("A,ARNO,,,,,80%", "13:15"), ["2026-03-10 A ARNO 50.00 80.00 false"]);
}

#[test]
fn g27_stress_eases_terms_for_providers_and_for_makers_who_asked() {
    let script = format!("{LOOSE} \n 10:00 ctl stress start ARNO \n 11:00 ctl stress end --all");
    assert_eq!(quoted("A,ARNO,liquidity_provider,,,100", &script), "3600.000");
    assert_eq!(quoted("A,ARNO,market_maker,yes,,100", &script), "3600.000");
    assert_eq!(quoted("A,ARNO,market_maker,,,100", &script), "0.000");
    // Twice the spread and half the size, and no more.
    assert_eq!(quoted("A,ARNO,liquidity_provider,,,101", &script), "0.000");
    assert_eq!(quoted("A,ARNO,liquidity_provider,,1.99%,100", &script), "0.000");
}

#[test]
fn g27_stress_lasts_a_quarter_of_an_hour_after_a_reservation() {
    // 10.60 is beyond the dynamic threshold. Trading resumes at 10:03 with nothing to uncross.
    let script = "
        10:00 2 sell #1 1 10.60
        10:00 3 buy #2 1 10.60
        10:01 3 cancel #2
        10:01 1 buy #3 50 9.80
        10:01 1 sell #4 50 10.20
        18:00";
    let rows = obliging("A,ARNO,liquidity_provider,,,100").report(Kind::Quoting, script);
    assert_eq!(rows.pick("continuous_s stress_s quoted_s"), ["30420.000 900.000 900.000"]);

    let by_the_operator = format!("{LOOSE} \n 10:00 ctl call ARNO \n 10:03 ctl resume ARNO");
    assert_eq!(quoted("A,ARNO,liquidity_provider,,,100", &by_the_operator), "0.000");
}

#[test]
fn g27_declared_stress_ends_with_the_day_and_exceptional_circumstances_do_not() {
    let script = "
        16:30 ctl stress start ARNO
        16:30 ctl exceptional start DORA
        2026-03-11
        09:30 ctl exceptional end --all
        18:00";
    let rows = obliging("A,ARNO\nA,DORA").report(Kind::Quoting, script);
    let expected = [
        "2026-03-10 ARNO 3600.000 0.000",
        "2026-03-10 DORA 0.000 3600.000",
        "2026-03-11 ARNO 0.000 0.000",
        "2026-03-11 DORA 0.000 1800.000",
    ];
    assert_eq!(rows.pick("day symbol stress_s exempt_s"), expected);
}

#[test]
fn g27_exceptional_circumstances_lift_the_obligation_for_one_firm_or_all() {
    let script = "
        08:00 ctl exceptional start ARNO --firm B
        08:00 1 buy #1 300 9.99
        08:00 1 sell #2 300 10.00
        10:00 1 cancel #1
        11:00 ctl exceptional start --group 01
        18:00";
    let rows = obliging("A,ARNO\nB,ARNO").report(Kind::Quoting, script);
    assert_eq!(
        rows.pick("firm exempt_s presence met"),
        ["A 23400.000 50.00 true", "B 30600.000 - -"]
    );
}

#[test]
fn g27_time_suspended_or_with_the_venue_down_is_not_continuous_trading() {
    let script = "
        08:00 1 buy #1 300 9.99 persistent
        08:00 1 sell #2 300 10.00 persistent
        10:00 ctl suspend ARNO
        11:00 ctl resume ARNO
        12:00
        14:00 restart
        15:00
        2026-03-12
        17:00 restart
        18:00";
    let rows = obliging(ORDINARY).report(Kind::Quoting, script);
    let expected = ["2026-03-10 10800.000 10800.000", "2026-03-12 1800.000 0.000"];
    assert_eq!(rows.pick("day continuous_s quoted_s"), expected);
}

#[test]
fn g27_new_terms_apply_from_when_they_were_journalled() {
    let script =
        "08:00 1 buy #1 300 9.90\n08:00 1 sell #2 300 10.10\n10:00 rule quoting.max_spread = '1%'";
    assert_eq!(quoted(ORDINARY, script), "3600.000");
}

#[test]
fn g27_a_month_adds_up_its_days() {
    let script = "
        2026-03-27
        08:00 1 buy #1 300 9.99 gtc
        08:00 1 sell #2 300 10.00 gtc
        2026-03-30
        13:15 1 cancel #1
        2026-04-01
        18:00";
    let rows = obliging(ORDINARY).report(Kind::QuotingMonthly, script);
    let expected = ["2026-03 3 2 45900.000 50.00 true", "2026-04 1 0 0.000 0.00 false"];
    assert_eq!(rows.pick("month days days_met quoted_s presence met"), expected);
}

#[test]
fn g27_a_report_from_a_snapshot_knows_the_carried_quotes_and_declarations() {
    let script = "
        08:00 1 buy #1 300 9.99 gtc
        08:00 1 sell #2 300 10.00 gtc
        17:00 ctl exceptional start ARNO
        23:00
        snapshot
        2026-03-11
        10:00 ctl exceptional end ARNO
        12:00 2 buy #3 100 10.00
        18:00";
    let rows = obliging(ORDINARY).days("2026-03-11", "2026-03-11").report(Kind::Quoting, script);
    assert_eq!(rows.pick("day exempt_s quoted_s"), ["2026-03-11 3600.000 7200.000"]);
    assert_eq!(rows.warnings, [""; 0]);
}
