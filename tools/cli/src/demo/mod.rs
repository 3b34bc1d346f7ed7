//! The demo: a real venue, simulated members on real connections, and a listener on its feed.

mod desk;
mod members;

use std::net::TcpListener;
use std::path::Path;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use desk::{Desk, RoundTrips};
use recinto_engine::{AccessId, Member};
use recinto_gateway::{Access, DurabilityMode, Venue, VenueFolder};
use serde_json::json;

use crate::interrupt::Interrupt;
use crate::show::{Output, Screen, Watch};

/// The simulated members' accesses. The low numbers are left for visitors.
const ACCESSES: [u32; 4] = [101, 102, 103, 104];
const FRAME: Duration = Duration::from_millis(100);
const FRAMES_PER_REPORT: u32 = 10;

pub(crate) fn run(dir: &Path, seconds: Option<u32>, output: &mut Output) -> Result<()> {
    let folder = prepare(dir)?;
    let mut watch = Watch::open(&folder)?;
    let venue = Venue::start(&folder)?;
    let interrupt = Interrupt::install(seconds)?;
    let (address, feed) = (venue.address(), folder.settings.feed.address);
    let title = format!("Recinto demo: orders on {address}, feed to {feed}, process durability");
    output.line(&title, || json!({ "event": "serving", "order_entry": address, "feed": feed }))?;

    let round_trips = Mutex::new(RoundTrips::new()?);
    thread::scope(|scope| {
        let members = ACCESSES.map(|access| {
            let (instruments, interrupt, round_trips) =
                (&folder.instruments, &interrupt, &round_trips);
            scope.spawn(move || {
                let desk = Desk::connect(address, access, round_trips);
                desk.and_then(|desk| members::trade(desk, access, instruments, interrupt))
                    .inspect_err(|_| interrupt.fire())
            })
        });
        let shown = show(&title, &mut watch, &round_trips, &interrupt, output);
        interrupt.fire();
        let traded = members
            .map(|member| member.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        venue.stop()?;
        traded.into_iter().collect::<Result<(), _>>()?;
        shown
    })?;
    watch.listen(Instant::now() + FRAME, |_, _| Ok(()))?;
    report(&watch, &round_trips, output)
}

/// Writes the venue, with the simulated members among its own.
fn prepare(dir: &Path) -> Result<VenueFolder> {
    VenueFolder::create(dir, "sandbox")?;
    let mut folder = VenueFolder::open(dir)?;
    for access in ACCESSES {
        folder
            .accesses
            .push(Access::local(Member::new(AccessId(access), desk::firm(access).parse()?)));
    }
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

fn show(
    title: &str,
    watch: &mut Watch,
    round_trips: &Mutex<RoundTrips>,
    interrupt: &Interrupt,
    output: &mut Output,
) -> Result<()> {
    let mut screen = Screen::open(output)?;
    for frame in (1..).take_while(|_| !interrupt.has_fired()) {
        watch.listen(Instant::now() + FRAME, |_, _| Ok(()))?;
        match &mut screen {
            Some(screen) => {
                screen.draw(title, watch, &RoundTrips::summary(round_trips).to_string())?
            }
            None if frame % FRAMES_PER_REPORT == 0 => {
                watch.print_books(3, output)?;
                watch.print_last_trade(output)?;
                report(watch, round_trips, output)?;
            }
            None => {}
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
