//! What a venue's housekeeping costs its members: new segments, snapshots, and tables that grow.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Parser, value_parser};
use hdrhistogram::Histogram;

use super::latency::print_quantiles;
use super::member::Member;
use super::open_loop::Schedule;
use super::server::{Setup, Site};
use crate::measure::{Core, Pairs, on_core};

const SCHEDULE: Schedule = Schedule { rate: 10_000, seconds: 4 };
const BUSY: &str = "journal.segment_mib = 4\njournal.snapshot_commands = 15_000\n";
const QUIET: &str = "journal.segment_mib = 32\n";
/// Long enough for a new venue to make its spare segment.
const SETTLING: Duration = Duration::from_millis(700);

#[derive(Parser)]
pub(crate) struct Pauses {
    /// How many times to run each
    #[arg(long, default_value_t = 7, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

impl Pauses {
    pub(crate) fn run(self) -> Result<()> {
        let pairs = Pairs::interleave(self.runs, |contender| self.measure(contender == 0))?;
        let (Schedule { rate, seconds }, Self { runs, venue }) = (SCHEDULE, self);
        println!(
            "round trip at {rate} requests/s, {} journal, median of {runs} runs of {seconds} s",
            venue.durability
        );
        print_quantiles(&pairs, ["housekeeping", "none"]);
        Ok(())
    }

    /// A new venue each time, so that its tables start empty.
    fn measure(&self, is_busy: bool) -> Result<Histogram<u64>> {
        let site = Site::new(&self.venue, 1)?;
        let (server, listener) = site.serve(0, if is_busy { BUSY } else { QUIET })?;
        let mut member = Member::connect(server.address, listener)?;
        on_core(Core::First, || Schedule { seconds: 1, ..SCHEDULE }.drive(&mut member))?;
        std::thread::sleep(SETTLING);
        if is_busy {
            member.most_quotes = usize::MAX;
        }
        let before = housekeeping(&site);
        let round_trips = on_core(Core::First, || SCHEDULE.drive(&mut member))?;
        let after = housekeeping(&site);
        let done = [0, 1].map(|at| after[at] > before[at]);
        ensure!(done == [is_busy; 2], "segments and snapshots went from {before:?} to {after:?}");
        Ok(round_trips)
    }
}

/// How many segments there are, and how many snapshots.
fn housekeeping(site: &Site) -> [usize; 2] {
    let journal = site.path().join("journal");
    let count = |folder: &str, extension: &str| {
        let files = std::fs::read_dir(journal.join(folder)).into_iter().flatten().flatten();
        files.filter(|file| file.path().extension().is_some_and(|it| it == extension)).count()
    };
    [count(".", "log"), count("snapshots", "snap")]
}
