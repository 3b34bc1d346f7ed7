use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_gateway::upkeep;

use super::backup::print_copied;
use super::prune::{OldDays, print_pruned};
use crate::show::Output;

/// Move old trading days out of a journal, live or not, to a folder that can be replayed
#[derive(Args)]
#[command(after_help = "Example: recinto journal archive venue /archive/venue --before 2026-03-01")]
pub(crate) struct Archive {
    /// The venue's folder
    dir: PathBuf,
    /// A new folder, or the one that earlier days went to
    to: PathBuf,
    #[command(flatten)]
    days: OldDays,
}

impl Archive {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let (copied, pruned) = upkeep::archive(&self.dir, &self.to, self.days.before)?;
        if copied.batch > 0 {
            print_copied(copied, &self.to, output)?;
        }
        print_pruned(pruned, output)
    }
}
