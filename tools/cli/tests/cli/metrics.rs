//! `/metrics`, `/health` and the log.

use std::io::Write;
use std::net::TcpStream;

use recinto_client::{Order, Side};

use crate::harness::{NOON, PATIENCE, Site, wait_until};

#[test]
fn metrics_count_what_members_did() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let (mut member, _stranger) = (server.member(1), TcpStream::connect(server.address).unwrap());
    for (side, price) in [(Side::BUY, 100_000), (Side::SELL, 100_000), (Side::BUY, 100_001)] {
        member.enter(&Order::limit(1, side, 5, price));
    }
    // Two acknowledgements, two fills, and the refusal of a price between ticks.
    (0..5).for_each(|_| assert!(member.receive(PATIENCE).unwrap().is_some()));
    for (series, value) in [
        ("requests_total", 3),
        ("orders_total", 2),
        ("trades_total", 1),
        ("rejects_total{code=\"1001\",reason=\"the price is not", 1),
        ("connections", 2),
        ("sessions", 1),
        ("latency_seconds_count{stage=\"commit\"}", 3),
        ("latency_seconds_bucket{le=\"+Inf\",stage=\"total\"}", 3),
        ("command_ring_bytes", 0),
        ("unsynced_batches", 0),
        ("follower_lag_batches", 0),
        ("healthy", 1),
    ] {
        println!("waiting for {series}");
        wait_until(|| server.metric(series) == Some(value.into()));
    }
    for series in
        ["disk_free_bytes", "last_sync", "feed_packets", "recent_latency_seconds{stage=\"total"]
    {
        assert!(server.metric(series) > Some(0.0), "{series}");
    }
    assert_eq!(server.get("/health"), (200, "{\"healthy\":true,\"problems\":[]}\n".to_owned()));
    assert_eq!(server.get("/other").0, 404);
}

#[test]
fn sync_lag_shows_what_a_power_cut_would_lose() {
    let site = Site::new(
        "sandbox",
        "journal.durability = 'process'\njournal.sync_interval_ms = 3_600_000",
    );
    let server = site.serve(NOON);
    wait_until(|| server.metric("sync_lag_seconds") > Some(0.1));
    assert_eq!((server.metric("unsynced_batches"), server.get("/health").0), (Some(1.0), 200));
}

#[test]
fn bad_input_on_any_port_leaves_nothing_in_the_log() {
    let site = Site::new("sandbox", "");
    let server = site.serve_logged(NOON, |_| ());
    let mut random = fastrand::Rng::with_seed(1);
    for address in [server.address, server.console].repeat(200) {
        let garbage = Vec::from_iter((0..random.usize(1..2_000)).map(|_| random.u8(..)));
        TcpStream::connect(address).unwrap().write_all(&garbage).ok();
    }
    let mut member = server.member(1);
    (0..2_000).for_each(|_| _ = member.enter(&Order::limit(99, Side::BUY, 5, 1)));
    (0..2_000).for_each(|_| assert!(member.receive(PATIENCE).unwrap().is_some()));
    assert_eq!((server.get("/health").0, site.log()), (200, String::new()));
}
