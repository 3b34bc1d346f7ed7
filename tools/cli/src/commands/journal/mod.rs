//! The commands under `recinto journal`, one to a file.

mod archive;
mod backup;
mod dump;
mod prune;
mod repair;
mod verify;

use anyhow::Result;
use clap::Subcommand;

use crate::show::Output;

/// Check, list, back up, prune or repair a venue's journal
#[derive(Subcommand)]
#[command(after_help = "Example: recinto journal verify venue")]
pub(crate) enum Journal {
    Verify(verify::Verify),
    Dump(dump::Dump),
    Backup(backup::Backup),
    Archive(archive::Archive),
    Prune(prune::Prune),
    Repair(repair::Repair),
}

impl Journal {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        match self {
            Self::Verify(command) => command.run(output),
            Self::Dump(command) => command.run(output),
            Self::Backup(command) => command.run(output),
            Self::Archive(command) => command.run(output),
            Self::Prune(command) => command.run(output),
            Self::Repair(command) => command.run(output),
        }
    }
}
