//! Taking a report through the journal, one trading day after another.

use std::io;

use recinto_engine::{Command, Engine, Event, Instruction, Timestamp};
use recinto_gateway::{Applied, Cause, Dialect, timed};

use super::format::Sheet;
use super::holders::Holders;
use super::row::{Column, Row, Today};
use super::{Filter, Written};

/// What makes one kind of report out of the journal's commands.
pub(super) trait Compiler {
    fn columns(&self) -> &'static [Column];

    /// Learns what happened before the first command that it is shown.
    fn begin(&mut self, _engine: &Engine) {}

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()>;

    /// The journal ends before its last day has closed.
    fn break_off(&mut self, _engine: &Engine) {}

    fn end_day(&mut self, page: &mut Page) -> io::Result<()>;

    /// Whether it must be shown later days, to learn the outcome of something in those asked for.
    fn is_waiting(&self) -> bool {
        false
    }

    fn finish(&mut self, _page: &mut Page) -> io::Result<()> {
        Ok(())
    }
}

/// One command, just after it was applied.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub(super) sequence: u64,
    pub(super) time: Timestamp,
    pub(super) cause: &'a Cause,
    pub(super) command: Option<&'a Command>,
    pub(super) events: &'a [Event],
    pub(super) engine: &'a Engine,
}

impl<'a> From<Applied<'a>> for Step<'a> {
    fn from(Applied { sequence, time, cause, command, events, engine, .. }: Applied<'a>) -> Self {
        Self { sequence, time, cause, command, events, engine }
    }
}

impl<'a> Step<'a> {
    /// Its events, each with the time at which it was due.
    pub(super) fn timed_events(&self) -> impl Iterator<Item = (Timestamp, &'a Event)> + use<'a> {
        timed(self.events, self.time)
    }

    /// The instruction that it carried out, unless that was refused.
    pub(super) fn instruction(&self) -> Option<&'a Instruction> {
        match (self.command, self.events) {
            (_, [.., Event::Rejected { .. }]) => None,
            (Some(Command::Instruct(instruction)), _) => Some(instruction),
            _ => None,
        }
    }
}

/// Whether the engine's day has trading still to come. The operator can move its close either way.
pub(super) fn is_under_way(engine: &Engine) -> bool {
    let close = engine.day().and_then(|day| day.stages.last());
    engine.is_in_session()
        || close.is_some_and(|&(close, _)| engine.now() < close)
            && engine.markets().any(|market| market.closing_price().is_none())
}

/// Where a compiler's rows go.
pub(super) struct Page<'a> {
    pub(super) today: Today,
    pub(super) filter: &'a Filter,
    pub(super) holders: Holders,
    sheet: Box<dyn Sheet + 'a>,
    written: Written,
}

impl Page<'_> {
    /// Whether the present day is one that was asked for.
    pub(super) fn is_wanted(&self) -> bool {
        self.filter.takes_day(self.today.day)
    }

    pub(super) fn push(&mut self, row: &impl Row) -> io::Result<()> {
        self.written.rows += 1;
        self.sheet.push(row.cells(&self.today))
    }

    /// Takes a row of an earlier day.
    pub(super) fn push_for(&mut self, day: &Today, row: &impl Row) -> io::Result<()> {
        self.written.rows += 1;
        self.sheet.push(row.cells(day))
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.written.warnings.push(warning);
    }
}

pub(super) struct Run<'a> {
    compiler: Box<dyn Compiler>,
    page: Page<'a>,
    /// Whether the page has a day yet.
    is_dated: bool,
    /// What the filter names and the venue has not been seen to have.
    unknown: Filter,
}

impl<'a> Run<'a> {
    /// Starts from an engine that is new, or that a snapshot has filled.
    pub(super) fn begin(
        mut compiler: Box<dyn Compiler>,
        sheet: Box<dyn Sheet + 'a>,
        filter: &'a Filter,
        engine: &Engine,
    ) -> Self {
        compiler.begin(engine);
        let dialect = Dialect::of(engine.rulebook());
        let date = dialect.date_at(engine.now());
        let begun = engine.day().filter(|day| day.begins <= engine.now());
        let today = Today { day: begun.map_or(date, |day| day.date), dialect };
        let holders = Holders::of(engine);
        let mut page = Page { today, filter, holders, sheet, written: Written::default() };
        let is_dated = engine.rulebook().is_some();
        if is_dated && filter.from.is_none_or(|from| from <= date.max(page.today.day)) {
            let start = page.today.dialect.time(engine.now());
            page.warn(format!("the journal has been pruned: nothing before {start} is counted"));
        }
        let mut unknown = filter.clone();
        unknown.symbols.retain(|symbol| engine.market_by_symbol(symbol).is_none());
        unknown.firms.retain(|&firm| engine.members().all(|member| member.firm != firm));
        Self { compiler, page, is_dated, unknown }
    }

    /// Whether the last day that was asked for is behind it, with all that came of it.
    pub(super) fn is_done(&self) -> bool {
        self.is_dated
            && self.page.filter.to.is_some_and(|to| to < self.page.today.day)
            && !self.compiler.is_waiting()
    }

    pub(super) fn follow(&mut self, step: &Step) -> io::Result<()> {
        match step.instruction() {
            Some(Instruction::Configure(rulebook)) => {
                let today = &mut self.page.today;
                today.dialect = Dialect::of(Some(rulebook));
                if !std::mem::replace(&mut self.is_dated, true) {
                    today.day = today.dialect.date_at(step.time);
                }
            }
            Some(Instruction::List(new)) => self.unknown.symbols.retain(|name| *name != new.symbol),
            Some(Instruction::Admit(new)) => {
                self.unknown.firms.retain(|&firm| firm != new.firm);
                self.page.holders.admit(new);
            }
            _ => {}
        }
        // A day lasts until the next begins: Friday's trades can still be mended on Saturday.
        if let Some(next) = step.engine.day()
            && next.date != self.page.today.day
            && next.begins <= step.time
            && !next.stages.is_empty()
        {
            self.compiler.end_day(&mut self.page)?;
            self.page.today.day = next.date;
        }
        self.compiler.follow(step, &mut self.page)
    }

    pub(super) fn finish(self, engine: &Engine) -> io::Result<Written> {
        let Self { mut compiler, mut page, unknown, .. } = self;
        let present = engine.day().filter(|day| day.date == page.today.day && page.is_wanted());
        if let Some(day) = present {
            compiler.break_off(engine);
            if is_under_way(engine) {
                let dialect = &page.today.dialect;
                let (day, end) = (dialect.date(day.date), dialect.time(engine.now()));
                page.warn(format!("{day} is not over: its figures stop at {end}"));
            }
        }
        let last = page.today.day.max(page.today.dialect.date_at(engine.now()));
        if page.filter.from.is_some_and(|from| from > last) {
            let end = page.today.dialect.time(engine.now());
            page.warn(format!("the journal ends before those days, at {end}"));
        }
        compiler.end_day(&mut page)?;
        compiler.finish(&mut page)?;
        let symbols = unknown
            .symbols
            .iter()
            .map(|it| format!("no instrument {it:?} was listed on those days"));
        let firms =
            unknown.firms.iter().map(|it| format!("no firm {it:?} was admitted on those days"));
        page.written.absences = symbols.chain(firms).collect();
        page.written.warnings.extend_from_slice(&page.written.absences);
        page.sheet.finish()?;
        Ok(page.written)
    }
}
