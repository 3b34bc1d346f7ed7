use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::history::Filters;
use crate::show::{Output, print_command};

/// List the commands
#[derive(Args)]
#[command(after_help = "Examples:
  recinto journal dump venue --json
  recinto journal dump venue --firm 12 --from 09:00 --to 09:05")]
pub(crate) struct Dump {
    /// The venue's folder
    dir: PathBuf,
    #[command(flatten)]
    filters: Filters,
}

impl Dump {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        self.filters.walk(&self.dir, output, |selection, applied, dialect, output| {
            if selection.takes_command(applied) {
                print_command(applied, dialect, output)?;
            }
            Ok(())
        })?;
        Ok(())
    }
}
