//! Refused orders, and what the other reports make of parking, warnings and cover.

use super::venue::Venue;
use crate::report::Kind;

const PARTS: &str = "firm request outcome side price quantity executed unexecuted";
/// A's own offer lies behind B's.
const OFFERS: &str = "09:10 2 sell #1 2 100 \n 09:10 1 sell #2 1 101 \n 09:10 3 sell #3 9 101";

#[test]
fn m5_m6_a_limit_order_s_rest_is_listed_and_a_market_order_is_refused_whole() {
    let script = format!("{OFFERS} \n 09:20 1 buy #4 5 market \n 09:21 1 buy #5 5 101");
    let rows = Venue::of("gme-mcic").report(Kind::Refused, &script);
    assert_eq!(rows.pick(PARTS), ["A entry refused buy - 5 0 5", "A - stopped buy 101.00 5 2 3"]);
    assert_eq!(
        rows.pick("code reason"),
        [
            "2031 the market order would meet one of the firm's own",
            "- cancelled to prevent a self-trade",
        ]
    );
}

#[test]
fn t2_the_unexecuted_part_stands_beside_the_executed_part() {
    let script = format!("{OFFERS} \n 09:20 1 buy #4 5 market \n 09:21 1 buy #5 4 101");
    assert_eq!(
        Venue::of("gme-mtee").report(Kind::Refused, &script).pick(PARTS),
        ["A - stopped buy - 5 2 3", "A - stopped buy 101.00 4 0 4"]
    );
}

#[test]
fn c1_a_refusal_for_cover_says_how_much_is_missing() {
    let script = "
        09:10 1 buy #1 100 100 \n 09:11 2 sell #2 10001 100
        09:12 1 buy #3 10 100 \n 09:13 2 sell #4 4 100 \n 09:14 1 modify #3 90 100
        09:15 1 cancel #9";
    let venue = Venue::of("gme-mcic");
    // The change needs 86 at 122.00, of the 9,512.00 that is left.
    assert_eq!(
        venue
            .report(Kind::Refused, script)
            .pick("account request quantity executed unexecuted reason"),
        [
            "A entry 100 0 100 the deposit does not cover it: 2200.00 is missing",
            "B entry 10001 0 10001 the holding does not cover it: 1 missing",
            "A change 90 4 86 the deposit does not cover it: 980.00 is missing",
        ]
    );
    assert_eq!(venue.firm("B").report(Kind::Refused, script).pick("code"), ["2028"]);
}

const PARKING: &str = "
    08:00 1 sell #1 20000 300 parked \n 12:00 1 activate #1 \n 12:01 1 modify #1 50 300
    12:02 1 activate #1 \n 12:03 2 buy #2 20 300 \n 12:04 1 park #1 \n 12:05 1 park #1 \n 12:06 1 cancel #1";

#[test]
fn p4_order_records_follow_an_order_in_and_out_of_the_book() {
    let venue = Venue::of("tge-prm").firm("A");
    assert_eq!(
        venue.report(Kind::Orders, PARKING).pick("event order_status remaining displayed reason"),
        [
            "NEWO INAC 20000 0 -",
            "REMO INAC 20000 0 activation refused: the holding does not cover it: 10000 missing",
            "REME INAC 50 0 -",
            "CHME ACTI 50 50 activated",
            "PARF ACTI 30 30 -",
            "CHME INAC 30 0 parked",
            "REMO INAC 30 0 parking refused: the order is parked already",
            "CAME INAC 0 0 cancelled by the member",
        ]
    );
    let refused = venue.report(Kind::Refused, PARKING).pick(PARTS);
    assert_eq!(refused, ["A activation refused sell 300.00 20000 0 20000"]);
}

#[test]
fn p4_the_ratio_counts_an_order_only_as_it_enters_and_leaves_the_book() {
    let rows = Venue::of("tge-prm").firm("A").report(Kind::OrderToTrade, PARKING);
    assert_eq!(rows.pick("orders ordered_volume transactions traded_volume"), ["2 80 1 20"]);
}

#[test]
fn v4_v5_a_warning_is_told_from_a_refusal_and_a_new_period_s_cancellation_says_why() {
    let script = "
        09:00 1 buy #1 1 85 \n 09:00:10 1 confirm #1 \n 09:01 1 buy #2 1 84 \n 09:02 1 confirm #2
        09:03 2 sell #3 1 110 \n 09:03 3 buy #4 1 110 \n 11:30";
    let venue = Venue::of("cimd-cime").firm("A");
    let warning = "the price is outside the reasonable range, and must be confirmed";
    assert_eq!(
        venue.report(Kind::Orders, script).pick("event limit_price reason"),
        [
            format!("REMO 85.00 entry held for confirmation: {warning}"),
            "NEWO 85.00 -".to_owned(),
            format!("REMO 84.00 entry held for confirmation: {warning}"),
            "REMO - confirmation refused: the firm has no such warning, or it has lapsed"
                .to_owned(),
            "CAMO 85.00 outside the new trading range".to_owned(),
        ]
    );
    assert_eq!(
        venue.report(Kind::Refused, script).pick("request outcome code account"),
        ["entry warned 2029 -", "entry warned 2029 -", "confirmation refused 2103 -"]
    );
}
