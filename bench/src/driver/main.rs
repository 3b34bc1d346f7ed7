//! `recinto-bench`. Every figure is a median of interleaved runs, beside its baseline.

mod auction;
mod engine;
mod measure;
mod network;
mod rings;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};
use engine::{Library, Workload};

/// Measure Recinto. With no command: the engine on a generated workload, then a venue over TCP.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Replay a workload and print the SHA-256 of its reports
    Hash {
        /// A CSV file, gzipped or not, with the columns action,id,side,price,quantity
        workload: Option<PathBuf>,
        /// An engine behind the C ABI, in place of ours
        #[arg(long)]
        library: Option<PathBuf>,
    },
    /// Time two engines behind the C ABI against each other
    Compare {
        /// The library whose speed is the numerator
        first: PathBuf,
        /// The library whose speed is the denominator
        second: PathBuf,
        #[command(flatten)]
        trial: Trial,
    },
    /// Time our engine with every order needing cover, beside itself with none
    Cover(Trial),
    /// Drive a venue over TCP at a steady rate, beside a bare echo
    Latency(network::Latency),
    /// Time one member among a thousand, alone and beside one that floods and one that never reads
    Crowd(network::Crowd),
    /// Time replays and restarts, and weigh the tools, on a short journal and a long one
    Recovery(network::Recovery),
    /// Time a large uncrossing beside a sort, and entry into a large call beside a small one
    Auction,
    /// Time the ring that the venue uses, beside crossbeam's
    Rings,
}

#[derive(Args)]
struct Trial {
    /// Workload files; with none, a generated one
    workloads: Vec<PathBuf>,
    /// How many times to run each
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
}

impl Trial {
    fn run(&self, libraries: &[Library; 2]) -> Result<()> {
        if self.workloads.is_empty() {
            engine::compare(libraries, &Workload::generate(), self.runs)?;
        }
        let compare =
            |path: &PathBuf| engine::compare(libraries, &Workload::read(path)?, self.runs);
        self.workloads.iter().try_for_each(compare)
    }
}

fn run(command: Option<Command>) -> Result<()> {
    match command {
        None => {
            engine::time_alone(&Workload::generate())?;
            network::Latency::parse_from(["latency"]).run()
        }
        Some(Command::Hash { workload, library }) => {
            let workload =
                workload.map_or_else(|| Ok(Workload::generate()), |path| Workload::read(&path))?;
            let library =
                library.map_or_else(|| Ok(Library::ours()), |path| Library::load(&path))?;
            println!("{}  {}", engine::hash(&library, &workload), workload.name);
            Ok(())
        }
        Some(Command::Compare { first, second, trial }) => {
            trial.run(&[Library::load(&first)?, Library::load(&second)?])
        }
        Some(Command::Cover(trial)) => trial.run(&[Library::ours_with_cover(), Library::ours()]),
        Some(Command::Latency(latency)) => latency.run(),
        Some(Command::Crowd(crowd)) => crowd.run(),
        Some(Command::Recovery(recovery)) => recovery.run(),
        Some(Command::Auction) => auction::compare(),
        Some(Command::Rings) => rings::compare(),
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
