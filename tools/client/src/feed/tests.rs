//! The handler, on packets made by hand. Each order's priority is the number of its message.

use std::time::{Duration, Instant};

use recinto_codec::market_data::*;
use recinto_codec::{BytesMut, Message, Packet, PacketHeader};

use super::{FeedHandler, Notice, Reference};

const CHANNEL: Channel = Channel::ByOrder;

/// One epoch of the channel by order. A packet's send time follows from its number.
#[derive(Clone, Copy)]
struct Epoch {
    restarts: u8,
    began_ns: u64,
}

const FIRST: Epoch = Epoch { restarts: 0, began_ns: 1_000 };

fn frame(message: impl Message) -> BytesMut {
    let mut frame = BytesMut::new();
    message.encode(&mut frame);
    frame
}

fn order(number: u64) -> BytesMut {
    let entry = OrderChange {
        symbol_index: 1.into(),
        action_type: ActionType::NEW,
        order_priority: number.into(),
        order_side: Side::BUY,
        order_px: 100.into(),
        order_quantity: 1.into(),
        ..OrderChange::default()
    };
    let mut frame = BytesMut::new();
    let message = OrderUpdate { md_seq_num: number.into(), ..OrderUpdate::default() };
    message.encoder(&mut frame).group([entry]).finish();
    frame
}

impl Epoch {
    fn packet(self, id: u16, number: u64, body: &[u8]) -> Vec<u8> {
        [&PacketHeader::new(id, number, self.restarts, self.began_ns + number).to_bytes(), body]
            .concat()
    }

    fn start(self) -> Vec<u8> {
        self.packet(10_001, 1, &frame(StartOfDay { md_seq_num: 0.into(), ..StartOfDay::default() }))
    }

    /// Packet `number`, with order ten times that.
    fn order(self, number: u64) -> Vec<u8> {
        self.packet(10_001, number, &order(10 * number))
    }

    fn health(self, number: u64, sequence: u64) -> Vec<u8> {
        self.packet(
            10_001,
            number,
            &frame(HealthStatus { md_seq_num: sequence.into(), event_time: 0.into() }),
        )
    }

    /// A cycle from packet `first` on, with a packet for each order.
    fn image(self, first: u64, through: u64, orders: &[u64]) -> Vec<Vec<u8>> {
        let (last_md_seq_num, snapshot_time) =
            (through.into(), (self.began_ns + 500 + first).into());
        let mut state = BytesMut::new();
        let listed = MarketState { symbol_index: 1.into(), ..MarketState::default() };
        MarketStatusChange::default().encoder(&mut state).group([listed]).finish();
        let bodies = [frame(StartOfSnapshot { last_md_seq_num, snapshot_time }), state]
            .into_iter()
            .chain(orders.iter().map(|&number| order(number)))
            .chain([frame(EndOfSnapshot { last_md_seq_num, snapshot_time })]);
        (first..).zip(bodies).map(|(number, body)| self.packet(20_001, number, &body)).collect()
    }
}

struct Rig {
    handler: FeedHandler,
    now: Instant,
    notices: Vec<Notice>,
}

impl Rig {
    fn new(datagrams: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let mut rig =
            Self { handler: FeedHandler::default(), now: Instant::now(), notices: Vec::new() };
        rig.hear(datagrams);
        rig
    }

    /// Takes the datagrams, and then gives up on any that are missing.
    fn hear(&mut self, datagrams: impl IntoIterator<Item = Vec<u8>>) {
        for datagram in datagrams {
            self.handler
                .handle_datagram(&datagram, self.now, |notice| self.notices.push(notice))
                .unwrap();
        }
        self.wait(Duration::from_millis(50));
    }

    fn wait(&mut self, time: Duration) {
        self.now += time;
        self.handler.handle_time(self.now, |notice| self.notices.push(notice));
    }

    /// The orders, if they are in sync.
    fn orders(&self) -> Option<Vec<u64>> {
        let orders = self.handler.book(1).map(|book| book.orders(Side::BUY)).unwrap_or_default();
        self.handler
            .is_in_sync(CHANNEL)
            .then(|| orders.iter().map(|order| order.priority).collect())
    }
}

#[test]
fn copies_and_disorder_are_no_gap() {
    let rig = Rig::new(
        [3, 2, 3, 1, 5, 4, 1, 2].map(|n| if n == 1 { FIRST.start() } else { FIRST.order(n) }),
    );
    assert_eq!(rig.orders(), Some(vec![20, 30, 40, 50]));
    assert_eq!(rig.notices, [Notice::InSync(CHANNEL)]);
}

#[test]
fn a_gap_is_mended_by_the_first_image_that_reaches_the_packets_after_it() {
    let mut rig = Rig::new([FIRST.start(), FIRST.order(2), FIRST.order(5), FIRST.order(6)]);
    assert_eq!(
        rig.notices[1..],
        [Notice::Gap { channel: CHANNEL, packets: 2 }, Notice::OutOfSync(CHANNEL)]
    );
    rig.hear(FIRST.image(1, 30, &[20, 30]));
    assert_eq!(rig.orders(), None);
    rig.hear(FIRST.image(6, 50, &[30, 40]));
    assert_eq!(rig.orders(), Some(vec![30, 40, 60]));
    assert!(rig.handler.is_book_in_sync(1, CHANNEL) && !rig.handler.is_book_in_sync(2, CHANNEL));
}

#[test]
fn a_heartbeat_reveals_loss_at_the_tail_and_losing_one_costs_nothing() {
    let mut rig = Rig::new([FIRST.start(), FIRST.order(2), FIRST.health(4, 20)]);
    assert_eq!(rig.orders(), Some(vec![20]));
    rig.hear([FIRST.health(6, 50)]);
    assert_eq!(rig.orders(), None);
}

#[test]
fn the_holes_in_one_cycle_are_filled_from_the_next_but_not_from_another_image() {
    let without = |mut image: Vec<Vec<u8>>, lost| {
        image.remove(lost);
        image
    };
    let mut rig = Rig::new([FIRST.health(9, 40)]);
    rig.hear(without(FIRST.image(1, 40, &[10, 20, 30]), 2));
    rig.hear(without(FIRST.image(7, 41, &[10, 20, 40]), 4));
    assert_eq!(rig.orders(), None);
    rig.hear(without(FIRST.image(13, 41, &[10, 20, 40]), 5));
    assert_eq!(rig.orders(), Some(vec![10, 20, 40]));
}

#[test]
fn an_image_taken_before_any_live_packet_counts_only_if_they_carry_on_from_it() {
    for (sequence, expected) in [(40, Some(vec![20, 40])), (7, None), (41, None)] {
        let mut rig = Rig::new(FIRST.image(70, 40, &[20, 40]));
        assert_eq!((rig.orders(), rig.handler.book(1).unwrap().orders(Side::BUY).len()), (None, 2));
        rig.hear([FIRST.health(900, sequence)]);
        assert_eq!(rig.orders(), expected);

        let mut overtaken = Rig::new([FIRST.health(900, sequence)]);
        overtaken.hear(FIRST.image(70, 40, &[20, 40]));
        assert_eq!(overtaken.orders(), expected);
    }
}

#[test]
fn every_new_epoch_is_noticed_whatever_its_counter_and_late_packets_of_the_old_are_not_applied() {
    for (old, new) in [(0, 1), (7, 0), (0, 0), (2, 6), (3, 0), (1, 0)] {
        let (old, new) =
            (Epoch { restarts: old, ..FIRST }, Epoch { restarts: new, began_ns: 5_000 });
        let mut rig = Rig::new([old.start(), old.order(2), old.order(3)]);
        rig.hear([
            new.order(2),
            old.order(4),
            new.start(),
            old.order(3),
            old.start(),
            old.order(5),
        ]);
        assert_eq!(rig.orders(), Some(vec![20]));

        rig.hear([new.order(4)]);
        rig.hear(old.image(1, 50, &[20, 30, 40, 50]));
        assert_eq!(rig.orders(), None);
        rig.hear(new.image(1, 40, &[30]));
        assert_eq!(rig.orders(), Some(vec![30]));
    }
}

#[test]
fn a_restart_is_followed_even_if_its_clock_has_gone_back() {
    let mut rig = Rig::new([FIRST.start(), FIRST.order(2), FIRST.health(300, 20)]);
    let resumed = Epoch { restarts: 1, began_ns: FIRST.began_ns + 10 };
    rig.hear([resumed.start(), FIRST.health(301, 20), resumed.order(2), resumed.order(3)]);
    assert_eq!(rig.orders(), Some(vec![20, 30]));

    let another_venue = Epoch { restarts: 0, began_ns: 1 };
    rig.wait(Duration::from_secs(7));
    assert_eq!((rig.orders(), rig.notices.last()), (None, Some(&Notice::OutOfSync(CHANNEL))));
    rig.hear([another_venue.start(), another_venue.order(2)]);
    assert_eq!(rig.orders(), Some(vec![20]));
}

#[test]
fn silence_after_the_end_of_the_day_is_no_loss() {
    let end = frame(EndOfDay { md_seq_num: 20.into(), session_trading_day: 1.into() });
    let mut rig = Rig::new([FIRST.start(), FIRST.order(2), FIRST.packet(10_001, 3, &end)]);
    assert_eq!(rig.handler.poll_timeout(), None);
    rig.wait(Duration::from_secs(86_400));
    assert_eq!(rig.orders(), Some(vec![20]));
}

#[test]
fn only_so_many_packets_wait_for_a_missing_one() {
    let mut rig = Rig::new([FIRST.start()]);
    let gives_up = (3..10_000).find(|&number| {
        rig.handler.handle_datagram(&FIRST.order(number), rig.now, drop).unwrap();
        !rig.handler.is_in_sync(CHANNEL)
    });
    assert_eq!(gives_up, Some(3 + 4_096));
}

#[test]
fn a_damaged_copy_is_refused_whole_and_the_other_lines_is_used() {
    let (mut rig, mut damaged) = (Rig::new([FIRST.start()]), FIRST.order(2));
    let count_at = damaged.len() - size_of::<OrderChange>() - 1;
    damaged[count_at] = 2;
    assert!(rig.handler.handle_datagram(&damaged, rig.now, drop).is_err());
    rig.hear([FIRST.order(2)]);
    assert_eq!(rig.orders(), Some(vec![20]));
}

#[test]
fn no_datagram_leaves_the_handler_unable_to_carry_on() {
    let mut sound =
        [FIRST.image(1, 40, &[10, 20]), vec![FIRST.start(), FIRST.order(2), FIRST.health(3, 20)]]
            .concat();
    let header = PacketHeader::new(20_001, 3, 0, 1_003).with_compression().to_bytes();
    sound.push([&header[..], &Packet::compress(&order(10).repeat(9)).unwrap()].concat());
    let (mut rig, mut random) = (Rig::new([]), fastrand::Rng::with_seed(1));
    for _ in 0..200_000 {
        let mut datagram = random.choice(&sound).unwrap().clone();
        datagram[14] += random.u8(..3);
        for _ in 0..random.u8(..4) {
            let at = random.usize(..datagram.len());
            datagram[at] = [0, 0xff, random.u8(..)][random.usize(..3)];
        }
        datagram.truncate(datagram.len() - usize::from(random.u8(..20) == 0));
        rig.handler.handle_datagram(&datagram, rig.now, drop).ok();
        rig.wait(Duration::from_millis(random.u64(..200)));
    }
    rig.wait(Duration::from_secs(7));
    let fresh = Epoch { restarts: 5, began_ns: 9 };
    rig.hear([fresh.start(), fresh.order(2)]);
    assert_eq!(rig.orders(), Some(vec![20]));
}

#[test]
fn a_bad_reference_file_is_refused_with_its_name_and_its_fault() {
    let folder = tempfile::tempdir().unwrap();
    let complaint = || Reference::latest(folder.path()).unwrap_err().to_string();
    assert!(complaint().ends_with("the folder has no day's file"));
    let unsound = r#"{"format": 1, "trading_day": "", "partition": 0, "mic": "", "currency": "",
        "price_decimals": 2, "instruments": [], "tick_tables": [{"id": 4, "ranges": []}]}"#;
    for (text, fault) in
        [("{", "EOF"), (r#"{"format": 2}"#, "has format 2"), (unsound, "tick table 4")]
    {
        std::fs::write(folder.path().join("2026-03-10.json"), text).unwrap();
        assert!(
            complaint().contains("2026-03-10.json") && complaint().contains(fault),
            "{}",
            complaint()
        );
    }
}
