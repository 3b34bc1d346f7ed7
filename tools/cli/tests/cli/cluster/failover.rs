//! What a leader's death leaves as it was.

use std::io::Read;

use recinto_client::codec::order_entry::{KillReason, LogonRejectCode};
use recinto_client::{Disconnection, Error, FeedHandler, Listener, Subscriber};
use recinto_journal::{Batch, Durability, Options, Replica};
use serde_json::json;

use super::*;
use crate::console::{cookie, request};
use crate::harness::NOON;
use crate::truth::{has_the_book, owed};

#[test]
fn members_and_the_feed_go_on_with_the_next_leader_and_the_last_one_catches_up() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (first, follower) = (cluster.leader(), cluster.follower());
    let unavailable = Disconnection::Refused(LogonRejectCode::SYSTEM_UNAVAILABLE);
    // The follower's word counts for more than that of a port which nobody listens on.
    let unheard = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    unheard.bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    let addresses =
        [cluster.running[&follower].address, unheard.local_addr().unwrap().as_socket().unwrap()];
    let mut login = Login::new(1, "00000001");
    login.patience = Duration::from_secs(2);
    for known in [&addresses[..1], &addresses] {
        let refusal = Session::connect(known, &login);
        assert!(matches!(refusal, Err(Error::Disconnected(why)) if why == unavailable));
    }

    let mut member = cluster.member(1);
    bid(&mut member, 10);
    member.enter(&Order::limit(1, Side::BUY, 20, 98_000));
    assert!(matches!(member.receive(PATIENCE), Ok(Some(Reply::Ack(_)))));
    cluster.kill(first);
    let Ok(Some(Reply::Kill(kill))) = member.receive(PATIENCE) else { panic!("no kill came") };
    assert_eq!((kill.kill_reason, kill.msg_seq_num), (KillReason::CANCEL_ON_DISCONNECT, 4.into()));

    let mut seller = cluster.member(2);
    seller.enter(&Order::limit(1, Side::SELL, 4, 99_000));
    seller.flush().unwrap();
    assert!(
        matches!(member.receive(PATIENCE), Ok(Some(Reply::Fill(it))) if it.leaves_qty == 6.into())
    );
    let second = cluster.leader();
    assert_eq!(member.address(), cluster.running[&second].address);

    let spare = Listener::open(&[], [127, 0, 0, 1].into()).unwrap();
    let listener = std::mem::replace(&mut cluster.site.listener, spare);
    let (mut consumer, mut notices) =
        (Subscriber::new(listener, FeedHandler::default()), Vec::new());
    let (_, replay) = owed(&cluster.site.path(&format!("c/node{second}")));
    wait_until(|| {
        (0..100).for_each(|_| consumer.receive(Duration::ZERO, &mut notices).unwrap());
        has_the_book(&consumer, replay.engine())
    });

    let series = format!("node_role{{node=\"{first}\",role=\"unreachable\"}}");
    wait_until(|| cluster.running[&second].metric(&series) == Some(1.0));
    assert_eq!(cluster.running[&second].metric("leader"), Some(1.0));
    cluster.start(first);
    assert_eq!((cluster.agree(), cluster.leader()), (replay.commands(), second));
    let series = format!("node_lag_batches{{node=\"{first}\"}}");
    wait_until(|| cluster.running[&second].metric(&series) == Some(0.0));
    let (status, health) = cluster.running[&first].get("/health");
    assert_eq!((status, health.contains(r#""role":"follower""#)), (200, true));
}

#[test]
fn a_leader_without_a_majority_acknowledges_nothing_and_what_it_wrote_alone_is_dropped() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (leader, mut member) = (cluster.leader(), cluster.member(1));
    bid(&mut member, 1);
    let others = [leader % 3 + 1, (leader + 1) % 3 + 1];
    others.into_iter().for_each(|node| cluster.kill(node));
    let doomed = member.enter(&Order::limit(1, Side::BUY, 2, 99_000).persistent());
    assert!(matches!(member.next_event(PATIENCE), Ok(Some(Event::Disconnected(_)))));
    wait_until(|| cluster.running[&leader].get("/health").0 == 503);
    let refusal = cluster.site.failure(&format!("ctl c/node{leader} suspend --all"), 1);
    assert_eq!(refusal, "error: the cluster has no leader just now\n");

    cluster.kill(leader);
    let warnings = cluster.site.run(&format!("journal verify c/node{leader}")).stderr;
    assert!(String::from_utf8(warnings).unwrap().contains("before it knew the rest to be agreed"));
    others.into_iter().for_each(|node| cluster.start(node));
    assert!(matches!(member.receive(PATIENCE), Err(Error::NotCarriedOut(id)) if id == doomed.id));
    cluster.start(leader);
    bid(&mut member, 3);
    cluster.agree();
    assert!(cluster.log(leader).contains("dropping batches that the cluster never agreed on"));
    let (owed, _) = owed(&cluster.site.path(&format!("c/node{leader}")));
    assert_eq!(owed[&1].len(), 2);
}

#[test]
fn an_auction_that_is_pending_ends_at_the_moment_that_the_first_leader_drew() {
    let mut cluster = Cluster::of_three("bit-gem", "--start-at 2026-03-10T08:48 --speed 60");
    let leader = cluster.leader();
    for (access, side) in [(1, Side::BUY), (2, Side::SELL)] {
        let mut member = cluster.member(access);
        member.enter(&Order::limit(1, side, 5, 100_000).persistent());
        assert!(matches!(member.receive(PATIENCE), Ok(Some(Reply::Ack(_)))));
    }
    cluster.site.json(&format!("journal backup c/node{leader} alone"));
    cluster.kill(leader);
    let traded_at = |mut member: Session| {
        let mut replies = std::iter::from_fn(|| member.receive(PATIENCE).unwrap());
        replies.find_map(|it| if let Reply::Fill(fill) = it { Some(fill.trade_time) } else { None })
    };
    let replicated = traded_at(cluster.member(1)).unwrap();

    // What that leader would have done, had it lived.
    let settings = fs::read_to_string(cluster.site.path("venue/venue.toml")).unwrap();
    cluster.site.write("alone/venue.toml", &settings.replace("sandbox", "bit-gem"));
    let alone =
        Server::start(&mut cluster.site.command("serve alone --json --start-at 2026-03-10T09:05"));
    assert_eq!(traded_at(alone.member(1)), Some(replicated));
}

#[test]
fn logins_and_registrations_are_on_every_node_and_an_erasure_is_too() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (leader, follower) = (cluster.leader(), cluster.follower());
    let issue = |cluster: &Cluster, node, name: &str| {
        let issued = cluster.site.json(&format!("login issue c/node{node} --operator {name}"));
        issued[0]["password"].as_str().unwrap().to_owned()
    };
    let password = issue(&cluster, follower, "day.shift");
    cluster.kill(leader);
    let next = cluster.leader();
    issue(&cluster, next, "forgotten.soon");
    for server in cluster.running.values() {
        wait_until(|| cookie(server, "day.shift", &password).is_some());
    }

    let server = &cluster.running[&cluster.follower()];
    let mut stream = request(
        server,
        "GET /api/operator/system",
        &cookie(server, "day.shift", &password).unwrap(),
        "",
    );
    let mut screen = String::new();
    while !screen.contains(&format!(r#""node":{next},"address""#)) {
        assert!(stream.by_ref().take(64).read_to_string(&mut screen).unwrap() > 0);
    }

    cluster.start(leader);
    let names = |cluster: &Cluster, node| {
        json!(Vec::from_iter(
            cluster
                .site
                .json(&format!("login list c/node{node}"))
                .iter()
                .map(|it| it["name"].clone())
        ))
    };
    wait_until(|| names(&cluster, leader) == json!(["day.shift", "forgotten.soon"]));
    cluster.site.json(&format!("login remove c/node{leader} --operator forgotten.soon"));
    let mut search = std::process::Command::new("grep");
    search.args(["-rq", "--devices=skip", "forgotten.soon"]).arg(cluster.site.path("c"));
    wait_until(|| search.status().unwrap().code() == Some(1));
    cluster.site.json(&format!("journal backup c/node{leader} copy"));
    assert_eq!(cluster.site.json("login list copy")[0]["name"], "day.shift");
}

#[test]
fn a_node_that_differs_stops_and_says_where() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (node, mut member) = (cluster.follower(), cluster.member(1));
    bid(&mut member, 77);
    let command = cluster.agree();
    cluster.kill(node);

    // Its copy of that order comes to have another quantity.
    let options = Options { durability: Durability::Quorum(None), segment_bytes: 1 << 20 };
    let journal = cluster.site.path(&format!("c/node{node}/journal"));
    let mut log = Replica::open(&journal, options, u64::MAX, || ()).unwrap();
    let (batch, mut last) = (log.last(), None);
    let keep = |it: Batch| {
        last = Some((it.term(), it.body().to_vec()));
        std::ops::ControlFlow::Break(())
    };
    log.read(batch, keep).unwrap();
    let (term, mut body) = last.unwrap();
    let at = body.windows(8).position(|it| it == 77_u64.to_le_bytes()).unwrap();
    body[at] = 78;
    log.cut_after(batch - 1).unwrap();
    assert!(log.append(Batch::RECORDS, term, &body).unwrap());
    drop(log);

    cluster.start(node);
    let place =
        format!("differs from the leader at command {command}, in batch {batch} of term {term}");
    assert!(cluster.last_words(node).contains(&place));
    bid(&mut member, 1);
}
