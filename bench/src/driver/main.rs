//! `recinto-bench`. Every figure is a median of interleaved runs, beside its baseline.

mod auction;
mod engine;
mod measure;
mod network;
mod rings;
mod scale;

use std::convert::identity;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};
use engine::{Library, Workload};
use recinto_bench::BIT_GEM_PRICE;

const DEFAULT_WORKLOAD: &str = "mixed";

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
        /// mixed, deep, sweeps, sparse, or a CSV file, gzipped or not, of action,id,side,price,quantity
        #[arg(default_value = DEFAULT_WORKLOAD)]
        workload: PathBuf,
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
    /// Time our engine under bit-gem, with its tick table and thresholds, beside itself under sandbox
    Rules(Trial),
    /// Time and weigh our engine with 10,000 instruments and 10 million orders, beside a tenth of that
    Scale(scale::Scale),
    /// Drive a venue over TCP at a steady rate, beside a bare echo
    Latency(network::Latency),
    /// The same at rising rates until it is saturated, with the time in each stage
    Curve(network::Curve),
    /// Drive a venue as fast as it goes, beside an echo that multicasts as much
    Throughput(network::Throughput),
    /// Time a venue that rolls segments, takes snapshots and grows, beside one that does not
    Pauses(network::Pauses),
    /// Time one member among a thousand, alone and beside one that floods and one that never reads
    Crowd(network::Crowd),
    /// Time replays and restarts, and weigh the tools, on a short journal and a long one
    Recovery(network::Recovery),
    /// Time a failover, and a cluster of three beside a single venue
    Cluster(network::Cluster),
    /// Run a venue through many fast days, and fail unless its memory and open files stay flat
    Soak(network::Soak),
    /// Time a large uncrossing beside a sort, and entry into a large call beside a small one
    Auction,
    /// Time the ring that the venue uses, beside crossbeam's
    Rings,
}

#[derive(Args)]
struct Trial {
    /// mixed, deep, sweeps, sparse, or files
    #[arg(default_value = DEFAULT_WORKLOAD)]
    workloads: Vec<PathBuf>,
    /// How many times to run each
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
}

impl Trial {
    fn run(&self, libraries: &[Library; 2], adapt: fn(Workload) -> Workload) -> Result<()> {
        let compare =
            |name: &PathBuf| engine::compare(libraries, &adapt(Workload::find(name)?), self.runs);
        self.workloads.iter().try_for_each(compare)
    }
}

fn run(command: Option<Command>) -> Result<()> {
    match command {
        None => {
            engine::time_alone(&Workload::find(Path::new(DEFAULT_WORKLOAD))?)?;
            network::Latency::parse_from(["latency"]).run()
        }
        Some(Command::Hash { workload, library }) => {
            let workload = Workload::find(&workload)?;
            let library =
                library.map_or_else(|| Ok(Library::ours()), |path| Library::load(&path))?;
            println!("{}  {}", engine::hash(&library, &workload), workload.name);
            Ok(())
        }
        Some(Command::Compare { first, second, trial }) => {
            trial.run(&[Library::load(&first)?, Library::load(&second)?], identity)
        }
        Some(Command::Cover(trial)) => {
            trial.run(&[Library::ours_with_cover(), Library::ours()], identity)
        }
        Some(Command::Rules(trial)) => {
            let libraries = [Library::ours_under_bit_gem(), Library::ours()];
            trial.run(&libraries, |flow| flow.starting_at(BIT_GEM_PRICE))
        }
        Some(Command::Scale(scale)) => scale.run(),
        Some(Command::Latency(latency)) => latency.run(),
        Some(Command::Curve(curve)) => curve.run(),
        Some(Command::Throughput(throughput)) => throughput.run(),
        Some(Command::Pauses(pauses)) => pauses.run(),
        Some(Command::Crowd(crowd)) => crowd.run(),
        Some(Command::Recovery(recovery)) => recovery.run(),
        Some(Command::Cluster(cluster)) => cluster.run(),
        Some(Command::Soak(soak)) => soak.run(),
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
