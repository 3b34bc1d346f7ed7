//! Trades, the day's prices, and clearing.

use super::venue::Venue;
use crate::report::Kind;

/// A sells, and B buys: 100 at 10.00, 200 at 10.10 and 300 at 10.20.
const THREE_TRADES: &str = "
    10:00 1 sell #1 100 10.00
    10:00 1 sell #2 200 10.10
    10:00 1 sell #3 300 10.20
    10:01 2 buy #4 600 10.20";

fn mended(kind: Kind, mendings: &str, columns: &str) -> Vec<String> {
    Venue::new().report(kind, &format!("{THREE_TRADES}\n{mendings}")).pick(columns)
}

#[test]
fn g26_a_trade_s_own_row_says_that_it_was_cancelled_or_corrected() {
    let mendings = "
        11:00 ctl trade ARNO 1 cancel
        12:00 ctl trade ARNO 2 price 10.05
        13:00 ctl trade ARNO 4 price 10.06";
    let expected = [
        "1 cancelled 10.00 1000.00 - - 2026-03-10T11:00:00.000000+01:00",
        "2 corrected 10.10 2020.00 - 4 2026-03-10T12:00:00.000000+01:00",
        "3 stands 10.20 3060.00 - - -",
        "4 corrected 10.05 2010.00 2 5 2026-03-10T13:00:00.000000+01:00",
        "5 stands 10.06 2012.00 4 - -",
    ];
    let columns = "trade status price value amends replaced_by mended_at";
    assert_eq!(mended(Kind::Trades, mendings, columns), expected);
}

#[test]
fn g26_offsets_transfers_and_cash_have_rows_of_their_own() {
    let mendings = "
        11:00 ctl trade ARNO 1 offset 40
        11:00 ctl trade ARNO 2 transfer buy 3
        11:00 ctl trade ARNO 3 cash sell 12.5
        11:00 ctl trade ARNO 9 cash sell 1";
    let expected =
        ["4 offset 1 A B 40 400.00 1", "5 transfer 2 C B 200 2020.00 -", "- cash 3 B A - -12.50 4"];
    let columns = "trade kind amends buyer seller quantity value buyer_client_order_id";
    assert_eq!(mended(Kind::Trades, mendings, columns)[3..], expected);
}

#[test]
fn g13_a_declared_trade_is_reported_and_so_is_its_cancellation_by_both_members() {
    let declared = "10:00 1 declare-buy #1 5 10 with=B \n 10:01 2 declare-sell #2 5 10 with=A";
    let after = |undone: &str| {
        let rows = Venue::new().report(Kind::Trades, &format!("{declared}\n{undone}"));
        rows.pick("kind buyer seller status mended_by")
    };
    assert_eq!(after("11:00 1 undo 1"), ["declared A B stands -"]);
    assert_eq!(after("11:00 1 undo 1 \n 11:01 2 undo 2"), ["declared A B cancelled its members"]);
}

#[test]
fn a_friday_s_trade_that_is_cancelled_on_saturday_changes_friday_s_reports() {
    let script = format!(
        "2026-03-13 {THREE_TRADES} \n 2026-03-14 \n 10:00 ctl trade ARNO 3 cancel
        2026-03-16 {THREE_TRADES} \n 18:00"
    );
    let mut venue = Venue::new();
    venue.filter.symbols.push("ARNO".to_owned());
    let trades = venue.report(Kind::Trades, &script).pick("day trade status");
    assert_eq!([&trades[2], &trades[5]], ["2026-03-13 3 cancelled", "2026-03-16 3 stands"]);
    let prices = venue.report(Kind::Prices, &script).pick("day previous_close close volume");
    assert_eq!(prices, ["2026-03-13 10.00 10.10 300", "2026-03-16 10.10 10.20 600"]);
}

#[test]
fn trades_outlive_their_access_and_their_instrument() {
    let ending = "11:00 ctl remove-member 1 \n 11:00 ctl trade ARNO 1 offset \n 12:00 ctl delist ARNO \n 18:00";
    assert_eq!(mended(Kind::Trades, ending, "symbol buyer seller")[3], "ARNO A B");
    assert_eq!(mended(Kind::Prices, ending, "symbol close volume"), ["ARNO - 600", "DORA 10.00 0"]);
}

#[test]
fn filters_keep_days_firms_and_instruments_and_warn_of_unknown_ones() {
    let day = |date| {
        format!(
            "{date} \n 10:00 1 sell #1 2 10 \n 10:00 2 buy #2 1 10 \n 10:00 3 buy #3 1 10
            10:00 3 sell #4 1 10 DORA \n 10:00 1 buy #5 1 10 DORA \n"
        )
    };
    let script = ["2026-03-09", "2026-03-10", "2026-03-11", "2026-03-12"].map(day).concat();
    let mut venue = Venue::new().days("2026-03-10", "2026-03-11");
    venue.filter.firms = vec!["C".parse().unwrap(), "Z".parse().unwrap()];
    venue.filter.symbols = vec!["ARNO".to_owned(), "arno".to_owned()];
    let rows = venue.report(Kind::Trades, &script);
    assert_eq!(rows.pick("day symbol trade buyer"), ["2026-03-10 ARNO 2 C", "2026-03-11 ARNO 2 C"]);
    let warnings = [
        r#"no instrument "arno" was listed on those days"#,
        r#"no firm "Z" was admitted on those days"#,
    ];
    assert_eq!(rows.warnings, warnings);
    let ratios = venue.report(Kind::OrderToTrade, &script).pick("day firm symbol");
    assert_eq!(ratios, ["2026-03-10 C ARNO", "2026-03-11 C ARNO"]);
}

#[test]
fn g21_g22_the_day_s_prices_follow_the_trades_that_stand() {
    let day = "
        11:00 ctl trade ARNO 3 cancel
        12:00 1 declare-buy #5 7 9
        17:31 1 sell #6 150 10.05
        17:31 2 buy #7 100 10.05
        17:36 2 buy #8 50 10.05
        18:00";
    let columns = "open high low close close_from official trades volume value off_book_volume";
    // The official price leaves out trading-at-last: (1,000 + 2,020 + 1,005) / 400.
    let expected = [
        "10.00 10.10 10.00 10.05 auction 10.0625 4 450 4527.50 7",
        "- - - 10.00 previous_close - 0 0 0.00 0",
    ];
    assert_eq!(mended(Kind::Prices, day, columns), expected);
}

#[test]
fn a_day_that_is_not_over_has_no_close_and_says_so() {
    let rows = Venue::new().report(Kind::Prices, THREE_TRADES);
    assert_eq!(rows.pick("last close official")[0], "10.20 - 10.1333");
    let warning = "2026-03-10 is not over: its figures stop at 2026-03-10T10:01:00+01:00";
    assert_eq!(rows.warnings, [warning]);
}

#[test]
fn a_journal_that_begins_during_a_day_says_so() {
    let script = format!("{THREE_TRADES} \n snapshot \n 11:00 3 cross #1 10 10 \n 18:00");
    let rows = Venue::new().report(Kind::Trades, &script);
    assert_eq!(rows.pick("trade kind"), ["4 cross"]);
    let warning =
        "the journal has been pruned: nothing before 2026-03-10T10:01:00+01:00 is counted";
    assert_eq!(rows.warnings, [warning]);
    assert_eq!(Venue::new().report(Kind::Prices, &script).pick("volume value")[0], "610 6180.00");
}

#[test]
fn g30_the_market_s_house_clears_unless_both_members_prefer_the_same_other() {
    let house = |buyer, seller| {
        let members = format!("access,firm,clearing_house,clearer\n1,A,{seller},C\n2,B,{buyer}");
        let rows = Venue::new().file("members.csv", &members).report(Kind::Clearing, THREE_TRADES);
        assert_eq!(rows.pick("buyer_clearer seller_clearer")[0], "B C");
        rows.pick("clearing_house").remove(0)
    };
    assert_eq!(house("", ""), "CCG");
    assert_eq!([house("LCH", ""), house("", "LCH"), house("LCH", "CBOE")], ["CCG"; 3]);
    assert_eq!([house("LCH", "lch"), house("CBOE", "CBOE")], ["LCH", "CBOE"]);
}

#[test]
fn g30_a_trade_keeps_the_terms_that_it_was_made_on() {
    let script = format!(
        "{THREE_TRADES}
        11:00 ctl add-member 1 A --clearing-house lch
        11:00 ctl add-member 2 B --clearing-house LCH
        11:00 rule settlement.holidays = ['03-11']
        12:00 1 sell #5 1 10.20
        12:00 2 buy #6 1 10.20
        13:00 ctl trade ARNO 2 cancel"
    );
    let rows = Venue::new().report(Kind::Clearing, &script);
    let expected = ["cancelled CCG -", "stands CCG 2026-03-12", "stands LCH 2026-03-13"];
    assert_eq!(rows.pick("status clearing_house settlement_date")[1..], expected);
}

#[test]
fn g30_settlement_is_two_target_days_on_unless_the_instrument_says_otherwise() {
    for (traded, days, settles) in [
        ("2026-03-11", "", "2026-03-13"),
        ("2026-03-12", "", "2026-03-16"),
        // Good Friday is 3 April, and Easter Monday the 6th.
        ("2026-03-31", "", "2026-04-02"),
        ("2026-04-01", "", "2026-04-07"),
        ("2026-04-29", "", "2026-05-04"),
        ("2026-12-23", "", "2026-12-28"),
        ("2026-12-30", "", "2027-01-04"),
        ("2026-03-13", "0", "2026-03-13"),
        ("2026-03-13", "1", "2026-03-16"),
        ("2026-03-13", "3", "2026-03-18"),
    ] {
        let listing =
            format!("symbol,index,reference_price,tick,settlement_days\nARNO,1,10,0.01,{days}");
        let venue = Venue::new().file("instruments.csv", &listing);
        let rows = venue.report(Kind::Clearing, &format!("{traded} {THREE_TRADES}"));
        assert_eq!(rows.pick("settlement_date")[0], settles, "{traded}, {days:?} days");
    }
}
