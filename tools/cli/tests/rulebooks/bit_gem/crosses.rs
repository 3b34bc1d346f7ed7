//! Guaranteed crosses and pre-agreed trades.

use crate::venue::Venue;

#[test]
fn g12_a_cross_lies_within_the_best_prices_and_leaves_the_book_alone() {
    Venue::new().check_both_sides(
        "buy bid 5 @9.9; sell offer 5 @10.1
         cross on 7 @10.1; cross outside 7 @10.11; buy a 9 @10.1",
        &["trade 7 @10.1 on/on", "rejected outside 2018", "trade 5 @10.1 a/offer"],
    );
}

#[test]
fn g12_the_dynamic_threshold_bounds_a_missing_side() {
    Venue::new().check_both_sides(
        "buy bid 5 @9.9; cross on 7 @10.5; cross outside 7 @10.51",
        &["trade 7 @10.5 on/on", "rejected outside 2019"],
    );
}

#[test]
fn g12_only_continuous_trading_takes_a_cross() {
    Venue::new().check(
        "08:00 cross opening 1 @10; 10:00 buy a 1 @10; sell b 1 @10
         17:31 cross closing 1 @10; 17:36 cross last 1 @10",
        &[
            "rejected opening 2013",
            "trade 1 @10 a/b",
            "rejected closing 2013",
            "rejected last 2013",
        ],
    );
}

const DECLARED: &str = "declare a 7 @10.2 side=buy counterparty=00000002";
const CONFIRMATION: &str = "declare b 7 @10.2 side=sell access=2 counterparty=00000001";

#[test]
fn g13_a_declaration_trades_off_the_book_when_the_other_firm_confirms_it() {
    Venue::new().check(
        &format!(
            "sell offer 5 @10; {DECLARED}
             declare stranger 7 @10.2 side=sell access=3 counterparty=00000001
             declare price 7 @10.21 side=sell access=2 counterparty=00000001
             declare size 8 @10.2 side=sell access=2 counterparty=00000001
             {CONFIRMATION}"
        ),
        &["trade 7 @10.2 a/b"],
    );
}

#[test]
fn g13_a_refused_or_withdrawn_declaration_cannot_be_confirmed() {
    for (row, state) in [("refuse a access=2", "a refused"), ("cancel a", "a withdrawn")] {
        Venue::new().showing("declaration").check(
            &format!("{DECLARED}; {row}; {CONFIRMATION}"),
            &["a accepted", "a waiting", state, "b accepted", "b waiting"],
        );
    }
}

#[test]
fn g13_neither_moves_a_reference_nor_triggers_a_stop() {
    Venue::new().check(
        &format!(
            "buy stop 1 stop=@10.1; cross x 5 @10.3; {DECLARED}; {CONFIRMATION}; ctl status ARNO"
        ),
        &[
            "trade 5 @10.3 x/x",
            "trade 7 @10.2 a/b",
            "continuous: collar 5..15, static 9..11, dynamic 9.5..10.5",
        ],
    );
}

#[test]
fn g13_a_cross_counts_in_the_volume_and_neither_in_the_official_price() {
    Venue::new().showing("summary").check(
        &format!(
            "cross x 5 @10.3; {DECLARED}; {CONFIRMATION}; buy c 1 @10.1; sell d 1 @10.1; 18:00"
        ),
        &[
            "trade 5 @10.3 x/x",
            "trade 7 @10.2 a/b",
            "trade 1 @10.1 c/d",
            "close 10.1, official 10.1, volume 6",
        ],
    );
}
