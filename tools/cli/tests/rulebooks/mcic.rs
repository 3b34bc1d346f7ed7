//! The rules of `docs/gme-mcic.md`. Those that `gme-mtee` shares are played on both.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::venue::Venue;

fn mcic() -> Venue {
    Venue::of("gme-mcic")
}

fn both() -> [Venue; 2] {
    ["gme-mcic", "gme-mtee"].map(Venue::of)
}

/// The symbols of a new venue.
pub(crate) fn sample_symbols(rulebook: &str) -> Vec<String> {
    let dir = tempfile::tempdir().unwrap();
    let run = |words: &[&str]| {
        let output =
            Command::new(env!("CARGO_BIN_EXE_recinto")).args(words).current_dir(&dir).output();
        output.unwrap().stdout
    };
    run(&["init", "venue", "--rulebook", rulebook]);
    let said = run(&["--json", "check", "venue"]);
    let lines =
        serde_json::Deserializer::from_slice(&said).into_iter::<Value>().map(Result::unwrap);
    let instruments = lines.filter(|line| line["kind"] == "instrument");
    instruments.map(|line| line["symbol"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn m1_there_is_a_book_for_each_type_source_and_year() {
    let symbols = sample_symbols("gme-mcic");
    let (kinds, years): (BTreeSet<_>, BTreeSet<_>) =
        symbols.iter().map(|symbol| symbol.rsplit_once('-').unwrap()).unzip();
    let types: BTreeSet<_> = kinds.iter().map(|kind| kind.split('-').next()).collect();
    assert_eq!([symbols.len(), types.len(), kinds.len(), years.len()], [87, 28, 29, 3]);
}

#[test]
fn m2_orders_live_from_nine_to_noon_at_prices_above_zero() {
    for venue in both() {
        venue.check(
            "08:59:59 buy a 1 @1; 09:00 buy b 1 @0.01; buy c 1 @0; buy d 1 @-1; buy e 0 @1
             buy f 1 @1 validity=gtc; 12:00 buy g 1 @1",
            &[
                "rejected a 2010",
                "rejected c 3003",
                "rejected d 3003",
                "rejected e 3004",
                "rejected f 2002",
                "expired b 1",
                "rejected g 2010",
            ],
        );
    }
}

#[test]
fn m2_once_days_are_listed_there_are_sessions_on_those_alone() {
    mcic().rule("timetable.dates = ['2026-03-11', '2026-03-14']").showing("phase").timed().check(
        "00:01; 2026-03-25 10:00 buy a 1 @1",
        &[
            "03-11 09:00 continuous",
            "03-11 12:00 closed",
            "03-14 09:00 continuous",
            "03-14 12:00 closed",
            "03-25 10:00 rejected a 2010",
        ],
    );
}

/// Firm 1 also has a producer's profile, which access 10 trades for and access 11 views.
fn with_profiles() -> Venue {
    mcic()
        .member("10,1,P,producer")
        .member("11,1,P,producer,viewer")
        .account("P", "deposit=500 ARNO=5")
}

#[test]
fn m3_each_profile_has_its_own_account_and_permissions() {
    with_profiles().check(
        "buy a 1 @1 access=10; sell b 6 @200 access=10; sell c 5 @200 access=10; modify c 6 access=1
         sell d 1 @200 access=11; cancel c access=11; top_up 11 amount=1; statement 11",
        &[
            "rejected a 2033",
            "rejected b 2028 short 1",
            "rejected c 1019",
            "rejected d 2035",
            "rejected c 2035",
            "refused 2035",
            "P holds 5, committed 5",
            "P has 500, committed 0",
        ],
    );
}

#[test]
fn m3_disabling_a_participant_disables_every_profile_and_an_inactive_account_cannot_trade() {
    with_profiles().account(3, "active=no").check(
        "buy a 1 @1 access=3; sell b 1 @200 access=10; ctl registrar P inactive; sell c 1 @200 access=10
         buy d 1 @1; ctl registrar P active; ctl member suspend --firm 1; buy e 1 @1; sell f 1 @200 access=10",
        &["rejected a 2036", "cancelled b 1", "rejected c 2036", "rejected e 2512", "rejected f 2512"],
    );
}

#[test]
fn m4_even_a_lower_quantity_loses_priority() {
    for venue in both() {
        venue.check(
            "buy a 5 @100; buy b 5 @100 access=3; modify a 4; sell c 1 @100",
            &["trade 1 @100 b/c"],
        );
    }
}

#[test]
fn m5_a_market_orders_remainder_rests_at_its_last_fills_price() {
    for venue in both() {
        venue.showing("priced").check(
            "buy none 1; buy a 1 @101; buy b 1 @99; sell c 5; buy low 1 @98 access=3; buy d 1 @120 access=3
             modify c 6; buy e 9 @99 access=3",
            &["rejected none 2016", "trade 1 @101 a/c", "trade 1 @99 b/c", "priced c @99", "trade 1 @99 d/c", "trade 3 @99 e/c"],
        );
    }
}

#[test]
fn m5_a_market_order_that_would_meet_its_owners_is_refused_whole() {
    with_profiles().check(
        "sell a 2 @100; sell own 1 @101 access=10; buy b 3; buy c 2",
        &["rejected b 2031", "trade 2 @100 c/a"],
    );
}

#[test]
fn m6_a_limit_order_trades_up_to_its_owners_first_order_of_any_profile() {
    with_profiles().check(
        "sell a 2 @100; sell own 1 @100 access=10; sell b 2 @100; buy c 9 @100
         buy d 9 @99; modify d @100; buy e 2 @100 access=3",
        &[
            "trade 2 @100 c/a",
            "cancelled c 7",
            "cancelled d 9",
            "trade 1 @100 e/own",
            "trade 1 @100 e/b",
        ],
    );
}

#[test]
fn m7_the_standing_instruction_is_followed_after_each_session() {
    let venue =
        mcic().account(1, "deposit=700 refund=amount_250").account(2, "deposit=1 refund=all");
    venue.showing("posted").timed().check(
        "buy a 1 @100; sell b 1 @100; ctl refund 3 above 5; 2026-03-13 13:00 ctl refund 3 all",
        &[
            "03-10 10:00 trade 1 @100 a/b",
            "03-10 10:00 refused 2008",
            "03-10 12:00 refund 1 cash -250",
            "03-10 12:00 refund 2 cash -101",
            "03-11 12:00 refund 1 cash -250",
            "03-12 12:00 refund 1 cash -100",
            "03-13 13:00 3 has 1000000, committed 0",
        ],
    );
}

#[test]
fn m8_the_reference_price_is_the_average_and_a_session_shows_the_one_before() {
    // (104 + 2 x 101 + 3 x 103 + 102) / 7 = 102.43
    for venue in both() {
        let events = venue.play(
            "sell a 1 @104; buy b 1 @104; sell c 2 @101; buy d 2 @101; sell e 3 @103; buy f 3 @103
             sell g 1 @102; buy h 1 @102; ctl status ARNO; 2026-03-12 10:00 ctl status ARNO",
        );
        let shown = events.iter().filter(|it| it["event"] == "session" || it["event"] == "summary");
        assert_eq!(
            Vec::from_iter(shown.map(|event| crate::events::describe(event, false))),
            [
                "101..104, last 102..103..101, volume 7, reference 100, provisional false",
                "close 102.43, official 102.43, volume 7",
                "close 102.43, official none, volume 0",
                "none..none, last , volume 0, reference 102.43, provisional false",
            ]
        );
    }
}

#[test]
fn m9_each_emergency_measure_comes_with_a_notice() {
    for venue in both() {
        venue.showing("phase notice").timed().check(
            "08:00 ctl delay --all --minutes 30; 10:00 ctl suspend ARNO --notice Fault; 10:10 ctl resume ARNO
             ctl extend --all --minutes 60; 2026-03-11 08:00 ctl close --all --at 12:30
             ctl close --all --at 11:15; 13:00",
            &[
                "03-10 08:00 notice The next opening or close is put off by 1800 seconds.",
                "03-10 09:30 continuous",
                "03-10 10:00 suspended",
                "03-10 10:00 notice Fault",
                "03-10 10:10 continuous",
                "03-10 10:10 notice Trading follows the timetable again.",
                "03-10 10:10 notice The next opening or close is put off by 3600 seconds.",
                "03-10 13:00 closed",
                "03-11 08:00 refused 2915",
                "03-11 08:00 notice The session closes at 11:15:00.",
                "03-11 09:00 continuous",
                "03-11 11:15 closed",
            ],
        );
    }
}
