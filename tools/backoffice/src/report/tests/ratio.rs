//! The order-to-trade ratio.

use super::venue::Venue;
use crate::report::Kind;

const TOTALS: &str = "firm orders ordered_volume transactions traded_volume";

fn totals(script: &str) -> Vec<String> {
    Venue::new().report(Kind::OrderToTrade, script).pick(TOTALS)
}

#[test]
fn g28_an_entry_and_a_cancellation_count_once_and_a_change_twice() {
    let script = "
        10:00 1 buy #1 100 9.90
        10:01 1 modify #1 60 9.91
        10:02 2 sell #2 10 9.91
        10:03 11 cancel #1";
    // 100, then 100 out and 60 in, then the 50 that were left.
    assert_eq!(totals(script), ["A 4 310 1 10", "B 1 10 1 10"]);
    let ratios = Venue::new().report(Kind::OrderToTrade, script).pick("by_count by_volume");
    assert_eq!(ratios, ["3.00 30.00", "0.00 0.00"]);
}

#[test]
fn g28_an_order_is_one_transaction_a_day_however_many_fills_it_has() {
    let script = "
        10:00 1 buy #1 100 10 gtc peak=10
        10:01 2 sell #2 25 10
        10:02 2 sell #3 5 10
        2026-03-11
        10:00 2 sell #4 70 10";
    assert_eq!(totals(script), ["A 1 100 1 30", "B 2 30 2 30", "A 0 0 1 70", "B 1 70 1 70"]);
}

#[test]
fn g28_an_immediate_order_counts_twice_unless_it_fills() {
    let against = |order: &str| totals(&format!("10:00 2 sell #1 10 10 \n 10:01 1 buy #2 {order}"));
    assert_eq!(against("10 10 ioc")[0], "A 1 10 1 10");
    assert_eq!(against("11 10 ioc")[0], "A 2 12 1 10");
    assert_eq!(against("10 10 fok")[0], "A 1 10 1 10");
    assert_eq!(against("11 10 fok")[0], "A 2 22 0 0");
}

#[test]
fn g28_what_the_venue_cancels_or_refuses_is_not_counted() {
    let after = |ending: &str| totals(&format!("10:00 1 buy #1 5 9\n10:00 1 buy #2 7 9\n{ending}"));
    assert_eq!(after("11:00 1 mass-cancel"), ["A 4 24 0 0"]);
    for ending in
        ["11:00 1 disconnect", "11:00 ctl member kill --firm A", "11:00 1 buy #3 1 9.001", "18:00"]
    {
        assert_eq!(after(ending), ["A 2 12 0 0"], "{ending}");
    }
}

#[test]
fn g28_a_ratio_on_either_limit_passes_and_one_over_does_not() {
    let script = "
        10:00 1 buy #1 3000 10
        10:00 1 buy #2 5999 9
        10:00 1 buy #3 2 9
        10:01 2 sell #4 3000 10";
    let verdict = |count, volume| {
        let limits =
            format!("order_to_trade = {{ max_by_count = {count}, max_by_volume = {volume} }}");
        let rows = Venue::new().rules(&limits).report(Kind::OrderToTrade, script);
        rows.pick("by_count by_volume exceeded").remove(0)
    };
    // 9,001 over 3,000, less one, is a little over 2.
    assert_eq!(verdict(2, 3), "2.00 2.01 false");
    assert_eq!(verdict(1, 3), "2.00 2.01 true");
    assert_eq!(verdict(2, 2), "2.00 2.01 true");
    assert_eq!(verdict(3, 3), "2.00 2.01 false");
}

#[test]
fn g28_each_instrument_has_its_own_ratio_even_with_no_trade() {
    let script = "08:00 1 buy #1 5 9 \n 08:00 1 buy #2 7 9 DORA \n 08:00 1 buy #3 1 9 DORA";
    let rows = Venue::new().report(Kind::OrderToTrade, script);
    assert_eq!(rows.pick("symbol by_count by_volume"), ["ARNO 0.00 4.00", "DORA 1.00 7.00"]);
}
