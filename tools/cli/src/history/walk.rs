//! A replay that shows its progress and knows the venue's dialect.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use recinto_engine::{Market, Timestamp};
use recinto_gateway::{Applied, Cause, Dialect, Moment, Replay};

use crate::show::Output;

/// What is done with each command.
pub(crate) trait Visit: FnMut(&Applied, &Dialect, &mut Output) -> Result<()> {}
impl<F: FnMut(&Applied, &Dialect, &mut Output) -> Result<()>> Visit for F {}

pub(crate) struct Walk {
    pub(crate) replay: Replay,
    /// That of the rulebook in force.
    pub(crate) dialect: Dialect,
}

impl Walk {
    pub(crate) fn new(replay: Replay) -> Self {
        Self { dialect: Dialect::of(replay.engine().rulebook()), replay }
    }

    /// How far it has got.
    pub(crate) fn time(&self) -> Timestamp {
        self.replay.time()
    }

    /// Begins somewhere before `from`, and goes no further than `to`.
    pub(crate) fn between(dir: &Path, from: Option<Moment>, to: Option<Moment>) -> Result<Self> {
        let is_backwards = match from.zip(to) {
            Some((Moment::Sequence(from), Moment::Sequence(to))) => to < from,
            Some((Moment::Time(from), Moment::Time(to))) => to < from,
            _ => false,
        };
        ensure!(!is_backwards, "--to is earlier than --from");
        let replay =
            from.map_or_else(|| Replay::open(dir), |from| Replay::open_before(dir, from))?;
        let mut walk = Self::new(replay);
        if let Some(to) = to {
            let sequence = walk.replay.commands();
            ensure!(
                !to.precedes(sequence, walk.time()),
                "the replay can begin no earlier than command {sequence}, at {}",
                walk.dialect.time(walk.time())
            );
            walk.replay.stop_after(to);
        }
        Ok(walk)
    }

    /// Goes to the journal's end, by the shortest way.
    pub(crate) fn to_end(dir: &Path, output: &mut Output) -> Result<Self> {
        Self::to(dir, None, output)
    }

    /// Goes to a moment, or else to the end.
    pub(crate) fn to(dir: &Path, moment: Option<Moment>, output: &mut Output) -> Result<Self> {
        let from = moment.unwrap_or(Moment::Time(Timestamp::NEVER));
        let mut walk = Self::between(dir, Some(from), moment)?;
        walk.finish(output, |_, _, _| Ok(()))?;
        if let Some(Moment::Sequence(wanted)) = moment {
            let last = walk.replay.commands();
            ensure!(last == wanted, "the journal ends at command {last}");
        }
        if matches!(moment, Some(Moment::Time(wanted)) if walk.time() < wanted)
            && !walk.replay.is_live()
        {
            tracing::warn!("the journal ends before that, at {}", walk.dialect.time(walk.time()));
        }
        Ok(walk)
    }

    /// Replays one batch. Returns `false` at the end.
    pub(crate) fn step(&mut self, output: &mut Output, mut visit: impl Visit) -> Result<bool> {
        let mut outcome = Ok(());
        let advanced = self.replay.advance(|applied| {
            if matches!(applied.cause, Cause::Instruction(_)) {
                self.dialect = Dialect::of(applied.engine.rulebook());
            }
            if outcome.is_ok() {
                outcome = visit(&applied, &self.dialect, output);
            }
        });
        outcome?;
        output.progress(self.replay.progress())?;
        Ok(advanced?)
    }

    /// Replays the rest and then, if it stops at a time, whatever fell due by then.
    pub(crate) fn finish(&mut self, output: &mut Output, mut visit: impl Visit) -> Result<()> {
        while self.step(output, &mut visit)? {}
        if let Some(overdue) = self.replay.catch_up() {
            visit(&overdue, &self.dialect, output)?;
        }
        Ok(())
    }

    pub(crate) fn market(&self, symbol: &str) -> Result<&Market> {
        self.replay.engine().market_by_symbol(symbol).with_context(|| {
            match self.replay.commands() {
                0 => "the journal begins later than that".to_owned(),
                _ => {
                    format!("no symbol {symbol:?} is listed at {}", self.dialect.time(self.time()))
                }
            }
        })
    }
}
