//! The benchmark's messages as the engine's commands, and its events as reports.

use recinto_engine::{
    AccessId, AccountTerms, Cancel, ClientOrderId, Command, Engine, Event, EventSink, Instruction,
    Instrument, InstrumentId, Member, Modify, Money, NewOrder, Order, OrderRef, Price,
    PriorityOnChange, Quantity, Rulebook, Side, Statement, Target, TickTable, Timestamp, Validity,
};

use crate::abi::{self, Report};

const ACCESS: AccessId = AccessId(1);
const FIRM: &str = "00000001";
const INSTRUMENT: InstrumentId = InstrumentId(1);
/// Around here, the tick of `bit-gem`'s most liquid shares is its smallest unit.
pub const BIT_GEM_PRICE: i64 = 8_000;

/// Where reports go.
pub trait Reporter {
    /// Takes the next report.
    fn report(&mut self, report: &Report);
}

impl<F: FnMut(&Report)> Reporter for F {
    #[inline]
    fn report(&mut self, report: &Report) {
        self(report);
    }
}

/// A venue of one instrument and one member. The stream's order ids are its client order ids,
/// and its tick is the rulebook's smallest unit.
#[derive(Debug)]
pub struct Adapter<R> {
    engine: Engine,
    reporter: R,
}

impl<R: Reporter> Adapter<R> {
    /// An empty book.
    pub fn new(reporter: R) -> Self {
        Self::open(reporter, built_in("sandbox"), Price::new(1), every_unit())
    }

    /// The same where every order needs cover, with VAT, and the account never runs short.
    pub(crate) fn with_cover(reporter: R) -> Self {
        let mut rulebook = built_in("sandbox");
        rulebook.cover = built_in("gme-mcic").cover;
        let mut adapter = Self::open(reporter, rulebook, Price::new(1), every_unit());
        let account = FIRM.parse().expect("that is an account's name");
        let mut terms = AccountTerms::new(account);
        terms.vat_basis_points = 2_200;
        let holdings = vec![(INSTRUMENT, Statement::MAX_QUANTITY)];
        let statement = Statement { account, deposit: Some(Money::MAX), holdings };
        adapter.instruct([Instruction::Account(terms), Instruction::Load(statement)]);
        adapter
    }

    /// The same under `bit-gem`, for prices near [`BIT_GEM_PRICE`]. To take the same flow, it
    /// offers immediate orders too, and its thresholds are wider.
    pub(crate) fn under_bit_gem(reporter: R) -> Self {
        let mut rulebook = built_in("bit-gem");
        rulebook.orders.validities.push(Validity::Ioc);
        let wide = "25%".parse().expect("that is a percentage");
        (rulebook.controls.static_threshold, rulebook.controls.dynamic_threshold) = (wide, wide);
        let ticks = rulebook.ticks.table("F", rulebook.price_decimals).expect("F is a band");
        Self::open(reporter, rulebook, Price::new(BIT_GEM_PRICE), ticks)
    }

    fn open(reporter: R, mut rulebook: Rulebook, reference: Price, ticks: TickTable) -> Self {
        // In the benchmark, every change goes to the back of the queue.
        rulebook.orders.priority_on_change = PriorityOnChange::Lose;
        let mut adapter = Self { engine: Engine::new(), reporter };
        adapter.instruct([
            Instruction::Configure(rulebook.into()),
            Instruction::List(Instrument::new(INSTRUMENT, "BENCH", reference, ticks)),
            Instruction::Admit(Member::new(ACCESS, FIRM.parse().expect("that is a firm's code"))),
        ]);
        adapter
    }

    fn instruct(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        for instruction in instructions {
            let mut events = Vec::new();
            self.engine.apply(Timestamp(0), &instruction.into(), &mut events);
            assert!(!matches!(events[..], [Event::Rejected { .. }]), "{events:?}");
        }
    }

    /// Enters an order. The ABI has no report for one that is refused.
    #[inline(always)]
    pub fn new_order(&mut self, order: &abi::Order) {
        let quantity = Quantity(order.quantity.into());
        let price = Price::new(order.price);
        let new = NewOrder {
            client_id: ClientOrderId(order.id.cast_signed()),
            validity: if order.ioc == 0 { Validity::Day } else { Validity::Ioc },
            ..NewOrder::limit(ACCESS, INSTRUMENT, side(order.side), quantity, price)
        };
        self.apply(&Command::New(new), order.sequence, order.id, None);
    }

    /// Cancels an order.
    #[inline(always)]
    pub fn cancel(&mut self, cancel: &abi::Cancel) {
        let command = Command::Cancel(Cancel(target(cancel.id)));
        self.apply(&command, cancel.sequence, cancel.id, Some(Report::CANCEL_REJECT));
    }

    /// Changes an order. The benchmark gives its new remainder where Optiq gives its new total.
    #[inline(always)]
    pub fn modify(&mut self, change: &abi::Order) {
        let mut target = target(change.id);
        let mut quantity = Quantity(change.quantity.into());
        if let Ok(order) = self.engine.order(&target) {
            (target.order, quantity) = (OrderRef::Id(order.id), quantity + order.filled());
        }
        let modify = Modify::new(target, quantity, Some(Price::new(change.price)));
        self.apply(
            &Command::Modify(modify),
            change.sequence,
            change.id,
            Some(Report::MODIFY_REJECT),
        );
    }

    /// The price in ticks and the remainder of each order on a side, best first.
    pub(crate) fn resting(&self, abi_side: u8) -> impl Iterator<Item = (i64, u64)> {
        let orders = self.engine.markets().flat_map(move |market| market.orders(side(abi_side)));
        orders.map(|order| (ticks(order.price), order.remaining.0))
    }

    #[inline(always)]
    fn apply(&mut self, command: &Command, sequence: u64, id: u64, refusal: Option<u8>) {
        let mut sink = Translator { reporter: &mut self.reporter, sequence, id, refusal };
        self.engine.apply(Timestamp(sequence), command, &mut sink);
    }
}

struct Translator<'a, R> {
    reporter: &'a mut R,
    sequence: u64,
    id: u64,
    /// The kind of report that a refusal of this message gets.
    refusal: Option<u8>,
}

impl<R: Reporter> EventSink for Translator<'_, R> {
    #[inline(always)]
    fn emit(&mut self, event: Event) {
        let blank = Report { sequence: self.sequence, id: self.id, ..Report::default() };
        let about = |kind: u8, order: Order| Report {
            kind,
            side: order.side as u8,
            id: order.client_id.0.cast_unsigned(),
            price: ticks(order.price),
            quantity: order.remaining.0 as u32,
            ..blank
        };
        self.reporter.report(&match (event, self.refusal) {
            (Event::Accepted(order), _) => about(Report::ORDER_ACK, order),
            (Event::Modified(order), _) => about(Report::MODIFY_ACK, order),
            (Event::Cancelled(order, _), _) => about(Report::CANCEL_ACK, order),
            (Event::Rejected { .. }, Some(kind)) => Report { kind, ..blank },
            (Event::Trade(trade), _) => Report {
                kind: Report::TRADE,
                price: ticks(Some(trade.price)),
                quantity: trade.quantity.0 as u32,
                maker: trade
                    .fill(trade.aggressor.map_or(Side::Sell, Side::opposite))
                    .client_id
                    .0
                    .cast_unsigned(),
                taker: self.id,
                ..blank
            },
            _ => return,
        });
    }
}

fn built_in(name: &str) -> Rulebook {
    Rulebook::built_in(name).expect("that rulebook is built in")
}

fn every_unit() -> TickTable {
    TickTable::uniform(Price::new(1)).expect("the tick is above zero")
}

#[inline(always)]
fn side(abi_side: u8) -> Side {
    if abi_side == 0 { Side::Buy } else { Side::Sell }
}

#[inline(always)]
fn ticks(price: Option<Price>) -> i64 {
    price.map_or(0, Price::units)
}

#[inline(always)]
fn target(id: u64) -> Target {
    Target::new(ACCESS, INSTRUMENT, OrderRef::Client(ClientOrderId(id.cast_signed())))
}
