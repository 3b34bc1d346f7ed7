use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_gateway::Replay;

use crate::show::{Output, print_command, replay_each};

/// List the commands
#[derive(Args)]
#[command(after_help = "Example: recinto journal dump venue --json")]
pub(crate) struct Dump {
    /// The venue's folder
    dir: PathBuf,
}

impl Dump {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        replay_each(&mut Replay::open(&self.dir)?, |dialect, applied| {
            print_command(dialect, applied, output)
        })
    }
}
