//! A disk that fills or fails, and a clock that steps back. These need a mount namespace, `strace`
//! and `libfaketime`, so they run only with `--ignored`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use recinto_client::{Event, Order, Reply, Session, Side, Ticket};

use crate::harness::{NOON, PATIENCE, Site, is_inside, shell, wait_until};
use crate::upkeep::{answer, open_orders, rest};

const NO_ROOM: u16 = 2086;

fn bid() -> Order {
    Order::limit(1, Side::BUY, 1, 90_000).persistent()
}

fn outcome(member: &mut Session) -> Result<Option<u64>, u16> {
    match answer(member) {
        Reply::Ack(ack) => Ok(ack.order_id.get()),
        other => other.error_code().map_or(Ok(None), Err),
    }
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_full_disk_refuses_orders_keeps_room_for_cancellations_and_recovers() {
    if !is_inside("--mount", "faults::a_full_disk") {
        return;
    }
    let site = Site::new("sandbox", "journal.snapshot_commands = 100");
    let (venue, disk) = (site.path("venue"), site.path("disk"));
    let [venue, disk] = [&venue, &disk].map(|path| path.display());
    shell(&format!(
        "mv {venue} {disk}; mkdir {venue}; mount -t tmpfs -o size=32m tmpfs {venue}; cp {disk}/* {venue}"
    ));
    let mut server = site.serve_logged(NOON, |_| ());
    let mut member = server.member(1);
    let mut open = rest(&mut member, 1_000);
    shell(&format!("cat /dev/zero > {venue}/hog || true"));

    // One at a time, each takes a page, so the segment and its spare are soon used.
    let refusal = (0..1_000).find_map(|_| {
        member.enter(&bid());
        outcome(&mut member).map(|id| open.extend(id)).err()
    });
    assert_eq!(refusal, Some(NO_ROOM));
    assert_eq!((server.metric("disk_full"), server.get("/health").0), (Some(1.0), 503));
    assert!(site.log().contains("No space left on device"));

    let mut cancel = |member: &mut Session| {
        let mut ticket = Ticket::new(0, bid());
        ticket.order_id = open.last().copied();
        member.cancel(&ticket);
        outcome(member).map(|_| open.pop())
    };
    let cancelled = (0..1_000).take_while(|_| cancel(&mut member).is_ok()).count();
    assert!((100..256).contains(&cancelled), "{cancelled} were cancelled");
    assert_eq!(cancel(&mut member), Err(NO_ROOM));
    // The last of the room is for the venue's own commands, a stop and a start among them.
    site.json("ctl venue call ACME");
    server.terminate();
    server = site.serve_logged(NOON, |_| ());
    wait_until(|| server.metric("disk_full") == Some(1.0));

    fs::remove_file(site.path("venue/hog")).unwrap();
    wait_until(|| server.get("/health").0 == 200);
    open.extend(rest(&mut server.member(1), 10_000));
    server.terminate();
    assert_eq!(open_orders(&site, "venue"), open);
    shell(&format!("umount {venue}"));
}

#[test]
#[ignore = "needs strace"]
fn a_failed_sync_stops_the_venue_and_is_never_acknowledged() {
    let site = Site::new("sandbox", "");
    let mut server = site.serve_logged(NOON, |_| ());
    let mut member = server.member(1);
    let acknowledged = rest(&mut member, 5);
    let words = format!(
        "-f -o /dev/null -e trace=msync -e inject=msync:error=EIO:when=1 -p {}",
        server.child.id()
    );
    let mut strace =
        Command::new("strace").args(words.split(' ')).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(strace.stderr.take().unwrap()).lines();
    assert!(said.next().unwrap().unwrap().contains("attached"));

    member.enter(&bid());
    let event = member.next_event(PATIENCE).unwrap().unwrap();
    assert!(!matches!(event, Event::Reply { .. }), "{event:?}");
    assert_eq!(server.child.wait().unwrap().code(), Some(1));
    strace.wait().unwrap();
    assert!(site.log().contains("0000000001.log: a sync failed"), "{}", site.log());
    site.serve(NOON).terminate();
    assert!(open_orders(&site, "venue").starts_with(&acknowledged));
}

#[test]
#[ignore = "needs libfaketime"]
fn a_clock_that_steps_back_does_no_harm() {
    let site = Site::new("sandbox", "");
    let set = |time: &str| {
        site.write("draft", &format!("@2026-03-{time}"));
        fs::rename(site.path("draft"), site.path("clock")).unwrap();
    };
    let serve = || {
        site.serve_logged("", |command| {
            command.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1").env("TZ", "UTC");
            command
                .env("FAKETIME_TIMESTAMP_FILE", site.path("clock"))
                .env("FAKETIME_NO_CACHE", "1");
            command.env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
        })
    };
    set("10 01:00:00");
    let server = serve();
    let mut member = server.member(1);
    let mut ids = rest(&mut member, 2);
    // Back over midnight, first in the running venue and then across a restart.
    set("09 22:00:00");
    std::thread::sleep(Duration::from_millis(300));
    ids.extend(rest(&mut member, 2));
    drop(server);
    let server = serve();
    assert!(site.log().contains("the clock is behind the journal"));
    ids.extend(rest(&mut server.member(1), 2));
    set("10 02:00:00");
    ids.extend(rest(&mut server.member(1), 2));
    server.terminate();

    assert_eq!(open_orders(&site, "venue"), ids, "they keep their order in the queue");
    let events = site.json("replay venue");
    let accepted = events.iter().filter(|event| event["event"] == "accepted");
    let hours = Vec::from_iter(accepted.map(|event| &event["time"].as_str().unwrap()[8..13]));
    assert_eq!(hours, [["10T01"; 6].as_slice(), &["10T02"; 2]].concat());
}
