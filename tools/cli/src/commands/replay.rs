use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_engine::{Command, Event, Market, OrderId, OrderRef, Side};
use recinto_gateway::{Applied, Cause, Dialect};
use serde_json::json;

use crate::show::{Line, Narrator, Output, replay_each};

/// Replay a venue's journal, live or not: what happened, then the orders left open
#[derive(Args)]
#[command(after_help = "Example: recinto replay venue --json")]
pub(crate) struct Replay {
    /// The venue's folder
    dir: PathBuf,
    /// Print only the orders left open, and the digest
    #[arg(long)]
    books: bool,
}

impl Replay {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let mut replay = recinto_gateway::Replay::open(&self.dir)?;
        replay_each(&mut replay, |dialect, applied| {
            if self.books { Ok(()) } else { print_events(dialect, applied, output) }
        })?;

        let (engine, dialect) = (replay.engine(), Dialect::of(replay.engine().rulebook()));
        for market in engine.markets() {
            for line in open_orders(market, &dialect) {
                line.print(&dialect, engine.now(), output)?;
            }
        }
        let (commands, digest) = (replay.commands(), replay.digest().to_string());
        Ok(output.line(
            format_args!("Replayed {commands} commands, digest {digest}."),
            || json!({ "event": "replayed", "commands": commands, "digest": digest }),
        )?)
    }
}

fn print_events(dialect: &Dialect, applied: &Applied, output: &mut Output) -> Result<()> {
    let named = match applied.command {
        Some(Command::Modify(modify)) => Some(modify.target),
        Some(Command::Cancel(cancel)) => Some(cancel.0),
        _ => None,
    };
    let subject = named.and_then(|target| match target.order {
        OrderRef::Id(id) => Some(id.to_string()),
        OrderRef::Client(_) => applied.engine.order(&target).ok().map(|order| order.id.to_string()),
    });
    let instrument = match applied.command {
        Some(Command::New(new)) => Some(new.instrument),
        _ => named.map(|target| target.instrument),
    };
    let narrator = Narrator {
        dialect,
        engine: applied.engine,
        name: &|id: OrderId, _| id.to_string(),
        subject: subject.as_deref(),
        symbol: instrument
            .and_then(|id| applied.engine.market(id))
            .map(|market| &*market.instrument().symbol),
    };
    let fault = if let Cause::Request(request) = applied.cause { request.fault } else { None };
    let faulty = fault.map(|fault| narrator.rejection(None, fault.code(), fault));
    let instructed = match applied.command {
        Some(Command::Instruct(instruction))
            if !matches!(applied.events, [Event::Rejected { .. }]) =>
        {
            Narrator::of_instruction(instruction, applied.engine, dialect)
        }
        _ => None,
    };
    let own = faulty.into_iter().chain(instructed).map(|line| (applied.time, line));
    for (time, line) in own.chain(narrator.tell_all(applied.events, applied.time)) {
        line.with("sequence", applied.sequence).print(dialect, time, output)?;
    }
    Ok(())
}

fn open_orders(market: &Market, dialect: &Dialect) -> impl Iterator<Item = Line> {
    Side::BOTH.into_iter().flat_map(|side| market.orders(side)).chain(market.waiting_orders()).map(
        |order| {
            let line = Line::new("open", Some(&market.instrument().symbol))
                .with("id", order.id.to_string());
            line.with_order(order, dialect).with("remaining", order.remaining.0)
        },
    )
}
