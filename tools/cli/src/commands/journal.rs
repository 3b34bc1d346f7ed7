use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Subcommand;
use recinto_gateway::Replay;
use serde_json::json;

use crate::show::{Output, print_command, replay_each};

/// Check or list a venue's journal, live or not
#[derive(Subcommand)]
pub(crate) enum Journal {
    /// Check every checksum, and that every command replays as it ran
    #[command(after_help = "Example: recinto journal verify venue")]
    Verify {
        /// The venue's folder
        dir: PathBuf,
    },
    /// List the commands
    #[command(after_help = "Example: recinto journal dump venue --json")]
    Dump {
        /// The venue's folder
        dir: PathBuf,
    },
}

impl Journal {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        match self {
            Self::Verify { dir } => verify(&dir, output),
            Self::Dump { dir } => replay_each(&mut Replay::open(&dir)?, |dialect, applied| {
                print_command(dialect, applied, output)
            }),
        }
    }
}

fn verify(dir: &Path, output: &mut Output) -> Result<()> {
    let mut replay = Replay::open(dir)?;
    while replay.advance(|_| ())? {}
    let (commands, batches, digest) =
        (replay.commands(), replay.batches(), replay.digest().to_string());
    let torn_tail = replay.torn_tail().map(|tail| tail.place.to_string());
    let note = match &torn_tail {
        Some(place) => {
            format!(" A crash left a torn tail at {place}, which the next start will cut.")
        }
        None if replay.is_live() => " The venue is running.".to_owned(),
        None => String::new(),
    };
    Ok(output.line(
        format_args!("Sound: {commands} commands in {batches} batches, digest {digest}.{note}"),
        || {
            json!({
                "event": "verified", "commands": commands, "batches": batches, "digest": digest,
                "live": replay.is_live(), "torn_tail": torn_tail,
            })
        },
    )?)
}
