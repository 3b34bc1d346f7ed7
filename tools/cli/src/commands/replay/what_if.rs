use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use recinto_engine::{Date, Engine, InstrumentId, Timestamp};
use recinto_gateway::{Amendment, Dialect, Difference, Tally, World};

use crate::history::{Walk, date};
use crate::show::{Line, Output, Print, print_table};

/// Play the recorded orders under changed rules, and list the trades, halts and prices that differ
#[derive(Args)]
#[command(after_help = "Example: recinto replay venue what-if --set controls.dynamic_threshold=2%")]
pub(super) struct WhatIf {
    /// Change one of the rulebook's settings; it may be repeated, and wins over --rules
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Amendment>,
    /// Change the settings that this file has: a rulebook, or a part of one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Change only this trading day, which begins as it did; by default, the whole journal
    #[arg(long, value_name = "DATE", value_parser = date)]
    day: Option<Date>,
    /// Leave out the single trades and halts
    #[arg(long)]
    summary: bool,
}

impl WhatIf {
    pub(super) fn run(self, dir: &Path, output: &mut Output) -> Result<()> {
        let filed = self.rules.as_deref().map(Amendment::read).transpose()?.unwrap_or_default();
        let amendment = self.set.iter().fold(filed, Amendment::and);
        let (mut what_if, replay) = recinto_gateway::WhatIf::open(dir, amendment, self.day)?;
        let (mut walk, mut differences) = (Walk::new(replay), 0_u64);
        if self.day.is_none() && walk.replay.commands() > 0 {
            tracing::warn!(
                "the journal is pruned, and begins at {}",
                walk.dialect.time(walk.time())
            );
        }
        let mut tell = |(time, difference), engine: &Engine, dialect: &_, output: &mut _| {
            differences += 1;
            self.print(difference, time, engine, dialect, output)
        };
        while !what_if.is_done()
            && walk.step(output, |applied, dialect, output| {
                (what_if.follow(applied)?)
                    .try_for_each(|found| tell(found, applied.engine, dialect, output))
            })?
        {}
        let (engine, dialect) = (walk.replay.engine(), &walk.dialect);
        what_if.finish()?.try_for_each(|found| tell(found, engine, dialect, output))?;

        let left_out = Some(what_if.corrections_left_out()).filter(|&count| count > 0);
        let heading = Line::new("compared", None).with("differences", differences);
        heading.with_some("corrections_left_out", left_out).print(dialect, walk.time(), output)?;
        let rows = || tallies("total", None, what_if.totals()).map(|(line, _)| line);
        print_table(rows, dialect, walk.time(), output)?;
        if differences == 0 {
            output.text("No trade, halt or closing price differs.")?;
        }
        Ok(())
    }

    fn print(
        &self,
        difference: Difference,
        time: Timestamp,
        engine: &Engine,
        dialect: &Dialect,
        output: &mut Output,
    ) -> Result<()> {
        let symbol = |instrument: InstrumentId| {
            engine.market(instrument).map(|market| &*market.instrument().symbol)
        };
        let name = |what, world| {
            format!("{what}_{}", if world == World::Recorded { "lost" } else { "gained" })
        };
        let line = match difference {
            Difference::Day(instrument, date, both) => {
                let heading = Line::new("day_differs", symbol(instrument));
                heading.with("date", dialect.date(date)).print(dialect, time, output)?;
                let rows = || {
                    tallies("day", symbol(instrument), both).map(|(line, tally)| {
                        line.with("closing_price", tally.closing_price.map(|at| dialect.price(at)))
                    })
                };
                return Ok(print_table(rows, dialect, time, output)?);
            }
            _ if self.summary => return Ok(()),
            Difference::Trade(world, trade) => {
                Line::new(&name("trade", world), symbol(trade.instrument))
                    .with("price", dialect.price(trade.price))
                    .with("quantity", trade.quantity.0)
                    .with("buy", trade.buy.order.to_string())
                    .with("sell", trade.sell.order.to_string())
                    .with("kind", trade.kind.to_string())
            }
            Difference::Halt(world, status) => {
                Line::new(&name("halt", world), symbol(status.instrument))
                    .with_status(&status, dialect)
            }
            _ => return Ok(()),
        };
        Ok(line.print(dialect, time, output)?)
    }
}

fn tallies(
    event: &str,
    symbol: Option<&str>,
    both: [Tally; 2],
) -> impl Iterator<Item = (Line, Tally)> {
    ["recorded", "what_if"].into_iter().zip(both).map(move |(run, tally)| {
        let Tally { trades, volume, halts, refusals, .. } = tally;
        let line = Line::new(event, symbol).with("run", run).with("trades", trades);
        (line.with("volume", volume).with("halts", halts).with("refusals", refusals), tally)
    })
}
