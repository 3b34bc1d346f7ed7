//! What a journal's length does to replays, restarts and the memory of the tools that read it.
//!
//! The journals are written by a real venue, a day at a time, under the round trip's flow of orders.

use std::hint::black_box;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Args, value_parser};
use recinto_engine::{Command, Engine, Timestamp};
use recinto_gateway::Replay;

use super::member::Member;
use super::open_loop::Responder;
use super::server::{Server, Setup, Site};
use crate::measure::Pairs;

const IN_FLIGHT: u64 = 2_000;
const PATIENCE: Duration = Duration::from_secs(600);
const NO_SNAPSHOTS: &str =
    "journal.snapshot_commands = 1_000_000_000\njournal.snapshot_interval_s = 86_400";

#[derive(Args)]
pub(crate) struct Recovery {
    /// The requests of one day, which is all that the short journal has
    #[arg(long, default_value_t = 5_000_000, value_parser = value_parser!(u64).range(1_000..=20_000_000))]
    requests: u64,
    /// The days of the long journal
    #[arg(long, default_value_t = 10, value_parser = value_parser!(u32).range(2..=28))]
    days: u32,
    /// How many times to run each
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

impl Recovery {
    pub(crate) fn run(self) -> Result<()> {
        let Self { requests, days, runs, .. } = self;
        let tail = requests / 50;
        let short = self.write(1, tail)?;
        compare_replay(&short, runs)?;

        let (long, long_tail) = (self.write(days, tail)?, self.write(1, 10 * tail)?);
        let others = [
            (
                &long,
                format!("{days} days"),
                format!("1 day of {requests} requests, each {tail} past a snapshot"),
            ),
            (&long_tail, format!("{} past a snapshot", 10 * tail), format!("{tail} past one")),
        ];
        for (other, name, baseline) in others {
            let pairs = Pairs::interleave(runs, |contender| restart([other, &short][contender]))?;
            let [other, short, ratio] = pairs.medians(|took| took.as_secs_f64() * 1e3);
            println!(
                "restart: {other:.0} ms with {name}, {short:.0} ms with {baseline}, ratio {ratio:.2}"
            );
        }
        for words in
            ["journal verify", "replay --books", "journal dump --symbol BOREA", "report trades"]
        {
            let (long, short) = (peak_mib(&long, words)?, peak_mib(&short, words)?);
            println!(
                "{words}: {long:.0} MiB at most with {days} days, {short:.0} with 1, ratio {:.2}",
                long / short
            );
        }
        Ok(())
    }

    /// A journal of so many days, then a snapshot, then `tail` more requests.
    fn write(&self, days: u32, tail: u64) -> Result<Site> {
        let site = Site::new(&self.venue, 1)?;
        for day in 0..days {
            let server = load(&site, day, NO_SNAPSHOTS, self.requests)?;
            wait_for_zero(&server, "follower_lag_batches")?;
            drop(server);
            let (server, _listener) = site.serve(day, "journal.snapshot_interval_s = 1")?;
            wait_for_zero(&server, "commands_since_snapshot")?;
        }
        load(&site, days - 1, NO_SNAPSHOTS, tail)?;
        Ok(site)
    }
}

fn load(site: &Site, day: u32, settings: &str, requests: u64) -> Result<Server> {
    let (server, listener) = site.serve(day, settings)?;
    let mut member = Member::connect(server.address, listener)?;
    let (mut sent, mut answered, began) = (0, 0, Instant::now());
    while answered < requests {
        if sent - answered <= IN_FLIGHT / 2 {
            let goal = requests.min(answered + IN_FLIGHT);
            (std::mem::replace(&mut sent, goal)..goal).for_each(|_| member.request());
        }
        answered += member.poll()?;
        ensure!(began.elapsed() < PATIENCE, "the venue has stopped answering");
    }
    Ok(server)
}

fn wait_for_zero(server: &Server, metric: &str) -> Result<()> {
    let began = Instant::now();
    while server.metric::<u64>(metric)? > 0 {
        ensure!(began.elapsed() < PATIENCE, "{metric} never came down");
        sleep(Duration::from_millis(50));
    }
    Ok(())
}

/// A replay decodes frames and keeps the digest, and a second thread reads and checks its batches. The engine is given the same
/// commands ready made.
fn compare_replay(site: &Site, runs: u32) -> Result<()> {
    let (mut replay, mut commands) =
        (Replay::open(site.path())?, Vec::<(Timestamp, Command)>::new());
    while replay
        .advance(|it| commands.extend(it.command.map(|command| (it.time, command.clone()))))?
    {}
    let pairs = Pairs::interleave(runs, |contender| {
        let began = Instant::now();
        if contender == 0 {
            let mut replay = Replay::open(site.path())?;
            while replay.advance(|applied| _ = black_box(applied.events))? {}
        } else {
            let (mut engine, mut events) = (Engine::new(), Vec::new());
            for (time, command) in &commands {
                events.clear();
                engine.apply(*time, command, &mut events);
                black_box(&events);
            }
        }
        Ok(commands.len() as f64 / began.elapsed().as_secs_f64() / 1e6)
    })?;
    let [replay, engine, ratio] = pairs.medians(|&rate| rate);
    println!("replay: {replay:.1} M commands/s, the engine alone {engine:.1}, ratio {ratio:.2}");
    Ok(())
}

/// From starting the process until it takes connections. The journal decides the day.
fn restart(site: &Site) -> Result<Duration> {
    let began = Instant::now();
    site.serve(0, NO_SNAPSHOTS).map(|_running| began.elapsed())
}

/// The most memory that a command had resident, mapped files included.
fn peak_mib(site: &Site, words: &str) -> Result<f64> {
    let mut child = site.command(words).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let (path, mut peak_kib) = (format!("/proc/{}/status", child.id()), 0.0);
    while child.try_wait()?.is_none() {
        let status = std::fs::read_to_string(&path)?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak_kib =
            line.and_then(|it| it.trim_end_matches("kB").trim().parse().ok()).unwrap_or(peak_kib);
        sleep(Duration::from_millis(2));
    }
    ensure!(child.wait()?.success(), "`recinto {words}` failed");
    Ok(peak_kib / 1024.0)
}
