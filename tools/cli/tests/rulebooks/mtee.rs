//! The rules of `docs/gme-mtee.md`. Those that it shares are in [`mcic`](crate::mcic).

use crate::mcic::sample_symbols;
use crate::venue::Venue;

fn mtee() -> Venue {
    Venue::of("gme-mtee")
}

#[test]
fn t1_there_are_four_books_and_a_participants_users_share_its_account() {
    assert_eq!(sample_symbols("gme-mtee"), ["I", "II", "II-HEC", "III"]);
    mtee().member("10,1").account(1, "deposit=300").check(
        "buy a 2 @100; buy b 2 @100 access=10; modify a 1 access=10; buy c 2 @100 access=10",
        &["rejected b 2027 short 100"],
    );
}

#[test]
fn t2_what_would_meet_the_owners_order_is_reported_beside_what_traded() {
    for price in ["@101", ""] {
        let rows = format!(
            "sell a 2 @100; sell own 1 @101 access=1; sell b 2 @101; buy c 5 {price}; buy d 1 {price}"
        );
        mtee().check(&rows, &["trade 2 @100 c/a", "cancelled c 3", "cancelled d 1"]);
        let events = mtee().play(&rows);
        assert_eq!(events.last().unwrap()["reason"], "cancelled to prevent a self-trade");
    }
}

#[test]
fn t3_matching_passes_over_an_unacceptable_order_whichever_side_listed_the_other() {
    for (lister, other) in [(1, 2), (2, 1)] {
        mtee().account(lister, &format!("avoid={other}")).check(
            "sell a 1 @99; sell b 1 @100; sell c 1 @100 access=3; sell d 1 @101 access=3; buy e 3 @105
             buy f 1; buy g 1 @100 access=4; sell h 1 @90; sell i 1 @90 access=3",
            &["trade 1 @100 e/c", "trade 1 @101 e/d", "rejected f 2016", "trade 1 @99 g/a", "trade 1 @105 e/i"],
        );
    }
}

#[test]
fn t3_each_member_sees_its_own_book() {
    mtee().account(1, "avoid=2").showing("seen").check(
        "sell a 5 @99; buy b 3 @100; view 1; view 2; view 3; buy c 1 @99 access=4; disconnect 3; cancel b",
        &[
            "1 sees buy 3 @100",
            "2 sees sell 5 @99",
            "3 sees buy 3 @100",
            "3 sees sell 5 @99",
            "trade 1 @99 c/a",
            "2 sees sell 4 @99",
            "3 sees sell 4 @99",
            "cancelled b 3",
            "1 sees buy 0 @100",
        ],
    );
}

#[test]
fn t3_a_list_changes_only_between_sessions_leaves_three_and_lasts() {
    mtee().account(1, "avoid=5_6_7_8").check(
        "08:00 avoid 1 counterparty=1; avoid 1 counterparty=2; avoid 1 counterparty=3
         09:00 accept 1 counterparty=2; 2026-03-11 09:00 sell a 1 @100; buy b 1 @100
         12:00 accept 1 counterparty=2; 2026-03-12 09:00 sell c 1 @100; buy d 1 @100",
        &[
            "refused 1015",
            "refused 2039",
            "refused 2038",
            "expired a 1",
            "expired b 1",
            "trade 1 @100 d/c",
        ],
    );
    mtee()
        .account(1, "avoid=2_3_4_5_6_7")
        .check_unfit("row 2: `avoid` is \"2 3 4 5 6 7\": that leaves 2");
    mtee().account(1, "avoid=77").check_unfit("77 is not another firm");
}

#[test]
fn t4_an_individual_only_sells_cogeneration_certificates_and_with_no_vat() {
    let venue = mtee().listing("II-HEC,2,100,0.01").account(1, "vat=22");
    venue.account(2, "holder=individual II-HEC=5").check(
        "sell a 1 @100; buy b 1 @100 symbol=II-HEC access=2; sell c 1 @100 symbol=II-HEC; buy d 1 @100 symbol=II-HEC",
        &["rejected a 2034", "II-HEC rejected b 2034", "II-HEC trade 1 @100 d/c"],
    );
}

#[test]
fn t5_what_exceeds_an_amount_is_refunded() {
    let venue =
        mtee().account(1, "deposit=700 refund=above_250").account(2, "deposit=1 refund=above_500");
    venue.account(3, "deposit=7 refund=all").showing("posted").check(
        "buy a 1 @100; sell b 1 @100; ctl refund 4 amount 5; 2026-03-12 13:00",
        &["trade 1 @100 a/b", "refused 2008", "refund 1 cash -350", "refund 3 cash -7"],
    );
}

/// Access 1 is a public administration, with just enough to buy access 2's two certificates.
fn public() -> Venue {
    let buyer = "deposit=244 vat=22 ARNO=0 holder=public_administration";
    mtee().account(1, buyer).account(2, "deposit=0 ARNO=2").showing("invoice")
}

const SALE: &str = "sell a 2 @100; buy b 2 @100";

#[test]
fn t6_a_sale_to_a_public_administration_locks_the_proceeds_and_the_certificates() {
    let rows =
        format!("{SALE}; sell c 1 @200 access=1; buy d 1 @1 access=2; statement 1; statement 2");
    public().check(
        &rows,
        &[
            "trade 2 @100 b/a vat 44",
            "invoice 1 opened",
            "rejected c 2028 short 1",
            "rejected d 2027 short 1",
            "1 holds 0, locked 2",
            "invoice 1 open",
            "1 has 0, committed 0",
            "invoice 1 open",
            "2 has 0, locked 244",
        ],
    );
    public().account(2, "foreign=yes").check(
        &rows,
        &[
            "trade 2 @100 b/a vat 44",
            "1 holds 2, committed 1",
            "1 has 0, committed 0",
            "2 has 244, committed 1",
        ],
    );
}

#[test]
fn t6_each_set_of_confirmations_ends_as_and_when_it_should() {
    let [buyer, seller, documents] =
        ["confirm_invoice 1 id=1", "confirm_invoice 2 id=1", "ctl invoice documents 1"];
    for (steps, end) in [
        (vec![("11 10:00", seller), ("12 16:30", buyer)], "03-13 00:00 invoice 1 paid"),
        (vec![("11 10:00", buyer), ("12 16:30:00.001", seller)], "03-14 00:00 invoice 1 paid"),
        (vec![("14 10:00", buyer)], "03-30 00:00 invoice 1 paid"),
        (vec![("11 10:00", buyer), ("26 10:00", seller)], "03-27 00:00 invoice 1 paid"),
        (vec![("12 10:00", seller), ("25 16:00", documents)], "03-28 00:00 invoice 1 paid"),
        (vec![("12 10:00", seller), ("25 17:00", documents)], "03-26 00:00 invoice 1 cancelled"),
        (vec![("12 10:00", seller)], "03-26 00:00 invoice 1 cancelled"),
        (vec![("25 17:00", buyer)], "03-26 00:00 invoice 1 cancelled"),
        (vec![], "03-26 00:00 invoice 1 cancelled"),
    ] {
        let rows: String =
            steps.iter().map(|(when, step)| format!("2026-03-{when} {step};")).collect();
        let events =
            public().play(&format!("{SALE}; {rows} 2026-04-20 13:00 statement 1; statement 2"));
        let last = |kind: &str| events.iter().rfind(|event| event["event"] == kind).unwrap();
        assert_eq!(crate::events::describe(last("invoice"), true), end, "{rows}");
        let (owner, proceeds) =
            if end.ends_with("paid") { ("00000001", "244.00") } else { ("00000002", "0.00") };
        let (holding, funds) = (last("holding"), last("funds"));
        assert_eq!((&holding["account"], &holding["held"]), (&owner.into(), &2.into()), "{rows}");
        assert_eq!([&funds["deposit"], &funds["locked"]], [proceeds, "0.00"], "{rows}");
    }
}

#[test]
fn t6_a_confirmation_is_final_and_results_are_provisional_until_the_invoice_ends() {
    let events = public().play(&format!(
        "{SALE}; confirm_invoice 3 id=1; confirm_invoice 1 id=1; confirm_invoice 1 id=1; confirm_invoice 2 id=1
         13:00 ctl status ARNO; 2026-03-11 13:00 ctl status ARNO"
    ));
    let field = |kind: &str, name: &str| -> Vec<String> {
        events.iter().filter(|it| it["event"] == kind).map(|it| it[name].to_string()).collect()
    };
    assert_eq!(field("rejected", "code"), ["2104", "1021"]);
    assert_eq!(field("summary", "provisional"), ["true", "null"]);
    assert_eq!(field("session", "provisional"), ["true", "false"]);
}

#[test]
fn t6_busting_a_locked_trade_cancels_its_invoice() {
    public().check(
        &format!("{SALE}; ctl trade ARNO 1 price 99; ctl trade ARNO 1 cancel; statement 1"),
        &[
            "trade 2 @100 b/a vat 44",
            "invoice 1 opened",
            "refused 2912",
            "busted 2 @100 b/a",
            "invoice 1 cancelled",
            "1 has 244, committed 0",
        ],
    );
}
