use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_engine::Date;
use recinto_gateway::Dialect;
use recinto_gateway::upkeep::{self, Pruned};
use serde_json::json;

use crate::show::Output;

/// Delete old trading days from a journal, live or not, for good
#[derive(Args)]
#[command(after_help = "Example: recinto journal prune venue --before 2026-03-01")]
pub(crate) struct Prune {
    /// The venue's folder
    dir: PathBuf,
    #[command(flatten)]
    days: OldDays,
}

#[derive(Args)]
pub(super) struct OldDays {
    /// The first day to keep, such as 2026-03-01
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub(super) before: Date,
}

fn date(text: &str) -> Result<Date, &'static str> {
    Dialect::read_date(text).ok_or("write a date such as 2026-03-01")
}

impl Prune {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        print_pruned(upkeep::prune(&self.dir, self.days.before)?, output)
    }
}

pub(super) fn print_pruned(pruned: Pruned, output: &mut Output) -> Result<()> {
    let Pruned { segments, snapshots, bytes, .. } = pruned;
    let words = match segments {
        0 => "Nothing was deleted: no whole segment comes before the end of such a day.".to_owned(),
        _ => format!(
            "Freed {} MiB. Segments deleted: {segments}; snapshots: {snapshots}.",
            bytes >> 20
        ),
    };
    Ok(output.line(words, || {
        json!({ "event": "pruned", "segments": segments, "snapshots": snapshots, "bytes": bytes })
    })?)
}
