//! A recorded day under changed settings: a second engine takes the same commands at the same times.

mod amendment;
mod comparison;
mod translation;

use std::path::Path;

pub use amendment::Amendment;
use comparison::Comparison;
pub use comparison::{Difference, Tally, World};
use recinto_engine::{Command, Date, Day, Engine, Event, Instruction, Timestamp};

use super::{HistoryError, twin};
use crate::{Applied, Calendar, Error, Moment, Replay};

/// Follows a [`Replay`] under other rules, and finds the differences.
#[derive(Debug)]
pub struct WhatIf {
    amendment: Amendment,
    /// The one day to change, if not all.
    only: Option<Date>,
    course: Course,
    engine: Engine,
    events: Vec<Event>,
    comparison: Comparison,
    corrections_left_out: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Course {
    Before,
    During,
    After,
}

impl WhatIf {
    /// Opens the journal in `folder` for one trading day, or for all, and gives the replay to follow.
    pub fn open(
        folder: &Path,
        amendment: Amendment,
        only: Option<Date>,
    ) -> Result<(Self, Replay), HistoryError> {
        let replay = only.map_or_else(|| Replay::open(folder), |day| open_on_eve(folder, day))?;
        let mut what_if = Self {
            amendment,
            only,
            course: Course::Before,
            engine: twin(folder, &replay)?,
            events: Vec::new(),
            comparison: Comparison::default(),
            corrections_left_out: 0,
        };
        // A pruned journal may begin in the course of the day.
        let is_under_way = |day: &Day| Some(day.date) == only && replay.time() < day.ends;
        if only.is_none() || replay.engine().day().is_some_and(is_under_way) {
            what_if.begin()?;
            if only.is_some() && replay.commands() > 0 {
                tracing::warn!("the journal is pruned up to command {}", replay.commands());
            }
        }
        Ok((what_if, replay))
    }

    /// Takes the replay's next command, and gives the differences that it brings to light.
    pub fn follow(
        &mut self,
        applied: &Applied,
    ) -> Result<impl Iterator<Item = (Timestamp, Difference)>, HistoryError> {
        if let Some(Command::Instruct(instruction)) = applied.command
            && let Instruction::Schedule(day) = &**instruction
        {
            self.turn_to(day.date)?;
        }
        match (self.course, applied.command) {
            (Course::Before, Some(command)) => self.apply(command, applied.time),
            (Course::During, Some(command)) => self.suppose(command, applied)?,
            // Time has passed, and the recorded run has done all that was due.
            (Course::During, None) if applied.time < applied.engine.next_deadline() => {
                self.suppose(&Command::Tick, applied)?;
            }
            _ => {}
        }
        Ok(self.comparison.found.drain(..))
    }

    /// Whether the day that was asked for is over.
    pub fn is_done(&self) -> bool {
        self.course == Course::After
    }

    /// Gives the differences of a day that the journal ends in.
    pub fn finish(
        &mut self,
    ) -> Result<impl Iterator<Item = (Timestamp, Difference)>, HistoryError> {
        if self.course == Course::Before {
            return Err(HistoryError::NoSuchDay);
        }
        self.end_day();
        Ok(self.comparison.found.drain(..))
    }

    /// What the recorded run and the supposed one have come to.
    pub fn totals(&self) -> [Tally; 2] {
        self.comparison.totals
    }

    /// How many of the operator's corrections were of trades that the supposed run does not have.
    pub fn corrections_left_out(&self) -> u64 {
        self.corrections_left_out
    }

    fn today(&self) -> Option<Date> {
        self.engine.day().map(|day| day.date)
    }

    fn begin(&mut self) -> Result<(), HistoryError> {
        self.course = Course::During;
        if let Some(rulebook) = self.engine.rulebook() {
            let amended = Instruction::Configure(self.amendment.apply(rulebook)?.into());
            self.apply(&amended.into(), self.engine.now());
        }
        Ok(())
    }

    fn turn_to(&mut self, date: Date) -> Result<(), HistoryError> {
        self.end_day();
        match (self.only, self.course) {
            (Some(only), Course::Before) if date == only => self.begin()?,
            (Some(only), Course::Before) if date > only => return Err(HistoryError::NoSuchDay),
            (Some(_), Course::During) => self.course = Course::After,
            _ => {}
        }
        Ok(())
    }

    fn end_day(&mut self) {
        if let Some(date) = self.today() {
            self.comparison.end_day(date, self.engine.now());
        }
    }

    fn apply(&mut self, command: &Command, time: Timestamp) {
        self.events.clear();
        self.engine.apply(time, command, &mut self.events);
    }

    /// Timers of its own need no command: the engine fires each at its time, before the next one.
    fn suppose(&mut self, command: &Command, applied: &Applied) -> Result<(), HistoryError> {
        let command = match command {
            Command::Instruct(instruction) => self.translate(instruction, applied)?,
            request => translation::pinned(request, applied.events),
        };
        self.apply(&command, applied.time);
        for event in &self.events {
            if let Event::Status(status) = event {
                self.engine.borrow_random_end(status.instrument, applied.engine);
            }
        }
        self.comparison.compare(applied, &self.events);
        Ok(())
    }

    fn translate(
        &mut self,
        instruction: &Instruction,
        applied: &Applied,
    ) -> Result<Command, HistoryError> {
        let translated = match *instruction {
            Instruction::Configure(_) | Instruction::Correct(..)
                if matches!(applied.events, [Event::Rejected { .. }]) =>
            {
                None
            }
            Instruction::Configure(ref rulebook) => {
                Some(Instruction::Configure(self.amendment.apply(rulebook)?.into()))
            }
            Instruction::Schedule(ref day) => {
                Some(Instruction::Schedule(self.reschedule(day, applied)?))
            }
            Instruction::Correct(instrument, trade, correction) => {
                let same = translation::same_trade((instrument, trade), applied, &self.engine);
                self.corrections_left_out += u64::from(same.is_none());
                same.map(|trade| Instruction::Correct(instrument, trade, correction))
            }
            ref other => Some(other.clone()),
        };
        Ok(translated.map_or(Command::Tick, Command::from))
    }

    /// The recorded day, with its stages at their changed times.
    fn reschedule(&self, day: &Day, applied: &Applied) -> Result<Day, Error> {
        let [ours, theirs] = [&self.engine, applied.engine]
            .map(|engine| engine.rulebook().map(|rulebook| &rulebook.timetable.stages));
        if ours == theirs {
            return Ok(day.clone());
        }
        Calendar::next_day(&self.engine, applied.time, |_| day.seed).map_err(Error::Calendar)
    }
}

/// Opens a journal before a day was scheduled, which may be some days before it begins.
fn open_on_eve(folder: &Path, date: Date) -> Result<Replay, Error> {
    let mut replay = Replay::open_before(folder, Moment::Time(date.midnight()))?;
    while replay.engine().day().is_some_and(|day| day.date >= date) {
        let earlier = Replay::open_before(folder, Moment::Sequence(replay.commands()))?;
        if earlier.commands() >= replay.commands() {
            break;
        }
        replay = earlier;
    }
    Ok(replay)
}
