//! A venue with both lines and snapshots, a tap on them, and the books that they should give.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::{Duration, Instant};

use recinto_client::{Channel, FeedHandler, Level, Listener, Order, Reply, RestingOrder, Session};
use recinto_gateway::{Replay, VenueFolder};

use crate::harness::*;

pub(crate) const LINE_B: Ipv4Addr = Ipv4Addr::new(127, 0, 0, 2);

/// A datagram as it came.
#[derive(Clone)]
pub(crate) struct Heard {
    pub(crate) at: Instant,
    pub(crate) line: Ipv4Addr,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) struct Tap {
    listener: Listener,
    pub(crate) heard: Vec<Heard>,
}

impl Tap {
    /// Points all twelve of a venue's sockets at a new tap.
    pub(crate) fn on(folder: &mut VenueFolder) -> Self {
        let local = Ipv4Addr::LOCALHOST;
        let mut listener = Listener::open(&[SocketAddrV4::new(local, 0); 6], local).unwrap();
        let (ports, feed) = (listener.ports().unwrap(), &mut folder.settings.feed);
        listener
            .add(&Vec::from_iter(ports.iter().map(|&port| SocketAddrV4::new(LINE_B, port))), local)
            .unwrap();
        (feed.line_b, feed.address_b, feed.snapshot_interval_ms) = (true, LINE_B, 100);
        [
            feed.by_order_port,
            feed.by_level_port,
            feed.trades_port,
            feed.by_order_snapshot_port,
            feed.by_level_snapshot_port,
            feed.trades_snapshot_port,
        ] = ports[..].try_into().unwrap();
        Self { listener, heard: Vec::new() }
    }

    fn receive(&mut self, timeout: Duration) -> Option<&[u8]> {
        let datagram = self.listener.receive_from(timeout).unwrap()?;
        let (line, bytes) = (*datagram.destination.ip(), datagram.bytes.to_vec());
        self.heard.push(Heard { at: Instant::now(), line, bytes });
        self.heard.last().map(|heard| &heard.bytes[..])
    }

    /// Takes what is waiting.
    pub(crate) fn drain(&mut self) {
        while self.receive(Duration::ZERO).is_some() {}
    }

    /// Listens until a message on the channel with this id is wanted.
    #[track_caller]
    pub(crate) fn await_message(&mut self, id: u16, mut wanted: impl FnMut(&Frame) -> bool) {
        let (deadline, mut room) = (Instant::now() + PATIENCE, Vec::new());
        loop {
            assert!(Instant::now() < deadline, "the feed never said it");
            let datagram = self.receive(PATIENCE).expect("the feed is silent");
            let packet = recinto_client::codec::Packet::expand(datagram, &mut room).unwrap();
            if packet.header.channel() == id && packet.frames().any(|frame| wanted(&frame)) {
                return;
            }
        }
    }
}

/// Waits until the venue has answered all that was sent.
pub(crate) fn settle(session: &mut Session) {
    let id = session.enter(&Order::market(1, Side::BUY, 0)).id;
    let is_last =
        |reply| matches!(reply, Reply::Reject(reject) if reject.client_order_id.raw() == id);
    while !is_last(session.receive(PATIENCE).unwrap().unwrap()) {}
}

/// Each instrument's bids and offers.
pub(crate) type Books = BTreeMap<u32, [Vec<RestingOrder>; 2]>;

/// The books at the end of the venue's journal.
pub(crate) fn engine_books(site: &Site) -> Books {
    let mut replay = Replay::open(site.dir.path()).unwrap();
    while replay.advance(|_| ()).unwrap() {}
    let books = replay.engine().markets().map(|market| {
        let orders = |side, wire_side| {
            Vec::from_iter(market.orders(side).map(|order| order.quote()).map(|quote| {
                RestingOrder {
                    priority: quote.priority.0,
                    side: wire_side,
                    price: quote.price.map(|price| price.units()),
                    quantity: quote.quantity.0,
                }
            }))
        };
        let [buy, sell] = recinto_engine::Side::BOTH;
        (market.instrument().index.0, [orders(buy, Side::BUY), orders(sell, Side::SELL)])
    });
    books.collect()
}

#[track_caller]
pub(crate) fn assert_books_equal(handler: &FeedHandler, books: &Books, case: &str) {
    for (&instrument, sides) in books {
        for channel in Channel::ALL {
            assert!(
                handler.is_book_in_sync(instrument, channel),
                "{case}: {instrument} {channel:?}"
            );
        }
        let book = handler.book(instrument).unwrap();
        for (side, orders) in [Side::BUY, Side::SELL].into_iter().zip(sides) {
            assert_eq!(&book.orders(side), orders, "{case}");
            let levels = orders.chunk_by(|a, b| a.price == b.price).map(|queue| Level {
                price: queue[0].price,
                quantity: queue.iter().map(|order| order.quantity).sum(),
                orders: queue.len() as u16,
            });
            assert_eq!(Vec::from_iter(book.levels(side)), Vec::from_iter(levels), "{case}");
        }
    }
}
