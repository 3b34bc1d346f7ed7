//! Published results, and the anonymous log.

use super::venue::Venue;
use crate::report::Kind;

/// Monday's deals, then a fixing of 1,500 at 300.00, then 333 at 301.55 and 1 at 305.00.
const TGE_DAY: &str = "2026-03-09
    10:00 1 declare-sell #1 2000 290 with=B \n 10:01 2 declare-buy #2 2000 290 with=A
    10:02 1 declare-sell #3 500 295.50 with=C \n 10:03 3 declare-buy #4 500 295.50 with=A
    10:04 2 declare-sell #5 70 10 with=C uncleared \n 10:05 3 declare-buy #6 70 10 with=B uncleared
    10:06 2 declare-sell #7 99999 5 with=C \n 10:07 3 declare-buy #8 99999 5 with=B
    15:00 1 sell #9 1500 300
    2026-03-10
    10:00 2 buy #10 1500 300
    12:00 1 sell #11 333 301.55 \n 12:00 1 sell #12 1 305 \n 12:01 3 buy #13 334 305
    14:00";

#[test]
fn p9_results_have_the_fixing_the_index_and_both_kinds_of_deal() {
    let rows = Venue::of("tge-prm").only("ARNO").report(Kind::Results, TGE_DAY);
    // 450.00 + 100.41615 + 0.305, each to the cent; and 550,721.15 / 1,834 = 300.284.
    assert_eq!(
        rows.pick("day session auction_price auction_volume low high trades volume value index"),
        ["2026-03-10 closed 300.00 1500 300.00 305.00 3 1834 550.73 300.28"]
    );
    let deals = |kind| {
        rows.pick(
            &["deals", "volume", "low", "high"].map(|it| format!("otc_{kind}_{it}")).join(" "),
        )
    };
    assert_eq!(deals("cleared"), ["2 2500 290.00 295.50"]);
    assert_eq!(deals("uncleared"), ["1 70 10.00 10.00"]);
    assert_eq!(rows.pick("reference_price currency provisional"), ["305.00 PLN false"]);
}

#[test]
fn p1_every_report_values_a_right_at_a_thousandth_of_its_price() {
    let venue = Venue::of("tge-prm").only("ARNO");
    let values = ["580.00", "147.75", "0.70", "450.00", "100.42", "0.31"];
    assert_eq!(venue.report(Kind::Trades, TGE_DAY).pick("value"), values);
    assert_eq!(venue.report(Kind::Prices, TGE_DAY).pick("value"), ["550.73"]);
    assert_eq!(venue.report(Kind::Log, TGE_DAY).pick("value"), values[3..]);
}

#[test]
fn p7_a_deal_settles_from_its_own_date_and_only_if_it_is_cleared() {
    let dates = Venue::of("tge-prm").report(Kind::Clearing, TGE_DAY).pick("settlement_date");
    assert_eq!(dates[1..4], ["2026-03-09", "-", "2026-03-10"]);
}

/// 1 at 100, 2 at 103, 3 at 99 and 4 at 101.50: 1,009 for 10.
const FOUR_TRADES: &str = "
    09:10 1 sell #1 1 100 \n 09:10 2 buy #2 1 100
    09:20 1 sell #3 2 103 \n 09:20 2 buy #4 2 103
    09:30 1 sell #5 3 99 \n 09:30 2 buy #6 3 99
    09:40 1 sell #7 4 101.50 \n 09:40 2 buy #8 4 101.50";
const BOOK: &str = "session low high last second_last third_last volume reference_price";

#[test]
fn m8_a_book_shows_the_previous_reference_price_until_its_session_ends() {
    let venue = Venue::of("gme-mcic").only("ARNO");
    let rows = venue.report(Kind::Results, FOUR_TRADES);
    assert_eq!(rows.pick(BOOK), ["open 99.00 103.00 101.50 99.00 103.00 10 100.00"]);
    assert!(rows.warnings[0].starts_with("2026-03-10 is not over"));

    let script =
        format!("{FOUR_TRADES} \n 2026-03-12 \n 09:10 1 sell #1 1 90 \n 09:10 2 buy #2 1 90");
    assert_eq!(
        venue.report(Kind::Results, &script).pick(BOOK),
        [
            "closed 99.00 103.00 101.50 99.00 103.00 10 100.90",
            "closed - - - - - 0 100.90",
            "open 90.00 90.00 90.00 - - 1 100.90",
        ]
    );
}

#[test]
fn m8_a_cancelled_trade_is_left_out_and_a_corrected_one_keeps_its_place() {
    let script = format!(
        "{FOUR_TRADES}
        10:00 ctl trade ARNO 3 cancel \n 10:01 ctl trade ARNO 2 price 104
        13:00 ctl trade ARNO 5 price 102 \n 13:01 ctl trade ARNO 4 offset 1"
    );
    let rows = Venue::of("gme-mcic").only("ARNO").report(Kind::Results, &script);
    // 100 + 204 + 406 = 710, for 7.
    assert_eq!(rows.pick(BOOK), ["closed 100.00 102.00 101.50 102.00 100.00 7 101.43"]);
    assert_eq!(rows.pick("trades value otc_cleared_deals"), ["3 710.00 0"]);
}

#[test]
fn m9_results_follow_a_close_that_the_operator_moves() {
    let venue = Venue::of("gme-mcic").only("ARNO");
    let after = |steps: &str| {
        let rows = venue.report(Kind::Results, &format!("{FOUR_TRADES} \n {steps}"));
        (rows.pick("session reference_price").concat(), rows.warnings.len())
    };
    assert_eq!(after("10:00 ctl close --all"), ("closed 100.90".to_owned(), 0));
    assert_eq!(
        after("10:00 ctl extend --all --minutes 60 \n 12:30"),
        ("open 100.00".to_owned(), 1)
    );
}

#[test]
fn m2_a_day_that_is_not_listed_has_no_results_and_belongs_to_the_session_before() {
    let settings = "rulebook = 'gme-mcic'\nrules.timetable.dates = ['2026-03-10', '2026-03-13']";
    let script = format!(
        "{FOUR_TRADES} \n 2026-03-11 \n 10:00 ctl trade ARNO 4 cancel \n 2026-03-13 \n 13:00"
    );
    let venue = Venue::of("gme-mcic").file("venue.toml", settings).only("ARNO");
    assert_eq!(
        venue.report(Kind::Results, &script).pick("day volume reference_price"),
        ["2026-03-10 6 100.50", "2026-03-13 0 100.50"]
    );
}

#[test]
fn m8_the_log_of_a_period_names_nobody_even_when_a_firm_is_asked_for() {
    let script = format!(
        "{FOUR_TRADES} \n 2026-03-11 {FOUR_TRADES} \n 10:00 ctl trade ARNO 2 cancel
        2026-03-12 \n 09:10 1 sell #1 1 90 \n 09:10 2 buy #2 1 90 \n 2026-03-13 {FOUR_TRADES}"
    );
    let venue = Venue::of("gme-mcic").days("2026-03-11", "2026-03-12").firm("C");
    let rows = venue.report(Kind::Log, &script);
    assert_eq!(
        rows.pick("day price quantity"),
        ["2026-03-11 100.00 1", "2026-03-11 99.00 3", "2026-03-11 101.50 4", "2026-03-12 90.00 1"]
    );
    assert_eq!(
        rows.columns().join(" "),
        "day time symbol isin trade kind price quantity value currency provisional"
    );
}

/// D's purchases from A and B are locked, as invoices 1 and 2: 2 at 110, and 5 at 120.
const LOCKED: &str = "
    09:10 1 sell #1 3 100 \n 09:10 2 buy #2 3 100
    09:20 1 sell #3 2 110 \n 09:20 4 buy #4 2 110
    09:30 2 sell #5 5 120 \n 09:30 4 buy #6 5 120
    13:00 ctl invoice confirm 1 A \n 13:00 ctl invoice confirm 1 D";

#[test]
fn t6_results_are_provisional_while_a_trade_is_locked_and_lose_one_that_is_cancelled() {
    let venue = Venue::of("gme-mtee").days("2026-03-10", "2026-03-10");
    let on = |date: &str| {
        let rows = venue.report(Kind::Results, &format!("{LOCKED} \n {date} \n 23:00"));
        rows.pick("symbol provisional high last volume value reference_price")
    };
    let quiet = "DORA false - - 0 0.00 100.00";
    assert_eq!(on("2026-03-25"), ["ARNO true 120.00 120.00 10 1120.00 112.00", quiet]);
    assert_eq!(on("2026-03-26"), ["ARNO false 110.00 110.00 5 520.00 104.00", quiet]);
}

#[test]
fn t6_the_next_session_marks_the_reference_price_that_it_shows() {
    let script = format!("{LOCKED} \n 2026-03-11 \n 10:00");
    let rows =
        Venue::of("gme-mtee").days("2026-03-11", "2026-03-11").report(Kind::Results, &script);
    assert_eq!(
        rows.pick("symbol session provisional reference_price"),
        ["ARNO open true 112.00", "DORA open false 100.00"]
    );
}

#[test]
fn t6_the_log_and_the_trades_follow_an_invoice_to_its_end_and_keep_their_order() {
    let venue = Venue::of("gme-mtee");
    let script = format!("{LOCKED} \n 2026-03-11 \n 09:10 1 sell #1 1 90 \n 09:10 2 buy #2 1 90");
    let log = venue.report(Kind::Log, &script).pick("price provisional");
    assert_eq!(log, ["100.00 false", "110.00 false", "120.00 true", "90.00 false"]);

    let script = format!("{script} \n 2026-03-26 \n 10:00");
    assert_eq!(venue.report(Kind::Log, &script).pick("price"), ["100.00", "110.00", "90.00"]);
    assert_eq!(
        venue.report(Kind::Trades, &script).pick("day status payment vat mended_at"),
        [
            "2026-03-10 stands direct 66.00 -",
            "2026-03-10 stands locked 22.00 -",
            "2026-03-10 cancelled locked 60.00 2026-03-26T00:00:00.000000+01:00",
            "2026-03-11 stands direct 19.80 -",
        ]
    );
}

#[test]
fn v1_results_take_negative_prices_and_round_halves_up() {
    let venue = Venue::of("cimd-cime")
        .file("instruments.csv", "symbol,index,reference_price,tick\nARNO,1,-5,0.01");
    let script = "09:00 1 sell #1 1 -5.01 \n 09:00 1 sell #2 1 -5 \n 09:01 2 buy #3 2 -5 \n 19:00";
    let rows = venue.report(Kind::Results, script);
    assert_eq!(
        rows.pick("low high value index reference_price"),
        ["-5.01 -5.00 -10.01 -5.00 -5.00"]
    );
}
