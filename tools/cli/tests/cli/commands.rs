//! Exit statuses, and the commands that read a venue's files and journal.

use recinto_client::{Order, Side};
use serde_json::{Value, json};

use crate::harness::{NOON, Site};

fn traded() -> Site {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let mut session = server.member(1);
    let offer = session.enter(&Order::limit(1, Side::SELL, 10, 100_000).persistent());
    session.enter(&Order::market(1, Side::BUY, 4));
    session.replace(&offer, 9, Some(100_001));
    session.logout().unwrap();
    assert_eq!(site.json("journal verify venue")[0]["live"], true);
    server.terminate();
    site
}

fn events(lines: &[Value]) -> Vec<&str> {
    lines
        .iter()
        .map(|line| line["event"].as_str().unwrap())
        .filter(|event| !["instruction", "phase"].contains(event))
        .collect()
}

#[test]
fn wrong_usage_exits_with_2_and_a_failure_with_1() {
    let site = Site::new("sandbox", "");
    assert!(site.failure("init other --rulebook nyse", 2).contains("sandbox"));
    assert!(site.failure("serve", 2).contains("<DIR>"));
    assert!(site.failure("init venue", 1).contains("already exists"));
    assert!(site.failure("check nowhere", 1).contains("`recinto init nowhere` writes a new venue"));
    assert!(site.failure("replay venue", 1).contains("holds no journal yet"));
    site.write("venue/members.csv", "access,firm\n1,1\nx,2");
    assert!(site.failure("serve venue", 1).contains("members.csv, row 3"));
}

#[test]
fn help_reaches_the_operators_commands() {
    let output = Site::new("sandbox", "").run("help ctl member");
    assert!(output.status.success());
    assert!(String::from_utf8(output.stdout).unwrap().contains("--orders"));
}

#[test]
fn a_venue_in_use_on_the_real_clock_does_not_rehearse_its_past() {
    let site = Site::new("sandbox", "");
    let server = site.serve("");
    server.member(1).logout().unwrap();
    server.terminate();
    let before = site.json("journal dump venue");
    let refusal = site.failure("serve venue --start-at 2020-03-10T08:55 --speed 60", 1);
    assert!(refusal.contains("rehearse in a new folder"), "{refusal}");
    assert_eq!(site.json("journal dump venue"), before);

    site.serve_logged("--speed 2", |_| ()).terminate();
    assert!(site.log().contains("ran on the real clock"));
}

#[test]
fn check_prints_the_same_for_equivalent_files() {
    let site = Site::new("sandbox", "");
    site.write("venue/members.csv", "access,firm\n1,00000001\n2,00000002\n");
    site.write("venue/instruments.csv", "symbol,index,reference_price,tick\nA,1,10,C\n");
    let expected = site.run("check venue").stdout;
    site.write("venue/members.csv", "Firm;Access\r\n2;2\r\n1;1");
    site.write("venue/instruments.csv", "symbol,index,reference_price,tick,lot\nA,1,10.000,c,1\n");
    assert_eq!(site.run("check venue").stdout, expected);
    let instrument =
        site.json("check venue").into_iter().find(|line| line["kind"] == "instrument").unwrap();
    assert_eq!(
        (&instrument["tick"], &instrument["reference_price"]),
        (&json!("C"), &json!("10.00"))
    );
}

#[test]
fn dump_lists_the_commands_and_replay_what_they_did() {
    let site = traded();
    let dump = site.json("journal dump venue");
    assert_eq!(
        events(&dump),
        ["started", "logged_on", "new", "new", "modify", "disconnected", "stopped"]
    );
    assert!(dump.iter().zip(1..).all(|(line, sequence)| line["sequence"] == sequence));

    let mut replay = site.json("replay venue");
    replay.retain(|line| line["event"] != "phase");
    assert_eq!(events(&replay), ["accepted", "accepted", "trade", "rejected", "open", "replayed"]);
    assert_eq!((&replay[2]["price"], &replay[2]["sell"]), (&json!("10.00"), &replay[0]["id"]));
    assert_eq!(replay[3]["reason"], "the price is not on the tick table");
    assert_eq!(replay[4]["remaining"], 6);

    let verified = &site.json("journal verify venue")[0];
    assert_eq!(
        (&verified["digest"], &verified["commands"]),
        (&replay[5]["digest"], &json!(dump.len()))
    );
}

#[test]
fn a_damaged_journal_is_named_and_left_as_it_is() {
    let site = traded();
    let path = site.path("venue/journal/0000000001.log");
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[4200] ^= 1;
    std::fs::write(&path, &bytes).unwrap();
    for command in ["journal verify venue", "serve venue"] {
        assert!(
            site.failure(command, 1)
                .contains("0000000001.log, offset 4096: the journal is damaged")
        );
    }
    assert!(std::fs::read(&path).unwrap() == bytes);
}
