//! Members and a drop copy, which keep a record of all that they are told.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::time::Duration;

use recinto_client::{
    Action, Disconnection, DropCopy, DropCopyEvent, Endpoint, Event, Intent, Line, Login, Order,
    Reply, Side, TimeInForce, Trader,
};

use super::World;
use super::network::{Link, Received};
use super::venue::Venue;
use crate::session::Service;

/// The numbered messages of one day, and whether the session was away when it ended.
#[derive(Debug, Default)]
pub(super) struct Heard {
    pub(super) frames: Vec<Vec<u8>>,
    pub(super) missed_the_end: bool,
}

/// A session's socket.
struct Port {
    service: Service,
    link: Option<Link>,
    deaf_until: Duration,
    days: Vec<Heard>,
}

impl Port {
    fn new(service: Service) -> Self {
        Self { service, link: None, deaf_until: Duration::ZERO, days: vec![Heard::default()] }
    }

    fn receive(&mut self, line: &mut Line, world: &mut World) {
        if let Some(link) = self.link.as_ref().filter(|_| world.is_stormy && world.one_in(1_500)) {
            link.borrow_mut().cut(world);
            world.count("cuts");
        }
        if world.is_stormy && world.one_in(6_000) {
            self.deaf_until = world.time + Duration::from_millis(world.random.u64(..4_000));
            world.count("deaf spells");
        }
        if world.time < self.deaf_until {
            return;
        }
        match self.link.as_ref().and_then(|link| link.borrow_mut().to_member.read(world)) {
            Some(Received::Bytes(bytes)) => line.handle_input(&bytes, world.time),
            Some(Received::End) => line.handle_closed(Disconnection::Closed, world.time),
            None => line.handle_timeout(world.time),
        }
    }

    fn send(&mut self, line: &mut Line, mut venue: Option<&mut Box<Venue>>, world: &mut World) {
        while let Some(action) = line.poll_action() {
            self.link.take().into_iter().for_each(|link| link.borrow_mut().to_venue.closed = true);
            match (action, &mut venue) {
                (Action::Close, _) => {}
                (_, Some(venue)) => self.link = Some(venue.accept(self.service, world)),
                (_, None) => line.handle_closed(
                    Disconnection::Network(ErrorKind::ConnectionRefused),
                    world.time,
                ),
            }
        }
        if let Some(link) = self.link.as_ref().filter(|_| !line.poll_transmit().is_empty()) {
            let sent = link.borrow_mut().to_venue.write(line.poll_transmit(), world);
            line.handle_sent(sent);
        }
    }

    fn hear(&mut self, frame: &[u8]) {
        self.days.last_mut().unwrap().frames.push(frame.to_vec());
    }

    fn turn_day(&mut self, missed: bool, world: &mut World) {
        self.days.last_mut().unwrap().missed_the_end = missed;
        self.days.push(Heard::default());
        world.count(if missed { "day ends missed" } else { "days ended" });
    }
}

fn login(access: u32) -> Login {
    let mut login = Login::new(access, &format!("{access:08}"));
    (login.heartbeat, login.patience) = (Duration::from_secs(1), Duration::from_secs(2));
    login.backoff = Duration::from_millis(20)..=Duration::from_millis(500);
    login.queueing = access % 2 == 1;
    login
}

/// What a member was told of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Awaited,
    CarriedOut,
    NotCarriedOut,
    InDoubt,
}

pub(super) struct Member {
    pub(super) access: u32,
    pub(super) trader: Trader,
    pub(super) requests: BTreeMap<i64, Fate>,
    port: Port,
}

impl Member {
    pub(super) fn new(access: u32, world: &World) -> Self {
        let trader = Trader::new(&login(access), world.time);
        Self { access, trader, requests: BTreeMap::new(), port: Port::new(Service::OrderEntry) }
    }

    pub(super) fn days(&self) -> &[Heard] {
        &self.port.days
    }

    pub(super) fn step(&mut self, venue: Option<&mut Box<Venue>>, world: &mut World) {
        self.port.receive(self.trader.line(), world);
        if world.is_stormy && world.one_in(100) {
            for _ in 0..if world.one_in(20) { 60 } else { 1 } {
                let intent = self.whim(world);
                self.requests.insert(self.trader.submit(intent, world.time), Fate::Awaited);
            }
        }
        while let Some(event) = self.trader.poll_event() {
            let (request, fate) = match event {
                Event::Reply { reply: Reply::TechnicalReject(_), answers, .. } => {
                    world.count("throttled");
                    (answers, Fate::NotCarriedOut)
                }
                Event::Reply { reply, answers, .. } => {
                    world.count(if matches!(reply, Reply::Fill(_)) {
                        "fills"
                    } else {
                        "other replies"
                    });
                    self.port.hear(self.trader.line().frame().unwrap().bytes());
                    (answers, Fate::CarriedOut)
                }
                Event::NotCarriedOut(request) => (Some(request), Fate::NotCarriedOut),
                Event::InDoubt(request) => (Some(request), Fate::InDoubt),
                Event::NewDay { missed } => {
                    self.port.turn_day(missed, world);
                    continue;
                }
                _ => continue,
            };
            if let Some(request) = request {
                assert_eq!(
                    self.requests.insert(request.id, fate),
                    Some(Fate::Awaited),
                    "{request:?}"
                );
            }
        }
        self.port.send(self.trader.line(), venue, world);
    }

    fn whim(&self, world: &mut World) -> Intent {
        let random = &mut world.random;
        let (instrument, side) = (random.u32(1..=2), [Side::BUY, Side::SELL][random.usize(..2)]);
        // A few reach far enough to halt an instrument that has thresholds.
        let ticks = if random.u8(..40) == 0 { random.i64(-90..90) } else { random.i64(-3..12) };
        let away = |side| if side == Side::BUY { -100 } else { 100 };
        let (quantity, price) = (random.u64(1..50), |side| 100_000 + away(side) * ticks);
        let limit = Order::limit(instrument, side, quantity, price(side));
        let open = self.trader.orders().nth(random.usize(..=self.trader.orders().len()));
        let order = match (random.u8(..40), open.map(|open| open.ticket)) {
            (0..6, Some(ticket)) => return Intent::Cancel(ticket),
            (6..12, Some(mut ticket)) => {
                ticket.order.quantity = quantity;
                ticket.order.price = ticket.order.price.map(|_| price(ticket.order.side));
                return Intent::Replace(ticket);
            }
            (12, Some(ticket)) => return Intent::Inquire(ticket),
            (13, _) if random.bool() => return Intent::CancelAll { instrument },
            (14, _) => Order::market(instrument, side, quantity),
            (15..17, _) => limit.valid(TimeInForce::IMMEDIATE_OR_CANCEL),
            (17..20, _) => limit.iceberg(quantity.div_ceil(3)),
            (20..22, _) => limit.stop(100_000 - away(side) * random.i64(0..5)),
            (22..30, _) => limit.valid(TimeInForce::GOOD_TILL_CANCEL),
            _ => limit,
        };
        Intent::Enter(if random.bool() { order.persistent() } else { order })
    }
}

pub(super) struct Copyist {
    pub(super) access: u32,
    session: DropCopy,
    port: Port,
}

impl Copyist {
    pub(super) fn new(access: u32, world: &World) -> Self {
        Self {
            access,
            session: DropCopy::new(&login(access), world.time),
            port: Port::new(Service::DropCopy),
        }
    }

    pub(super) fn days(&self) -> &[Heard] {
        &self.port.days
    }

    pub(super) fn step(&mut self, venue: Option<&mut Box<Venue>>, world: &mut World) {
        self.port.receive(self.session.line(), world);
        while let Some(event) = self.session.poll_event() {
            match event {
                DropCopyEvent::Record(record) => {
                    self.port.hear(record.bytes());
                    world.count("copies");
                }
                DropCopyEvent::NewDay { missed } => self.port.turn_day(missed, world),
                _ => {}
            }
        }
        self.port.send(self.session.line(), venue, world);
    }
}
