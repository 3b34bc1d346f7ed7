use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::show::Output;

/// Watch simulated members trade through a day of BIt GEM
#[derive(Args)]
#[command(after_help = "Example: recinto demo --seconds 10")]
pub(crate) struct Demo {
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
        let record = self.record.as_deref();
        match self.keep {
            Some(dir) => crate::demo::run(&dir, self.seconds, record, output),
            None => crate::demo::run(tempfile::tempdir()?.path(), self.seconds, record, output),
        }
    }
}
