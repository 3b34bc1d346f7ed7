//! A venue, its members and its feed's consumers on a faulty network, in one thread and virtual time.
//!
//! All but the sockets, the threads and the journal's files is the product's own code, and one seed
//! decides every fault. `SEEDS=0..1000` or `SEEDS=17` chooses which to run.

mod consumer;
mod member;
mod network;
mod venue;
mod verdict;

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use consumer::Consumer;
use fastrand::Rng;
use member::{Copyist, Member};
use recinto_engine::Timestamp;
use venue::{Disk, Venue};

use crate::session::Now;
use crate::{Dialect, VenueFolder};

const TRADING: Duration = Duration::from_secs(20);
/// How long everyone has to catch up once the trading and the cuts have stopped. Packets are
/// still lost meanwhile.
const CALM: Duration = Duration::from_secs(15);

const SETTINGS: &str = "
order_entry = { heartbeat_s = 1, logon_timeout_s = 2, stall_timeout_s = 2 }
feed = { snapshot_interval_ms = 1000, compress_snapshots = true }
rules.timetable.random_end_s = 2
rules.controls.reservation_s = 2
";
const INSTRUMENTS: &str = "symbol,index,reference_price,tick\nACME,1,10,0.01\nBOREA,2,10,0.01";
const MEMBERS: &str = "access,firm,clearer,rate,drop_copy
1,1,9,,\n2,2,9,,\n3,3,,8,\n4,4,,8,\n9,9,,,orders trades";
/// An ordinary hour, the end of a day, and an opening auction followed by reservations.
const SCENES: [(&str, &str); 3] = [
    ("sandbox", "2026-03-10 12:00"),
    ("sandbox", "2026-03-10 23:59:50"),
    ("bit-gem", "2026-03-10 08:59:54"),
];

/// How often each thing happened, to show that the runs meet what they are meant to.
type Tally = BTreeMap<&'static str, u64>;

/// What every part shares.
struct World {
    random: Rng,
    /// Since 1970.
    time: Duration,
    origin: (Duration, Instant),
    /// Whether members trade, connections are cut and the venue fails.
    is_stormy: bool,
    tally: Tally,
}

impl World {
    fn now(&self) -> Now {
        Now {
            venue: Timestamp(self.time.as_nanos() as u64),
            real: self.origin.1 + (self.time - self.origin.0),
        }
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    /// Usually within `usual_ms`, and now and then within twenty times that.
    fn later(&mut self, usual_ms: u64) -> Duration {
        let most_us = usual_ms * if self.one_in(30) { 20_000 } else { 1_000 };
        self.time + Duration::from_micros(self.random.u64(..=most_us))
    }

    fn count(&mut self, what: &'static str) {
        *self.tally.entry(what).or_default() += 1;
    }
}

fn play(seed: u64) -> Tally {
    let (rulebook, start) = SCENES[seed as usize % SCENES.len()];
    let dir = tempfile::tempdir().unwrap();
    let settings = format!("rulebook = '{rulebook}'{SETTINGS}");
    for (name, text) in
        [("venue.toml", &*settings), ("instruments.csv", INSTRUMENTS), ("members.csv", MEMBERS)]
    {
        std::fs::write(dir.path().join(name), text).unwrap();
    }
    let folder = VenueFolder::open(dir.path()).unwrap();
    let time =
        Duration::from_nanos(Dialect::of(Some(&folder.rulebook)).read_time(start).unwrap().0);
    let origin = (time, Instant::now());
    let world = &mut World {
        random: Rng::with_seed(seed),
        time,
        origin,
        is_stormy: true,
        tally: Tally::new(),
    };

    let mut venue = Err((Disk::default(), time));
    let mut members = [1, 2, 3, 4].map(|access| Member::new(access, world));
    let mut copyist = Copyist::new(9, world);
    let mut consumers = [0, 1, 2].map(|nth| Consumer::new(time + TRADING * nth / 2));
    while world.time < time + TRADING + CALM {
        world.is_stormy = world.time < time + TRADING;
        world.time +=
            Duration::from_micros(world.random.u64(..if world.is_stormy { 4_000 } else { 20_000 }));
        venue = match venue {
            Err((disk, back_at)) if back_at <= world.time => Ok(Venue::start(disk, &folder, world)),
            Ok(running) if world.is_stormy && world.one_in(5_000) => {
                Err((running.crash(world), world.later(200)))
            }
            unchanged => unchanged,
        };
        members.iter_mut().for_each(|member| member.step(venue.as_mut().ok(), world));
        copyist.step(venue.as_mut().ok(), world);
        for datagram in venue.as_mut().map(|venue| venue.step(world)).unwrap_or_default() {
            consumers.iter_mut().for_each(|consumer| consumer.send(&datagram, world));
        }
        consumers.iter_mut().for_each(|consumer| consumer.step(world));
    }
    let Ok(venue) = venue else { panic!("the venue is not back") };
    verdict::judge(&venue, &folder, (&members, &copyist), &consumers);
    std::mem::take(&mut world.tally)
}

#[test]
fn nobody_loses_their_place() {
    let chosen = std::env::var("SEEDS").unwrap_or("0..60".to_owned());
    let number =
        |text: &str| text.parse::<u64>().expect("SEEDS is a number, or a range such as 0..1000");
    let seeds = chosen.split_once("..").map_or_else(
        || number(&chosen)..number(&chosen) + 1,
        |(from, to)| number(from)..number(to),
    );
    let (mut tally, mut failed) = (Tally::new(), Vec::new());
    for seed in seeds.clone() {
        match catch_unwind(|| play(seed)) {
            Ok(counts) => {
                counts.into_iter().for_each(|(what, n)| *tally.entry(what).or_default() += n)
            }
            Err(_) => {
                eprintln!("that was seed {seed}; run it alone with SEEDS={seed}");
                failed.push(seed);
            }
        }
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    println!("seeds {seeds:?}: {tally:#?}");
    for what in [
        "crashes",
        "batches lost",
        "cuts",
        "deaf spells",
        "throttled",
        "fills",
        "days ended",
        "gaps",
        "copies",
    ] {
        assert!(tally.contains_key(what) || seeds.end - seeds.start < 60, "no {what}");
    }
}

#[test]
fn a_seed_plays_the_same_every_time() {
    assert_eq!(play(2), play(2));
}
