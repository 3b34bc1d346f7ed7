//! How long orders live, where a venue switches the other validities on.

use crate::venue::Venue;

#[test]
fn g4_immediate_orders_trade_now_or_not_at_all() {
    Venue::extended().check_both_sides(
        "sell a 5 @10; buy fok 6 @10 validity=fok; buy least 9 @10 min_quantity=6
         buy ioc 6 @10 validity=ioc
         sell b 5 @10; buy all 5 @10 validity=fok
         sell c 5 @10; buy enough 9 @10 min_quantity=5; sell d 1 @10",
        &[
            "rejected fok 2005",
            "rejected least 2009",
            "trade 5 @10 ioc/a",
            "cancelled ioc 1",
            "trade 5 @10 all/b",
            "trade 5 @10 enough/c",
            "trade 1 @10 enough/d",
        ],
    );
}

#[test]
fn g4_a_call_takes_no_immediate_orders() {
    Venue::extended().check(
        "08:00 buy a 5 @10 validity=ioc; buy b 5 @10 validity=fok; buy c 5 @10 min_quantity=1",
        &["rejected a 2013", "rejected b 2013", "rejected c 2013"],
    );
}

#[test]
fn g4_orders_that_outlive_the_day_keep_their_priority() {
    Venue::extended().check_both_sides(
        "buy day 1 @10; buy a 1 @10 validity=gtd until=2026-03-11; buy b 1 @10 validity=gtc
         2026-03-11 08:00 buy c 1 @10; 10:00 sell d 3 @10",
        &["expired day 1", "trade 1 @10 a/d", "trade 1 @10 b/d", "trade 1 @10 c/d"],
    );
}

#[test]
fn g4_a_dated_order_lives_through_its_last_day_and_no_longer() {
    for terms in ["gtd until=2026-03-13", "gtd until=2026-03-15", "gtc"] {
        Venue::extended().rule("orders.max_days = 5").check(
            &format!(
                "buy a 5 @10 validity={terms}
                 2026-03-13 17:29 sell friday 1 @10; 2026-03-16 07:30 sell monday 1 @10; 10:00"
            ),
            &["trade 1 @10 a/friday", "expired a 4"],
        );
    }
}

#[test]
fn g4_a_timed_order_expires_at_its_time_or_the_close() {
    Venue::extended().timed().check(
        "buy a 5 @10 validity=gtt until=11:00; buy b 5 @9 validity=gtt until=19:00
         10:59:59.999 sell c 1 @10; 20:00",
        &["03-10 10:59 trade 1 @10 a/c", "03-10 11:00 expired a 4", "03-10 17:40 expired b 5"],
    );
}

#[test]
fn g4_an_expiry_must_be_ahead_and_within_a_year() {
    Venue::extended().check(
        "buy a 1 @10 validity=gtt until=09:59; buy b 1 @10 validity=gtd until=2026-03-09
         buy c 1 @10 validity=gtd until=2027-03-09; buy d 1 @10 validity=gtd until=2027-03-11",
        &["rejected a 1011", "rejected b 1011", "rejected d 1011"],
    );
}

#[test]
fn g4_orders_for_an_auction_sleep_until_it_and_expire_after_it() {
    Venue::extended().check_both_sides(
        "buy next 5 @10 validity=auction; buy closing 5 @10 validity=close; sell a 2 @10
         11:00 ctl call ARNO; ctl resume ARNO
         12:00 sell b 1 @10; 17:36",
        &[
            "call",
            "trade 2 @10 next/a",
            "expired next 3",
            "continuous",
            "trade 1 @10 closing/b",
            "expired closing 4",
        ],
    );
}
