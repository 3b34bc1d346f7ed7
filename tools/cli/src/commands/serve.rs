use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use recinto_gateway::{Venue, VenueFolder};
use serde_json::json;

use crate::interrupt::Interrupt;
use crate::show::Output;

/// Run a venue until Ctrl-C, recovering from its journal first
#[derive(Args)]
#[command(after_help = "Example: recinto serve venue")]
pub(crate) struct Serve {
    /// The venue's folder
    dir: PathBuf,
}

impl Serve {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let interrupt = Interrupt::install(None)?;
        let venue = Venue::start(&folder)?;

        let (rulebook, address) = (&folder.rulebook.name, venue.address());
        let (feed, durability) = (folder.settings.feed.address, folder.settings.journal.durability);
        let (threads, cores) = (venue.thread_mode(), venue.cores());
        output.line(
            format_args!(
                "Serving {rulebook}: order entry on {address}, feed to {feed}, \
                 {durability} durability, {threads} threads on cores {cores:?}"
            ),
            || {
                json!({
                    "event": "serving", "rulebook": rulebook, "order_entry": address, "feed": feed,
                    "durability": durability, "threads": threads, "cores": cores,
                })
            },
        )?;
        output.flush()?;

        while venue.is_running() && !interrupt.has_fired() {
            std::thread::sleep(Duration::from_millis(50));
        }
        venue.stop()?;
        tracing::info!("stopped, with the journal synced");
        Ok(())
    }
}
