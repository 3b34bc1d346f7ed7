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
            match loss {
                Loss::History(through) => output.line(
                    format_args!(
                        "Damage at {place}. The journal now begins at a snapshot of command {through}: \
                         no order or trade is lost, but nothing earlier can be replayed."
                    ),
                    || json!({ "event": "cut", "place": place, "lost": "history", "through": through }),
                )?,
                Loss::Batches(later) => output.line(
                    format_args!(
                        "Damage at {place}. The journal now ends there: that batch and at least {later} \
                         more are lost, though members may have been told of them."
                    ),
                    || json!({ "event": "cut", "place": place, "lost": "commands", "later_batches": later }),
                )?,
            }
        }
        let rulebook = VenueFolder::open(&self.dir).ok().map(|folder| folder.rulebook);
        let (time, kept) = (Dialect::of(rulebook.as_ref()).time(time), kept.display().to_string());
        Ok(output.line(
            format_args!("The last command is {commands}, of {time}. What was cut is in {kept}."),
            || json!({ "time": time, "event": "repaired", "commands": commands, "kept": kept }),
        )?)
    }
}
