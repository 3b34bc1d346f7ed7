//! Engines alone: one thread, one message per call, reports copied to a small ring.

mod library;
mod recipes;
mod reports;
mod workload;

use anyhow::{Result, ensure};
pub(crate) use library::Library;
use recinto_bench::abi::Report;
pub(crate) use reports::hash;
pub(crate) use workload::Workload;

use crate::measure::{Core, Pairs, median, on_core};

const RING_SLOTS: usize = 256;
const RUNS_ALONE: usize = 5;

/// Millions of messages a second.
fn rate(library: &Library, workload: &Workload) -> f64 {
    let took = on_core(Core::Last, || {
        let (mut ring, mut next) = ([Report::default(); RING_SLOTS], 0);
        library.replay(&workload.messages, &mut |report: &Report| {
            ring[next % RING_SLOTS] = *report;
            next += 1;
        })
    });
    workload.messages.len() as f64 / took.as_secs_f64() / 1e6
}

pub(crate) fn time_alone(workload: &Workload) -> Result<()> {
    let library = Library::ours();
    println!("{}  {}", hash(&library, workload), workload.name);
    let rate = median((0..RUNS_ALONE).map(|_| rate(&library, workload)));
    println!("engine: {rate:.1} M messages/s, the median of {RUNS_ALONE} runs");
    Ok(())
}

pub(crate) fn compare(libraries: &[Library; 2], workload: &Workload, runs: u32) -> Result<()> {
    let [first, second] = libraries;
    let (name, hashes) = (&workload.name, [hash(first, workload), hash(second, workload)]);
    ensure!(hashes[0] == hashes[1], "the engines' reports differ on {name}: {hashes:?}");
    let pairs = Pairs::interleave(runs, |contender| Ok(rate(&libraries[contender], workload)))?;
    let [a, b, ratio] = pairs.medians(|&rate| rate);
    println!("{name}: {} {a:.1} M/s, {} {b:.1} M/s, ratio {ratio:.2}", first.name, second.name);
    Ok(())
}
