//! The rules of `docs/tge-prm.md`. Scripts start on a Tuesday, an hour before the fixing.

use std::collections::BTreeSet;

use crate::events;
use crate::venue::Venue;

fn tge() -> Venue {
    Venue::of("tge-prm")
}

/// The prices that the fixing of these orders takes, over enough seeds to show both of a draw.
fn fixings(orders: &str, seeds: u64) -> Vec<String> {
    let price = |seed| {
        let events = tge().seed(seed).play(&format!("{orders}; 11:00"));
        let trade = events.iter().find(|event| event["event"] == "trade").unwrap();
        events::shortest(trade["price"].as_str().unwrap()).to_owned()
    };
    (0..seeds).map(price).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn p1_a_price_is_for_a_thousand_rights_and_has_no_limits() {
    tge().check(
        "11:30 buy a 2000 @0.01; sell b 2000 @0.01; sell c 2000 @99999.99; buy d 2000 @99999.99
         buy e 1 @0; buy f 1 @1.001; statement 2",
        &[
            "trade 2000 @0.01 a/b",
            "trade 2000 @99999.99 d/c",
            "rejected e 3003",
            "rejected f 1001",
            "2 holds 996000, committed 0",
            "2 has 1200000, committed 0",
        ],
    );
}

#[test]
fn p2_sessions_are_on_tuesdays_and_thursdays_and_take_orders_from_the_morning_before() {
    let session = |eve, day| {
        [
            (eve, "09:30 call"),
            (day, "11:00 closed"),
            (day, "11:01 continuous"),
            (day, "13:30 closed"),
        ]
        .map(|(date, phase)| format!("{date} {phase}"))
    };
    // Thursday 4 June is Corpus Christi.
    let expected =
        [session("05-27", "05-28"), session("06-01", "06-02"), session("06-08", "06-09")];
    tge().showing("phase").timed().check("2026-05-27 00:01; 2026-06-09 23:00", &expected.concat());
}

#[test]
fn p2_an_order_of_the_eve_is_for_the_session_and_the_minute_after_the_fixing_takes_none() {
    tge().timed().check(
        "2026-03-09 09:29:59 buy a 1 @100; 09:30 buy b 3 @100; 2026-03-10 03:00 sell c 1 @100
         11:00 sell d 1 @100; 11:00:59 modify b 2; 11:01 sell e 1 @100; 13:30",
        &[
            "03-09 09:29 rejected a 2010",
            "03-10 11:00 trade 1 @100 b/c",
            "03-10 11:00 rejected d 2010",
            "03-10 11:00 rejected b 2010",
            "03-10 11:01 trade 1 @100 b/e",
            "03-10 13:30 expired b 1",
        ],
    );
}

#[test]
fn p2_balances_load_at_half_past_nine_and_the_newest_uncovered_orders_go() {
    tge().timed().check(
        "2026-03-09 10:00 buy a 1000 @100; buy b 1000 @100; buy c 1000 @100; modify a @99
         sell d 5 @200; sell e 5 @200; ctl balance 1 --deposit 100; ctl balance 2 --holding ARNO=9
         2026-03-10 10:00",
        &[
            "03-10 09:30 cancelled a 1000",
            "03-10 09:30 cancelled c 1000",
            "03-10 09:30 cancelled e 5",
        ],
    );
}

#[test]
fn p3_each_validity_ends_when_it_should() {
    tge().timed().check(
        "buy day 1 @90; buy timed 1 @90 validity=gtt until=12:00; buy auction 1 @90 validity=auction
         buy dated 1 @90 validity=gtd until=2026-03-12; buy lasting 1 @90 validity=gtc
         2026-03-17 12:00 buy later 1 @90; sell all 1 @90",
        &[
            "03-10 11:00 expired auction 1",
            "03-10 12:00 expired timed 1",
            "03-10 13:30 expired day 1",
            "03-16 00:00 expired dated 1",
            "03-17 12:00 trade 1 @90 lasting/all",
        ],
    );
}

#[test]
fn p3_immediate_orders_are_for_continuous_trading_and_only_fill_and_kill_needs_no_limit() {
    tge().check(
        "sell a 5 @100; buy b 1 @100 validity=ioc; buy c 1 @100 validity=fok; buy d 1 validity=ioc
         11:01 buy e 1; buy f 1 validity=fok; buy g 6 @100 validity=fok; buy h 2 @100 validity=fok
         buy i 4 validity=ioc",
        &[
            "rejected b 2013",
            "rejected c 2013",
            "rejected d 2013",
            "rejected e 1016",
            "rejected f 1016",
            "rejected g 2005",
            "trade 2 @100 h/a",
            "trade 3 @100 i/a",
            "cancelled i 1",
        ],
    );
}

#[test]
fn p3_a_stop_that_is_fill_and_kill_or_fill_or_kill_is_so_once_it_triggers() {
    tge().check(
        "buy early 1 @110 stop=@101 validity=ioc
         11:05 buy k 30 @110 stop=@101 validity=fok; buy i 30 @110 stop=@101 validity=ioc
         buy m 5 stop=@101 validity=ioc; sell d 5 stop=@90; sell s 5 stop=@90 validity=ioc
         modify i 25; sell b 21 @101; buy a 1 @101",
        &[
            "rejected early 2013",
            "rejected m 1016",
            "rejected d 1016",
            "trade 1 @101 a/b",
            "triggered k",
            "cancelled k 30",
            "triggered i",
            "trade 20 @101 i/b",
            "cancelled i 5",
        ],
    );
}

#[test]
fn p5_a_change_cannot_give_an_order_another_type() {
    tge().check("buy a 10 @100; modify a type=market; modify a 5 type=limit", &["rejected a 2101"]);
}

#[test]
fn p3_a_stop_needs_cover_while_it_waits() {
    tge().account(3, "deposit=110").check(
        "buy s 1000 @110 stop=@101 access=3; buy t 10 @110 stop=@101 access=3
         buy u 1 @102 stop=@101 validity=auction; buy a 1 @101; sell b 1001 @101; 11:01",
        &[
            "rejected t 2027 short 1.1",
            "rejected u 1012",
            "trade 1 @101 a/b",
            "triggered s",
            "trade 1000 @101 s/b",
        ],
    );
}

#[test]
fn p4_a_parked_order_is_taken_at_any_hour_and_checked_only_when_activated() {
    tge().account(1, "deposit=100").showing("parked activated").check(
        "2026-03-08 03:00 park buy a 2000 @100; modify a 1500; activate a
         2026-03-10 11:30 sell b 1000 @100; activate a; modify a 1000; activate a",
        &[
            "parked a",
            "rejected a 2010",
            "rejected a 2027 short 50",
            "activated a",
            "trade 1000 @100 a/b",
        ],
    );
}

#[test]
fn p4_parking_a_live_order_frees_its_cover_and_costs_its_priority() {
    tge().account(1, "deposit=100").check(
        "11:30 buy a 1000 @100; buy b 1 @100 access=3; activate a; park a; park a; statement 1
         disconnect 1; activate a; sell c 2 @100",
        &[
            "rejected a 1018",
            "rejected a 1017",
            "1 holds 1000000, committed 0",
            "1 has 100, committed 0",
            "trade 1 @100 b/c",
            "trade 1 @100 a/c",
        ],
    );
    Venue::of("gme-mcic")
        .check("park buy a 1 @1; buy b 1 @1; park b", &["rejected a 2008", "rejected b 2008"]);
}

#[test]
fn p5_only_a_lower_quantity_keeps_priority() {
    for (change, first) in
        [("modify a 4", "a"), ("modify a 6", "b"), ("modify a @99; modify a @100", "b")]
    {
        let rows = format!("11:30 buy a 5 @100; buy b 5 @100; {change}; sell c 1 @100");
        tge().check(&rows, &[format!("trade 1 @100 {first}/c")]);
    }
}

#[test]
fn p5_a_suspended_instrument_takes_no_changes() {
    tge().check(
        "buy a 5 @100; park buy b 5 @100; ctl suspend ARNO; modify a 4; modify b 4; activate b",
        &["suspended", "rejected a 2011", "rejected b 2011", "rejected b 2011"],
    );
}

#[test]
fn p6_the_fixing_takes_the_greatest_volume_and_then_the_smallest_imbalance() {
    for (orders, price) in [
        ("buy a 5 @110; buy b 5 @105; sell c 4 @101; sell d 6 @105", "105"),
        // 10 trade from 102 to 104. Up to 103, 5 are left to buy, and above it 2 to sell.
        ("buy a 10 @104; buy b 5 @103; sell c 10 @102; sell d 2 @103.01", "103.01"),
        ("buy a 10 @104; buy b 2 @103; sell c 10 @102; sell d 5 @103.01", "103"),
    ] {
        assert_eq!(fixings(orders, 3), [price], "{orders}");
    }
}

#[test]
fn p6_with_no_imbalance_it_takes_the_middle_and_draws_between_two() {
    assert_eq!(fixings("buy a 5 @130; sell b 5 @110", 3), ["120"]);
    // A bid that would be left over moves the lower extreme to the tick above it, where no order is.
    assert_eq!(fixings("buy a 5 @130; buy c 1 @119.99; sell b 5 @110", 3), ["125"]);
    assert_eq!(fixings("buy a 1 @90000000; sell b 1 @0.02", 3), ["45000000.01"]);
    assert_eq!(fixings("buy a 5 @110.03; sell b 5 @110", 12), ["110.01", "110.02"]);
}

#[test]
fn p6_a_surplus_takes_it_toward_the_balance_and_surpluses_on_both_sides_are_drawn() {
    assert_eq!(fixings("buy a 6 @130; sell b 5 @110", 3), ["130"]);
    assert_eq!(fixings("buy a 5 @130; sell b 6 @110", 3), ["110"]);
    assert_eq!(
        fixings("buy a 5 @130; buy b 2 @120; sell c 5 @110; sell d 2 @120.01", 12),
        ["120", "120.01"]
    );
}

#[test]
fn p6_better_limits_fill_whole_and_those_at_the_price_by_time() {
    tge().check(
        "buy a 3 @100; buy b 3 @100; buy c 3 @101; sell d 7 @100; 11:00",
        &["trade 3 @100 c/d", "trade 3 @100 a/d", "trade 1 @100 b/d"],
    );
}

/// Access 2 offers a deal to access 1.
const OFFER: &str = "access=2 side=sell counterparty=1";

#[test]
fn p7_the_seller_enters_and_may_change_or_delete_until_the_buyer_confirms() {
    tge().showing("declaration").check(
        &format!(
            "2026-03-09 09:29 declare early 5 @90 {OFFER}; 09:30 declare first 5 @90 side=buy counterparty=2
             declare a 5 @90 {OFFER}; modify a 6 @91; declare stale 5 @90 side=buy counterparty=2
             declare b 6 @91 side=buy counterparty=2; modify a 7; cancel a
             declare c 1 @90 {OFFER}; cancel c; declare d 1 @90 {OFFER}; 13:30 declare late 1 @90 {OFFER}
             2026-03-10 12:00 declare tuesday 1 @90 {OFFER}"
        ),
        &[
            "rejected early 2037",
            "rejected first 1020",
            "a accepted",
            "a waiting",
            "a changed",
            "a waiting",
            "rejected stale 1020",
            "b accepted",
            "b confirmed",
            "a confirmed",
            "rejected a 2102",
            "rejected a 2102",
            "c accepted",
            "c waiting",
            "c withdrawn",
            "d accepted",
            "d waiting",
            "trade 6 @91 b/a",
            "b filled",
            "a filled",
            "d expired",
            "rejected late 2037",
            "rejected tuesday 2037",
        ],
    );
}

#[test]
fn p7_deals_are_checked_in_order_of_confirmation_against_what_is_not_committed() {
    tge().account(2, "ARNO=12").check(
        &format!(
            "2026-03-09 10:00 sell order 2 @500; declare a 6 @90 {OFFER}; declare b 7 @90 {OFFER}
             declare c 4 @90 {OFFER}; declare d 3 @90 {OFFER}
             confirm b access=1; confirm a access=1; confirm c access=1; confirm d access=1; 13:30"
        ),
        &["trade 7 @90 b/b", "trade 3 @90 d/d"],
    );
}

#[test]
fn p7_only_a_cleared_deal_needs_the_buyers_cash_or_moves_it() {
    tge().account(1, "deposit=89 ARNO=0").check(
        &format!(
            "2026-03-11 10:00 declare a 1000 @90 {OFFER}; declare b 2000 @90 {OFFER} cleared=no
             confirm a access=1; confirm b access=1; ctl deal ARNO 30 80 --seller 2 --buyer 1
             ctl deal ARNO 30 80 --seller 2 --buyer 1 --buy-in; 13:30 statement 1
             ctl deal ARNO 30 80 --seller 2 --buyer 1"
        ),
        &[
            "refused 2913",
            "trade 2000 @90 b/b",
            "trade 30 @80 /",
            "1 holds 2030, committed 0",
            "1 has 89, committed 0",
            "refused 2037",
        ],
    );
}

#[test]
fn p7_a_holiday_takes_away_its_own_day_only() {
    // Tuesday 6 January is Epiphany, and 6 April is Easter Monday.
    let deal =
        |day| format!("{day} 10:00 declare a 1 @90 {OFFER}; confirm a access=1; 13:30 buy b 1 @1");
    tge().check(&deal("2026-01-05"), &["trade 1 @90 a/a", "rejected b 2010"]);
    tge().check(&deal("2026-04-06"), &["rejected a 2037", "rejected a 2101"]);
}

/// Access 2 sells 1,000 rights for 100, and the registrar finds next morning that it had only 600.
fn short() -> (Venue, &'static str) {
    let venue = tge().account(1, "ARNO=0").account(2, "deposit=10 ARNO=1000").showing("shortfall");
    (
        venue,
        "11:30 buy a 1000 @100; sell b 1000 @100; 2026-03-11 08:00 ctl shortfall ARNO 1 400 --earlier",
    )
}

#[test]
fn p8_the_blocked_payment_funds_the_buy_in_and_the_seller_pays_the_difference() {
    let (venue, sale) = short();
    venue.check(
        &format!(
            "{sale}; ctl shortfall ARNO 1 1 --earlier; 2026-03-12 11:30 sell c 400 @270 access=3
             buy d 400 @280 access=2; buy e 300 @270 access=2; statement 2; buy f 100 @270 access=2
             statement 1; statement 2"
        ),
        &[
            "trade 1000 @100 a/b",
            "shortfall opened: 400 missing, 100 blocked",
            "refused 2912",
            "shortfall overdue",
            "rejected d 2027 short 2",
            "trade 300 @270 e/c",
            "shortfall overdue",
            "shortfall overdue",
            "2 has 10, blocked 19",
            "trade 100 @270 f/c",
            "shortfall cleared: 0 missing, 0 blocked",
            "1 holds 1000, committed 0",
            "1 has 999900, committed 0",
            "2 has 2, committed 0",
        ],
    );
}

#[test]
fn p8_it_is_overdue_after_the_next_day_of_deals_and_can_be_bought_in_on_any_day() {
    let (venue, sale) = short();
    venue.timed().check(
        &format!("{sale}; 2026-03-13 15:00 ctl deal ARNO 400 90 --seller 3 --buyer 2 --buy-in; statement 2"),
        &[
            "03-10 11:30 trade 1000 @100 a/b",
            "03-11 08:00 shortfall opened: 400 missing, 100 blocked",
            "03-11 13:30 shortfall overdue",
            "03-13 15:00 trade 400 @90 /",
            "03-13 15:00 shortfall cleared: 0 missing, 0 blocked",
            "03-13 15:00 2 has 74, committed 0",
        ],
    );
}

#[test]
fn p9_the_index_is_the_sessions_average_without_deals() {
    // (100 x 100 + 200 x 101.01) / 300 = 100.673
    tge().showing("summary").check(
        &format!(
            "2026-03-09 10:00 declare a 900 @50 {OFFER}; confirm a access=1; buy b 100 @100; sell c 100 @100
             2026-03-10 12:00 buy d 200 @101.01; sell e 200 @101.01; 13:30"
        ),
        &["trade 900 @50 a/a", "trade 100 @100 b/c", "trade 200 @101.01 d/e", "close 101.01, official 100.67, volume 300"],
    );
}
