//! Random trading days, played into a real journal, with all that the live venue sent.

use std::collections::BTreeMap;
use std::path::Path;

use bytes::BytesMut;
use clap::Parser;
use fastrand::Rng;
use recinto_codec::Message;
use recinto_codec::order_entry::*;
use recinto_engine::{AccessId, Event, OrderId, Phase, Timestamp};
use recinto_journal::Recovery;
use zerocopy::IntoBytes;

use super::{Output, replies_of};
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::runtime::recovery::reopen;
use crate::state::{Cause, Directive, Header, Kind, Machine, Sequencer, Source, Step};
use crate::{Control, Dialect, Outcome, VenueFolder};

const SECOND_NS: u64 = 1_000_000_000;
const INSTRUMENTS: &str = "symbol,index,reference_price,tick\nACME,1,10,0.01\nBOREA,2,10,B";
const MEMBERS: &str = "access,firm,sponsor,clearer,drop_copy,max_quantity
1,1,,9,,\n2,2,,9,,\n3,3,1,,,45\n4,1,,,,\n8,1,,,orders,\n9,9,,,orders trades declarations,";
const FIRMS: [(u32, u32); 6] = [(1, 1), (2, 2), (3, 3), (4, 1), (8, 1), (9, 9)];
const OPERATOR: [&str; 24] = [
    "suspend ACME",
    "call BOREA",
    "resume --all",
    "resume --all",
    "resume --all",
    "resume ACME --into cancel-only",
    "extend ACME --minutes 3",
    "controls BOREA --dynamic 1%",
    "reference ACME 10.05",
    "notice hello",
    "delist BOREA",
    "list BOREA --index 2 --reference 10 --tick 0.01",
    "list BOREA --index 2 --reference 10 --tick 0.01",
    "member suspend --firm 2",
    "member closing-only --firm 1",
    "member cap --access 4 --orders 40",
    "member reinstate --firm 1",
    "member reinstate --firm 2",
    "member reinstate --access 3",
    "remove-member 4",
    "add-member 4 1",
    "trade ACME 3 cancel",
    "trade ACME 4 price 10.01",
    "trade BOREA 2 offset",
];

/// What the live venue did, by the number of each command.
#[derive(Default)]
pub(super) struct Live {
    pub(super) output: Output,
    /// How often each kind of event happened.
    pub(super) events: BTreeMap<String, u64>,
    publisher: Publisher,
    commands: u64,
    declarations: Vec<OrderId>,
}

impl Live {
    fn publish(&mut self, step: &Step, events: &[Event], log: &mut ReplyLog) {
        self.commands += 1;
        self.publisher.publish(step, events, step.time, log);
        self.output.note_feed(self.commands, &mut self.publisher);
        if let Cause::DayEnded = step.cause {
            self.output.replies.insert(log.day(), replies_of(log));
            log.begin_day();
        }
        for event in events {
            let name = match event {
                Event::Status(status) => status.phase.to_string(),
                Event::Activated(_, why) => format!("{why:?}"),
                Event::Declaration(declaration, state) => {
                    self.declarations.push(declaration.id);
                    format!("{state:?}")
                }
                Event::Trade(trade) => format!("{:?}", trade.kind),
                Event::Busted(..) => "Busted".to_owned(),
                Event::Carried { .. } => "Carried".to_owned(),
                _ => continue,
            };
            *self.events.entry(name).or_default() += 1;
        }
    }
}

/// Writes a venue in `dir` and runs it for so many steps. `pace` is how fast its days go by.
pub(super) fn play(dir: &Path, seed: u64, steps: u32, pace: u64) -> Live {
    let rulebook = ["bit-gem", "sandbox"][seed as usize % 2];
    let settings =
        format!("rulebook = '{rulebook}'\njournal = {{ segment_mib = 1, durability = 'process' }}");
    for (name, text) in
        [("venue.toml", &*settings), ("instruments.csv", INSTRUMENTS), ("members.csv", MEMBERS)]
    {
        std::fs::write(dir.join(name), text).unwrap();
    }
    let (folder, journal) = (VenueFolder::open(dir).unwrap(), VenueFolder::journal(dir));
    let options = folder.settings.journal.options();
    let (writer, keeper) = Recovery::begin(&journal).unwrap().finish(options, || ()).unwrap();
    let mut sequencer = Sequencer::new(Machine::default(), Timestamp(0), writer);
    sequencer.secret = || Ok(7);
    let mut now = Dialect::of(Some(&folder.rulebook)).read_time("2026-03-10 08:40").unwrap();
    let (mut live, mut random) = (Live::default(), Rng::with_seed(seed));
    let log = &mut ReplyLog::new(&journal, Keeping::ForThisRun).unwrap();

    for nth in 0..steps {
        let is_closed =
            sequencer.machine.engine.markets().all(|it| it.status().phase == Phase::Closed);
        let longest_s =
            [pace, 300 * pace, 3_600][if is_closed { 2 } else { (random.u8(..10) / 9).into() }];
        now.0 += random.u64(..longest_s * SECOND_NS);
        if nth == 0 || random.u32(..1_500) == 0 {
            reopen(&mut sequencer, Some(&folder), None, now, |step, events| {
                live.publish(step, events, log)
            })
            .unwrap();
        }
        while sequencer.has_duty(now) {
            let step = sequencer.do_duty(now).unwrap();
            live.publish(&step, &sequencer.machine.events, log);
            sequencer.commit();
        }
        if random.u32(..40) == 0 {
            let words = Control::parse_from(OPERATOR[random.usize(..OPERATOR.len())].split(' '));
            let Ok(Outcome::Instructions(all)) = words.resolve(&sequencer.machine.engine, |_| None)
            else {
                continue;
            };
            for instruction in all {
                let step = sequencer.instruct(&Directive::new(Source::Operator, instruction), now);
                live.publish(&step.unwrap(), &sequencer.machine.events, log);
            }
        }
        let (access, firm) = FIRMS[random.usize(..FIRMS.len())];
        let (kind, body) = match random.u32(..200) {
            0 => (Kind::Disconnected, BytesMut::new()),
            1..20 => (Kind::LoggedOn, BytesMut::new()),
            _ if access >= 8 => continue,
            _ => {
                (Kind::Request, request(firm, now, live.declarations.last().copied(), &mut random))
            }
        };
        let mut record = [Header::new(kind, AccessId(access), now).as_bytes(), &body].concat();
        while !sequencer.has_room(record.len()) {
            sequencer.commit();
        }
        let step = sequencer.submit(&mut record, now).unwrap();
        live.publish(&step, &sequencer.machine.events, log);
        if random.bool() {
            sequencer.commit();
        }
    }
    sequencer.commit();
    keeper.stop().unwrap();
    live.output.finish(sequencer.machine, std::mem::take(&mut live.publisher), log);
    live
}

fn request(firm: u32, now: Timestamp, declaration: Option<OrderId>, random: &mut Rng) -> BytesMut {
    let (client_id, symbol_index) = (random.i64(1..60), random.u32(1..=2).into());
    macro_rules! from_member {
        ($message:ident { $($field:ident $(: $value:expr)?),* $(,)? }) => {
            $message {
                cl_msg_seq_num: random.u32(1..9_999).into(), firm_id: (*format!("{firm:08}")).into(),
                client_order_id: client_id.into(), symbol_index, $($field $(: $value)?,)* ..$message::default()
            }
        };
    }
    let (emm, execution_within_firm_short_code) = (Mechanism::CENTRAL_ORDER_BOOK, 1.into());
    let (order_side, away) = [(Side::BUY, -100), (Side::SELL, 100)][client_id as usize % 2];
    let reach = [5, 90][usize::from(random.u8(..30) == 0)];
    let (order_px, order_qty) =
        ((100_000 + away * random.i64(-reach..=2 * reach)).into(), random.u64(1..50).into());
    let (trading_capacity, account_type) = (TradingCapacity::ANY_OTHER, AccountType::RO);
    let (order_type, orig_client_order_id) = (OrderType::LIMIT, client_id.into());
    let mut options = OrderOptions::default();
    let time_in_force = match random.u8(..12) {
        0 => TimeInForce::IMMEDIATE_OR_CANCEL,
        1 | 2 => TimeInForce::GOOD_TILL_CANCEL,
        3 => TimeInForce::VALID_FOR_UNCROSSING,
        4 => TimeInForce::VALID_FOR_CLOSING,
        5 => {
            let hour = (now.0 / SECOND_NS / 3_600 % 24) as u32;
            options.order_expiration_time = (hour * 10_000 + 5_900).into();
            TimeInForce::GOOD_TILL_TIME
        }
        _ => TimeInForce::DAY,
    };
    let execution_instruction =
        [ExecutionInstruction::default(), ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT]
            [random.usize(..2)];
    let mut order = from_member!(NewOrder {
        emm,
        order_side,
        order_type,
        time_in_force,
        order_px,
        order_qty,
        trading_capacity,
        account_type,
        execution_within_firm_short_code,
        execution_instruction,
    });
    let mut frame = BytesMut::new();
    let out = &mut frame;
    match random.u8(..40) {
        0..4 => from_member!(CancelRequest {
            emm,
            order_side,
            order_type,
            orig_client_order_id,
            execution_within_firm_short_code
        })
        .encode(out),
        4..9 => from_member!(CancelReplace {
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
        9 => from_member!(OwnershipRequest {
            emm,
            logical_access_id: 1.into(),
            execution_within_firm_short_code
        })
        .encode(out),
        10..13 => from_member!(DeclarationEntry {
            emm: Mechanism::OFF_BOOK,
            operation_type: OperationType::TRADE_OUTSIDE_THE_BOOK,
            entering_counterparty: ["00000001", "00000002"][firm as usize % 2].into(),
            side: order_side,
            quantity: 10.into(),
            price: 100_000.into(),
            trading_capacity,
            account_type,
            execution_within_firm_short_code,
        })
        .encode(out),
        13 => from_member!(DeclarationCancelAndRefusal {
            emm: Mechanism::OFF_BOOK,
            declaration_id: declaration.map(|id| id.0).into(),
        })
        .encode(out),
        kind => {
            match kind {
                14..17 => {
                    (order.order_type, options.disclosed_qty) = (OrderType::ICEBERG, 4.into())
                }
                17..20 => {
                    (order.order_type, options.stop_px) =
                        (OrderType::STOP_LIMIT, (100_000 - 2 * away).into())
                }
                20 => (order.order_type, order.order_px) = (OrderType::MARKET, None.into()),
                _ => {}
            }
            order.encoder(out).group(None::<ShortCodes>).group([options]).finish();
        }
    }
    frame
}
