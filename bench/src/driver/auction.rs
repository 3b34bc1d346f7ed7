//! Auctions: a large uncrossing beside a sort, and an order in a large call beside one in a small.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use recinto_engine::{
    AccessId, ClientOrderId, Command, Engine, Event, EventSink, Instruction, Instrument,
    InstrumentId, Intervention, Member, NewOrder, Price, Quantity, Rulebook, Scope, Side,
    Timestamp,
};

use crate::measure::{Core, Pairs, on_core};

const LARGE: usize = 1_000_000;
const SMALL: usize = 10_000;
/// How many orders are timed on top of a call. Few, so that the small one stays small.
const PROBES: usize = 2_000;
const RUNS: u32 = 7;
const FIRMS: u32 = 50;
const INSTRUMENT: InstrumentId = InstrumentId(1);

/// Takes every event as a real sink would, and counts two kinds.
#[derive(Default)]
struct Tally {
    trades: usize,
    indicatives: usize,
}

impl EventSink for Tally {
    #[inline]
    fn emit(&mut self, event: Event) {
        match black_box(&event) {
            Event::Trade(_) => self.trades += 1,
            Event::Indicative(..) => self.indicatives += 1,
            _ => {}
        }
    }
}

/// A `bit-gem` instrument in a call. Both sides spread over the same 1,000 ticks, so half trades.
struct Call {
    engine: Engine,
    random: fastrand::Rng,
    entered: i64,
}

impl Call {
    fn with(orders: usize) -> Result<Self> {
        let rulebook = Rulebook::built_in("bit-gem").context("bit-gem is built in")?;
        let ticks =
            rulebook.ticks.table("F", rulebook.price_decimals).context("it has a band F")?;
        let mut call =
            Self { engine: Engine::new(), random: fastrand::Rng::with_seed(1), entered: 0 };
        call.instruct(Instruction::Configure(rulebook.into()));
        call.instruct(Instruction::List(Instrument::new(
            INSTRUMENT,
            "BENCH",
            Price::new(150_000),
            ticks,
        )));
        for firm in 0..FIRMS {
            call.instruct(Instruction::Admit(Member::new(
                AccessId(firm),
                firm.to_string().parse()?,
            )));
        }
        call.instruct(Instruction::Intervene(Scope::All, Intervention::Call));
        call.enter(orders);
        ensure!(
            call.engine.markets().all(|market| market.open_orders() == orders),
            "orders were refused"
        );
        Ok(call)
    }

    fn instruct(&mut self, instruction: Instruction) -> Tally {
        let mut tally = Tally::default();
        self.engine.apply(Timestamp(0), &instruction.into(), &mut tally);
        tally
    }

    fn enter(&mut self, orders: usize) -> Tally {
        let (mut tally, random) = (Tally::default(), &mut self.random);
        for _ in 0..orders {
            self.entered += 1;
            let (access, side) = (AccessId(random.u32(..FIRMS)), Side::BOTH[random.usize(..2)]);
            let (quantity, price) =
                (Quantity(random.u64(1..=100)), Price::new(150_000 + 20 * random.i64(-500..500)));
            let order = NewOrder {
                client_id: ClientOrderId(self.entered),
                ..NewOrder::limit(access, INSTRUMENT, side, quantity, price)
            };
            self.engine.apply(Timestamp(0), &Command::New(order), &mut tally);
        }
        tally
    }
}

/// What `work` returns, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (black_box(work()), began.elapsed().as_secs_f64())
}

pub(crate) fn compare() -> Result<()> {
    on_core(Core::Last, || {
        let mut trades = 0;
        let pairs = Pairs::interleave(RUNS, |contender| {
            if contender == 1 {
                let mut random = fastrand::Rng::with_seed(1);
                let mut integers: Vec<u64> = (0..LARGE).map(|_| random.u64(..)).collect();
                return Ok(timed(|| black_box(&mut integers).sort_unstable()).1);
            }
            let mut call = Call::with(LARGE)?;
            let (tally, took) =
                timed(|| call.instruct(Instruction::Intervene(Scope::All, Intervention::Resume)));
            trades = tally.trades;
            Ok(took)
        })?;
        let [uncross, sort, ratio] = pairs.medians(|seconds| seconds * 1e3);
        println!(
            "uncrossing {LARGE} orders in {trades} trades {uncross:.0} ms, sorting as many integers {sort:.1} ms, ratio {ratio:.1}"
        );

        let pairs = Pairs::interleave(RUNS, |contender| {
            let mut call = Call::with([LARGE, SMALL][contender])?;
            let (tally, took) = timed(|| call.enter(PROBES));
            ensure!(tally.indicatives > PROBES / 4, "the indicative price was not kept up");
            Ok(took / PROBES as f64)
        })?;
        let [large, small, ratio] = pairs.medians(|seconds| seconds * 1e9);
        println!(
            "an order in a call of {LARGE} {large:.0} ns, of {SMALL} {small:.0} ns, ratio {ratio:.2}"
        );
        Ok(())
    })
}
