//! Order records.

use super::venue::Venue;
use crate::report::Kind;

/// An LEI made up to pass its check.
const LEI: &str = "RECINTOTEST00000A198";

fn records(script: &str, columns: &str) -> Vec<String> {
    Venue::new().report(Kind::Orders, script).having("event").pick(columns)
}

#[test]
fn g29_an_order_s_life_is_told_in_the_events_of_rts_24() {
    let script = "
        10:00 1 buy #1 100 9.90
        10:01 1 modify #1 80 10.00
        10:02 2 sell #2 30 10.00
        10:03 1 cancel #1";
    let expected = [
        "NEWO BUYI 9.90 100 100 - - -",
        "REME BUYI 10.00 80 80 - - -",
        "NEWO SELL 10.00 30 30 - - -",
        "PARF BUYI 10.00 80 50 30 PASV 0000000100000001",
        "FILL SELL 10.00 30 0 30 AGRE 0000000100000001",
        "CAME BUYI 10.00 80 0 - - -",
    ];
    let columns =
        "event side limit_price initial_quantity remaining traded passive_or_aggressive trade_code";
    assert_eq!(records(script, columns), expected);
    let times =
        records(script, "time priority_time valid_until date_of_receipt validity mic phase");
    assert_eq!(
        times[3],
        "2026-03-10T09:02:00.000000Z 2026-03-10T09:01:00.000000Z 2026-03-10T23:59:59.999999Z 2026-03-10 DAVY BGEM continuous"
    );
}

#[test]
fn g29_the_venue_s_cancellations_are_told_from_expiries() {
    let ending =
        |line: &str| records(&format!("10:00 1 buy #1 5 9\n{line}"), "event").pop().unwrap();
    assert_eq!(ending("11:00 1 mass-cancel"), "CAME");
    assert_eq!([ending("11:00 ctl cancel-all ARNO"), ending("11:00 1 disconnect")], ["CAMO"; 2]);
    assert_eq!([ending("11:00 1 buy #2 5 9 ioc"), ending("18:00")], ["EXPI"; 2]);
}

#[test]
fn g29_an_expiry_that_a_restart_catches_up_with_has_its_own_time() {
    let script = "10:00 1 buy #1 5 9 persistent \n 20:00 restart";
    // With no trade all day, the close follows the closing call at once.
    assert_eq!(records(script, "event time")[1], "EXPI 2026-03-10T16:35:00.000000Z");
}

#[test]
fn g29_stops_and_auction_orders_are_inactive_until_their_moment() {
    let script = "
        10:00 1 buy #1 5 10.05 stop=10.02
        10:00 1 buy #2 6 9.00 close
        10:01 2 sell #3 1 10.02
        10:01 3 buy #4 1 10.02
        17:31";
    let mut venue = Venue::new();
    venue.filter.firms.push("A".parse().unwrap());
    let rows = venue.report(Kind::Orders, script);
    let expected = [
        "NEWO 1 STOP 10.02 - INAC 0",
        "NEWO 2 LMTO - VFCR INAC 0",
        "TRIG 1 LMTO - - ACTI 5",
        "CHMO 2 LMTO - VFCR ACTI 6",
    ];
    let columns = "event client_order_id order_class stop_price restriction order_status displayed";
    assert_eq!(rows.pick(columns), expected);
}

#[test]
fn g29_an_iceberg_shows_its_peak_whether_it_rests_or_arrives() {
    let resting = "10:00 1 buy #1 25 10 peak=10 \n 10:01 2 sell #2 14 10";
    let of_buyer = |script| {
        let mut rows = records(script, "firm event remaining displayed");
        rows.retain(|row| row.starts_with('A'));
        rows
    };
    assert_eq!(of_buyer(resting), ["A NEWO 25 10", "A PARF 15 0", "A REMA 15 10", "A PARF 11 6"]);
    let arriving = "10:00 2 sell #2 14 10 \n 10:01 1 buy #1 25 10 peak=10";
    assert_eq!(of_buyer(arriving), ["A NEWO 25 10", "A PARF 11 6"]);
}

#[test]
fn g29_refusals_are_recorded_with_what_is_known_of_their_order() {
    let script = "
        10:00 1 buy #1 5 9.001
        10:00 1 buy #2 5 9
        10:01 1 modify #2 5 1
        10:02 1 cancel #3";
    let expected = [
        "REMO A ARNO 9.001 0 the price is not on the tick table",
        "NEWO A ARNO 9.00 5 -",
        "REMO A ARNO 9.00 5 change refused: the price is outside the entry collar",
        "REMO A ARNO - - cancellation refused: the firm has no such live order",
    ];
    assert_eq!(records(script, "event firm symbol limit_price remaining reason"), expected);
}

#[test]
fn g29_each_side_of_a_cross_has_its_own_records_and_client() {
    let expected = ["NEWO BUYI AGGR", "NEWO SELL PNAL", "FILL BUYI AGGR", "FILL SELL PNAL"];
    assert_eq!(records("10:00 1 cross #1 5 10 client=1", "event side client"), expected);
}

#[test]
fn g29_phases_and_indicative_prices_are_recorded_in_sequence_with_orders() {
    let mut venue = Venue::new();
    venue.filter.symbols.push("ARNO".to_owned());
    let rows = venue.report(Kind::Orders, "08:00 1 buy #1 5 10 \n 08:01 2 sell #2 3 10 \n 09:01");
    // DORA's records are numbers 2 and 4, and the last.
    let expected = [
        "1 - closed - - -",
        "3 - opening_call - - -",
        "5 NEWO opening_call - - -",
        "6 NEWO opening_call - - -",
        "7 - opening_call 10.00 3 -",
        "8 PARF opening_call - - -",
        "9 FILL opening_call - - -",
        "10 - continuous - - -",
    ];
    let columns =
        "sequence_number event phase indicative_price indicative_volume passive_or_aggressive";
    assert_eq!(rows.pick(columns), expected);
}

#[test]
fn g29_short_codes_resolve_by_firm_and_day_and_the_rest_are_reported() {
    let codes = format!(
        "firm,short_code,kind,long_code,from,until
        A,7,algorithm,ALGO-1,,2026-03-10
        A,7,algorithm,ALGO-2,2026-03-11,2026-03-11
        A,30,entity,{LEI}
        A,40,person,IT0001"
    );
    let venue = Venue::new()
        .file("short_codes.csv", &codes)
        .file("members.csv", &format!("access,firm,lei\n1,A\n2,B\n11,A,{LEI}"));
    let script = "
        10:00 1 buy #1 5 9 gtc client=30 decision=40
        10:00 2 buy #2 5 9 gtc client=30
        2026-03-11
        10:00 1 buy #3 5 9 gtc
        2026-03-12
        10:00 1 cancel #3
        18:00";
    let rows = venue.report(Kind::Orders, script).having("event");
    let expected = [
        format!("{LEI} {LEI} IT0001 ALGO-1"),
        "UNRESOLVED:B UNRESOLVED:30 - UNRESOLVED:7".to_owned(),
        format!("{LEI} - - ALGO-2"),
        format!("{LEI} - - UNRESOLVED:7"),
    ];
    assert_eq!(rows.pick("member_lei client investment_decision execution"), expected);
    let warnings = [
        "members.csv gives no `lei` for B",
        "short_codes.csv does not resolve 1 of firm A's records; it lacks 7",
        "short_codes.csv does not resolve 1 of firm B's records; it lacks 7, 30",
    ];
    assert_eq!(rows.warnings, warnings);
}

#[test]
fn g29_a_report_from_a_snapshot_knows_the_carried_orders_of_a_revoked_access() {
    let script = |cut| {
        format!(
            "10:00 1 buy #1 5 10 gtc \n 11:00 ctl remove-member 1 \n 23:00 \n {cut}
            2026-03-11 \n 10:00 2 sell #2 2 10"
        )
    };
    let venue = Venue::new().days("2026-03-11", "2026-03-11");
    let columns = "sequence_number event firm date_of_receipt validity remaining";
    for cut in ["", "snapshot"] {
        let rows = venue.report(Kind::Orders, &script(cut)).having("traded");
        let expected = ["6 PARF A 2026-03-10 GTCV 3", "7 FILL B 2026-03-11 DAVY 0"];
        assert_eq!(rows.pick(columns), expected, "{cut}");
    }
}
