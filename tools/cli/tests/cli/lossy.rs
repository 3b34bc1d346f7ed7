//! A venue and its members on two hosts, which are network namespaces joined by two links that lose
//! one packet in twenty. It needs `unshare`, `nsenter`, `ip`, `ss` and `nft`, so it runs only with
//! `--ignored`.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::path::Path;
use std::time::{Duration, Instant};

use recinto_client::{
    Channel, Event, FeedHandler, Listener, Login, Notice, Order, Session, Side, Subscriber,
};
use recinto_gateway::VenueFolder;

use crate::harness::{PATIENCE, is_inside, shell};
use crate::hosts::Host;
use crate::truth::{has_the_book, owed, told};

const LOSS: &str = "nft 'add table ip lossy; add chain ip lossy input { type filter hook input priority 0; }; \
    add rule ip lossy input numgen random mod 20 == 0 drop'";
const SETTINGS: &str = "rulebook = 'sandbox'
order_entry = { listen = '10.70.1.1:7001', heartbeat_s = 2 }
journal.segment_mib = 1
threads.cores = []
feed = { interface = '10.70.1.1', line_b = true, interface_b = '10.70.2.1', ttl = 1, compress_snapshots = true }";

fn venues_host() -> Host {
    let host = Host::new();
    let there = host.enter();
    for line in [1, 2] {
        shell(&format!(
            "ip link add name near{line} type veth peer name far{line} netns {}
             ip address add 10.70.{line}.2/24 dev near{line}; ip link set near{line} up
             {there} ip address add 10.70.{line}.1/24 dev far{line}; {there} ip link set far{line} up",
            host.id()
        ));
    }
    shell(&format!("{LOSS}; {there} {LOSS}; {there} ip link set lo up"));
    host
}

fn subscribe(dir: &Path) -> Subscriber {
    let feed = VenueFolder::open(dir).unwrap().settings.feed;
    let mut listener = Listener::open(&[], Ipv4Addr::LOCALHOST).unwrap();
    for (line, subnet) in feed.lines().zip(1..) {
        listener.add(&feed.destinations(line), Ipv4Addr::new(10, 70, subnet, 2)).unwrap();
    }
    Subscriber::new(listener, FeedHandler::default())
}

#[test]
#[ignore = "needs network namespaces and nftables"]
fn members_and_consumers_keep_their_place_through_loss_cuts_and_kills() {
    if !is_inside("--net", "lossy::") {
        return;
    }
    let (dir, host) = (tempfile::tempdir().unwrap(), venues_host());
    let dir = dir.path();
    VenueFolder::create(dir, "sandbox").unwrap();
    std::fs::write(dir.join("venue.toml"), SETTINGS).unwrap();
    std::fs::write(
        dir.join("members.csv"),
        "access,firm,allow\n1,1,10.70.1.2\n2,2,10.70.1.2\n3,3,10.70.1.2",
    )
    .unwrap();
    let (mut consumers, mut venue) = (vec![subscribe(dir)], Some(host.serve(dir)));
    let mut members = [1, 2, 3].map(|access| {
        let mut login = Login::new(access, &format!("{access:08}"));
        login.heartbeat = Duration::from_secs(1);
        (access, Session::connect("10.70.1.1:7001", &login).unwrap())
    });

    let (mut random, mut heard) =
        (fastrand::Rng::with_seed(1), BTreeMap::<u32, Vec<String>>::new());
    let (mut notices, mut logons, mut trading_ended) = (Vec::new(), 0, None);
    for round in 0.. {
        match round {
            1_000 | 3_000 => shell("ss --kill --tcp dport = :7001"),
            2_000 => venue = venue.take().map(drop).map(|()| host.serve(dir)),
            3_500 => consumers.push(subscribe(dir)),
            4_000 => trading_ended = Some(Instant::now()),
            _ => {}
        }
        for (access, session) in &mut members {
            if trading_ended.is_none() && session.is_logged_on() {
                let (side, away) = [(Side::BUY, -100), (Side::SELL, 100)][random.usize(..2)];
                let order =
                    Order::limit(1, side, random.u64(1..50), 100_000 + away * random.i64(-3..20));
                session.enter(&if random.bool() { order.persistent() } else { order });
            }
            while let Some(event) = session.next_event(Duration::ZERO).unwrap() {
                logons += u32::from(event == Event::LoggedOn);
                let Event::Reply { reply, .. } = event else { continue };
                heard.entry(*access).or_default().extend(told(&reply));
            }
        }
        for consumer in &mut consumers {
            (0..50).for_each(|_| consumer.receive(Duration::ZERO, &mut notices).unwrap());
        }
        std::thread::sleep(Duration::from_millis(2));

        let Some(ended) = trading_ended.filter(|_| round % 250 == 0) else { continue };
        let (owed, replay) = owed(dir);
        for (access, heard) in &heard {
            assert!(owed[access].starts_with(heard), "access {access} was told something else");
        }
        let is_answered = members.iter().all(|(_, session)| session.unanswered().len() == 0);
        if is_answered
            && heard == owed
            && consumers.iter().all(|it| has_the_book(it, replay.engine()))
        {
            break;
        }
        assert!(ended.elapsed() < PATIENCE, "they never caught up");
    }
    let gaps = notices
        .iter()
        .filter(|notice| matches!(notice, Notice::Gap { channel: Channel::ByOrder, .. }))
        .count();
    let replies: usize = heard.values().map(Vec::len).sum();
    println!("{replies} replies, {logons} logons, {gaps} gaps on both lines");
    assert!(replies > 2_000 && logons > 5 && gaps > 0);
}
