//! The console's logins from the command line, and its streams under load.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use recinto_client::{Order, Side};
use rustix::net::{self, AddressFamily, SocketType};
use serde_json::json;

use crate::harness::{NOON, PATIENCE, Server, Site};

pub(crate) fn request(
    server: &Server,
    line: &str,
    header: &str,
    body: &str,
) -> BufReader<TcpStream> {
    let socket = net::socket(AddressFamily::INET, SocketType::STREAM, None).unwrap();
    // Before it connects, or it would offer a larger window and then drop what comes.
    net::sockopt::set_socket_recv_buffer_size(&socket, 32 << 10).unwrap();
    net::connect(&socket, &server.console).unwrap();
    let mut stream = TcpStream::from(socket);
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let length = body.len();
    write!(
        stream,
        "{line} HTTP/1.0\r\nHost: localhost\r\n{header}\r\nContent-Length: {length}\r\n\r\n{body}"
    )
    .unwrap();
    BufReader::new(stream)
}

pub(crate) fn cookie(server: &Server, name: &str, password: &str) -> Option<String> {
    let form = json!({ "name": name, "password": password }).to_string();
    let mut lines =
        request(server, "POST /api/login", "Content-Type: application/json", &form).lines();
    lines.find_map(|line| Some(line.ok()?.strip_prefix("set-")?.split(';').next()?.to_owned()))
}

fn issue(site: &Site, who: &str) -> String {
    site.json(&format!("login issue venue {who}"))[0]["password"].as_str().unwrap().to_owned()
}

#[test]
fn logins_are_issued_listed_backed_up_and_removed_while_the_venue_runs() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let [old, new] = [(); 2].map(|()| issue(&site, "--operator Night.Shift"));
    issue(&site, "--access 2");
    assert!(
        cookie(&server, "night.shift", &old).is_none()
            && cookie(&server, "Night.Shift", &new).is_some()
    );
    site.json("journal backup venue copy");
    site.json("login remove venue --operator night.shift");
    assert!(cookie(&server, "night.shift", &new).is_none());

    let names = |dir| {
        Vec::from_iter(site.json(&format!("login list {dir}")).iter().map(|it| it["name"].clone()))
    };
    assert_eq!(json!([names("venue"), names("copy")]), json!([["2"], ["night.shift", "2"]]));
    assert_eq!(site.failure("login remove venue --access 1", 1), "error: 1 has no login\n");
    assert!(site.failure("login issue venue --operator 7", 2).contains("starting with a letter"));
    assert!(site.failure("login list nowhere", 1).contains("recinto init"));
}

fn resident_kib(server: &Server) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
fn twenty_streams_of_which_one_stalls_neither_stop_orders_nor_pile_up() {
    const ROUNDS: u64 = 24;
    let site = Site::new("sandbox", "journal.durability = 'process'");
    let rows = (1..=200).map(|index| format!("S{index},{index},10,0.01\n"));
    let instruments = format!("symbol,index,reference_price,tick\n{}", String::from_iter(rows));
    std::fs::write(site.path("venue/instruments.csv"), instruments).unwrap();
    let server = site.serve(NOON);
    let cookie = cookie(&server, "watch", &issue(&site, "--operator watch")).unwrap();
    let mut streams = [(); 20].map(|()| request(&server, "GET /api/operator/markets", &cookie, ""));
    let (stalled, reading) = streams.split_first_mut().unwrap();

    let (mut member, mut resident) = (server.member(1), Vec::new());
    let await_volume = |stream: &mut BufReader<TcpStream>, volume: u64| {
        let (wanted, lines) = (format!("\"volume\":{volume},"), stream.by_ref().lines());
        let mut screens = lines.map(Result::unwrap).filter(|line| line.contains("instruments"));
        assert!(screens.any(|screen| screen.contains(&wanted)));
    };
    for round in 1..=ROUNDS {
        for side in [Side::BUY, Side::SELL] {
            member.enter(&Order::limit(1, side, 1, 100_000));
        }
        (0..4).for_each(|_| assert!(member.receive(PATIENCE).unwrap().is_some()));
        reading.iter_mut().for_each(|stream| await_volume(stream, round));
        resident.push(resident_kib(&server));
    }
    let grown_kib = resident[ROUNDS as usize - 1].saturating_sub(resident[3]);
    assert!(grown_kib < 4_096, "{resident:?}, though each round sends 700 KiB");

    // It gets what its sockets held, and then the present, unless it has been dropped by now.
    stalled.get_ref().set_read_timeout(Some(Duration::from_secs(5))).unwrap();
    let (latest, lines) = (format!("\"volume\":{ROUNDS},"), stalled.lines().map_while(Result::ok));
    let old =
        lines.filter(|line| line.contains("instruments")).take_while(|it| !it.contains(&latest));
    let old = old.count() as u64;
    assert!((1..ROUNDS / 2).contains(&old), "{old} of {ROUNDS} screens were kept for it");
}
