//! A member under load, and what its own records prove.

use std::collections::{BTreeMap, HashMap};
use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use recinto_client::{Event, Login, Order, Reply, Session, Side, Trader};

use crate::truth::told;

pub(super) struct Witness {
    pub(super) access: u32,
    pub(super) session: Session<Trader>,
    /// Every reply, in order.
    pub(super) heard: Vec<String>,
    /// The quantity of each request that awaits its answer, and when it was sent if that was on the
    /// present connection.
    sent: HashMap<i64, (u64, Option<Instant>)>,
    /// What is left of each acknowledged order.
    open: BTreeMap<u64, u64>,
    /// Each execution's id and quantity, and whether it bought.
    fills: Vec<(u32, u64, bool)>,
    /// For each connection, a stretch in which its node must have been the leader: from the first
    /// answer to a request that was sent on it, until the last such request was sent.
    reigns: Vec<(SocketAddr, RangeInclusive<Instant>)>,
    is_reigning: bool,
    /// The node that last answered a request of the same connection, and when that was sent.
    pub(super) served: Option<(SocketAddr, Instant)>,
}

impl Witness {
    pub(super) fn log_on(access: u32, addresses: &[SocketAddr]) -> Option<Self> {
        let mut login = Login::new(access, &format!("{access:08}"));
        (login.heartbeat, login.backoff) =
            (Duration::from_secs(1), Duration::from_millis(10)..=Duration::from_millis(50));
        let session = Session::connect(addresses, &login).ok()?;
        let (heard, sent, open, fills, reigns, is_reigning, served) = Default::default();
        Some(Self { access, session, heard, sent, open, fills, reigns, is_reigning, served })
    }

    pub(super) fn trade(&mut self, random: &mut fastrand::Rng) {
        if self.session.is_logged_on() && self.sent.len() < 20 {
            let (side, away) = [(Side::BUY, -100), (Side::SELL, 100)][random.usize(..2)];
            let order =
                Order::limit(1, side, random.u64(1..50), 100_000 + away * random.i64(-6..8));
            let ticket =
                self.session.enter(&if random.bool() { order.persistent() } else { order });
            self.sent.insert(ticket.id, (order.quantity, Some(Instant::now())));
        }
    }

    pub(super) fn listen(&mut self) {
        while let Some(event) = self.session.next_event(Duration::ZERO).unwrap() {
            match event {
                Event::Reply { reply, answers, .. } => self.note(reply, answers.map(|it| it.id)),
                Event::Disconnected(_) => {
                    self.sent.values_mut().for_each(|(_, at)| *at = None);
                    self.is_reigning = false;
                }
                // If it had been after all, its acknowledgement would answer nothing.
                Event::NotCarriedOut(request) => drop(self.sent.remove(&request.id)),
                Event::LoggedOn => {}
                other => panic!("access {}: {other:?}", self.access),
            }
        }
    }

    fn note(&mut self, reply: Reply, request: Option<i64>) {
        self.heard.extend(told(&reply));
        match reply {
            Reply::Ack(ack) => {
                let (quantity, sent) = self.sent.remove(&request.unwrap()).unwrap();
                assert_eq!(
                    self.open.insert(ack.order_id.raw(), quantity),
                    None,
                    "an id was used twice"
                );
                sent.into_iter().for_each(|sent| self.note_service(sent));
            }
            Reply::Fill(fill) => {
                let left = self.open.get_mut(&fill.order_id.raw()).unwrap();
                *left = left.checked_sub(fill.last_shares.raw()).expect("an order is overfilled");
                assert_eq!(*left, fill.leaves_qty.raw(), "a fill was lost or doubled");
                self.fills.push((
                    fill.execution_id.raw(),
                    fill.last_shares.raw(),
                    fill.order_side == Side::BUY,
                ));
            }
            Reply::Kill(kill) => assert!(self.open.insert(kill.order_id.raw(), 0) > Some(0)),
            _ => {}
        }
    }

    fn note_service(&mut self, sent: Instant) {
        let node = self.session.address();
        let began = self.reigns.pop_if(|_| self.is_reigning).map(|(_, reign)| *reign.start());
        self.reigns.push((node, began.unwrap_or_else(Instant::now)..=sent));
        (self.is_reigning, self.served) = (true, Some((node, sent)));
    }

    /// Whether each order that was acknowledged is known to have traded or been cancelled.
    pub(super) fn is_square(&self) -> bool {
        self.sent.is_empty() && self.open.values().all(|&left| left == 0)
    }
}

/// Returns how many orders and trades there were, and how often the leader changed.
pub(super) fn cross_examine(witnesses: &[Witness]) -> [usize; 3] {
    let mut orders = Vec::from_iter(witnesses.iter().flat_map(|it| it.open.keys()));
    orders.sort_unstable();
    assert!(orders.windows(2).all(|pair| pair[0] != pair[1]), "two members were given one id");

    let mut fills = Vec::from_iter(witnesses.iter().flat_map(|it| it.fills.iter().copied()));
    fills.sort_unstable();
    for sides in fills.chunk_by(|a, b| a.0 == b.0) {
        let (id, quantity, _) = sides[0];
        assert_eq!(sides, [(id, quantity, false), (id, quantity, true)]);
    }

    let mut reigns =
        Vec::from_iter(witnesses.iter().flat_map(|it| &it.reigns).filter(|it| !it.1.is_empty()));
    reigns.sort_by_key(|(_, reign)| reign.start());
    for (nth, (node, reign)) in reigns.iter().enumerate() {
        let mut during =
            reigns[nth..].iter().take_while(|(_, later)| reign.contains(later.start()));
        assert!(during.all(|(other, _)| other == node), "two nodes acknowledged at once");
    }
    [orders.len(), fills.len() / 2, reigns.chunk_by(|a, b| a.0 == b.0).count() - 1]
}
