use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use recinto_gateway::{Error, Moment, upkeep};
use serde_json::json;

use crate::history::{Selection, Walk};
use crate::show::{Line, Output, Print, command_line, print_command, print_events};

/// Check every checksum, and that every command replays as it ran
#[derive(Args)]
#[command(after_help = "Example: recinto journal verify venue")]
pub(crate) struct Verify {
    /// The venue's folder
    dir: PathBuf,
}

impl Verify {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let mut walk = Walk::between(&self.dir, None, None)?;
        let pruned = walk.replay.commands();
        if let Err(error) = walk.finish(output, |_, _, _| Ok(())) {
            let Some(&Error::Diverged(sequence)) = error.downcast_ref() else { return Err(error) };
            return Err(match show_again(&self.dir, sequence, output)? {
                Some(command) => anyhow!("{error}\n{command}"),
                None => error,
            });
        }
        let replay = walk.replay;
        let (commands, batches, digest) =
            (replay.commands(), replay.batches(), replay.digest().to_string());
        let torn_tail = replay.torn_tail().map(|tail| tail.place.to_string());
        let mut note = match &torn_tail {
            Some(place) => {
                format!(" A crash left a torn tail at {place}, which the next start will cut.")
            }
            None if replay.is_live() => " The venue is running.".to_owned(),
            None => String::new(),
        };
        if pruned > 0 {
            note += &format!(" The first {pruned} are pruned, and a snapshot stands for them.");
        }
        // Its engine is dropped before the snapshots' are loaded.
        let is_live = { replay }.is_live();
        let snapshots = check_snapshots(&self.dir)?;
        Ok(output.line(
            format_args!(
                "Sound: {commands} commands in {batches} batches and {snapshots} snapshots, digest \
                 {digest}.{note}"
            ),
            || {
                json!({
                    "event": "verified", "commands": commands, "batches": batches, "digest": digest,
                    "snapshots": snapshots, "live": is_live, "torn_tail": torn_tail,
                    "pruned": pruned,
                })
            },
        )?)
    }
}

/// Tells how many there are, if all are sound.
fn check_snapshots(dir: &Path) -> Result<usize> {
    let outcomes = upkeep::check_snapshots(dir)?;
    let faults =
        Vec::from_iter(outcomes.iter().filter_map(|it| Some(it.as_ref().err()?.to_string())));
    ensure!(
        faults.is_empty(),
        "the commands are sound, but a start would pass over these snapshots, which can be deleted:\n{}",
        faults.join("\n")
    );
    Ok(outcomes.len())
}

/// Prints a command and the events that it has now, and returns it in a line.
///
/// A difference shows only at the end of its batch, so this replays up to it a second time.
fn show_again(dir: &Path, sequence: u64, output: &mut Output) -> Result<Option<String>> {
    let (moment, mut found) = (Some(Moment::Sequence(sequence)), None);
    let outcome = Walk::between(dir, moment, moment)?.finish(output, |applied, dialect, output| {
        if applied.sequence != sequence {
            return Ok(());
        }
        let (time, gist) = (dialect.time(applied.time), command_line(applied, dialect)?.gist());
        found = Some(format!("It was journalled at {time} as: {gist}"));
        let heading = Line::new("diverged", None).with("sequence", sequence);
        heading.print(dialect, applied.time, output)?;
        output.text("The command:")?;
        print_command(applied, dialect, output)?;
        output.text("What it does now:")?;
        if applied.events.is_empty() {
            output.text("nothing to any book")?;
        }
        print_events(&Selection::default(), applied, dialect, output)
    });
    match outcome {
        Err(error) if !matches!(error.downcast_ref(), Some(Error::Diverged(_))) => Err(error),
        _ => Ok(found),
    }
}
