//! Publishing a day again, to 127.0.0.1.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::process::{Child, Stdio};

use recinto_client::Listener;
use recinto_client::codec::Packet;
use recinto_client::codec::market_data::{
    EndOfDay, FullTradeInformation, HealthStatus, StartOfDay,
};
use serde_json::json;

use super::*;
use crate::harness::NOON;

/// Sockets for the six channels, and their ports as `--ports` takes them.
fn listen() -> (Listener, Vec<u16>) {
    let local = Ipv4Addr::LOCALHOST;
    let listener = Listener::open(&[SocketAddrV4::new(local, 0); 6], local).unwrap();
    let ports = listener.ports().unwrap();
    (listener, ports)
}

fn list(ports: &[u16]) -> String {
    ports.iter().map(u16::to_string).collect::<Vec<_>>().join(",")
}

/// Sends the venue's feed to these ports, with snapshots if there are six.
fn direct(site: &Site, ports: &[u16]) {
    let names = ["by_order", "by_level", "trades"];
    let names = ["port", "snapshot_port"].map(|kind| names.map(|name| format!("{name}_{kind}")));
    let settings = names.as_flattened().iter().zip(ports);
    let settings: String = settings.map(|(name, port)| format!("{name} = {port}\n")).collect();
    let interval = if ports.len() == 6 { 50 } else { 0 };
    site.write(
        "venue/venue.toml",
        &format!(
            "rulebook = 'sandbox'\norder_entry.listen = '127.0.0.1:0'\njournal.segment_mib = 1\n\
             [feed]\naddress = '127.0.0.1'\nsnapshot_interval_ms = {interval}\n{settings}"
        ),
    );
}

/// The messages that have arrived, by channel. Status messages keep real time, and are left out; of
/// a trade's report, which says when it was sent, only the number is kept.
fn heard(listener: &mut Listener) -> Vec<(u16, u8, Vec<u8>)> {
    let status = [StartOfDay::TEMPLATE, HealthStatus::TEMPLATE, EndOfDay::TEMPLATE].map(Some);
    let mut messages = Vec::new();
    while let Some(datagram) = listener.receive(Duration::from_millis(20)).unwrap() {
        let packet = Packet::parse(datagram).unwrap();
        for frame in packet.frames().filter(|frame| !status.contains(&frame.template())) {
            let kept =
                if frame.is::<FullTradeInformation>() { &frame.body()[..8] } else { frame.bytes() };
            messages.push((packet.header.channel(), packet.header.restarts(), kept.to_vec()));
        }
    }
    messages.sort_by_key(|&(channel, ..)| channel);
    messages
}

fn trade(server: &Server, cents: i64) {
    as_firm(server, 1, |firm| [sell(ARNO, 10, cents), buy(ARNO, 4, cents)].map(|o| firm.enter(&o)));
}

fn spawn(site: &Site, flags: &str) -> Child {
    let mut command = site.command(&format!("replay venue publish --json --seconds 60 {flags}"));
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_day_goes_out_again_with_the_messages_and_numbers_that_it_had() {
    let (site, (mut venue, ports)) = (site("sandbox", ""), listen());
    direct(&site, &ports[..3]);
    run_at(&site, "12:00", |server| trade(server, 1000));
    run_at(&site, "13:00", |server| trade(server, 990));
    let first = heard(&mut venue);
    run_at(&site, "2026-03-11T12:00", |server| {
        trade(server, 980);
        await_snapshot(&site);
    });
    let second = heard(&mut venue);
    assert!(first.len() > 20 && second.len() > 20);

    let (mut consumer, ports) = listen();
    let mut again = |flags: &str| {
        let words = format!("replay venue publish --ports {} {flags}", list(&ports[..3]));
        assert_eq!(site.json(&words)[0]["complete"], true);
        heard(&mut consumer)
    };
    // The hour in which the venue was down takes no time, even at its own speed.
    assert_eq!(again("--day 2026-03-10 --to 14:00"), first);
    assert_eq!(again("--speed max --day 2026-03-11"), second);
    let mut both = [first, second].concat();
    both.sort_by_key(|&(channel, ..)| channel);
    assert_eq!(again("--speed 1000"), both);

    for (flags, status, complaint) in [
        ("--day 2026-03-09", 1, "such a day"),
        ("--day 2026-03-12", 1, "such a day"),
        ("--speed 0", 2, "or max"),
        ("--ports 1,2", 2, "three ports or six"),
        (&format!("--ports {0},{0},{1}", ports[0], ports[1]), 1, "its own port"),
    ] {
        let said = site.failure(&format!("replay venue publish {flags}"), status);
        assert!(said.contains(complaint), "{said}");
    }
}

#[test]
fn a_slow_rerun_waits_for_each_commands_time_except_before_from() {
    let site = site("sandbox", "");
    let server = site.serve(&format!("{NOON} --speed 1000"));
    trade(&server, 1000);
    server.terminate();
    let complete = |flags| {
        site.json(&format!("replay venue publish --speed 0.01 {flags}"))[0]["complete"].clone()
    };
    assert_eq!(complete("--seconds 1"), false);
    assert_eq!(complete("--from 23:59"), true);
}

#[test]
fn a_late_consumer_gets_the_book_from_snapshots() {
    let (site, (mut listener, ports)) = (site("sandbox", ""), listen());
    run_at(&site, "12:00", |server| trade(server, 1000));
    direct(&site, &ports);
    let mut publisher = spawn(&site, "--speed max --hold");
    listener.receive(PATIENCE).unwrap().unwrap();
    drop(listener);
    let books = only("book", site.json("feed venue --symbol ARNO --seconds 2"));
    publisher.kill().and_then(|()| publisher.wait()).unwrap();
    let offers = json!([{ "price": "10.00", "quantity": 6, "orders": 1 }]);
    assert_eq!(books.last().unwrap()["offers"], offers);
}

#[test]
fn it_keeps_off_the_feed_of_a_running_venue_and_of_another_rerun() {
    let (site, (mut listener, ports)) = (site("sandbox", ""), listen());
    direct(&site, &ports[..3]);
    let taken = |sender| format!("{sender} is publishing to 127.0.0.1:{}", ports[0]);
    run_at(&site, "12:00", |server| {
        trade(server, 1000);
        assert!(site.failure("replay venue publish", 1).contains(&taken("a running venue")));
        let elsewhere = format!("replay venue publish --speed max --ports {}", list(&ports[3..]));
        assert_eq!(site.json(&elsewhere)[0]["complete"], true);
    });

    heard(&mut listener);
    let publisher = spawn(&site, "--speed max --hold");
    listener.receive(PATIENCE).unwrap().unwrap();
    assert!(site.failure("replay venue publish", 1).contains(&taken("another replay")));
    let _server = site.serve(NOON);
    let ousted = publisher.wait_with_output().unwrap();
    assert_eq!(ousted.status.code(), Some(1));
    assert!(String::from_utf8(ousted.stderr).unwrap().contains("a running venue is publishing"));
}
