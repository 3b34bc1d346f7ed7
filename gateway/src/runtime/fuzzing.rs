//! A venue driven by arbitrary bytes, for the fuzzer.

use std::net::Ipv4Addr;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use recinto_codec::order_entry::{
    AccountType, CancelReplace, CancelRequest, DeclarationCancelAndRefusal, DeclarationEntry,
    Logon, LogonAck, Logout, MassCancel, Mechanism, NewOrder, OpenOrderRequest, OperationType,
    OrderOptions, OrderType, OwnershipRequest, Side, TestRequest, TimeInForce, TradingCapacity,
};
use recinto_codec::{Frame, Message};
use recinto_engine::{Date, Timestamp};

use super::recovery::reopen;
use super::rings::{CommandReceiver, CommandSender, command_ring};
use crate::VenueFolder;
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::session::{Connection, ConnectionId, Now, Service, Switchboard};
use crate::state::{Log, Machine, Sequencer};

/// The access that each of the script's connections is likely to log on as.
const ACCESSES: [u32; 4] = [1, 2, 3, 9];
const MEMBERS: &str = "access,firm,rate,sponsor,drop_copy\n1,1,,,\n2,2,,1,\n3,1,2,,\n9,1,,,orders trades declarations";

static FOLDER: LazyLock<VenueFolder> = LazyLock::new(|| {
    let dir = tempfile::tempdir().expect("there is a scratch folder");
    VenueFolder::create(dir.path(), "sandbox").expect("the folder is empty");
    std::fs::write(dir.path().join("members.csv"), MEMBERS).expect("the folder is ours");
    let mut folder = VenueFolder::open(dir.path()).expect("the files are sound");
    folder.instruments.truncate(1);
    // So that no sweep is long enough to pass for a hang.
    folder.rulebook.orders.max_quantity = recinto_engine::Quantity(1_000);
    folder
});

struct Nowhere;

impl Log for Nowhere {
    fn index(&self) -> u64 {
        1
    }

    fn reserve(&mut self, _: usize) -> bool {
        true
    }

    fn append(&mut self, _: &[u8]) {}

    fn commit(&mut self) {}
}

/// A connection, and the `msgSeqNum` that it last received.
type Peer = Option<(ConnectionId, Option<u32>)>;

struct Bench {
    sequencer: Sequencer<Nowhere>,
    board: Switchboard,
    publisher: Publisher,
    commands: (CommandSender, CommandReceiver),
    now: Now,
    peers: [Peer; ACCESSES.len()],
}

/// Plays a script in which each step is a byte that says who does what, a length, and so many bytes.
///
/// # Panics
///
/// If a connection is sent anything but whole messages in sequence, or a book becomes unsound.
pub fn sessions(mut script: &[u8]) {
    let mut bench = Bench::new();
    while let [step, length, rest @ ..] = script {
        let bytes;
        (bytes, script) = rest.split_at(rest.len().min((*length).into()));
        bench.act(usize::from(step & 3), step >> 2 & 15, bytes);
        // Half of the time, the next step finds this one still on its way through the journal.
        if step & 0x80 == 0 {
            bench.settle();
        }
    }
    bench.settle();
    bench.sequencer.machine.engine.markets().for_each(|market| assert_eq!(market.audit(), Ok(())));
}

impl Bench {
    fn new() -> Self {
        let now = Now { venue: Date(20_000).midnight(), real: Instant::now() };
        let log = ReplyLog::new(&std::env::temp_dir(), Keeping::ForThisRun)
            .expect("a thread can be started");
        let (mut board, mut publisher) =
            (Switchboard::new(&FOLDER.settings.order_entry, log, []), Publisher::default());
        let mut sequencer = Sequencer::new(Machine::default(), Timestamp(0), Nowhere);
        reopen(&mut sequencer, Some(&FOLDER), None, now.venue, |step, events| {
            board.handle_durable(step, events, &mut publisher, step.time);
        })
        .expect("the files are sound");
        Self {
            sequencer,
            board,
            publisher,
            commands: command_ring(),
            now,
            peers: Default::default(),
        }
    }

    fn act(&mut self, who: usize, what: u8, bytes: &[u8]) {
        let service = if ACCESSES[who] == 9 { Service::DropCopy } else { Service::OrderEntry };
        let connect = || (self.board.connect(Ipv4Addr::LOCALHOST.into(), service, self.now), None);
        let (id, _) = *self.peers[who].get_or_insert_with(connect);
        let connection: &mut Connection =
            self.board.connection(id).expect("it has not been removed");
        match what {
            0 => connection.handle_received(bytes),
            1 => connection.handle_end_of_input(),
            2 => connection.handle_failure(),
            3 => {
                let passed = Duration::from_millis(1 << (bytes.len() % 28));
                self.now = Now {
                    venue: Timestamp(self.now.venue.0 + passed.as_nanos() as u64),
                    real: self.now.real + passed,
                };
                self.board.release_throttled(self.now);
                self.board.handle_time(self.now);
            }
            kind => connection.handle_received(&damaged(sample(kind, ACCESSES[who]), bytes)),
        }
        self.board.handle_input(id, &mut self.commands.0, self.now);
    }

    fn settle(&mut self) {
        loop {
            let Self { sequencer, board, publisher, commands, now, .. } = self;
            let step = match sequencer.has_duty(now.venue) {
                true => sequencer.do_duty(now.venue),
                false => match commands.1.pop() {
                    Some(record) => sequencer.submit(record, now.venue),
                    None => break,
                },
            };
            sequencer.commit();
            board.handle_durable(
                &step.expect("the venue carries on"),
                &sequencer.machine.events,
                publisher,
                now.venue,
            );
            publisher.feed.channels.drain(|_, _| ());
        }
        for peer in &mut self.peers {
            let Some((id, seen)) = peer else { continue };
            self.board.handle_input(*id, &mut self.commands.0, self.now);
            let output = self.board.poll_output(*id);
            let sent = output.len();
            check(output, seen);
            self.board.handle_sent(*id, sent, self.now);
            if self.board.connection(*id).is_some_and(|connection| connection.is_finished()) {
                self.board.remove(*id);
                *peer = None;
            }
        }
    }
}

fn check(mut output: &[u8], seen: &mut Option<u32>) {
    while !output.is_empty() {
        let frame = Frame::split(output).ok().flatten().expect("output is whole frames");
        assert!(seen.is_none() || !frame.is::<LogonAck>());
        if !(Some(100)..=Some(108)).contains(&frame.template()) {
            let number = frame.body().first_chunk().copied().map(u32::from_le_bytes);
            assert!(
                seen.is_none_or(|seen| number == Some(seen + 1)),
                "{number:?} follows {seen:?}"
            );
            *seen = number;
        }
        output = &output[frame.bytes().len()..];
    }
}

/// Each pair of bytes is a place in the frame, and what to put there.
fn damaged(mut frame: BytesMut, edits: &[u8]) -> BytesMut {
    for &[place, byte] in edits.as_chunks().0 {
        frame.get_mut(usize::from(place)).into_iter().for_each(|old| *old = byte);
    }
    frame
}

/// A sound message, so that the fuzzer starts behind the checks and not in front of them.
fn sample(kind: u8, access: u32) -> BytesMut {
    let (firm_id, order_side, other) = if access == 2 {
        ("00000002".into(), Side::SELL, "00000001")
    } else {
        ("00000001".into(), Side::BUY, "00000002")
    };
    macro_rules! request {
        ($message:ident { $($field:ident $(: $value:expr)?),* }) => {
            $message {
                cl_msg_seq_num: 1.into(), firm_id, client_order_id: 1.into(), symbol_index: 1.into(),
                $($field $(: $value)?,)* ..$message::default()
            }
        };
    }
    let (emm, order_type, time_in_force) =
        (Mechanism::CENTRAL_ORDER_BOOK, OrderType::LIMIT, TimeInForce::DAY);
    let (order_px, order_qty, orig_client_order_id) = (102_400.into(), 10.into(), 1.into());
    let (trading_capacity, account_type) = (TradingCapacity::ANY_OTHER, AccountType::RO);
    let (execution_within_firm_short_code, mut frame) = (1.into(), BytesMut::new());
    let order = request!(NewOrder {
        emm,
        order_side,
        order_type,
        time_in_force,
        order_px,
        order_qty,
        trading_capacity,
        account_type,
        execution_within_firm_short_code
    });
    let out = &mut frame;
    match kind {
        4 => Logon {
            logical_access_id: access.into(),
            oe_partition_id: 0.into(),
            last_msg_seq_num: 0.into(),
            queueing_indicator: 1.into(),
            ..Logon::default()
        }
        .encode(out),
        5 => Logout::default().encode(out),
        6 => TestRequest {}.encode(out),
        7 => order.encode(out),
        8 => NewOrder { order_type: OrderType::ICEBERG, ..order }
            .encoder(out)
            .group([OrderOptions { disclosed_qty: 3.into(), ..OrderOptions::default() }])
            .finish(),
        9 => request!(CancelReplace {
            emm,
            order_side,
            order_type,
            time_in_force,
            order_px,
            order_qty,
            orig_client_order_id,
            execution_within_firm_short_code
        })
        .encode(out),
        10 => request!(CancelRequest {
            emm,
            order_side,
            order_type,
            orig_client_order_id,
            execution_within_firm_short_code
        })
        .encode(out),
        11 => request!(MassCancel { execution_within_firm_short_code }).encode(out),
        12 => request!(OpenOrderRequest {
            emm,
            orig_client_order_id,
            execution_within_firm_short_code
        })
        .encode(out),
        13 => request!(OwnershipRequest {
            emm,
            logical_access_id: 1.into(),
            execution_within_firm_short_code
        })
        .encode(out),
        14 => request!(DeclarationEntry {
            emm: Mechanism::OFF_BOOK,
            operation_type: OperationType::TRADE_OUTSIDE_THE_BOOK,
            entering_counterparty: other.into(),
            side: order_side,
            quantity: order_qty,
            price: order_px,
            trading_capacity,
            account_type,
            settlement_period: 2.into(),
            execution_within_firm_short_code
        })
        .encode(out),
        _ => request!(DeclarationCancelAndRefusal {
            emm: Mechanism::OFF_BOOK,
            declaration_id: (1 << 16 | 20_000).into()
        })
        .encode(out),
    }
    frame
}

#[test]
fn random_scripts_break_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut script = vec![16, 0, 17, 0, 18, 0, 19, 0];
        for _ in 0..60 {
            let length = [0, 0, 0, 2, 5][random.usize(..5)];
            script.extend(
                [random.u8(..), length].into_iter().chain((0..length).map(|_| random.u8(..100))),
            );
        }
        sessions(&script);
    }
}
