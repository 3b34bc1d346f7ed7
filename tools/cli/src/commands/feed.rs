use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use recinto_gateway::VenueFolder;

use crate::interrupt::Interrupt;
use crate::show::{Output, Screen, Watch};

const FRAME: Duration = Duration::from_millis(100);

/// Listen to a venue's feed, and show its books and trades
#[derive(Args)]
#[command(after_help = "Example: recinto feed venue --symbol ACME")]
pub(crate) struct Feed {
    /// The venue's folder
    dir: PathBuf,
    /// Show only this instrument
    #[arg(long)]
    symbol: Option<String>,
    /// Stop after so long
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
}

impl Feed {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let mut watch = Watch::open(&folder)?;
        if let Some(symbol) = &self.symbol {
            watch
                .only(symbol)
                .with_context(|| format!("instruments.csv has no symbol {symbol:?}"))?;
        }
        let interrupt = Interrupt::install(self.seconds)?;
        let title = format!("Listening to {}", folder.settings.feed.address);
        tracing::info!("{title}");

        let mut screen = Screen::open(output)?;
        while !interrupt.has_fired() {
            let until = Instant::now() + FRAME;
            match &mut screen {
                Some(screen) => {
                    watch.listen(until, |_, _| Ok(()))?;
                    screen.draw(&title, &watch, "")?;
                }
                None => {
                    watch.listen(until, |watch, notice| watch.print(notice, output))?;
                    output.flush()?;
                }
            }
        }
        Ok(())
    }
}
