use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_gateway::upkeep::{self, Loss};
use recinto_gateway::{Dialect, VenueFolder};
use serde_json::json;

use crate::show::Output;

/// Cut damage out of a stopped venue's journal, keeping a copy of all that is cut
#[derive(Args)]
#[command(after_help = "Example: recinto journal repair venue")]
pub(crate) struct Repair {
    /// The venue's folder
    dir: PathBuf,
}

impl Repair {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let Some(upkeep::Repair { kept, cuts, last: (commands, time), .. }) =
            upkeep::repair(&self.dir)?
        else {
            return Ok(output.line(
                "There is no damage, and nothing was changed.",
                || json!({ "event": "sound" }),
            )?);
        };
        for (place, loss) in cuts {
            let (words, mut object) = match loss {
                Loss::Nothing => {
                    ("That segment had not been used.".to_owned(), json!({ "lost": "nothing" }))
                }
                Loss::History(through) => (
                    format!(
                        "The journal now begins at a snapshot, which has the outcome of every command \
                         up to {through}. Those can no longer be replayed."
                    ),
                    json!({ "lost": "history", "through": through }),
                ),
                Loss::Rest(batches) => (
                    format!(
                        "Whatever followed is lost, though members may have been told of it. Of that, \
                         {batches} batches could still be read."
                    ),
                    json!({ "lost": "commands", "later_batches": batches }),
                ),
                _ => ("Something is lost.".to_owned(), json!({ "lost": "other" })),
            };
            output.line(format_args!("Damage at {place}. {words}"), || {
                (object["event"], object["place"]) = ("cut".into(), place.as_str().into());
                object
            })?;
        }
        let rulebook = VenueFolder::open(&self.dir).ok().map(|folder| folder.rulebook);
        let (time, kept) = (Dialect::of(rulebook.as_ref()).time(time), kept.display().to_string());
        Ok(output.line(
            format_args!("The last command is {commands}, of {time}. What was cut is in {kept}."),
            || json!({ "time": time, "event": "repaired", "commands": commands, "kept": kept }),
        )?)
    }
}
