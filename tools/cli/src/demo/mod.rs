//! The demo: a real venue, with simulated members on real connections and a listener on its feed.

mod day;
mod desk;
mod director;
mod folder;
mod members;
mod multicast;
mod stories;

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use day::TradingDay;
use desk::{Desk, RoundTrips};
use director::{Director, Remark};
use recinto_backoffice::Console;
use recinto_gateway::Venue;
use serde_json::json;
use stories::STORIES;

use crate::interrupt::Interrupt;
use crate::show::Output;
use crate::watch::{Antenna, Screen, Watch};

/// The accesses of the members that trade at random. The low numbers are left for visitors.
const CROWD: [u32; 4] = [11, 12, 13, 14];
/// How many instruments they trade on BIt GEM, and in multiples of what.
const GEM_FLOW: (usize, u64) = (6, 10);
/// A Monday. It is in the past, so that a kept venue can go on to run on the real clock.
const FIRST_DAY: &str = "2026-03-09";
const FRAME: Duration = Duration::from_millis(50);
const FRAMES_PER_REPORT: u32 = 20;

/// Whether the crowd thinks the first instrument is worth more than it did at first.
#[derive(Default)]
struct Mood(AtomicBool);

impl Mood {
    fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn set_raised(&self, is_raised: bool) {
        self.0.store(is_raised, Ordering::Relaxed);
    }
}

/// What moves the venue's clock.
enum Plot<'a> {
    Day(TradingDay),
    Story(Director<'a>),
}

pub(crate) fn run(
    dir: &Path,
    rulebook: &str,
    seconds: Option<u32>,
    record: Option<&Path>,
    output: &mut Output,
) -> Result<()> {
    let story = STORIES.iter().find(|story| story.rulebook == rulebook);
    let folder = folder::prepare(dir, rulebook, story)?;
    let (mut antenna, mut watch) =
        (Antenna::open(&folder.settings.feed, record)?, Watch::of(&folder));
    let mut plot = match story {
        Some(story) => Plot::Story(Director::new(story, &folder, seconds)),
        None => Plot::Day(TradingDay::new(watch.dialect.clone(), seconds)?),
    };
    let rehearsal = match &plot {
        Plot::Day(day) => day.rehearsal,
        Plot::Story(director) => director.rehearsal()?,
    };
    let venue = Venue::rehearse(&folder, rehearsal)?;
    // A story ends with its last scene, however long its cues have taken.
    let interrupt = Interrupt::install(seconds.filter(|_| story.is_none()))?;
    let (address, feed, speed) = (venue.address(), folder.settings.feed.address, rehearsal.speed);
    let title =
        format!("{rulebook} at {speed:.0}x: orders {address}, feed {feed}, process journal");
    let (console, [operator, member]) = (Console::start(&folder, &venue)?, folder::logins(dir)?);
    let url = console.url();
    let title = format!(
        "{title}\nConsole at {url}\nLog in as {} with {}, or as {} with {}",
        operator.0, operator.1, member.0, member.1
    );
    output.line(&title, || {
        json!({
            "event": "serving", "order_entry": address, "feed": feed, "speed": speed, "url": url,
            "passwords": { operator.0.to_string(): operator.1, member.0.to_string(): member.1 },
        })
    })?;
    output.flush()?;

    let (busy, size) = story.map_or(GEM_FLOW, |story| (story.busy, story.size));
    let (round_trips, mood) = (Mutex::new(RoundTrips::new()?), Mood::default());
    thread::scope(|scope| {
        let members = CROWD.map(|access| {
            let (flow, interrupt, round_trips, mood) =
                ((&folder.instruments[..busy], size), &interrupt, &round_trips, &mood);
            scope.spawn(move || {
                let desk = Desk::connect(address, access, round_trips);
                desk.and_then(|desk| members::trade(desk, access, flow, mood, interrupt))
                    .inspect_err(|_| interrupt.fire())
            })
        });
        let shown =
            show(&title, &mut antenna, &mut watch, &round_trips, output, || match &mut plot {
                _ if interrupt.has_fired() => Ok(None),
                Plot::Day(day) => {
                    day.direct(&venue, &mood);
                    Ok(Some(Vec::new()))
                }
                Plot::Story(director) => director.direct(&venue, &mood, &interrupt),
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

/// Shows the feed and the story, a frame at a time, until `advance` has no more to tell.
fn show(
    title: &str,
    antenna: &mut Antenna,
    watch: &mut Watch,
    round_trips: &Mutex<RoundTrips>,
    output: &mut Output,
    mut advance: impl FnMut() -> Result<Option<Vec<Remark>>>,
) -> Result<()> {
    let (mut screen, mut scene) = (Screen::open(output)?, Vec::new());
    for frame in 1.. {
        let Some(remarks) = advance()? else { break };
        let until = Instant::now() + FRAME;
        if let Some(screen) = &mut screen {
            for Remark { text, begins_scene, .. } in remarks {
                scene.retain(|_| !begins_scene);
                scene.push(text);
            }
            antenna.listen(watch, until, |_, _| Ok(()))?;
            screen.draw(title, watch, &scene, &RoundTrips::summary(round_trips).to_string())?;
            continue;
        }
        remarks.into_iter().try_for_each(|remark| output.line(remark.text, || remark.json))?;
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
