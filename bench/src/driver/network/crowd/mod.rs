//! Fairness: what a member that floods and one that never reads do to another's round trip.
//!
//! The venue has one core and one thread drives every member, so the two jobs take turns. The
//! measured member sends a request and nothing else is done until it is answered; then the others
//! have a millisecond. The flood does not pause meanwhile, because its socket has been filled.

mod throng;

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use hdrhistogram::Histogram;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use throng::Throng;

use super::flood::{Flood, Habit};
use super::member::Member;
use super::open_loop::{PATIENCE, Responder};
use super::server::{Setup, Site};
use crate::measure::{Core, Pairs, on_core};

const TURN: Duration = Duration::from_millis(1);
/// Long enough for the flood to build up, or for the venue to get over the last one.
const WARM_UP: Duration = Duration::from_millis(200);
/// Files beyond the members' sockets.
const SPARE_FILES: u64 = 256;

#[derive(Args)]
pub(crate) struct Crowd {
    /// How many members trade beside the one that is measured
    #[arg(long, default_value_t = 1_000, value_parser = value_parser!(u32).range(1..=4_000))]
    members: u32,
    /// The length of each run
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..=8))]
    seconds: u32,
    /// How many times to run each
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=20))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

struct Run {
    round_trips: Histogram<u64>,
    /// The flood's requests answered in a second.
    flood_rate: f64,
    /// The share of round trips that began with the flood's socket full.
    saturation: f64,
}

impl Crowd {
    pub(crate) fn run(self) -> Result<()> {
        let Self { members, seconds, runs, venue } = self;
        allow_files(u64::from(members) + SPARE_FILES)?;
        // The measured member, the crowd, and a new pair of bad neighbours for each run.
        let site = Site::new(&venue, 1 + members + 2 * runs)?;
        let (server, listener) = site.serve(0, "")?;
        let mut member = Member::connect(server.address, listener)?;
        let mut throng = Throng::connect(server.address, 2..2 + members)?;
        let volley = on_core(Core::First, || throng.volley())?;

        let mut spare_access = 2 + members;
        let length = Duration::from_secs(seconds.into());
        let pairs = Pairs::interleave(runs, |contender| {
            let mut neighbours = None;
            if contender == 0 {
                let [flooder, deaf] = [0, 1]
                    .map(|at| Flood::log_on(server.address, spare_access + at, Habit::Flicker));
                (neighbours, spare_access) = (Some([flooder?, deaf?]), spare_access + 2);
            }
            on_core(Core::First, || measure(&mut member, &mut throng, neighbours, length))
        })?;
        throng.volley()?;
        ensure!(member.packets > 0, "no feed packet arrived; try --unicast");

        println!(
            "one member's round trip among {members} that trade, {} journal, {} threads, median of \
             {runs} runs of {seconds} s",
            venue.durability, server.threads
        );
        println!("{:>6} {:>11} {:>10} {:>6}", "", "flooded µs", "quiet µs", "ratio");
        for (name, quantile) in [("p50", 0.5), ("p99", 0.99)] {
            let [flooded, quiet, ratio] =
                pairs.medians(|run| run.round_trips.value_at_quantile(quantile) as f64 / 1e3);
            println!("{name:>6} {flooded:>11.1} {quiet:>10.1} {ratio:>6.2}");
        }
        let ([rate, ..], [saturation, ..]) =
            (pairs.medians(|run| run.flood_rate), pairs.medians(|run| 100.0 * run.saturation));
        println!(
            "the flood: {rate:.0} requests/s, its socket full at {saturation:.0}% of the round trips"
        );
        println!(
            "the crowd: all {members} had all their answers, {} in all, and {} fills; one order from \
             each at once took {:.1} ms",
            throng.answers,
            throng.fills,
            volley.as_secs_f64() * 1e3
        );
        Ok(())
    }
}

fn measure(
    member: &mut Member,
    throng: &mut Throng,
    mut neighbours: Option<[Flood; 2]>,
    length: Duration,
) -> Result<Run> {
    let mut round_trips = Histogram::new_with_max(PATIENCE.as_nanos() as u64, 3)?;
    let (began, mut saturated) = (Instant::now(), 0_u32);
    while began.elapsed() < WARM_UP + length {
        let (turn, mut is_full) = (Instant::now(), false);
        throng.step()?;
        while turn.elapsed() < TURN {
            member.idle()?;
            if let Some([flooder, deaf]) = &mut neighbours {
                deaf.push()?;
                flooder.drain()?;
                is_full = flooder.push()?;
            }
        }
        let round_trip = round_trip(member)?;
        if began.elapsed() > WARM_UP {
            round_trips.saturating_record(round_trip.as_nanos() as u64);
            saturated += u32::from(is_full);
        }
    }
    let flood_rate = match neighbours {
        Some([mut flooder, _]) => {
            let rate = flooder.answered() as f64 / began.elapsed().as_secs_f64();
            flooder.finish().map(|()| rate)?
        }
        None => 0.0,
    };
    let saturation = f64::from(saturated) / round_trips.len() as f64;
    Ok(Run { round_trips, flood_rate, saturation })
}

fn round_trip(member: &mut Member) -> Result<Duration> {
    let sent = Instant::now();
    member.request();
    while member.poll()? == 0 {
        ensure!(sent.elapsed() < PATIENCE, "the measured member's request was not answered");
    }
    Ok(sent.elapsed())
}

/// Raises the soft limit on open files. The venue inherits it.
fn allow_files(needed: u64) -> Result<()> {
    let limit = getrlimit(Resource::Nofile);
    if limit.current.is_none_or(|current| current >= needed) {
        return Ok(());
    }
    setrlimit(Resource::Nofile, Rlimit { current: Some(needed), ..limit }).with_context(|| {
        format!("cannot open {needed} files; raise `ulimit -Hn` or lower --members")
    })
}
