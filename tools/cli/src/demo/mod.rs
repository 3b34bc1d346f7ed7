//! The demo: a trading day on a real venue, with simulated members on real connections and a listener on its feed.

mod desk;
mod members;
mod plot;

use std::fmt::Write;
use std::net::TcpListener;
use std::path::Path;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use desk::{Desk, RoundTrips};
use plot::Plot;
use recinto_gateway::{DurabilityMode, Venue, VenueFolder};
use serde_json::json;

use crate::interrupt::Interrupt;
use crate::show::{Antenna, Output, Screen, Watch};

/// The simulated members' accesses. The low numbers are left for visitors.
const ACCESSES: [u32; 4] = [11, 12, 13, 14];
const FRAME: Duration = Duration::from_millis(50);
const FRAMES_PER_REPORT: u32 = 20;

pub(crate) fn run(
    dir: &Path,
    seconds: Option<u32>,
    record: Option<&Path>,
    output: &mut Output,
) -> Result<()> {
    let folder = prepare(dir)?;
    let (mut antenna, mut watch) =
        (Antenna::open(&folder.settings.feed, record)?, Watch::of(&folder));
    let plot = Plot::new(watch.dialect.clone(), seconds)?;
    let venue = Venue::rehearse(&folder, plot.rehearsal)?;
    let interrupt = Interrupt::install(seconds)?;
    let (address, feed, speed) =
        (venue.address(), folder.settings.feed.address, plot.rehearsal.speed);
    let title = format!("BIt GEM at {speed:.0}x: orders {address}, feed {feed}, process journal");
    output.line(
        &title,
        || json!({ "event": "serving", "order_entry": address, "feed": feed, "speed": speed }),
    )?;

    let round_trips = Mutex::new(RoundTrips::new()?);
    thread::scope(|scope| {
        let members = ACCESSES.map(|access| {
            let (instruments, interrupt, round_trips, plot) =
                (&folder.instruments, &interrupt, &round_trips, &plot);
            scope.spawn(move || {
                let desk = Desk::connect(address, access, round_trips);
                desk.and_then(|desk| members::trade(desk, access, instruments, plot, interrupt))
                    .inspect_err(|_| interrupt.fire())
            })
        });
        let shown = show(&title, &mut antenna, &mut watch, &round_trips, output, || {
            plot.direct(&venue);
            !interrupt.has_fired()
        });
        interrupt.fire();
        let traded = members
            .map(|member| member.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        venue.stop()?;
        traded.into_iter().collect::<Result<(), _>>()?;
        shown
    })?;
    antenna.listen(&mut watch, Instant::now() + FRAME, |_, _| Ok(()))?;
    antenna.close()?;
    report(&watch, &round_trips, output)
}

/// Writes the venue, with the simulated members among its own.
fn prepare(dir: &Path) -> Result<VenueFolder> {
    VenueFolder::create(dir, "bit-gem")?;
    let mut members = std::fs::read_to_string(dir.join("members.csv"))?;
    let optional = members.lines().next().map_or(0, |header| header.split(',').skip(2).count());
    for access in ACCESSES {
        writeln!(members, "{access},{}{}", desk::firm(access), ",".repeat(optional))?;
    }
    std::fs::write(dir.join("members.csv"), members)?;

    let mut folder = VenueFolder::open(dir)?;
    let settings = &mut folder.settings;
    settings.journal.durability = DurabilityMode::Process;
    settings.journal.segment_mib = 8;
    // Another venue is running here: keep out of its port, and out of its feed.
    if TcpListener::bind(settings.order_entry.listen).is_err() {
        settings.order_entry.listen.set_port(0);
        settings.feed.address = [239, 255, 71, fastrand::u8(1..=254)].into();
    }
    Ok(folder)
}

/// Shows the feed, a frame at a time, for as long as `go_on` says.
fn show(
    title: &str,
    antenna: &mut Antenna,
    watch: &mut Watch,
    round_trips: &Mutex<RoundTrips>,
    output: &mut Output,
    go_on: impl Fn() -> bool,
) -> Result<()> {
    let mut screen = Screen::open(output)?;
    for frame in (1..).take_while(|_| go_on()) {
        let until = Instant::now() + FRAME;
        if let Some(screen) = &mut screen {
            antenna.listen(watch, until, |_, _| Ok(()))?;
            screen.draw(title, watch, &RoundTrips::summary(round_trips).to_string())?;
            continue;
        }
        antenna.listen(watch, until, |watch, notice| {
            if watch.is_headline(notice) { watch.print(notice, output) } else { Ok(()) }
        })?;
        if frame % FRAMES_PER_REPORT == 0 {
            watch.print_book(1, 3, output)?;
            watch.print_last_trade(output)?;
            report(watch, round_trips, output)?;
        }
    }
    Ok(())
}

fn report(watch: &Watch, round_trips: &Mutex<RoundTrips>, output: &mut Output) -> Result<()> {
    let (summary, Watch { trades, packets, missed, .. }) =
        (RoundTrips::summary(round_trips), watch);
    output.line(
        format_args!("{summary}; {trades} trades, {packets} feed packets, {missed} missed"),
        || {
            json!({
                "event": "progress", "requests": summary.requests, "p50_us": summary.p50_us,
                "p99_us": summary.p99_us, "trades": trades, "packets": packets, "missed": missed,
            })
        },
    )?;
    Ok(output.flush()?)
}
