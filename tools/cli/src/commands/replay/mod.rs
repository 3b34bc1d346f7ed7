//! `recinto replay`, and the questions that it answers, one to a file.

mod auction;
mod book;
mod order;
mod publish;
mod what_if;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Args, Subcommand};
use recinto_engine::Side;
use recinto_gateway::{Applied, Dialect};
use serde_json::json;

use crate::history::{Filters, Selection, Walk};
use crate::show::{Line, Output, Print, print_events};

/// Replay a venue's journal, live or not: what happened and the orders left open, or an answer
#[derive(Args)]
#[command(after_help = "Examples:
  recinto replay venue --firm 12 --symbol ARNO --from 09:00 --to 09:05
  recinto replay venue --follow
  recinto replay venue book ARNO --at 09:30")]
pub(crate) struct Replay {
    /// The venue's folder
    dir: PathBuf,
    /// Print only the orders left open, and the digest
    #[arg(long, conflicts_with_all = ["follow", "from"])]
    books: bool,
    #[command(flatten)]
    filters: Filters,
    #[command(subcommand)]
    question: Option<Question>,
}

#[derive(Subcommand)]
enum Question {
    Book(book::Book),
    Order(order::Order),
    Auction(auction::Auction),
    Publish(publish::Publish),
    WhatIf(what_if::WhatIf),
}

impl Replay {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let Self { dir, books, filters, question } = self;
        match question {
            None => tell(&dir, books, filters, output),
            Some(_) if books || filters.is_any_given() => {
                let complaint = "a question takes its own options, after its name\n";
                clap::Error::raw(ErrorKind::ArgumentConflict, complaint).exit()
            }
            Some(Question::Book(question)) => question.run(&dir, output),
            Some(Question::Order(question)) => question.run(&dir, output),
            Some(Question::Auction(question)) => question.run(&dir, output),
            Some(Question::Publish(question)) => question.run(&dir, output),
            Some(Question::WhatIf(question)) => question.run(&dir, output),
        }
    }
}

fn tell(dir: &Path, only_books: bool, filters: Filters, output: &mut Output) -> Result<()> {
    let follows = filters.follow;
    let print =
        |selection: &Selection, applied: &Applied, dialect: &Dialect, output: &mut Output| {
            if only_books { Ok(()) } else { print_events(selection, applied, dialect, output) }
        };
    let (selection, mut walk) = filters.walk(dir, output, print)?;
    if !follows {
        if let Some(overdue) = walk.replay.catch_up() {
            print(&selection, &overdue, &walk.dialect, output)?;
        }
        print_open_orders(&selection, &walk, output)?;
    }
    let (commands, digest) = (walk.replay.commands(), walk.replay.digest().to_string());
    Ok(output.line(
        format_args!("Replayed {commands} commands, digest {digest}."),
        || json!({ "event": "replayed", "commands": commands, "digest": digest }),
    )?)
}

fn print_open_orders(selection: &Selection, walk: &Walk, output: &mut Output) -> Result<()> {
    let engine = walk.replay.engine();
    for market in engine.markets() {
        let public = Side::BOTH.into_iter().flat_map(|side| market.orders(side));
        for order in public.chain(market.waiting_orders()) {
            if selection.takes_order(order.instrument, order.access, engine) {
                let line = Line::open(&order, &market.instrument().symbol, &walk.dialect);
                line.print(&walk.dialect, engine.now(), output)?;
            }
        }
    }
    Ok(())
}
