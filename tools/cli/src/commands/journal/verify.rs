use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_gateway::Replay;
use serde_json::json;

use crate::show::Output;

/// Check every checksum, and that every command replays as it ran
#[derive(Args)]
#[command(after_help = "Example: recinto journal verify venue")]
pub(crate) struct Verify {
    /// The venue's folder
    dir: PathBuf,
}

impl Verify {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let mut replay = Replay::open(&self.dir)?;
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
}
