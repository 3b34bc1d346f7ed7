//! The operator's measures against members, and sponsored accesses.

use crate::venue::Venue;

/// The ways to name whoever sends an order with [`NAMED`], and a sender that each one spares.
const PARTIES: [(&str, &str); 4] = [
    ("--firm 00000001", "access=3 trader=7 client=8"),
    ("--access 1", "access=10 trader=7 client=8"),
    ("--firm 00000001 --trader 7", "access=1 trader=6 client=8"),
    ("--firm 00000001 --client 8", "access=1 trader=7 client=9"),
];
const NAMED: &str = "access=1 trader=7 client=8";
const SPONSORED: &str = "ctl add-member 10 00000010 --sponsor 00000001";

#[test]
fn g25_each_measure_falls_only_on_the_party_named() {
    for (measure, expected) in [
        ("suspend", &["rejected b 2512", "trade 1 @10 a/all", "trade 1 @10 spared/all"][..]),
        ("kill", &["cancelled a 1", "rejected b 2512", "trade 1 @10 spared/all"]),
        ("cancel-orders", &["cancelled a 1", "trade 1 @10 spared/all", "trade 1 @10 b/all"]),
    ] {
        for (who, other) in PARTIES {
            let rows = format!(
                "ctl add-member 10 00000001; buy a 1 @10 {NAMED}; buy spared 1 @10 {other}
                 ctl member {measure} {who}; buy b 1 @10 {NAMED}
                 ctl member reinstate {who}; buy c 1 @9 {NAMED}; sell all 9 @10"
            );
            Venue::new().check(&rows, expected);
        }
    }
}

#[test]
fn g25_a_suspended_member_can_cancel_but_not_change_and_stays_suspended_overnight() {
    Venue::new().showing("standing").check(
        "buy a 5 @10; ctl member suspend --firm 00000001; modify a 4; cancel a
         2026-03-11 buy b 1 @10",
        &["00000001 suspended", "rejected a 2512", "cancelled a 5", "rejected b 2512"],
    );
}

#[test]
fn g25_a_suspension_or_a_cap_reaches_the_change_of_a_declaration() {
    for (who, _) in PARTIES {
        let rows = format!(
            "declare a 7 @10.2 side=buy counterparty=00000002 {NAMED}
             ctl member suspend {who}; modify a 8; ctl member reinstate {who}
             ctl member cap {who} --orders 1; modify a 9; modify a 10"
        );
        Venue::new().check(&rows, &["rejected a 2512", "rejected a 2021"]);
    }
}

#[test]
fn g25_a_cross_closes_no_position() {
    Venue::new().check_both_sides(
        "buy a 10 @10 access=3; sell b 10 @10; ctl member closing-only --firm 00000003
         cross x 5 @10 access=3",
        &["trade 10 @10 a/b", "rejected x 2020"],
    );
}

#[test]
fn g25_closing_only_orders_cannot_overshoot_the_days_position() {
    Venue::new().showing("accepted").check_both_sides(
        "buy a 10 @10 access=3; sell b 10 @10; ctl member closing-only --firm 00000003
         buy more 1 @9.9 access=3; sell c 6 @10.1 access=3
         sell over 5 @10.1 access=3; sell d 4 @10.1 access=3; modify d 5",
        &[
            "accepted a",
            "accepted b",
            "trade 10 @10 a/b",
            "rejected more 2020",
            "accepted c",
            "rejected over 2020",
            "accepted d",
            "rejected d 2020",
        ],
    );
}

#[test]
fn g25_a_cap_counts_orders_and_changes_for_one_day_until_it_is_lifted() {
    Venue::new().check(
        "buy before 1 @9; cancel before; ctl member cap --firm 00000001 --orders 2
         buy a 5 @9; modify a 4; buy b 1 @9; modify a 3; cancel a
         2026-03-11 buy c 1 @9; buy d 1 @9; buy e 1 @9
         ctl member cap --firm 00000001; buy f 1 @9",
        &[
            "cancelled before 1",
            "rejected b 2021",
            "rejected a 2021",
            "cancelled a 4",
            "rejected e 2021",
        ],
    );
}

#[test]
fn g25_a_removed_access_is_barred_and_its_orders_stay() {
    Venue::new().check(
        "ctl add-member 10 00000010; buy a 5 @10 access=10
         ctl remove-member 10; buy b 1 @10 access=10; sell c 9 @10",
        &["rejected b 3002", "trade 5 @10 a/c"],
    );
}

#[test]
fn g25_commands_must_name_members_rightly() {
    for (command, refusal) in [
        ("add-member 1 00000002", "refused 2903"),
        ("remove-member 10", "refused 3002"),
        ("member kill --access 10", "refused 3002"),
        ("member suspend --firm 00000010", "refused 3903"),
        ("limit 10 --quantity 1", "refused 3002"),
    ] {
        Venue::new().check(&format!("ctl {command}"), &[refusal]);
    }
}

#[test]
fn g25_a_sponsored_access_is_limited_in_quantity_value_and_price() {
    for (limit, inside, outside, code) in [
        ("--quantity 100", "100 @10", "101 @10", 2022),
        ("--value 1000", "100 @10", "101 @10", 2023),
        ("--price 2%", "1 @10.2", "1 @10.21", 2024),
    ] {
        Venue::new().check_both_sides(
            &format!(
                "{SPONSORED}; ctl limit 10 {limit}; buy a {inside} access=10
                 buy b {outside} access=10; ctl limit 10; buy c {outside} access=10"
            ),
            &[&format!("rejected b {code}")],
        );
    }
}

#[test]
fn g25_no_firm_but_the_sponsor_sets_the_limits() {
    Venue::new().check(
        &format!(
            "{SPONSORED}; ctl limit 10 --quantity 5 --sponsor 00000001
             ctl limit 10 --sponsor 00000002; ctl limit 10 --sponsor 00000010; buy a 6 @10 access=10"
        ),
        &["refused 2907", "refused 2907", "rejected a 2022"],
    );
}

#[test]
fn g25_a_sponsored_access_loses_its_orders_when_suspended_or_disconnected() {
    for row in
        ["ctl member suspend --access 10", "ctl member suspend --firm 00000010", "disconnect 10"]
    {
        Venue::new()
            .check(&format!("{SPONSORED}; buy a 5 @10 access=10; {row}"), &["cancelled a 5"]);
    }
}

#[test]
fn g25_a_sponsored_access_is_killed_when_its_own_sponsor_loses_its_drop_copy() {
    Venue::new().check(
        &format!(
            "{SPONSORED}; buy a 5 @10 access=10; lose_drop_copy 2; sell b 1 @10
             lose_drop_copy 1; buy c 1 @10 access=10"
        ),
        &["trade 1 @10 a/b", "cancelled a 4", "rejected c 2512"],
    );
}
