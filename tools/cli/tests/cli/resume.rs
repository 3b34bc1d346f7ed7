//! The client's session against the real venue, through broken connections, restarts and midnight.

use std::collections::{BTreeMap, BTreeSet};
use std::net::TcpListener;
use std::time::{Duration, Instant};

use recinto_client::codec::drop_copy::DCTrade;
use recinto_client::codec::order_entry::{AckType, KillReason};
use recinto_client::{
    DropCopyEvent, Event, Intent, Login, Order, Reply, Session, Side, TimeInForce,
};

use crate::harness::{NOON, PATIENCE, Site};
use crate::relay::Relay;

const ACME: u32 = 1;
const TEN: i64 = 100_000;
const PROCESS: &str = "journal.durability = 'process'";

fn login(access: u32) -> Login {
    let mut login = Login::new(access, &format!("{access:08}"));
    login.backoff = Duration::from_millis(1)..=Duration::from_millis(50);
    login
}

fn offer(quantity: u64) -> Order {
    Order::limit(ACME, Side::SELL, quantity, TEN)
}

/// The events until the session is as wanted.
#[track_caller]
fn until(session: &mut Session, wanted: impl Fn(&Session) -> bool) -> Vec<Event> {
    let (began, mut events) = (Instant::now(), Vec::new());
    while !wanted(session) {
        assert!(began.elapsed() < PATIENCE, "{:?}", events.last());
        events.extend(session.next_event(PATIENCE).unwrap());
    }
    events
}

/// The events until the session is logged on and has heard all that there is to hear.
#[track_caller]
fn settle(session: &mut Session) -> Vec<Event> {
    let mut events = until(session, |session| session.is_logged_on());
    session.cancel_all(2);
    events.extend(until(session, |session| session.unanswered().len() == 0));
    events
}

fn remainders(session: &Session) -> Vec<u64> {
    session.orders().map(|open| open.remaining).collect()
}

fn replies(events: &[Event]) -> impl Iterator<Item = Reply> {
    events.iter().filter_map(|event| match event {
        Event::Reply { reply, .. } => Some(*reply),
        _ => None,
    })
}

#[test]
fn through_many_cuts_each_order_is_answered_or_was_never_entered() {
    let site = Site::new("sandbox", PROCESS);
    let server = site.serve(NOON);
    let relay = Relay::new(Some(server.address), Some(20_011));
    let mut session = Session::connect(relay.address, &login(1)).unwrap();
    let (mut random, mut events, mut ids) = (fastrand::Rng::with_seed(1), Vec::new(), Vec::new());
    while ids.len() < 3_000 {
        events.extend(until(&mut session, |it| it.is_logged_on() && it.unanswered().len() < 50));
        let side = if random.bool() { Side::BUY } else { Side::SELL };
        let order = Order::limit(ACME, side, random.u64(1..9), TEN + 100 * random.i64(-3..=3));
        ids.push(session.enter(&order.persistent()).id);
    }
    events.extend(until(&mut session, |session| session.unanswered().len() == 0));
    // The last cut may yet come, and take the request that `settle` makes.
    while !matches!(events.last(), Some(Event::Reply { reply: Reply::MassCancelAck(_), .. })) {
        events.extend(settle(&mut session));
    }
    server.terminate();

    let (mut answered, mut dropped, mut cuts) = (Vec::new(), Vec::new(), 0);
    for event in &events {
        match event {
            Event::Reply { reply: Reply::Ack(_), answers, .. } => {
                answered.push(answers.unwrap().id)
            }
            Event::NotCarriedOut(request) if ids.contains(&request.id) => dropped.push(request.id),
            Event::Disconnected(_) => cuts += 1,
            _ => {}
        }
    }
    let mut outcomes = [&answered[..], &dropped].concat();
    outcomes.sort_unstable();
    assert!(cuts > 10 && outcomes == ids, "{cuts} cuts");

    let (mut entered, mut left, mut trades) = (Vec::new(), BTreeMap::new(), 0);
    for event in site.json("replay venue") {
        let id = |key: &str| event[key].as_str().unwrap().parse::<u64>().unwrap();
        if event["event"] == "accepted" {
            entered.push(event["client_id"].as_i64().unwrap());
            left.insert(id("id"), event["quantity"].as_u64().unwrap());
        } else if event["event"] == "trade" {
            trades += 1;
            for side in ["buy", "sell"] {
                *left.get_mut(&id(side)).unwrap() -= event["quantity"].as_u64().unwrap();
            }
        }
    }
    left.retain(|_, remaining| *remaining > 0);
    let open = session.orders().map(|open| (open.ticket.order_id.unwrap(), open.remaining));
    assert!(entered == answered && open.eq(left));
    assert_eq!(session.executions().len(), 2 * trades);
}

#[test]
fn a_session_outlives_a_restart_and_hears_what_it_missed() {
    let site = Site::new("sandbox", PROCESS);
    let server = site.serve(NOON);
    let (dead, relay) = (Relay::new(None, None), Relay::new(Some(server.address), None));
    let mut session = Session::connect(&[dead.address, relay.address][..], &login(1)).unwrap();
    let lasting = session.enter(&offer(10).persistent());
    session.enter(&offer(20));
    settle(&mut session);

    relay.point(None);
    drop(server);
    until(&mut session, |session| !session.is_logged_on());
    let server = site.serve(NOON);
    let mut buyer = server.member(2);
    buyer.enter(&Order::market(ACME, Side::BUY, 4));
    buyer.logout().unwrap();
    relay.point(Some(server.address));

    let missed: Vec<_> = replies(&settle(&mut session)).collect();
    let [Reply::Kill(kill), Reply::Fill(_), ..] = missed[..] else { panic!("{missed:?}") };
    assert_eq!(kill.kill_reason, KillReason::CANCEL_ON_DISCONNECT);
    assert_eq!((remainders(&session), session.position(ACME).quantity), (vec![6], -4));

    site.json("ctl venue trade ACME 1 cancel");
    session.replace(&lasting, 12, Some(TEN + 100));
    settle(&mut session);
    assert_eq!((remainders(&session), session.position(ACME)), (vec![8], Default::default()));
    session.logout().unwrap();
}

#[test]
fn a_midnight_that_was_missed_is_noticed() {
    let site = Site::new("sandbox", PROCESS);
    let server = site.serve(NOON);
    let relay = Relay::new(Some(server.address), None);
    let mut session = Session::connect(relay.address, &login(1)).unwrap();
    session.enter(&offer(100).persistent().valid(TimeInForce::GOOD_TILL_CANCEL));
    session.enter(&offer(20).persistent());
    settle(&mut session);
    relay.point(None);
    server.terminate();
    until(&mut session, |session| !session.is_logged_on());

    // The new day has more replies than the old one had.
    let server = site.serve("--start-at 2026-03-11T12:00");
    let mut buyer = server.member(2);
    for _ in 0..10 {
        buyer.enter(&Order::market(ACME, Side::BUY, 1));
    }
    buyer.logout().unwrap();
    relay.point(Some(server.address));
    assert!(settle(&mut session).contains(&Event::NewDay { missed: true }));
    assert_eq!((remainders(&session), session.position(ACME).quantity), (vec![90], -10));
}

#[test]
fn a_session_goes_on_into_the_next_day() {
    let site = Site::new("sandbox", PROCESS);
    let server = site.serve("--start-at 2026-03-10T23:59:52");
    let mut session = Session::connect(server.address, &login(1)).unwrap();
    let carried = session.enter(&offer(10).persistent().valid(TimeInForce::GOOD_TILL_CANCEL));
    session.enter(&offer(20).persistent());
    let evening = until(&mut session, |session| !session.is_logged_on());
    assert!(evening.contains(&Event::NewDay { missed: false }), "{evening:?}");

    settle(&mut session);
    assert_eq!((remainders(&session), session.last_sent()), (vec![10], 1));
    session.cancel(&carried);
    settle(&mut session);
    assert_eq!(session.orders().len(), 0);
}

#[test]
fn orders_are_asked_after_and_taken_over() {
    let site = Site::new("sandbox", PROCESS);
    site.write("venue/members.csv", "access,firm\n1,00000001\n2,00000001\n");
    let server = site.serve(NOON);
    let mut first = server.member(1);
    let stop =
        first.enter(&Order::limit(ACME, Side::BUY, 7, TEN - 500).stop(TEN + 100).persistent());
    first.enter(&Order::limit(ACME, Side::SELL, 9, TEN + 100).persistent());
    first.logout().unwrap();

    let mut second = Session::connect(server.address, &Login::new(2, "00000001")).unwrap();
    second.submit(Intent::Inquire(stop));
    let found =
        |reply| matches!(reply, Reply::Ack(ack) if ack.ack_type == AckType::OPEN_ORDER_REQUEST);
    assert!(replies(&settle(&mut second)).any(found) && second.orders().len() == 0);
    second.submit(Intent::Adopt(stop));
    second.submit(Intent::AdoptAll { instrument: ACME, from: 1 });
    second.enter(&Order::market(ACME, Side::BUY, 1));
    settle(&mut second);
    assert_eq!(remainders(&second), [7, 8]);

    // That trade triggered the stop, which now answers only as a limit order.
    second.replace(&stop, 5, Some(TEN - 600));
    second.cancel(&stop);
    assert!(replies(&settle(&mut second)).all(|reply| reply.error_code().is_none()));
    assert_eq!(remainders(&second), [8]);
}

#[test]
fn a_throttled_request_is_answered_by_its_refusal() {
    let site = Site::new("sandbox", &format!("{PROCESS}\norder_entry.rate = 10"));
    let server = site.serve(NOON);
    let mut login = login(1);
    login.queueing = false;
    let mut session = Session::connect(server.address, &login).unwrap();
    for _ in 0..100 {
        session.enter(&offer(1));
    }
    let events = until(&mut session, |session| session.unanswered().len() == 0);
    let refused = replies(&events).filter(|reply| reply.error_code() == Some(2085)).count();
    assert!(refused > 0 && session.orders().all(|open| open.is_live()));
    assert_eq!(refused + session.orders().len(), 100);
}

#[test]
fn a_drop_copy_has_each_trade_once_through_many_cuts() {
    let address = TcpListener::bind("127.0.0.1:0").and_then(|free| free.local_addr()).unwrap();
    let site = Site::new("sandbox", &format!("{PROCESS}\ndrop_copy.listen = '{address}'"));
    site.write("venue/members.csv", "access,firm,drop_copy\n1,00000001,\n9,00000001,trades\n");
    let server = site.serve(NOON);
    let mut member = server.member(1);
    member.enter(&offer(200));
    for _ in 0..200 {
        member.enter(&Order::market(ACME, Side::BUY, 1));
    }
    let events = settle(&mut member);
    let traded: BTreeSet<u32> = replies(&events)
        .filter_map(
            |reply| if let Reply::Fill(fill) = reply { fill.execution_id.get() } else { None },
        )
        .collect();

    let relay = Relay::new(Some(address), Some(10_007));
    let mut copy = Session::drop_copy(relay.address, &login(9)).unwrap();
    let (mut copied, mut cuts) = (Vec::new(), 0);
    while copied.len() < 200 {
        match copy.next_event(PATIENCE).unwrap().unwrap() {
            DropCopyEvent::Record(record) => {
                copied.push(record.decode::<DCTrade>().unwrap().execution_id.raw());
            }
            DropCopyEvent::Disconnected(_) => cuts += 1,
            other => assert_eq!(other, DropCopyEvent::LoggedOn),
        }
    }
    assert!(cuts > 1 && copied.into_iter().eq(traded), "{cuts} cuts");
}
