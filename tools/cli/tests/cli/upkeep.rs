//! Snapshots, backups, archives and repairs.

use std::fs;
use std::path::PathBuf;

use recinto_client::{Event, Order, Reply, Session, Side};
use serde_json::Value;

use crate::harness::{NOON, PATIENCE, Server, Site, wait_until};

const OFTEN: &str = "journal.durability = 'process'\njournal.snapshot_commands = 2_000";

/// Rests so many bids that outlive connections and days, and returns their ids.
pub(crate) fn rest(member: &mut Session, orders: usize) -> Vec<u64> {
    let order =
        Order::limit(1, Side::BUY, 1, 90_000).valid(recinto_client::TimeInForce::GOOD_TILL_CANCEL);
    (0..orders).for_each(|_| _ = member.enter(&order.persistent()));
    Vec::from_iter((0..orders).map(|_| match answer(member) {
        Reply::Ack(ack) => ack.order_id.raw(),
        other => panic!("{other:?}"),
    }))
}

/// The next reply to a request of this session, as opposed to one that is sent again.
pub(crate) fn answer(member: &mut Session) -> Reply {
    loop {
        if let Event::Reply { reply, answers: Some(_), .. } =
            member.next_event(PATIENCE).unwrap().unwrap()
        {
            return reply;
        }
    }
}

fn rest_until_snapshot(server: &Server, orders: usize) -> Vec<u64> {
    let ids = rest(&mut server.member(1), orders);
    wait_until(|| {
        server.metric("sessions") == Some(0.0) && server.metric("requests") >= Some(orders as f64)
    });
    wait_until(|| server.metric("commands_since_snapshot") < Some(2_000.0));
    ids
}

pub(crate) fn open_orders(site: &Site, dir: &str) -> Vec<u64> {
    let lines = site.json(&format!("replay {dir} --books"));
    lines.iter().filter_map(|line| line["id"].as_str()?.parse().ok()).collect()
}

fn files(site: &Site, folder: &str, extension: &str) -> Vec<PathBuf> {
    let all =
        fs::read_dir(site.path(folder)).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files =
        Vec::from_iter(all.filter(|path| path.extension().is_some_and(|it| it == extension)));
    files.sort();
    files
}

fn flip(path: &PathBuf, offset: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[offset] ^= 0x55;
    fs::write(path, bytes).unwrap();
}

fn logged(site: &Site, field: &str) -> usize {
    let log = site.log();
    log.split(&format!(" {field}=")).nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
}

/// The orders that a member who has heard nothing all day is told of.
fn resent(server: &Server, count: usize) -> Vec<u64> {
    let mut member = server.member(1);
    let events = std::iter::repeat_with(|| member.next_event(PATIENCE).unwrap().unwrap());
    let acks = events.filter_map(|event| match event {
        Event::Reply { reply: Reply::Ack(ack), .. } => ack.order_id.get(),
        _ => None,
    });
    acks.take(count).collect()
}

#[test]
fn a_restart_replays_from_the_newest_good_snapshot_and_still_resends_the_whole_day() {
    let site = Site::new("sandbox", OFTEN);
    let mut ids = Vec::new();
    for _ in 0..5 {
        ids.extend(rest_until_snapshot(&site.serve(NOON), 2_500));
    }
    let snapshots = files(&site, "venue/journal/snapshots", "snap");
    assert!((3..=4).contains(&snapshots.len()), "older ones are deleted");
    let restart = || {
        let server = site.serve_logged(NOON, |_| ());
        assert_eq!(resent(&server, ids.len()), ids);
        (logged(&site, "replayed"), site.log())
    };
    let (from_newest, _) = restart();
    assert!(from_newest < 2_000);

    let segments = files(&site, "venue/journal", "log");
    let whole = Vec::from_iter(segments.iter().map(|path| fs::read(path).unwrap()));
    segments[1..]
        .iter()
        .for_each(|path| fs::write(path, &fs::read(path).unwrap()[..4_096]).unwrap());
    assert!(
        site.failure("journal verify venue", 1).contains("the journal is damaged or cut short")
    );
    segments.iter().zip(whole).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());

    flip(snapshots.last().unwrap(), 5_000);
    let complaint = String::from_utf8(site.run("journal verify venue").stderr).unwrap();
    assert!(complaint.contains(".snap: the snapshot is damaged"), "{complaint}");
    let (from_older, log) = restart();
    assert!(
        (2_000..10_000).contains(&from_older) && log.contains("the snapshot is damaged"),
        "{log}"
    );

    fs::remove_file(&files(&site, "venue/journal/snapshots", "replies")[0]).unwrap();
    assert!(restart().0 > ids.len(), "with no replies to go with them, no snapshot will do");
    assert_eq!(open_orders(&site, "venue"), ids);
}

#[test]
fn a_torn_tail_is_cut_and_reported_and_a_second_venue_is_refused() {
    let site = Site::new("sandbox", "");
    let ids = rest(&mut site.serve(NOON).member(1), 3);
    flip(&site.path("venue/journal/0000000001.log"), 900_000);
    let server = site.serve_logged(NOON, |_| ());
    assert!(site.log().contains("torn tail place=venue/journal/0000000001.log, offset"));
    for command in ["serve venue", "journal repair venue"] {
        assert!(site.failure(command, 1).contains("in use by a running venue"));
    }
    server.terminate();
    assert_eq!(site.json("journal verify venue").last().unwrap()["torn_tail"], Value::Null);
    assert_eq!(open_orders(&site, "venue"), ids);
}

#[test]
fn damage_stops_the_start_until_it_is_repaired() {
    let site = Site::new("sandbox", "");
    let server = site.serve(NOON);
    let mut member = server.member(1);
    let ids = Vec::from_iter((0..10).flat_map(|_| rest(&mut member, 1)));
    server.terminate();
    assert_eq!(site.json("journal repair venue")[0]["event"], "sound");

    // In `disk` mode each of these orders has a page to itself, and begins it.
    let segment = site.path("venue/journal/0000000001.log");
    let bytes = fs::read(&segment).unwrap();
    let is_order =
        |&page: &usize| bytes[page * 4_096..].starts_with(b"RBAT") && bytes[page * 4_096 + 64] == 6;
    let seventh = (1..64).filter(is_order).nth(6).unwrap() * 4_096;
    flip(&segment, seventh + 100);
    let damaged = fs::read(&segment).unwrap();
    let complaint = site.failure(&format!("serve venue {NOON}"), 1);
    assert!(
        complaint.contains(&format!("0000000001.log, offset {seventh}: the journal is damaged")),
        "{complaint}"
    );

    let [cut, repaired] = &site.json("journal repair venue")[..] else { panic!() };
    assert_eq!((&cut["lost"], &cut["later_batches"]), (&"commands".into(), &4.into()));
    assert_eq!(repaired["kept"], "venue/removed/1");
    assert!(fs::read(site.path("venue/removed/1/journal/0000000001.log")).unwrap() == damaged);
    site.serve(NOON).terminate();
    assert_eq!(open_orders(&site, "venue"), ids[..6]);
}

#[test]
fn repairing_damage_that_a_snapshot_covers_loses_no_order() {
    let site = Site::new("sandbox", OFTEN);
    let server = site.serve(NOON);
    let ids = [rest_until_snapshot(&server, 2_500), rest(&mut server.member(1), 9)].concat();
    server.terminate();
    flip(&site.path("venue/journal/0000000001.log"), 5_000);
    assert!(site.failure(&format!("serve venue {NOON}"), 1).contains("offset 4096"));
    assert_eq!(site.json("journal repair venue")[0]["lost"], "history");
    assert_eq!(resent(&site.serve(NOON), ids.len()), ids);
    assert_eq!(open_orders(&site, "venue"), ids);

    // The day's replies can no longer be rebuilt, and that must not keep the venue from starting.
    fs::remove_file(&files(&site, "venue/journal/snapshots", "replies")[0]).unwrap();
    site.serve_logged(NOON, |_| ()).terminate();
    assert!(site.log().contains("earlier replies cannot be rebuilt"));
}

#[test]
fn a_backup_taken_under_load_can_be_served() {
    let site = Site::new("sandbox", OFTEN);
    let server = site.serve(NOON);
    let mut ids = rest_until_snapshot(&server, 4_000);
    let mut member = server.member(1);
    for _ in 0..2 {
        let before = ids.len();
        let mut backup = site
            .command("journal backup venue copy")
            .stdout(std::process::Stdio::null())
            .spawn()
            .unwrap();
        while backup.try_wait().unwrap().is_none() && ids.len() < 40_000 {
            ids.extend(rest(&mut member, 50));
        }
        assert!(backup.wait().unwrap().success());
        let copied = open_orders(&site, "copy");
        assert!(copied.len() >= before && ids.starts_with(&copied));
    }
    for (to, reason) in [("nowhere/../venue/inner", "is inside"), (".", "not an earlier copy")] {
        assert!(site.failure(&format!("journal backup venue {to}"), 1).contains(reason));
    }
    site.write("copy/market_makers.csv", "a table that the venue no longer has");
    fs::remove_file(site.path("venue/market_makers.csv")).ok();
    site.json("journal backup venue copy");
    drop(server);
    assert!(
        site.failure("journal backup copy venue", 1).contains("a venue has run on this journal")
    );

    fs::remove_dir_all(site.path("venue"))
        .and_then(|()| fs::rename(site.path("copy"), site.path("venue")))
        .unwrap();
    let restored = site.serve_logged(NOON, |_| ());
    assert_eq!(resent(&restored, ids.len()), ids);
    assert!(logged(&site, "replayed") < logged(&site, "commands") && !site.log().contains("WARN"));
}

#[test]
fn old_days_move_to_an_archive_while_the_venue_runs() {
    let site = Site::new("sandbox", "");
    let (mut ids, mut server) = (Vec::new(), None);
    for day in 10..=13 {
        drop(server.take());
        let running = server.insert(site.serve(&format!("--start-at 2026-03-{day}T12:00")));
        // Synced one at a time, each takes a page, and together more than a segment.
        let mut member = running.member(1);
        ids.extend((0..300).flat_map(|_| rest(&mut member, 1)));
        wait_until(|| files(&site, "venue/journal/snapshots", "snap").len() == day - 10);
    }
    let digest =
        |dir: &str| site.json(&format!("journal verify {dir}")).pop().unwrap()["digest"].clone();
    let first_day = |dir: &str| {
        let lines = site.json(&format!("replay {dir}"));
        lines.iter().find(|line| line["event"] == "accepted").unwrap()["time"].as_str().unwrap()
            [..10]
            .to_owned()
    };
    wait_until(|| server.as_ref().unwrap().metric("sessions") == Some(0.0));
    assert_eq!(site.json("journal prune venue --before 2026-03-10")[0]["segments"], 0);
    for (before, archived) in [("2026-03-11", 300), ("2026-03-12", 600)] {
        let lines = site.json(&format!("journal archive venue old --before {before}"));
        assert!(lines[1]["segments"].as_u64() > Some(0));
        assert_eq!(
            (first_day("venue"), first_day("old")),
            (before.to_owned(), "2026-03-10".to_owned())
        );
        assert_eq!(open_orders(&site, "old"), ids[..archived]);
    }
    server.unwrap().terminate();
    for question in
        ["report prices old --day 2026-03-13", "replay old book ACME --at 2026-03-13T12:00"]
    {
        assert!(
            String::from_utf8(site.run(question).stderr)
                .unwrap()
                .contains("the journal ends before")
        );
    }
    let whole = digest("venue");
    assert_eq!(site.json("journal prune venue --before 2030-01-01")[0]["snapshots"], 1);
    assert_eq!((first_day("venue"), digest("venue")), ("2026-03-13".to_owned(), whole));
    ids.extend(rest(&mut site.serve("--start-at 2026-03-13T13:00").member(1), 1));
    assert_eq!(open_orders(&site, "venue"), ids);

    flip(&files(&site, "venue/journal/snapshots", "snap")[0], 200);
    assert!(site.failure("serve venue", 1).contains("no good snapshot stands in for them"));
}
