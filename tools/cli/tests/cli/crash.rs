//! SIGKILL under load loses nothing that was acknowledged or published, and the member hears of all
//! that was done. `KILLS` sets how many there are in each mode.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use recinto_client::codec::Packet;
use recinto_client::codec::market_data::FullTradeInformation;
use recinto_client::{Event, Listener, Login, Order, Place, Reply, Session, Side};
use rust_decimal::Decimal;

use crate::harness::{NOON, PATIENCE, Server, Site};

const IN_FLIGHT: u32 = 500;

/// What the member has been told.
#[derive(Default)]
struct Ledger {
    /// What is left of each acknowledged order.
    orders: BTreeMap<u64, u64>,
    trades: BTreeSet<u64>,
    /// The number, quantity and price of each trade on the feed.
    published: BTreeSet<(u64, u64, Decimal)>,
    answered: u32,
    place: Place,
}

impl Ledger {
    fn note(&mut self, reply: Reply) {
        match reply {
            Reply::Ack(ack) => {
                assert_eq!(self.orders.insert(ack.order_id.raw(), ack.order_qty.raw()), None);
                self.answered += 1;
            }
            Reply::Fill(fill) => {
                self.orders
                    .entry(fill.order_id.raw())
                    .and_modify(|left| *left = fill.leaves_qty.raw());
                self.trades.insert(fill.execution_id.raw().into());
            }
            other => panic!("{other:?}"),
        }
    }

    /// Keeps the venue busy for as long as it is there.
    fn load(&mut self, session: &mut Session, listener: &mut Listener, random: &mut fastrand::Rng) {
        self.answered = session.last_sent();
        loop {
            while session.last_sent() < self.answered + IN_FLIGHT {
                let (side, away) =
                    if random.bool() { (Side::BUY, -100) } else { (Side::SELL, 100) };
                let price = 100_000 + away * random.i64(-2..30);
                session.enter(&Order::limit(1, side, random.u64(1..10), price).persistent());
            }
            let Some(Event::Reply { reply, .. }) = session.next_event(PATIENCE).unwrap() else {
                break;
            };
            self.note(reply);
            if random.u8(..) == 0 {
                self.listen(listener);
            }
        }
        self.place = session.place().unwrap();
        self.listen(listener);
    }

    fn listen(&mut self, listener: &mut Listener) {
        while let Some(datagram) = listener.receive(Duration::ZERO).unwrap() {
            for frame in Packet::parse(datagram).unwrap().frames() {
                let Ok(trade) = frame.decode::<FullTradeInformation>() else { continue };
                self.published.insert((
                    trade.mifid_execution_id.get().unwrap()[13..].parse().unwrap(),
                    trade.mifid_quantity.get().unwrap().parse().unwrap(),
                    trade.mifid_price.get().unwrap().parse().unwrap(),
                ));
            }
        }
    }

    /// Logs on where the last session left off, and reads all that it missed.
    fn resume(&mut self, server: &Server) -> Session {
        let mut login = Login::new(1, "00000001");
        login.place = Some(self.place);
        let mut session = Session::connect(server.address, &login).unwrap();
        assert!(session.last_sent() >= self.answered, "the venue has forgotten a request");
        session.cancel_all(2);
        while session.unanswered().len() > 0 {
            match session.next_event(PATIENCE).unwrap().unwrap() {
                Event::Reply { reply: reply @ (Reply::Ack(_) | Reply::Fill(_)), .. } => {
                    self.note(reply)
                }
                Event::Reply { .. } | Event::LoggedOn => {}
                other => panic!("{other:?}"),
            }
        }
        let last_seen = session.place().unwrap().last_seen;
        assert!(last_seen > self.place.last_seen, "a sequence number came twice");
        session
    }
}

fn survives_sigkill(settings: &str) {
    let kills = std::env::var("KILLS").map_or(5, |kills| kills.parse().expect("KILLS is a count"));
    let mut site = Site::new("sandbox", &format!("journal.snapshot_commands = 3_000\n{settings}"));
    let (mut ledger, mut random) = (Ledger::default(), fastrand::Rng::with_seed(1));
    // On a slow machine, it takes more of them to fill a segment.
    let third = site.path("venue/journal/0000000003.log");
    for _ in (0..kills + 100).take_while(|&done| done < kills || !third.exists()) {
        if random.u8(..4) == 0 {
            // This one dies somewhere in its recovery.
            let mut serve = site.command(&format!("serve venue {NOON}"));
            let mut child = serve.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            thread::sleep(Duration::from_micros(random.u64(..60_000)));
            child.kill().and_then(|()| child.wait()).unwrap();
        }
        let server = site.serve(NOON);
        let (mut session, life) =
            (ledger.resume(&server), Duration::from_micros(random.u64(..120_000)));
        let killer = thread::spawn(move || {
            thread::sleep(life);
            drop(server);
        });
        ledger.load(&mut session, &mut site.listener, &mut random);
        killer.join().unwrap();
    }

    // The restarted venue itself must still have every order that has not traded away.
    let server = site.serve(NOON);
    let mut session = ledger.resume(&server);
    session.cancel_all(1);
    let replies = std::iter::repeat_with(|| session.receive(PATIENCE).unwrap().unwrap()).skip(1);
    let kills = replies
        .map_while(|reply| if let Reply::Kill(kill) = reply { kill.order_id.get() } else { None });
    let open: BTreeSet<u64> = kills.collect();
    server.terminate();

    let (mut left, mut trades) = (BTreeMap::new(), BTreeSet::new());
    for event in site.json("replay venue") {
        let id = |key: &str| event[key].as_str().unwrap().parse::<u64>().unwrap();
        let number = |key: &str| event[key].as_u64().unwrap();
        if event["event"] == "accepted" {
            left.insert(id("id"), number("quantity"));
        } else if event["event"] == "trade" {
            let price = event["price"].as_str().unwrap().parse().unwrap();
            trades.insert((number("trade"), number("quantity"), price));
            for side in ["buy", "sell"] {
                *left.get_mut(&id(side)).unwrap() -= number("quantity");
            }
        }
    }
    println!(
        "{} orders, {} trades, {} heard on the feed",
        left.len(),
        trades.len(),
        ledger.published.len()
    );
    assert!(ledger.trades.iter().eq(trades.iter().map(|(number, ..)| number)));
    assert!(!ledger.published.is_empty() && ledger.published.is_subset(&trades));
    assert!(ledger.orders == left, "the member and the journal disagree");
    for (id, told) in ledger.orders {
        assert_eq!(open.contains(&id), told > 0, "order {id}");
    }
    assert!(third.exists());
}

#[test]
fn in_process_mode_on_one_thread() {
    survives_sigkill("journal.durability = 'process'\nthreads.mode = 'shared'");
}

#[test]
fn in_disk_mode_on_two_threads() {
    survives_sigkill("journal.durability = 'disk'\nthreads.mode = 'dedicated'");
}
