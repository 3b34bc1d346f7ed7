//! `recinto trade`.

use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::process::{Child, Output, Stdio};

use serde_json::{Value, json};

use crate::harness::{NOON, Site, lines, wait_until};
use crate::relay::Relay;

fn start(site: &Site, address: SocketAddr, flags: &str) -> Child {
    let mut command = site.command(&format!("trade venue --address {address} {flags}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn pipe(site: &Site, address: SocketAddr, flags: &str, input: &[u8]) -> Output {
    let mut child = start(site, address, flags);
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

/// What a successful run prints after its logon.
#[track_caller]
pub(crate) fn text(site: &Site, address: SocketAddr, flags: &str, input: &str) -> Vec<String> {
    let output = pipe(site, address, flags, input.as_bytes());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout.lines().skip(1).map(Result::unwrap).collect()
}

#[test]
fn two_members_trade_and_a_later_run_finds_things_as_they_are() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let run = |flags, input| text(&site, server.address, flags, input);
    assert_eq!(
        run(
            "",
            "buy 100 ACME 10.25\n\n# a note\nsell 5 borea 50 --stop 47\nchange 1 150\nbuy 1 ACME 10.255\n"
        ),
        [
            "accepted     order 1: buy 100 ACME at 10.25",
            "accepted     order 2: sell 5 BOREA at 50.00, stop 47.00",
            "modified     order 1: buy 150 ACME at 10.25",
            "rejected     the price is not on the tick table (1001)",
        ]
    );
    assert_eq!(
        run("--access 2", "sell 40 ACME\nquit\nsell 1 ACME\n"),
        [
            "accepted     order 1: sell 40 ACME at the market",
            "filled       order 1: sold 40 ACME at 10.25, 0 left",
        ]
    );
    assert_eq!(
        run("", "orders\nfills\npositions\ncancel 2\nchange 1 90 10.2\n"),
        [
            "order        order 1: buy 150 ACME at 10.25, 110 left",
            "order        order 2: sell 5 BOREA at 50.00",
            "fill         bought 40 ACME at 10.25",
            "position     40 ACME, cash -410.00",
            "cancelled    order 2: BOREA, cancelled by the member",
            "modified     order 1: buy 90 ACME at 10.20, 50 left",
        ]
    );
    assert_eq!(
        run("", "cancel-all ACME\nbuy 1 ACME 9 --cancel-on-disconnect"),
        [
            "cancelled    order 1: ACME, cancelled by the member",
            "done         1 cancelled",
            "accepted     order 3: buy 1 ACME at 9.00",
        ]
    );
    assert_eq!(run("", "orders"), ["none"]);
}

#[test]
fn replies_are_printed_as_they_come_and_across_a_restart() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let relay = Relay::new(Some(server.address), None);
    let mut child = start(&site, relay.address, "--json");
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut printed = BufReader::new(output).lines();
    let mut next = || lines(printed.next().unwrap().unwrap().as_bytes()).remove(0);

    writeln!(input, "sell 10 ACME 10").unwrap();
    assert_eq!([&next()["event"], &next()["event"]], ["logged_on", "accepted"]);
    relay.point(None);
    drop(server);
    assert_eq!(next()["event"], "disconnected");
    let server = site.serve(NOON);
    text(&site, server.address, "--access 2", "buy 4 ACME");
    relay.point(Some(server.address));

    assert_eq!(next()["event"], "logged_on");
    let mut fill = next();
    let time = fill.as_object_mut().unwrap().remove("time").unwrap();
    assert!(time.as_str().unwrap().starts_with("2026-03-10T12:0"), "{time}");
    let expected: Value = json!({
        "event": "filled", "symbol": "ACME", "side": "sell", "quantity": 4, "price": "10.00",
        "order": 1, "remaining": 6,
    });
    assert_eq!(fill, expected);
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_mistake_is_explained_and_the_next_line_is_still_read() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let input = b"bye\nbuy ten ACME\nbuy 1 ACNE 1\nbuy 1 ACME 1.00001\nbuy 1 ACME x\ncancel 9\n\xff\nhelp\nbuy 1 ACME 1\n";
    let output = pipe(&site, server.address, "--json", input);
    let complaints = String::from_utf8(output.stderr).unwrap();
    for expected in [
        "'bye'",
        "invalid value 'ten'",
        "the venue has no symbol \"ACNE\"",
        "1.00001: prices have at most 4 decimals",
        "write a price such as 10.25",
        "there is no open order 9",
        "7 of the commands could not be carried out",
    ] {
        assert!(complaints.contains(expected), "{expected}: {complaints}");
    }
    let [_, help, accepted] = &lines(&output.stdout)[..] else { panic!() };
    assert!(help["text"].as_str().unwrap().contains("buy 100 ACME 10.25"));
    assert_eq!((&accepted["event"], output.status.code()), (&json!("accepted"), Some(1)));
}

#[test]
fn a_logon_that_cannot_be_made_says_why() {
    let site = Site::new("sandbox", "");
    assert!(site.failure("trade venue --access 77", 1).contains("members.csv has no access 77"));
    assert!(site.failure("trade venue", 1).contains("--address"));
    let server = site.serve(NOON);
    let _taken = server.member(1);
    let complaint = site.failure(&format!("trade venue --address {}", server.address), 1);
    assert!(
        complaint.contains("as access 1: the venue refused the logon: the access is logged on")
    );
}

#[test]
fn an_access_and_an_instrument_that_the_operator_added_can_trade() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    site.json("ctl venue add-member 21 7");
    site.json("ctl venue list NUOVA --index 900 --reference 4.20 --tick 0.05 --lot 10");
    let reference = site.path("venue/reference/2026-03-10.json");
    wait_until(|| std::fs::read_to_string(&reference).is_ok_and(|it| it.contains("NUOVA")));
    let said = text(&site, server.address, "--access 21 --firm 7", "symbols\nbuy 10 nuova 4.15");
    assert_eq!(
        said[said.len() - 2..],
        [
            "instrument   NUOVA: reference price 4.20, tick 0.05, lot 10",
            "accepted     order 1: buy 10 NUOVA at 4.15",
        ]
    );
}
