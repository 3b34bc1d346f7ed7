//! The round trip of an order beside that of a bare TCP echo.

use anyhow::{Result, ensure};
use clap::{Parser, value_parser};
use hdrhistogram::Histogram;

use super::echo;
use super::member::Member;
use super::open_loop::{Responder, Schedule};
use super::server::{Setup, Site};
use crate::measure::{Core, Pairs, on_core};

#[derive(Parser)]
pub(crate) struct Latency {
    /// Requests a second
    #[arg(long, default_value_t = 10_000, value_parser = value_parser!(u32).range(1..=10_000_000))]
    rate: u32,
    /// The length of each run
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..=60))]
    seconds: u32,
    /// How many times to run each
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

impl Latency {
    pub(crate) fn run(self) -> Result<()> {
        let site = Site::new(&self.venue, 1)?;
        let (server, listener) = site.serve(0, "")?;
        let mut member = Member::connect(server.address, listener)?;
        let schedule = Schedule { rate: self.rate, seconds: self.seconds };
        let disk = (self.venue.durability == "disk").then(|| site.path());
        let pairs = Pairs::interleave(self.runs, |contender| match contender {
            0 => on_core(Core::First, || schedule.drive(&mut member)),
            _ => echo::measure(schedule, disk),
        })?;
        // A member that was never idle has not looked at the feed yet.
        member.idle()?;
        ensure!(member.packets > 0, "no feed packet arrived; try --unicast");

        let Self { rate, seconds, runs, venue: Setup { durability, .. } } = &self;
        let Member { fills, packets, .. } = member;
        println!(
            "round trip at {rate} requests/s, {durability} journal, {} threads, median of {runs} runs \
             of {seconds} s; {fills} fills, {packets} feed packets",
            server.threads
        );
        print_quantiles(&pairs, ["venue", if disk.is_some() { "sync and echo" } else { "echo" }]);
        Ok(())
    }
}

pub(super) fn print_quantiles(pairs: &Pairs<Histogram<u64>>, [first, second]: [&str; 2]) {
    println!("{:>6} {first:>14} µs {second:>14} µs {:>6}", "", "ratio");
    for (name, quantile) in [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999)] {
        let [first, second, ratio] =
            pairs.medians(|run| run.value_at_quantile(quantile) as f64 / 1e3);
        println!("{name:>6} {first:>17.1} {second:>17.1} {ratio:>6.2}");
    }
}
