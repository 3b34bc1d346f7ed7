//! Playing a script through an engine of its own, on a simulated clock.

use anyhow::{Error, Result, bail};
use recinto_engine::{Command, Engine, Event, Instruction, Refusal, Timestamp};
use recinto_gateway::{Calendar, Control, Dialect, Objection, Outcome, VenueFolder};

use super::accounts;
use super::orders::Orders;
use super::rows::{Action, ScriptRow};
use crate::show::{Line, Narrator, Output, Print};

pub(crate) struct Player<'a> {
    engine: Engine,
    dialect: Dialect,
    seed: u64,
    orders: Orders<'a>,
    output: &'a mut Output,
}

impl<'a> Player<'a> {
    /// A venue as it stands at the midnight before `first`.
    pub(crate) fn new(
        folder: &VenueFolder,
        first: Timestamp,
        seed: u64,
        output: &'a mut Output,
    ) -> Result<Self> {
        let dialect = Dialect::of(Some(&folder.rulebook));
        let midnight = dialect.read_time(&dialect.date(dialect.date_at(first))).unwrap_or(first);
        let mut player =
            Self { engine: Engine::new(), dialect, seed, orders: Orders::default(), output };
        for instruction in folder.instructions() {
            player.engine.apply(midnight, &instruction.into(), &mut Vec::new());
            if player.engine.day().is_none() {
                let day = player.next_day(midnight)?;
                player.engine.apply(midnight, &day, &mut Vec::new());
            }
        }
        Ok(player)
    }

    pub(crate) fn play(&mut self, row: &'a ScriptRow) -> Result<()> {
        self.pass_time(row.time)?;
        let command = match (row.action, &row.control) {
            (Action::Ctl, Some(control)) => return self.control(control, row),
            (Action::Ctl | Action::Wait, _) => return Ok(()),
            (Action::Disconnect, _) => Command::Disconnect(row.access),
            (Action::LoseDropCopy, _) => {
                match row.access.and_then(|access| self.engine.member(access)) {
                    Some(sponsor) => Command::DropCopyLost(sponsor.firm),
                    None => Command::Decline(Refusal::UnknownAccess),
                }
            }
            (
                Action::Statement
                | Action::TopUp
                | Action::ConfirmInvoice
                | Action::Avoid
                | Action::Accept
                | Action::View,
                _,
            ) => accounts::command(row, &self.engine).unwrap_or_else(Command::Decline),
            _ => self
                .orders
                .command(row, &self.engine, &self.dialect)
                .unwrap_or_else(Command::Decline),
        };
        self.apply(row.time, &command, Some(row)).map(drop)
    }

    fn next_day(&self, now: Timestamp) -> Result<Command> {
        let day = Calendar::next_day(&self.engine, now, |date| [self.seed, date.0.into()]);
        Ok(Instruction::Schedule(day.map_err(Error::msg)?).into())
    }

    /// Does all that falls due up to `time`, and at it.
    fn pass_time(&mut self, time: Timestamp) -> Result<()> {
        loop {
            let (timer, day) = (self.engine.next_deadline(), Calendar::due(&self.engine));
            match timer.min(day) {
                due if due > time => return Ok(()),
                due if due == timer => self.apply(due, &Command::Tick, None)?,
                due => self.apply(due, &self.next_day(due)?, None)?,
            };
        }
    }

    fn control(&mut self, control: &Control, row: &ScriptRow) -> Result<()> {
        // The clock moves even if the command is only a question.
        self.apply(row.time, &Command::Tick, None)?;
        let lines = match control
            .resolve(&self.engine, |name| self.orders.latest(name).map(|known| known.id))
        {
            Ok(Outcome::Answer(objects)) => objects.into_iter().map(Line::from_object).collect(),
            Err(Objection { code, reason, .. }) => {
                vec![
                    Line::new("rejected", None)
                        .with("id", &*row.id)
                        .with("code", code)
                        .with("reason", reason),
                ]
            }
            Ok(Outcome::Instructions(instructions)) => {
                for instruction in instructions {
                    let told = Narrator::of_instruction(&instruction, &self.engine, &self.dialect);
                    if !self.apply(row.time, &instruction.into(), Some(row))? {
                        break;
                    }
                    told.map(|line| line.print(&self.dialect, row.time, self.output))
                        .transpose()?;
                }
                Vec::new()
            }
            Ok(_) => bail!("a script cannot give that command"),
        };
        Ok(lines
            .into_iter()
            .try_for_each(|line: Line| line.print(&self.dialect, row.time, self.output))?)
    }

    /// Applies a command and tells its events. Returns whether it was accepted.
    fn apply(
        &mut self,
        time: Timestamp,
        command: &Command,
        row: Option<&ScriptRow>,
    ) -> Result<bool> {
        let mut events = Vec::new();
        self.engine.apply(time, command, &mut events);
        events.iter().for_each(|event| self.orders.note(command, event));

        let known = row.and_then(|row| self.orders.recall(row, &self.engine));
        let market = known.and_then(|known| self.engine.market(known.instrument));
        let narrator = Narrator {
            dialect: &self.dialect,
            engine: &self.engine,
            name: &|_, client_id| self.orders.name(client_id).unwrap_or_default().to_owned(),
            subject: row.map(|row| &*row.id),
            symbol: row
                .and_then(|row| row.symbol.as_deref())
                .or(market.map(|market| &*market.instrument().symbol)),
        };
        for (time, line) in narrator.tell_all(&events, self.engine.now()) {
            line.print(&self.dialect, time, self.output)?;
        }
        Ok(!matches!(events[..], [Event::Rejected { .. }]))
    }
}
