//! The warm matcher, from its command ring through journal and engine to its event ring, allocates
//! nothing.

use allocation_counter::measure;
use bytes::BytesMut;
use crossbeam::sync::Parker;
use recinto_codec::Message;
use recinto_codec::order_entry::*;
use recinto_engine::{AccessId, Date, Event, Timestamp};
use recinto_journal::Recovery;
use rtrb::RingBuffer;

use super::agent::{Agent, Doorbell, Flag};
use super::assurance::Assurance;
use super::clock::Rehearsal;
use super::matcher::{Matcher, Operator, Spill};
use super::recovery::{Opening, recover};
use super::rings::{Output, command_ring};
use crate::session::Inlet;
use crate::state::Kind;
use crate::{DurabilityMode, VenueFolder};

const ROUND: i64 = 20_000;

/// One request of a flow that enters, changes, trades, cancels, is refused, and ends on an empty book.
fn request(id: i64, random: &mut fastrand::Rng) -> BytesMut {
    macro_rules! from_member {
        ($message:ident { $($field:ident $(: $value:expr)?),* $(,)? }) => {
            $message {
                cl_msg_seq_num: 1.into(),
                firm_id: "00000001".into(),
                client_order_id: id.into(),
                execution_within_firm_short_code: 1.into(),
                symbol_index: 1.into(),
                emm: Mechanism::CENTRAL_ORDER_BOOK,
                $($field $(: $value)?,)*
                ..$message::default()
            }
        };
    }
    let (kind, earlier) = (random.u8(..10), id - random.i64(1..200));
    // An order's side follows from its client id.
    let order_side = [Side::BUY, Side::SELL][(if kind < 4 { earlier } else { id } & 1) as usize];
    let away = if order_side == Side::BUY { -100 } else { 100 };
    let (order_px, order_qty) =
        ((100_000 + away * random.i64(-5..300)).into(), random.u64(0..50).into());
    let (order_type, time_in_force) = (OrderType::LIMIT, TimeInForce::DAY);
    let orig_client_order_id = earlier.into();
    let mut frame = BytesMut::new();
    match kind {
        _ if id % (ROUND / 2) == 0 => from_member!(MassCancel {}).encode(&mut frame),
        0..3 => from_member!(CancelRequest { orig_client_order_id, order_side, order_type })
            .encode(&mut frame),
        3 => from_member!(CancelReplace {
            orig_client_order_id,
            order_side,
            order_type,
            time_in_force,
            order_px,
            order_qty,
        })
        .encode(&mut frame),
        _ => from_member!(NewOrder {
            order_side,
            order_type,
            order_px,
            order_qty,
            time_in_force: if kind == 4 { TimeInForce::FILL_OR_KILL } else { time_in_force },
            trading_capacity: TradingCapacity::ANY_OTHER,
            account_type: AccountType::RO,
        })
        .encode(&mut frame),
    }
    frame
}

#[test]
fn the_warm_matcher_does_not_allocate() {
    let dir = tempfile::tempdir().unwrap();
    VenueFolder::create(dir.path(), "sandbox").unwrap();
    let mut folder = VenueFolder::open(dir.path()).unwrap();
    // Small segments, so that the measured round rolls over to new ones.
    folder.settings.journal.segment_mib = 1;
    folder.settings.journal.durability = DurabilityMode::Process;
    let journal = Recovery::begin(&VenueFolder::journal(dir.path())).unwrap();
    let (Opening { sequencer, .. }, keeper, clock) = recover(
        journal,
        &folder,
        Some(Rehearsal { start_at: Some(Date(20_000).midnight()), speed: 1.0 }),
        || (),
    )
    .unwrap();
    let ((mut sender, commands), (outputs, mut events)) = (command_ring(), RingBuffer::new(1024));
    let mut matcher = Matcher {
        sequencer,
        commands,
        outputs,
        spill: Spill::default(),
        assurance: Assurance::Journal(keeper.progress()),
        clock: clock.clone(),
        operator: Operator::new(crossbeam::channel::never()),
        parker: Parker::new(),
        gateway: Doorbell::new(|| ()),
        commands_ended: Flag::default(),
        stopped: false,
    };

    let mut play_round = || {
        let (mut random, mut allocations, mut trades) = (fastrand::Rng::with_seed(1), 0, 0);
        // Each round is a day of its own, whose beginning is not measured.
        clock.skip_to(Date(clock.time().date().0 + 1).midnight());
        while matcher.step().unwrap() > 0 || matcher.sequencer.has_duty(clock.time()) {
            while events.pop().is_ok() {}
        }
        sender.push(Kind::LoggedOn, AccessId(1), Timestamp(0), &[]);
        matcher.step().unwrap();
        for id in 1..=ROUND {
            sender.push(Kind::Request, AccessId(1), Timestamp(0), &request(id, &mut random));
            let mut busy = true;
            while busy {
                allocations += measure(|| busy = matcher.step().unwrap() > 0).count_total;
                busy |= !matcher.commands.is_empty();
                while let Ok(output) = events.pop() {
                    trades += u32::from(matches!(output, Output::Event(Event::Trade(_))));
                }
            }
        }
        assert!(trades > 100, "{trades}");
        allocations
    };
    assert!(play_round() > 0, "a cold matcher grows its tables, and the counter sees it");
    play_round();
    assert_eq!(play_round(), 0);
}
