//! Filters, following the tail, and progress.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;

use super::*;

#[test]
fn events_are_filtered_by_time_firm_and_instrument() {
    let site = gem_day();
    let events = |flags: &str| {
        let lines = site.json(&format!("replay venue {flags}"));
        brief(&lines[..lines.len() - 1], "event symbol phase quantity remaining")
    };
    assert_eq!(events("--firm 3"), ["accepted ARNO 50", "triggered ARNO", "trade ARNO 50"]);
    assert_eq!(
        events("--symbol ARNO --from 09:00 --to 09:01"),
        [
            "trade ARNO 100",
            "trade ARNO 50",
            "phase ARNO continuous",
            "open ARNO 200 150",
            "open ARNO 100 100",
        ]
    );
    assert_eq!(events("--firm 2 --symbol BRENTA"), ["accepted BRENTA 10", "cancelled BRENTA 10"]);
    assert_eq!(events("--firm 2 --from 17:50"), ["rejected ARNO"]);
    assert_eq!(events("--firm 1 --symbol CERVINO --to 08:59 --books"), ["open CERVINO 10 10"]);

    for (flags, complaint) in [
        ("--firm 9 --books", "no firm 00000009"),
        ("--symbol TEVERE", "no symbol \"TEVERE\""),
        ("--from 10:00 --to 09:00", "--to is earlier than --from"),
    ] {
        assert!(site.failure(&format!("replay venue {flags}"), 1).contains(complaint), "{flags}");
    }
}

#[test]
fn commands_are_filtered_too_and_say_in_words_who_is_behind_an_order() {
    let site = gem_day();
    let dump = |flags: &str| site.json(&format!("journal dump venue {flags}"));
    assert_eq!(
        brief(&dump("--firm 2 --from 09:05 --to 09:15"), "event").join(" "),
        "logged_on new disconnected logged_on modify modify modify disconnected instruction"
    );
    assert_eq!(
        brief(&dump("--symbol BRENTA"), "event side"),
        ["instruction", "new buy", "new sell"]
    );
    assert_eq!(brief(&dump("--from 3 --to 5"), "sequence"), ["3", "4", "5"]);

    let entered = only("new", dump("--symbol ARNO --from 09:05"));
    let terms = |line: &Value| json!([line["account_type"], line["capacity"], line["flags"]]);
    let flags = ["direct_access", "execution_algorithm"];
    assert_eq!(terms(&entered[0]), json!(["client", "any_other", flags]));
    assert_eq!(terms(&entered[1]), json!(["house", "own_account", null]));
}

#[test]
fn following_shows_what_is_journalled_across_a_restart_and_ends_on_ctrl_c() {
    let site = site("sandbox", "");
    let trade = |time, cents| {
        run_at(&site, time, |server| {
            as_firm(server, 1, |firm| firm.enter(&buy(ARNO, 1, cents)));
        });
    };
    trade("12:00", 900);
    let mut command = site.command("replay venue --json --firm 1 --follow --from 1 --seconds 60");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut next = || brief(&[lines.next().unwrap().unwrap().parse().unwrap()], "event price");
    assert_eq!(next(), ["accepted 9.00"]);
    for (time, cents, expected) in
        [("12:01", 901, "accepted 9.01"), ("12:02", 902, "accepted 9.02")]
    {
        trade(time, cents);
        assert_eq!(next(), [expected]);
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(next(), ["replayed"]);
    assert!(child.wait().unwrap().success());

    let quiet = site.run("journal dump venue --follow --seconds 1");
    assert_eq!((quiet.status.code(), quiet.stdout, quiet.stderr), (Some(0), vec![], vec![]));
}
