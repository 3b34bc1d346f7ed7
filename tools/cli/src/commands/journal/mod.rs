//! The commands under `recinto journal`, one to a file.

mod dump;
mod verify;

use anyhow::Result;
use clap::Subcommand;

use crate::show::Output;

/// Check or list a venue's journal, live or not
#[derive(Subcommand)]
pub(crate) enum Journal {
    Verify(verify::Verify),
    Dump(dump::Dump),
}

impl Journal {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        match self {
            Self::Verify(command) => command.run(output),
            Self::Dump(command) => command.run(output),
        }
    }
}
