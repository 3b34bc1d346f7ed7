use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;
use recinto_engine::Rulebook;

use crate::show::Output;

/// Watch simulated members trade through a day of BIt GEM, or of another market
#[derive(Args)]
#[command(after_help = "Example: recinto demo --seconds 10")]
pub(crate) struct Demo {
    /// The market to show
    #[arg(long, value_name = "NAME", default_value = "bit-gem")]
    #[arg(value_parser = PossibleValuesParser::new(Rulebook::built_in_names()))]
    rulebook: String,
    /// Fit the day into so many seconds, rather than run until Ctrl-C
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
    /// Keep the venue and its journal in this new folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Write every packet of the feed to this pcap file
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
}

impl Demo {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let mut run = |dir: &Path| {
            crate::demo::run(dir, &self.rulebook, self.seconds, self.record.as_deref(), output)
        };
        match &self.keep {
            Some(dir) => run(dir),
            None => run(tempfile::tempdir()?.path()),
        }
    }
}
