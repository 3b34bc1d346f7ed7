//! One scripted day in the first instrument, compared with the model like any other.

use fastrand::Rng;
use recinto_engine::*;

use crate::calendar::{self, FIRST_DATE};
use crate::outcome::{Hints, Outcome};
use crate::run::{Run, refusal};
use crate::setting::{FIRMS, Setting, instrument_id};

pub(crate) const FIRST: InstrumentId = InstrumentId(1);
/// The first firm's second access, which has an account of its own where there are profiles.
pub(crate) const COLLEAGUE: AccessId = AccessId(FIRMS as u32 + 1);

pub(crate) fn buy(access: u32, quantity: u64, price: i64) -> NewOrder {
    NewOrder::limit(AccessId(access), FIRST, Side::Buy, Quantity(quantity), Price::new(price))
}

pub(crate) fn sell(access: u32, quantity: u64, price: i64) -> NewOrder {
    NewOrder { side: Side::Sell, ..buy(access, quantity, price) }
}

pub(crate) fn stop(mut order: NewOrder, trigger: i64) -> NewOrder {
    (order.order_type, order.conditions.stop) = (OrderType::StopLimit, Some(Price::new(trigger)));
    order
}

pub(crate) struct Scene {
    run: Run,
    day: Day,
    now: Timestamp,
}

impl Scene {
    /// Begins before anything is due, with plenty of everything in each account.
    pub(crate) fn new(setting: &Setting) -> Self {
        Self::with_day(setting, |_| {})
    }

    pub(crate) fn with_day(setting: &Setting, edit: impl FnOnce(&mut Day)) -> Self {
        let mut day = calendar::next_day(&setting.rules, FIRST_DATE, &mut Rng::with_seed(0));
        edit(&mut day);
        let (mut run, now) = (Run::new(setting, "The script".into()), FIRST_DATE.midnight());
        run.step(now, Instruction::Schedule(day.clone()).into());
        run.open(now, setting);
        let mut scene = Self { run, day, now };
        for terms in setting.accounts() {
            let holdings = [0, 1].map(|book| (instrument_id(book), Quantity(1_000))).into();
            let deposit = Some(Money(1_000_000));
            scene.send(Instruction::Load(Statement { account: terms.name, deposit, holdings }));
        }
        scene
    }

    pub(crate) fn market(&self) -> &Market {
        self.run.engine.market(FIRST).unwrap()
    }

    /// Goes on to the start of the timetable's `nth` stage, from zero.
    pub(crate) fn begin_stage(&mut self, nth: usize) -> Outcome {
        self.now = self.day.stages[nth].0;
        self.send(Command::Tick)
    }

    /// Goes on to the next time that this is due.
    pub(crate) fn attend(&mut self, wanted: Appointment) -> Outcome {
        let is_next = |&&(time, it): &&(Timestamp, Appointment)| it == wanted && time > self.now;
        self.now = self.day.appointments.iter().find(is_next).unwrap().0;
        self.send(Command::Tick)
    }

    pub(crate) fn wait(&mut self, seconds: u64) {
        self.now.0 += seconds * calendar::SECOND;
    }

    #[track_caller]
    pub(crate) fn send(&mut self, command: impl Into<Command>) -> Outcome {
        let events = self.run.step(self.now, command.into());
        assert_eq!(refusal(&events), None);
        Outcome::of(&events)
    }

    /// Returns the order's id.
    #[track_caller]
    pub(crate) fn enter(&mut self, order: NewOrder) -> u64 {
        self.enter_expecting(order, None)
    }

    #[track_caller]
    pub(crate) fn enter_expecting(&mut self, order: NewOrder, expected: Option<Refusal>) -> u64 {
        let events = self.run.step(self.now, Command::New(order));
        assert_eq!(refusal(&events).map(|it| it.0), expected);
        Hints::of(&events).id
    }

    /// Has the second firm buy from the fourth.
    #[track_caller]
    pub(crate) fn trade(&mut self, quantity: u64, price: i64) -> Outcome {
        self.enter(sell(4, quantity, price));
        self.send(Command::New(buy(2, quantity, price)))
    }

    #[track_caller]
    pub(crate) fn check_refused(&mut self, command: impl Into<Command>, expected: Refusal) {
        let events = self.run.step(self.now, command.into());
        assert_eq!(refusal(&events).map(|it| it.0), Some(expected));
    }
}
