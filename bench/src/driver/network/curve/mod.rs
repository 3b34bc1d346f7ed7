//! The round trip against the rate that is offered, up to the one that the venue cannot keep.

mod plot;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, anyhow};
use clap::{Parser, value_parser};
use hdrhistogram::Histogram;
use hdrhistogram::serialization::V2DeflateSerializer;
use hdrhistogram::serialization::interval_log::{IntervalLogWriterBuilder, Tag};

use super::member::Member;
use super::open_loop::Schedule;
use super::server::{Server, Setup, Site};
use crate::measure::{Core, median, on_core};

/// In thousands a second.
const RATES: [u32; 13] = [1, 2, 5, 10, 20, 50, 100, 200, 300, 500, 700, 1_000, 2_000];
const QUANTILES: [(&str, f64); 3] = [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999)];
/// Answering less than this share of what is offered, the venue is saturated.
const KEEPING_UP: f64 = 0.95;
/// Longer than the venue takes to count what it has timed.
const TALLYING: Duration = Duration::from_millis(150);

#[derive(Parser)]
pub(crate) struct Curve {
    /// A folder for latency.hlog, an HdrHistogram log in nanoseconds, and latency.svg
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// The highest rate to offer, in requests a second
    #[arg(long, default_value_t = 2_000_000, value_parser = value_parser!(u32).range(1_000..))]
    up_to: u32,
    /// How many runs of a second each rate has
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

struct Run {
    began: Instant,
    took: Duration,
    round_trips: Histogram<u64>,
    /// The venue's own means: from socket to matcher, and from there until the replies are made.
    stages_us: [f64; 2],
}

/// The runs at one rate.
struct Point {
    rate: u32,
    runs: Vec<Run>,
}

impl Point {
    fn median(&self, figure: impl Fn(&Run) -> f64) -> f64 {
        median(self.runs.iter().map(figure))
    }

    fn quantile_us(&self, quantile: f64) -> f64 {
        self.median(|run| run.round_trips.value_at_quantile(quantile) as f64 / 1e3)
    }

    fn answered(&self) -> f64 {
        self.median(|run| run.round_trips.len() as f64 / run.took.as_secs_f64())
    }

    fn print(&self) {
        let quantiles = QUANTILES.map(|(_, quantile)| self.quantile_us(quantile));
        let stages = [0, 1].map(|at| self.median(|run| run.stages_us[at]));
        let outside =
            self.median(|run| run.round_trips.mean() / 1e3 - run.stages_us.iter().sum::<f64>());
        let times = quantiles.into_iter().chain(stages).chain([outside]);
        let times: String = times.map(|us| format!("{us:>10.1}")).collect();
        println!("{:>10}{:>10.0}{times}", self.rate, self.answered());
    }
}

impl Curve {
    pub(crate) fn run(self) -> Result<()> {
        let (site, began) = (Site::new(&self.venue, 1)?, (Instant::now(), SystemTime::now()));
        let (server, listener) = site.serve(0, "")?;
        let mut member = Member::connect(server.address, listener)?;
        let title = format!("{} journal, {} threads", self.venue.durability, server.threads);
        println!("{title}; requests a second, then round trips and each stage's mean in µs");
        let names = ["offered", "answered", "p50", "p99", "p99.9", "queue", "commit", "outside"];
        println!("{}", names.map(|name| format!("{name:>10}")).concat());

        let mut points = Vec::new();
        for rate in RATES.map(|rate| rate * 1_000).into_iter().filter(|&it| it <= self.up_to) {
            let runs = (0..self.runs).map(|_| measure(&server, &mut member, rate));
            let point = Point { rate, runs: runs.collect::<Result<_>>()? };
            point.print();
            let is_saturated = point.answered() < KEEPING_UP * f64::from(rate);
            points.push(point);
            if is_saturated {
                break;
            }
        }
        let Some(folder) = &self.out else { return Ok(()) };
        let write = || -> Result<()> {
            fs::create_dir_all(folder)?;
            fs::write(folder.join("latency.svg"), plot::draw(&title, &points))?;
            write_log(&folder.join("latency.hlog"), began, &points)
        };
        write().with_context(|| format!("cannot write to {}", folder.display()))
    }
}

fn measure(server: &Server, member: &mut Member, rate: u32) -> Result<Run> {
    let totals = |what: &str| -> Result<[f64; 2]> {
        let metric = |stage| server.metric(&format!("latency_seconds_{what}{{stage=\"{stage}\"}}"));
        Ok([metric("queue")?, metric("commit")?])
    };
    let (sums, counts, began) = (totals("sum")?, totals("count")?, Instant::now());
    let round_trips = on_core(Core::First, || Schedule { rate, seconds: 1 }.drive(member))?;
    let took = began.elapsed();
    std::thread::sleep(TALLYING);
    let (later_sums, later_counts) = (totals("sum")?, totals("count")?);
    let mean = |at: usize| 1e6 * (later_sums[at] - sums[at]) / (later_counts[at] - counts[at]);
    Ok(Run { began, took, round_trips, stages_us: [0, 1].map(mean) })
}

/// Each run is an interval, tagged with its rate.
fn write_log(path: &Path, (began, at): (Instant, SystemTime), points: &[Point]) -> Result<()> {
    let (mut file, mut serializer) = (File::create(path)?, V2DeflateSerializer::new());
    let mut log = IntervalLogWriterBuilder::new()
        .with_start_time(at)
        .with_base_time(at)
        .begin_log_with(&mut file, &mut serializer)?;
    for Point { rate, runs } in points {
        for run in runs {
            let tag = rate.to_string();
            log.write_histogram(&run.round_trips, run.began - began, run.took, Tag::new(&tag))
                .map_err(|error| anyhow!("{error}"))?;
        }
    }
    Ok(())
}
