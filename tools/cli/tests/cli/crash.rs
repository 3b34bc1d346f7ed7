//! SIGKILL under load loses nothing that was acknowledged, and the member hears of all that was done.

use std::collections::{BTreeMap, BTreeSet};

use recinto_client::{Event, Login, Order, Place, Reply, Session, Side};

use crate::harness::{NOON, PATIENCE, Server, Site};

const IN_FLIGHT: u32 = 500;

/// What the member has been told.
#[derive(Default)]
struct Ledger {
    /// What is left of each acknowledged order.
    orders: BTreeMap<u64, u64>,
    trades: BTreeSet<u64>,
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

    /// Keeps the venue busy until so many more orders have been acknowledged.
    fn load(&mut self, session: &mut Session, orders: u32, random: &mut fastrand::Rng) {
        self.answered = session.last_sent();
        let until = self.answered + orders;
        while self.answered < until {
            while session.last_sent() < self.answered + IN_FLIGHT {
                let (side, away) =
                    if random.bool() { (Side::BUY, -100) } else { (Side::SELL, 100) };
                let price = 100_000 + away * random.i64(-2..30);
                session.enter(&Order::limit(1, side, random.u64(1..10), price).persistent());
            }
            self.note(session.receive(PATIENCE).unwrap().unwrap());
        }
        session.flush().unwrap();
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
    let site = Site::new("sandbox", settings);
    let (mut ledger, mut random) = (Ledger::default(), fastrand::Rng::with_seed(1));
    for _ in 0..3 {
        let server = site.serve(NOON);
        let mut session = ledger.resume(&server);
        ledger.load(&mut session, random.u32(4_000..8_000), &mut random);
        drop(server);
        while let Some(Event::Reply { reply, .. }) = session.next_event(PATIENCE).unwrap() {
            ledger.note(reply);
        }
        ledger.place = session.place().unwrap();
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
            trades.insert(number("trade"));
            for side in ["buy", "sell"] {
                *left.get_mut(&id(side)).unwrap() -= number("quantity");
            }
        }
    }
    assert!(ledger.trades.len() > 500 && ledger.trades == trades);
    assert!(ledger.orders == left, "the member and the journal disagree");
    for (id, told) in ledger.orders {
        assert_eq!(open.contains(&id), told > 0, "order {id}");
    }
    assert!(site.path("venue/journal/0000000002.log").exists());
}

#[test]
fn in_process_mode_on_one_thread() {
    survives_sigkill("journal.durability = 'process'\nthreads.mode = 'shared'");
}

#[test]
fn in_disk_mode_on_two_threads() {
    survives_sigkill("journal.durability = 'disk'\nthreads.mode = 'dedicated'");
}
