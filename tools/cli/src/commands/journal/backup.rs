use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use recinto_backoffice::Registry;
use recinto_gateway::upkeep::{self, Copied};
use serde_json::json;

use crate::show::Output;

/// Copy a venue, live or not, to a folder that can be served or replayed
#[derive(Args)]
#[command(after_help = "Example: recinto journal backup venue /backups/venue")]
pub(crate) struct Backup {
    /// The venue's folder
    dir: PathBuf,
    /// A new folder, or an earlier copy to bring up to date
    to: PathBuf,
}

impl Backup {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let copied = upkeep::backup(&self.dir, &self.to)?;
        Registry::back_up(&self.dir, &self.to)?;
        print_copied(copied, &self.to, output)
    }
}

pub(super) fn print_copied(copied: Copied, to: &Path, output: &mut Output) -> Result<()> {
    let (Copied { batch, segments, snapshots, .. }, to) = (copied, to.display().to_string());
    Ok(output.line(
        format_args!(
            "{to} has the journal up to batch {batch}. Segments written: {segments}; snapshots: {snapshots}."
        ),
        || json!({ "event": "copied", "to": to, "batch": batch, "segments": segments, "snapshots": snapshots }),
    )?)
}
