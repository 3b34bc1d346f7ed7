//! A large venue's engine beside one a tenth of its size: the cost of a command, and of an order.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::{Parser, value_parser};
use recinto_engine::{
    AccessId, Cancel, ClientOrderId, Command, Engine, Event, EventSink, Instruction, Instrument,
    InstrumentId, Member, NewOrder, OrderRef, Price, Quantity, Rulebook, Side, Target, TickTable,
    Timestamp,
};

use crate::measure::{Core, Pairs, on_core};

const FIRMS: u32 = 50;
const MIDDLE: i64 = 30_000;
const LEVELS_A_SIDE: i64 = 100;
const COMMANDS_PER_RUN: usize = 400_000;
const RUNS: u32 = 7;

#[derive(Parser)]
pub(crate) struct Scale {
    /// How many instruments the large venue has
    #[arg(long, default_value_t = 10_000, value_parser = value_parser!(u32).range(10..=60_000))]
    instruments: u32,
    /// How many orders rest in it
    #[arg(long, default_value_t = 10_000_000, value_parser = value_parser!(u32).range(10..=16_000_000))]
    orders: u32,
}

impl Scale {
    pub(crate) fn run(self) -> Result<()> {
        on_core(Core::Last, || self.measure())
    }

    fn measure(self) -> Result<()> {
        let Self { instruments, orders } = self;
        let names = vec![(InstrumentId(1), ClientOrderId(0)); orders as usize];
        let bare = resident_bytes()?;
        let mut large = Venue::listing(instruments, names)?;
        let listed = resident_bytes()?;
        large.fill();
        let each_instrument = (listed - bare) / f64::from(instruments) / 1024.0;
        let each_order = (resident_bytes()? - listed) / f64::from(orders);
        println!("an empty instrument: {each_instrument:.1} KiB");
        println!("a resting order: {each_order:.0} bytes, with its share of levels and tables");

        let mut small =
            Venue::listing(instruments / 10, large.names[..orders as usize / 10].into())?;
        small.fill();
        let mut venues = [large, small];
        let pairs = Pairs::interleave(RUNS, |contender| venues[contender].churn())?;
        let [large, small, ratio] = pairs.medians(|&ns| ns);
        println!(
            "a command among {orders} orders in {instruments} instruments: {large:.0} ns; \
             among a tenth of both: {small:.0} ns; ratio {ratio:.2}"
        );
        Ok(())
    }
}

/// Takes every event as a real sink would, and counts the refusals.
#[derive(Default)]
struct Refusals(usize);

impl EventSink for Refusals {
    #[inline]
    fn emit(&mut self, event: Event) {
        self.0 += usize::from(matches!(black_box(&event), Event::Rejected { .. }));
    }
}

struct Venue {
    engine: Engine,
    refusals: Refusals,
    random: fastrand::Rng,
    instruments: u32,
    /// Of each resting order.
    names: Vec<(InstrumentId, ClientOrderId)>,
    entered: i64,
}

impl Venue {
    fn listing(instruments: u32, names: Vec<(InstrumentId, ClientOrderId)>) -> Result<Self> {
        let (engine, refusals, entered) = Default::default();
        let random = fastrand::Rng::with_seed(1);
        let mut venue = Self { engine, refusals, random, instruments, names, entered };
        let rulebook = Rulebook::built_in("sandbox").context("the sandbox is built in")?;
        venue.apply(&Instruction::Configure(rulebook.into()).into());
        let ticks = TickTable::uniform(Price::new(1))?;
        for index in (1..=instruments).map(InstrumentId) {
            let it =
                Instrument::new(index, &format!("S{index}"), Price::new(MIDDLE), ticks.clone());
            venue.apply(&Instruction::List(it).into());
        }
        for access in (1..=FIRMS).map(AccessId) {
            venue.apply(
                &Instruction::Admit(Member::new(access, format!("F{access}").parse()?)).into(),
            );
        }
        Ok(venue)
    }

    fn apply(&mut self, command: &Command) {
        self.engine.apply(Timestamp(self.entered.cast_unsigned()), command, &mut self.refusals);
    }

    fn fill(&mut self) {
        for nth in 0..self.names.len() {
            let order = self.next_order(nth);
            self.apply(&order);
        }
    }

    /// An order in any instrument, to be the `nth` of those that rest.
    fn next_order(&mut self, nth: usize) -> Command {
        self.entered += 1;
        let instrument = InstrumentId(self.random.u32(1..=self.instruments));
        let (client_id, behind) = (ClientOrderId(self.entered), self.random.i64(1..=LEVELS_A_SIDE));
        let (side, away) = if self.random.bool() { (Side::Buy, -1) } else { (Side::Sell, 1) };
        let price = Price::new(MIDDLE + away * behind);
        self.names[nth] = (instrument, client_id);
        let order = NewOrder::limit(sender(client_id), instrument, side, Quantity(10), price);
        Command::New(NewOrder { client_id, ..order })
    }

    /// Cancels any order and enters another, over and over. Returns the nanoseconds a command took.
    fn churn(&mut self) -> Result<f64> {
        let mut commands = Vec::new();
        while commands.len() < COMMANDS_PER_RUN {
            let nth = self.random.usize(..self.names.len());
            let (instrument, name) = self.names[nth];
            let target = Target::new(sender(name), instrument, OrderRef::Client(name));
            commands.extend([Command::Cancel(Cancel(target)), self.next_order(nth)]);
        }
        let began = Instant::now();
        commands.iter().for_each(|command| self.apply(command));
        let took = began.elapsed();
        ensure!(self.refusals.0 == 0, "{} commands were refused", self.refusals.0);
        Ok(took.as_secs_f64() * 1e9 / commands.len() as f64)
    }
}

fn sender(order: ClientOrderId) -> AccessId {
    AccessId(1 + (order.0 % i64::from(FIRMS)) as u32)
}

fn resident_bytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kibibytes = line.context("this system does not say what is resident")?.replace("kB", "");
    Ok(kibibytes.trim().parse::<f64>()? * 1024.0)
}
