//! The rules of `docs/cover.md`, which three markets share.

use crate::venue::Venue;

/// Access 1 has 1,220 and pays VAT at 22%. Access 2 has 10 certificates. Neither has the other.
fn tight(rulebook: &str) -> Venue {
    Venue::of(rulebook).account(1, "deposit=1220 vat=22 ARNO=0").account(2, "deposit=0 ARNO=10")
}

#[test]
fn c1_a_buy_commits_its_limit_with_vat_and_a_sell_its_certificates() {
    for rulebook in ["gme-mcic", "gme-mtee"] {
        tight(rulebook).check(
            "buy a 10 @100.01; buy b 6 @100; buy c 5 @100; buy d 4 @100; statement 1
             sell e 11 @200; sell f 7 @200; sell g 4 @200; sell h 3 @200; statement 2",
            &[
                "rejected a 2027 short 0.13",
                "rejected c 2027 short 122",
                "1 has 1220, committed 1220",
                "rejected e 2028 short 1",
                "rejected g 2028 short 1",
                "2 holds 10, committed 10",
                "2 has 0, committed 0",
            ],
        );
    }
}

#[test]
fn c1_there_is_no_vat_on_tge() {
    tight("tge-prm").check(
        "11:30 buy a 12201 @100; buy b 12200 @100; sell c 10 @100; statement 1",
        &[
            "rejected a 2027 short 0.1",
            "trade 10 @100 b/c",
            "1 holds 10, committed 0",
            "1 has 1219, committed 1219",
        ],
    );
}

#[test]
fn c1_a_market_buy_is_checked_at_the_prices_it_would_pay_remainder_included() {
    // 4 at 90 and 4 at 110 cost 976 with VAT, and each further one rests at 110, for 134.20.
    tight("gme-mcic").check(
        "sell a 4 @90; sell b 4 @110; buy c 10; buy d 9; statement 1",
        &[
            "rejected c 2027 short 24.4",
            "trade 4 @90 d/a vat 79.2",
            "trade 4 @110 d/b vat 96.8",
            "1 holds 8, committed 0",
            "1 has 244, committed 134.2",
        ],
    );
}

#[test]
fn c1_a_change_without_cover_leaves_the_order_as_it_was() {
    tight("gme-mcic").check(
        "buy a 10 @100; buy behind 1 @100 access=3; modify a 11; modify a @101; sell b 10 @200
         modify b 12; modify b @100",
        &[
            "rejected a 2027 short 122",
            "rejected a 2027 short 12.2",
            "rejected b 2028 short 2",
            "trade 10 @100 a/b vat 220",
        ],
    );
}

#[test]
fn c2_changes_cancellations_and_expiry_release_cover_at_once() {
    tight("gme-mcic").check(
        "buy a 10 @100; modify a 5; statement 1; buy b 5 @100; cancel a; statement 1; 12:00 statement 1",
        &["1 has 1220, committed 610", "cancelled a 5", "1 has 1220, committed 610", "expired b 5", "1 has 1220, committed 0"],
    );
}

#[test]
fn c2_proceeds_and_purchases_can_be_used_straight_away() {
    tight("gme-mcic").check(
        "sell a 10 @100; buy b 10 @100; sell c 10 @122 access=1; buy d 10 @122 access=2; statement 1",
        &["trade 10 @100 b/a vat 220", "trade 10 @122 d/c", "1 has 1220, committed 0"],
    );
}

#[test]
fn c2_a_bust_gives_everything_back_unless_it_would_overdraw() {
    tight("gme-mcic").check(
        "sell a 10 @100; buy b 10 @100; buy c 1 @20 access=2; ctl trade ARNO 1 cancel; cancel c
         sell d 3 @500 access=1; ctl trade ARNO 1 cancel; cancel d; ctl trade ARNO 1 price 101
         ctl trade ARNO 1 cancel; statement 1; statement 2",
        &[
            "trade 10 @100 b/a vat 220",
            "rejected  2027 short 20",
            "cancelled c 1",
            "rejected  2028 short 3",
            "cancelled d 3",
            "rejected  2027 short 12.2",
            "busted 10 @100 b/a",
            "1 has 1220, committed 0",
            "2 holds 10, committed 0",
            "2 has 0, committed 0",
        ],
    );
}

#[test]
fn c3_value_and_vat_each_round_half_up_and_the_seller_gets_both() {
    // 22% of 0.25 is 0.055, and of 0.47 it is 0.1034.
    tight("gme-mcic").check(
        "sell a 1 @0.25; sell b 1 @0.47; buy c 2 @0.47; statement 2",
        &[
            "trade 1 @0.25 c/a vat 0.06",
            "trade 1 @0.47 c/b vat 0.1",
            "2 holds 8, committed 0",
            "2 has 0.88, committed 0",
        ],
    );
    // 5 kWh at 101 a MWh are worth 0.505, and 4 are worth 0.404.
    tight("tge-prm").check(
        "11:30 buy a 9 @101; sell b 5 @101; sell c 4 @101; statement 2",
        &[
            "trade 5 @101 a/b",
            "trade 4 @101 a/c",
            "2 holds 1, committed 0",
            "2 has 0.91, committed 0",
        ],
    );
}

#[test]
fn c3_an_exempt_seller_charges_no_vat() {
    tight("gme-mcic").account(2, "exempt=yes").check(
        "sell a 10 @100; buy b 10 @100; statement 1",
        &["trade 10 @100 b/a", "1 holds 10, committed 0", "1 has 220, committed 0"],
    );
}

#[test]
fn c3_a_commitment_allows_for_the_rounding_of_every_fill() {
    let rows = "buy a 3 @0.25; sell b 1 @0.25; sell c 1 @0.25; sell d 1 @0.25; statement 1";
    // One fill of all three would cost 0.92.
    let venue = |deposit| tight("gme-mcic").account(1, deposit);
    venue("deposit=0.92").check(rows, &["rejected a 2027 short 0.01", "1 has 0.92, committed 0"]);
    let fills = ["b", "c", "d"].map(|id| format!("trade 1 @0.25 a/{id} vat 0.06"));
    let left = ["1 holds 3, committed 0", "1 has 0, committed 0"].map(String::from);
    venue("deposit=0.93").check(rows, &[&fills[..], &left].concat());
}

#[test]
fn c4_a_top_up_counts_once_it_is_validated() {
    tight("gme-mcic").showing("top_up posted").check(
        "top_up 1 amount=122; top_up 1 amount=5; top_up 1 amount=0; buy a 11 @100
         ctl top-up refuse 2; ctl top-up validate 1; ctl top-up validate 1; buy b 11 @100",
        &[
            "top_up 1 waiting",
            "top_up 2 waiting",
            "refused 3005",
            "rejected a 2027 short 122",
            "top_up 2 refused",
            "top_up 1 validated",
            "top_up 1 cash 122",
            "refused 2911",
        ],
    );
}

#[test]
fn c4_a_statement_loads_between_sessions_and_loses_no_trade() {
    tight("gme-mcic").showing("posted").timed().check(
        "08:00 ctl balance 2 --holding ARNO=12; 10:00 ctl balance 2 --deposit 5 --holding ARNO=20
         sell a 2 @100; buy b 2 @100; 13:00 statement 2",
        &[
            "03-10 08:00 load 2 2",
            "03-10 10:00 trade 2 @100 b/a vat 44",
            "03-10 12:00 load 2 cash 5",
            "03-10 12:00 load 2 8",
            "03-10 13:00 2 holds 18, committed 0",
            "03-10 13:00 2 has 249, committed 0",
        ],
    );
}

#[test]
fn c4_a_balance_file_with_an_error_is_refused_whole() {
    for (words, complaint) in [
        ("deposit=-1", "accounts.csv, row 4: `deposit`"),
        ("deposit=0.001", "accounts.csv, row 4: `deposit`"),
        ("vat=101", "accounts.csv, row 4: `vat`"),
        ("refund=above_5", "accounts.csv, row 4: `refund`"),
        ("refund=amount", "accounts.csv, row 4: `refund`"),
        ("avoid=2", "accounts.csv, row 4: `avoid`"),
        ("ARNO=1.5", "holdings.csv, row 4: `quantity`"),
        ("BRENTA=1", "holdings.csv, row 5: `symbol`"),
    ] {
        Venue::of("gme-mcic").account(3, words).check_unfit(complaint);
    }
    Venue::of("gme-mcic").account("01", "").check_unfit("row 2 has it too");
    Venue::of("gme-mcic").account("Total", "deposit=5").check_unfit("a row of totals");
    Venue::of("gme-mcic").member("10,1,A-1").check_unfit("has no row for A-1");
}

#[test]
fn c5_balances_carry_from_session_to_session() {
    tight("gme-mcic").check(
        "sell a 4 @100; buy b 4 @100; 2026-03-16 09:00 ctl accounts 1; ctl accounts 2",
        &[
            "trade 4 @100 b/a vat 88",
            "1 holds 4, committed 0",
            "1 has 732, committed 0",
            "2 holds 6, committed 0",
            "2 has 488, committed 0",
        ],
    );
}
