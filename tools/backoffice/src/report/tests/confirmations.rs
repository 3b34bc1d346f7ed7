//! Confirmations, and the file that names their parties.

use super::venue::Venue;
use crate::report::Kind;

const PARTIES: &str = "firm;name;address;vat_number
    A;Alfa Energia S.p.A.;Via di Prova 1,  Roma;it 000.000.000-01
    B;Beta Calore S.r.l.;;IT00000000002";

fn mtee() -> Venue {
    Venue::of("gme-mtee").file("parties.csv", PARTIES)
}

const SALE: &str = "09:10 1 sell #1 3 100.25 \n 09:10 2 buy #2 3 100.25";

#[test]
fn t7_a_sale_and_its_purchase_each_hold_what_an_invoice_needs() {
    let rows = mtee().report(Kind::Confirmations, &format!("{SALE} \n 12:00"));
    // 22% of 300.75 is 66.165.
    assert_eq!(
        rows.pick("firm confirms price quantity value vat_rate vat total currency counterparty"),
        [
            "A sale 100.25 3 300.75 22.00 66.17 366.92 EUR B",
            "B purchase 100.25 3 300.75 22.00 66.17 366.92 EUR A",
        ]
    );
    let named = [
        "Alfa Energia S.p.A. Via di Prova 1, Roma IT00000000001",
        "Beta Calore S.r.l. - IT00000000002",
    ];
    assert_eq!(rows.pick("name address vat_number"), named);
    assert_eq!(
        rows.pick("counterparty_name counterparty_address counterparty_vat_number"),
        [named[1], named[0]]
    );
    assert_eq!(rows.warnings, [""; 0]);
}

#[test]
fn t7_nothing_is_disclosed_until_the_session_has_ended() {
    let venue = mtee().firm("B");
    let on_the_next_day = |end: &str| {
        venue.report(Kind::Confirmations, &format!("{SALE} \n 2026-03-11 \n {SALE} \n {end}"))
    };
    for end in ["11:59", "11:00 ctl extend --all --minutes 60 \n 12:30", "11:00 ctl suspend --all"]
    {
        let rows = on_the_next_day(end);
        assert_eq!(rows.pick("day confirms counterparty"), ["2026-03-10 purchase A"]);
        let warning = "the session of 2026-03-11 is confirmed only once it has ended";
        assert_eq!(rows.warnings.last().unwrap(), warning);
    }
    for end in ["12:00", "11:00 ctl close --all"] {
        assert_eq!(on_the_next_day(end).pick("day"), ["2026-03-10", "2026-03-11"]);
    }
}

#[test]
fn t4_t6_t7_the_rate_is_the_buyer_s_unless_the_seller_is_exempt() {
    let accounts = "account,deposit,vat,exempt,holder\n\
        A,10000,22,,\nB,10000,22,yes,\nC,10000,5.5,,\nD,10000,10,,public_administration";
    let script = "
        09:10 2 sell #1 1 100 \n 09:10 1 buy #2 1 100
        09:20 1 sell #3 1 100 \n 09:20 3 buy #4 1 100
        09:30 1 sell #5 1 100 \n 09:30 4 buy #6 1 100
        13:00";
    let venue = mtee().file("accounts.csv", accounts).firm("A");
    let rows = venue.report(Kind::Confirmations, script);
    let columns = "counterparty vat_rate vat total status payment invoice";
    assert_eq!(
        rows.pick(columns),
        [
            "B 0.00 0.00 100.00 stands direct -",
            "C 5.50 5.50 105.50 stands direct -",
            "D 10.00 10.00 110.00 provisional locked 1",
        ]
    );
    assert_eq!(rows.warnings, ["parties.csv has no row for C, D"]);
    let later = venue.report(Kind::Confirmations, &format!("{script} \n 2026-03-26 \n 08:00"));
    assert_eq!(later.pick(columns)[2], "D 10.00 10.00 110.00 cancelled locked 1");
}

#[test]
fn t7_a_bad_file_of_parties_is_refused_naming_the_row() {
    let long = format!("A,{}", "x".repeat(201));
    for (rows, complaint) in [
        ("A,Alfa\nA,Again", "row 3: `firm` is \"A\": row 2 has it too"),
        ("A,", "row 2: `name` is empty"),
        ("TOOLONGAFIRM,Alfa", "row 2: `firm` is \"TOOLONGAFIRM\""),
        ("A,Alfa,Roma,1.23E+10", "row 2: `vat_number` is \"1.23E+10\": write 4 to 20"),
        ("A,Alfa,Roma,none", "row 2: `vat_number` is \"none\""),
        ("A,Alfa,Via di Prova 1,Roma,IT01", "row 2: has more cells than the header"),
        ("A,Al\u{7}fa", "row 2: `name` is"),
        (&long, "write up to 200 characters"),
    ] {
        let venue = mtee().file("parties.csv", &format!("firm,name,address,vat_number\n{rows}"));
        let said = venue.complaint(Kind::Confirmations);
        assert!(said.contains("parties.csv") && said.contains(complaint), "{said}");
    }
    let said = mtee().file("parties.csv", "firm,address").complaint(Kind::Confirmations);
    assert!(said.contains("has no column `name`"), "{said}");
}
