//! How much of continuous trading each market maker has quoted as it undertook to.

mod quotes;
mod tally;
mod watch;

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{
    Engine, Event, FirmId, Instruction, InstrumentId, Intervention, Market, Timestamp,
};
use recinto_gateway::Cause;
use tally::{Day, Month};
use watch::Watch;

use super::live_orders::LiveOrders;
use super::row::{Column, Row};
use super::run::{Compiler, Page, Step};

/// The day so far, for each firm and instrument.
type Ledger = BTreeMap<(FirmId, InstrumentId), Day>;

/// What one row covers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Period {
    Day,
    Month,
}

pub(super) struct Quoting {
    period: Period,
    /// The latest time seen. It stands still while a restarted venue catches up with its timers.
    clock: Timestamp,
    live: LiveOrders,
    watches: BTreeMap<InstrumentId, Watch>,
    ledger: Ledger,
    months: BTreeMap<(FirmId, InstrumentId), Month>,
    has_seen_a_maker: bool,
}

impl Quoting {
    pub(super) fn new(period: Period) -> Self {
        let (clock, live, watches, ledger, months, has_seen_a_maker) = Default::default();
        Self { period, clock, live, watches, ledger, months, has_seen_a_maker }
    }

    fn account_for_all(&mut self) {
        self.watches.values_mut().for_each(|watch| watch.account(self.clock, &mut self.ledger));
    }

    /// Closes the account under the old terms, and takes the new ones from the engine.
    fn review(&mut self, market: &Market, engine: &Engine) {
        let watch = self.watches.entry(market.instrument().index).or_default();
        watch.account(self.clock, &mut self.ledger);
        watch.adopt_terms(market, engine);
        self.has_seen_a_maker |= !market.instrument().market_makers.is_empty();
    }

    fn follow_instruction(&mut self, instruction: &Instruction, engine: &Engine) {
        match *instruction {
            Instruction::List(ref instrument) => {
                engine.market(instrument.index).into_iter().for_each(|it| self.review(it, engine));
            }
            Instruction::Delist(instrument) => {
                if let Some(mut watch) = self.watches.remove(&instrument) {
                    watch.account(self.clock, &mut self.ledger);
                }
            }
            Instruction::Configure(_)
            | Instruction::Intervene(_, Intervention::Stress(_) | Intervention::Exceptional(..)) => {
                engine.markets().for_each(|market| self.review(market, engine));
            }
            _ => {}
        }
    }

    fn end_month(&mut self, page: &mut Page) -> io::Result<()> {
        std::mem::take(&mut self.months).values().try_for_each(|month| page.push(month))
    }
}

impl Compiler for Quoting {
    fn columns(&self) -> &'static [Column] {
        match self.period {
            Period::Day => Day::COLUMNS,
            Period::Month => Month::COLUMNS,
        }
    }

    fn begin(&mut self, engine: &Engine) {
        (self.clock, self.live) = (engine.now(), LiveOrders::of(engine));
        engine.markets().for_each(|market| self.review(market, engine));
    }

    fn follow(&mut self, step: &Step, _: &mut Page) -> io::Result<()> {
        // Nobody can quote on a venue that is down.
        if let Cause::Started(_) = step.cause {
            self.account_for_all();
            self.clock = step.time;
            self.watches.values_mut().for_each(|watch| watch.skip_to(step.time));
        }
        for (time, event) in step.timed_events() {
            self.clock = self.clock.max(time);
            if let Event::Status(status) = event
                && let Some(watch) = self.watches.get_mut(&status.instrument)
            {
                watch.account(self.clock, &mut self.ledger);
                watch.enter(status.phase, time);
            }
            for change in self.live.follow(step, event) {
                if let Some(member) = step.engine.ever_admitted(change.after.access)
                    && let Some(watch) = self.watches.get_mut(&change.after.instrument)
                    && watch.obliges(member.firm)
                {
                    watch.account(self.clock, &mut self.ledger);
                    watch.follow(member.firm, &change);
                }
            }
        }
        self.clock = self.clock.max(step.time);
        if let Some(instruction) = step.instruction() {
            self.follow_instruction(instruction, step.engine);
        }
        Ok(())
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        self.account_for_all();
        let mut days = std::mem::take(&mut self.ledger);
        days.retain(|&(firm, _), day| {
            page.is_wanted()
                && page.filter.takes_firm(Some(firm))
                && page.filter.takes_symbol(&day.symbol)
        });
        if self.period == Period::Day {
            return days.values().try_for_each(|day| page.push(day));
        }
        let name = Month::name(&page.today);
        if self.months.values().next().is_some_and(|month| month.name != name) {
            self.end_month(page)?;
        }
        for (key, day) in days {
            self.months.entry(key).or_insert_with(|| Month::new(&name, &day)).add(day);
        }
        Ok(())
    }

    fn finish(&mut self, page: &mut Page) -> io::Result<()> {
        if !self.has_seen_a_maker {
            page.warn("no firm had to quote: market_makers.csv names those that must".to_owned());
        }
        self.end_month(page)
    }
}
