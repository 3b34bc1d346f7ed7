use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use recinto_gateway::VenueFolder;

use crate::capture;
use crate::interrupt::Interrupt;
use crate::show::Output;
use crate::watch::{Antenna, Screen, Watch};

const FRAME: Duration = Duration::from_millis(100);

/// Listen to a venue's feed, or read a capture of one, and show its books and trades
#[derive(Args)]
#[command(after_help = "Examples:
  recinto feed venue --symbol ACME
  recinto feed venue --record day.pcap
  recinto feed venue --read day.pcap")]
pub(crate) struct Feed {
    /// The venue's folder. For a capture, it gives the symbols and the time zone
    #[arg(required_unless_present = "read")]
    dir: Option<PathBuf>,
    /// Show only this instrument
    #[arg(long)]
    symbol: Option<String>,
    /// Print so many price levels of each side
    #[arg(long, value_name = "N", default_value_t = 8)]
    depth: usize,
    /// Stop after so long
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
    /// Also write every packet to this pcap file
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Read this pcap or pcapng file, rather than listen
    #[arg(long, value_name = "FILE", conflicts_with_all = ["record", "seconds"])]
    read: Option<PathBuf>,
}

impl Feed {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = self.dir.as_deref().map(VenueFolder::open).transpose()?;
        let mut watch = folder.as_ref().map_or_else(Watch::unprepared, Watch::of);
        watch.depth = self.depth;
        if let Some(symbol) = &self.symbol {
            let is_known = watch.only(symbol) || self.read.is_some();
            is_known
                .then_some(())
                .with_context(|| format!("the venue has no symbol {symbol:?}"))?;
        }
        match &self.read {
            Some(file) => self.read(file, watch, output),
            None => self.listen(&folder.context("name the venue's folder")?, watch, output),
        }
    }

    fn listen(&self, folder: &VenueFolder, mut watch: Watch, output: &mut Output) -> Result<()> {
        let interrupt = Interrupt::install(self.seconds)?;
        let mut antenna = Antenna::open(&folder.settings.feed, self.record.as_deref())?;
        let lines: Vec<_> =
            folder.settings.feed.lines().map(|line| line.address.to_string()).collect();
        let title = format!("Listening to {}", lines.join(" and "));
        tracing::info!("{title}");

        let mut screen = Screen::open(output)?;
        while !interrupt.has_fired() {
            let until = Instant::now() + FRAME;
            match &mut screen {
                Some(screen) => {
                    antenna.listen(&mut watch, until, |_, _| Ok(()))?;
                    screen.draw(&title, &watch, &[], "")?;
                }
                None => {
                    antenna
                        .listen(&mut watch, until, |watch, notice| watch.print(notice, output))?;
                    output.flush()?;
                }
            }
        }
        antenna.close()
    }

    /// Plays the capture as fast as it can, on the clock of its packets.
    fn read(&self, file: &Path, mut watch: Watch, output: &mut Output) -> Result<()> {
        let mut print = |watch: &Watch, notice: &_| watch.print(notice, output);
        let (origin, mut first) = (Instant::now(), None);
        let mut now = origin;
        let outcome = capture::read(file, |datagram, partition, time| {
            if first.is_none() && self.dir.is_none() {
                watch.tune(partition);
            }
            let passed = time.saturating_sub(*first.get_or_insert(time));
            now = now.max(origin.checked_add(passed).unwrap_or(now));
            Ok(watch.advance(Some(datagram), now, &mut print)?)
        });
        // Packets may still be waiting for ones that will never come.
        watch.advance(None, now + FRAME, &mut print)?;
        outcome?;
        if self.symbol.is_none() && !watch.knows_symbols() {
            tracing::warn!(
                "the capture defines no instrument, so indexes and prices are as on the wire; \
                 name the venue's folder too"
            );
        }
        match &self.symbol {
            Some(symbol) if !watch.only(symbol) => {
                anyhow::bail!(
                    "{} does not define the symbol {symbol:?}; name the venue's folder too",
                    file.display()
                )
            }
            _ => Ok(()),
        }
    }
}
