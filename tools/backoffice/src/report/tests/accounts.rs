//! Positions, cash, refunds, and payments that were held back.

use super::venue::Venue;
use crate::report::Kind;

const CASH: &str = "account opening loaded top_ups sales purchases reversed refunded closing";

/// B buys 10 at 100 from A, sells 4 at 110 to C, and has its purchase of 1 at 90 cancelled.
const SESSION: &str = "
    09:10 1 sell #1 10 100 \n 09:10 2 buy #2 10 100
    09:20 2 sell #3 4 110 \n 09:20 3 buy #4 4 110
    09:30 1 sell #5 1 90 \n 09:30 2 buy #6 1 90 \n 09:40 ctl trade ARNO 3 cancel";

#[test]
fn c5_the_registrar_is_given_each_account_s_net_change() {
    let script = format!(
        "{SESSION} \n 13:00 ctl balance C --holding ARNO=50 --holding DORA=7
        2026-03-11 \n 09:10 3 sell #1 7 100 DORA \n 09:10 1 buy #2 7 100 DORA \n 13:00"
    );
    let rows = Venue::of("gme-mcic").report(Kind::Positions, &script);
    assert_eq!(
        rows.pick("day account symbol opening loaded bought sold net_change closing"),
        [
            "2026-03-10 A ARNO 0 10000 0 10 -10 9990",
            "2026-03-10 B ARNO 0 10000 10 4 6 10006",
            "2026-03-10 C ARNO 0 46 4 0 4 50",
            "2026-03-11 A DORA 0 0 7 0 7 7",
            "2026-03-11 C DORA 7 0 0 7 -7 0",
        ]
    );
}

#[test]
fn c5_cash_runs_from_each_day_s_opening_to_its_closing() {
    let script = format!(
        "2026-03-09 \n 13:00 \n 2026-03-10 {SESSION}
        10:00 ctl top-up request B 500 \n 10:01 ctl top-up validate 1 \n 10:02 ctl refund A amount 20
        13:00 ctl balance C --deposit 9000 \n 2026-03-11 \n 08:00"
    );
    let rows = Venue::of("gme-mcic").days("2026-03-10", "2026-03-10").report(Kind::Cash, &script);
    assert_eq!(
        rows.pick(CASH),
        [
            "A 10000.00 0.00 0.00 1220.00 0.00 0.00 20.00 11200.00",
            "B 10000.00 0.00 500.00 440.00 1220.00 0.00 0.00 9720.00",
            "C 10000.00 -560.00 0.00 0.00 440.00 0.00 0.00 9000.00",
            "D 10000.00 0.00 0.00 0.00 0.00 0.00 0.00 10000.00",
        ]
    );
    assert_eq!(rows.pick("vat_on_sales vat_on_purchases")[..2], ["220.00 0.00", "0.00 220.00"]);
}

#[test]
fn c5_m3_a_firm_has_a_row_for_each_profile_s_account_even_from_a_snapshot() {
    let venue = Venue::of("gme-mcic")
        .file("members.csv", "access,firm,account\n1,F,A\n2,F,B\n3,C,\n4,D,")
        .days("2026-03-11", "2026-03-11")
        .firm("F");
    let script = "09:10 1 sell #1 1 100 \n 09:10 3 buy #2 1 100 \n snapshot
        2026-03-11 \n 09:10 2 sell #1 2 100 \n 09:10 3 buy #2 2 100 \n 13:00";
    assert_eq!(
        venue.report(Kind::Cash, script).pick("firm account opening closing"),
        ["F A 10100.00 10100.00", "F B 10000.00 10200.00"]
    );
    let positions = venue.report(Kind::Positions, script);
    assert_eq!(positions.pick("firm account opening net_change"), ["F B 10000 -2"]);
}

const REFUND: &str = "day account instruction instruction_amount refunded deposit_left";

#[test]
fn m7_refunds_are_all_of_a_deposit_or_an_amount_after_every_session() {
    let script = format!(
        "08:00 ctl refund A all \n 08:00 ctl refund B amount 6000 {SESSION} \n 2026-03-12 \n 13:00"
    );
    assert_eq!(
        Venue::of("gme-mcic").report(Kind::Refunds, &script).pick(REFUND),
        [
            "2026-03-10 A all - 11220.00 0.00",
            "2026-03-10 B amount 6000.00 6000.00 3220.00",
            "2026-03-11 B amount 6000.00 3220.00 0.00",
        ]
    );
}

#[test]
fn t5_only_what_exceeds_the_amount_is_refunded() {
    let script = format!(
        "08:00 ctl refund A above 10000 \n 08:00 ctl refund B above 10000 {SESSION} \n 13:00"
    );
    let rows = Venue::of("gme-mtee").report(Kind::Refunds, &script);
    assert_eq!(rows.pick(REFUND), ["2026-03-10 A above 10000.00 1220.00 10000.00"]);
    assert_eq!(rows.pick("time"), ["2026-03-10T12:00:00.000000+01:00"]);
}

/// D buys 1, 2, 3 and 4 from A, at 100 and 10% VAT. The operator cancels the last, both confirm the
/// first, and only D the second.
const INVOICES: &str = "
    09:10 1 sell #1 10 100
    09:11 4 buy #2 1 100 \n 09:12 4 buy #3 2 100 \n 09:13 4 buy #4 3 100 \n 09:14 4 buy #5 4 100
    10:00 ctl trade ARNO 4 cancel
    2026-03-11
    10:00 ctl invoice confirm 1 A \n 10:00 ctl invoice confirm 2 D \n 10:00 ctl invoice documents 3
    17:00 ctl invoice confirm 1 D";

#[test]
fn t6_each_locked_payment_has_its_dates_and_its_end() {
    let venue = Venue::of("gme-mtee").days("2026-03-10", "2026-03-10");
    let columns = "invoice amount status buyer_confirmed seller_confirmed documents ended";
    assert_eq!(
        venue.report(Kind::Payments, INVOICES).pick("status"),
        ["locked", "locked", "locked", "cancelled"]
    );
    let rows = venue.report(Kind::Payments, &format!("{INVOICES} \n 2026-03-30 \n 08:00"));
    assert_eq!(
        rows.pick(columns),
        [
            "1 110.00 paid 2026-03-12 2026-03-11 - 2026-03-13",
            "2 220.00 paid 2026-03-11 - - 2026-03-27",
            "3 330.00 cancelled - - 2026-03-11 2026-03-26",
            "4 440.00 cancelled - - - 2026-03-10",
        ]
    );
    assert_eq!(rows.pick("day kind buyer seller quantity")[1], "2026-03-10 invoice D A 2");
    assert_eq!(venue.firm("B").report(Kind::Payments, INVOICES).pick("status"), [""; 0]);
}

#[test]
fn t6_a_pruned_journal_still_lists_the_payments_that_are_open() {
    let script = format!("{INVOICES} \n snapshot \n 2026-03-13 \n 08:00");
    let rows = Venue::of("gme-mtee").report(Kind::Payments, &script);
    assert_eq!(rows.pick("invoice status"), ["1 paid", "2 locked", "3 locked"]);
}

#[test]
fn c5_t6_a_locked_trade_counts_on_its_day_and_is_reversed_on_the_day_that_it_lapses() {
    let script = format!("{INVOICES} \n 2026-03-26 \n 13:00");
    let on =
        |day, kind| Venue::of("gme-mtee").days(day, day).firm("A").firm("D").report(kind, &script);
    let cash = |day| on(day, Kind::Cash).pick("sales purchases reversed closing deposit locked");
    assert_eq!(
        cash("2026-03-10"),
        ["660.00 0.00 0.00 10660.00 10000.00 660.00", "0.00 660.00 0.00 9340.00 9340.00 0.00"]
    );
    assert_eq!(cash("2026-03-13")[0], "0.00 0.00 0.00 10660.00 10110.00 550.00");
    assert_eq!(
        cash("2026-03-26"),
        ["0.00 0.00 -330.00 10330.00 10110.00 220.00", "0.00 0.00 330.00 9670.00 9670.00 0.00"]
    );
    let held = |day| on(day, Kind::Positions).pick("account net_change closing locked released");
    assert_eq!(held("2026-03-10"), ["A -6 9994 0 0", "D 6 10006 6 0"]);
    assert_eq!(held("2026-03-13"), ["D 0 10006 5 1"]);
    assert_eq!(held("2026-03-26"), ["A 3 9997 0 0", "D -3 10003 2 0"]);
}

/// A sells B 1,000 for 300.00, and 400 of them turn out not to exist. It then buys in 100 for 32.00.
const SHORTFALL: &str = "
    12:00 1 sell #1 1000 300 \n 12:00 2 buy #2 1000 300
    2026-03-11 \n 10:00 ctl shortfall ARNO 1 400 --earlier
    2026-03-12 \n 12:00 3 sell #3 100 320 \n 12:00 1 buy #4 100 320";

#[test]
fn p8_a_blocked_payment_is_overdue_after_the_next_day_of_deals_and_released_once_all_is_bought() {
    let venue = Venue::of("tge-prm");
    let after = |more: &str| {
        let rows = venue.report(Kind::Payments, &format!("{SHORTFALL} \n {more}"));
        rows.pick("day trade_day kind quantity amount status still_missing still_blocked ended")
    };
    let start = "2026-03-12 2026-03-10 shortfall 400 300.00";
    assert_eq!(after(""), [format!("{start} overdue 300 268.00 -")]);
    let (wednesday, _) = SHORTFALL.split_once("2026-03-12").unwrap();
    for (time, status) in [("13:29", "blocked"), ("13:30", "overdue")] {
        assert_eq!(
            venue.report(Kind::Payments, &format!("{wednesday} {time}")).pick("status"),
            [status]
        );
    }
    assert_eq!(
        after("2026-03-13 \n 10:00 ctl deal ARNO 300 310 --seller 3 --buyer 1 --buy-in"),
        [format!("{start} released 0 0.00 2026-03-13")]
    );
}

#[test]
fn c5_p8_what_is_bought_in_passes_to_the_buyer() {
    let venue = Venue::of("tge-prm").days("2026-03-12", "2026-03-12");
    assert_eq!(
        venue
            .report(Kind::Positions, SHORTFALL)
            .pick("account opening loaded bought delivered net_change closing"),
        ["A 9000 0 100 -100 0 9000", "B 11000 -400 0 100 100 10700", "C 10000 0 0 0 -100 9900"]
    );
    assert_eq!(
        venue.report(Kind::Cash, SHORTFALL).pick("opening purchases closing deposit blocked")[0],
        "10300.00 32.00 10268.00 10000.00 268.00"
    );
}

#[test]
fn c5_p7_an_uncleared_deal_moves_certificates_and_no_cash() {
    let script = "2026-03-09 \n 10:00 ctl deal ARNO 500 300 --seller 1 --buyer 2 \n 14:00";
    let venue = Venue::of("tge-prm").firm("B");
    assert_eq!(venue.report(Kind::Positions, script).pick("day net_change"), ["2026-03-10 500"]);
    assert_eq!(venue.report(Kind::Cash, script).pick("purchases closing"), ["0.00 10000.00"]);
}

/// A month of sessions, with mendings, refunds and confirmations at random.
fn random_month(seed: u64) -> String {
    let (mut random, mut script) = (fastrand::Rng::with_seed(seed), String::new());
    for (day, minute) in (2..32).flat_map(|day| (0..40).map(move |minute| (day, minute))) {
        let (access, number) = (random.usize(1..=4), random.u8(1..=20));
        let account = ["A", "B", "C", "D"][access - 1];
        let request = match random.u8(..12) {
            0 => format!("ctl trade ARNO {} cancel", number / 4),
            1 => format!("ctl trade ARNO {} price 99.99", number / 4),
            2 => format!("ctl invoice confirm {number} {account}"),
            3 => format!("ctl refund {account} above {}", 1_000 * u32::from(number)),
            4 => format!("ctl shortfall ARNO {} 1", number / 4),
            _ => {
                let (side, price) = (random.choice(["buy", "sell"]).unwrap(), random.u8(..));
                format!(
                    "{access} {side} #{minute} {number} {}.{:02}",
                    99 + price / 100,
                    price % 100
                )
            }
        };
        script += &format!("2026-03-{day:02} \n 10:{minute:02} {request} \n");
    }
    script
}

#[test]
fn c3_c5_every_row_adds_up_and_trading_nets_to_nothing() {
    let numbers = |row: &String| -> Vec<i64> {
        row.split(' ').map(|cell| cell.replace('.', "").parse().unwrap()).collect()
    };
    for seed in 0..4 {
        let (venue, script) = (Venue::of("gme-mtee"), random_month(seed));
        let (mut traded, mut reversals) = (0, 0);
        for row in venue.report(Kind::Cash, &script).pick(&CASH["account ".len()..]) {
            let [opening, loaded, top_ups, sales, purchases, reversed, refunded, closing] =
                numbers(&row).try_into().unwrap();
            let net = sales - purchases + reversed;
            assert_eq!(opening + loaded + top_ups + net - refunded, closing, "seed {seed}: {row}");
            (traded, reversals) = (traded + net, reversals + usize::from(reversed != 0));
        }
        assert!(traded == 0 && reversals > 0, "seed {seed}: {traded}, {reversals}");
        let changes = venue.report(Kind::Positions, &script).pick("net_change");
        assert!(changes.len() > 40);
        assert_eq!(changes.iter().flat_map(numbers).sum::<i64>(), 0, "seed {seed}");
    }
}
