use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use recinto_backoffice::Console;
use recinto_gateway::{Dialect, Rehearsal, Venue, VenueFolder};
use serde_json::json;

use crate::interrupt::Interrupt;
use crate::show::Output;

/// Run a venue until Ctrl-C, recovering from its journal first
#[derive(Args)]
#[command(
    after_help = "Example: recinto serve rehearsal --start-at \"2026-03-10 08:55\" --speed 60"
)]
pub(crate) struct Serve {
    /// The venue's folder
    dir: PathBuf,
    /// Rehearse from this local time, such as "2026-03-10 08:55"
    #[arg(long, value_name = "TIME", value_parser = local_time)]
    start_at: Option<String>,
    /// Rehearse at so many times real speed
    #[arg(long, value_name = "N", value_parser = speed)]
    speed: Option<f64>,
}

const START_FORM: &str = "write a local time such as \"2026-03-10 08:55\", from 1971 to 2147";

/// Only the form can be checked before the venue's time zone is known.
fn local_time(text: &str) -> Result<String, &'static str> {
    Dialect::of(None).read_time(text).map(|_| text.to_owned()).ok_or(START_FORM)
}

pub(super) fn speed(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|speed| (0.01..=1e6).contains(speed))
        .ok_or("write a number from 0.01 to 1000000")
}

impl Serve {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let interrupt = Interrupt::install(None)?;
        let dialect = Dialect::of(Some(&folder.rulebook));
        let start_at =
            self.start_at.map(|text| dialect.read_time(&text).context(START_FORM)).transpose()?;
        let venue = match (start_at, self.speed) {
            (None, None) => Venue::start(&folder)?,
            (start_at, speed) => {
                Venue::rehearse(&folder, Rehearsal { start_at, speed: speed.unwrap_or(1.0) })?
            }
        };
        let console = Console::start(&folder, &venue)?;
        let time = dialect.time(venue.time());

        let (rulebook, address) = (&folder.rulebook.name, venue.address());
        let (feed, durability) = (folder.settings.feed.address, folder.settings.journal.durability);
        let feed_b = folder.settings.feed.lines().nth(1).map(|line| line.address);
        let and_b = feed_b.map(|address| format!(" and {address}")).unwrap_or_default();
        let (drop_copy, http) = (venue.drop_copy_address(), console.address());
        let url = console.url();
        let (threads, cores) = (venue.thread_mode(), venue.cores());
        let node = folder.settings.cluster.as_ref().map(|cluster| cluster.node);
        let as_node = node.map(|node| format!(" as node {node}")).unwrap_or_default();
        output.line(
            format_args!(
                "Serving {rulebook}{as_node} at {time}: order entry on {address}, drop copy on {drop_copy}, \
                 feed to {feed}{and_b}, console at {url}, \
                 {durability} durability, {threads} threads on cores {cores:?}"
            ),
            || {
                json!({
                    "time": time, "event": "serving", "rulebook": rulebook, "order_entry": address,
                    "drop_copy": drop_copy, "console": http, "url": url, "feed": feed, "feed_b": feed_b,
                    "durability": durability, "threads": threads, "cores": cores, "node": node,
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
