//! Many fast days of BIt GEM, with all that a venue meets in them, to show that it keeps nothing.

use std::collections::VecDeque;
use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::{Parser, value_parser};
use recinto_client::{Event, Login, Order, Reply, Session, Side, Ticket, TimeInForce};
use recinto_engine::Date;
use recinto_gateway::Dialect;

use super::member::{INSTRUMENT, MIDDLE, TICK};
use super::server::{Server, Setup, Site, firm};
use crate::measure::median;

const DAY_S: u32 = 86_400;
/// Monday 2 March 2026, which is day 1 to [`Site::serve`].
const FIRST_DAY: Date = Date(20_514);
const TRADERS: u32 = 4;
const OPEN_QUOTES: usize = 500;
const TURN: Duration = Duration::from_millis(10);
/// How much more the last weeks may hold than the early ones.
const TOLERANCE: f64 = 1.1;
const GAUGES: [&str; 5] = ["heap MiB", "resident MiB", "files", "mappings", "threads"];

#[derive(Parser)]
pub(crate) struct Soak {
    /// How long to run
    #[arg(long, default_value_t = 30, value_parser = value_parser!(u32).range(1..=1_440))]
    minutes: u32,
    /// How many seconds a day takes
    #[arg(long, default_value_t = 15, value_parser = value_parser!(u32).range(1..=600))]
    day: u32,
    /// Requests a second
    #[arg(long, default_value_t = 2_000, value_parser = value_parser!(u32).range(400..=100_000))]
    rate: u32,
    #[command(flatten)]
    venue: Setup,
}

impl Soak {
    pub(crate) fn run(self) -> Result<()> {
        let weeks = self.minutes * 60 / self.day / 7;
        ensure!(weeks >= 4, "that is less than four weeks; run for longer, or shorten the day");
        let mut site = Site::new(&self.venue, TRADERS + 1)?;
        (site.rulebook, site.speed) = ("bit-gem", DAY_S / self.day);
        let (server, mut listener) = site.serve(1, "journal.segment_mib = 4")?;
        let mut traders = (1..=TRADERS)
            .map(|access| Trader::connect(&server, access))
            .collect::<Result<Vec<_>>>()?;
        let each_turn = self.rate as u128 * TURN.as_millis() / 1_000 / u128::from(TRADERS);
        let (began, mut history) = (Instant::now(), Vec::new());
        println!(
            "week {:>10} {:>9} {}",
            "answered",
            "fills",
            GAUGES.map(|it| format!("{it:>13}")).concat()
        );
        for week in 1..=weeks {
            let mut samples = Vec::new();
            while began.elapsed().as_secs() < u64::from(week * 7 * self.day) {
                for _ in 0..50 {
                    traders.iter_mut().try_for_each(|trader| trader.take_turn(each_turn))?;
                    while listener.receive(Duration::ZERO)?.is_some() {}
                    std::thread::sleep(TURN);
                }
                visit(&site, &server)?;
                samples.push(gauges(&server)?);
            }
            let cut =
                Dialect::of(None).date(Date(FIRST_DAY.0.saturating_add(((week - 1) * 7) as u16)));
            ensure!(
                site.command(&format!("journal prune --before {cut}")).output()?.status.success(),
                "`prune` failed"
            );
            let typical: [f64; GAUGES.len()] =
                std::array::from_fn(|nth| median(samples.iter().map(|it| it[nth])));
            let (answered, fills) =
                traders.iter().fold((0, 0), |sum, it| (sum.0 + it.answered, sum.1 + it.fills));
            println!(
                "{week:>4} {answered:>10} {fills:>9} {}",
                typical.map(|it| format!("{it:>13.1}")).concat()
            );
            history.push(typical);
        }
        ensure!(traders.iter().all(|trader| trader.fills > 0), "somebody never traded");
        ensure!(site.command("journal verify").status()?.success(), "`verify` failed");
        judge(&history)
    }
}

/// The first quarter is for warming up. The second is what the last is held to.
fn judge(weeks: &[[f64; GAUGES.len()]]) -> Result<()> {
    let quarter = weeks.len() / 4;
    for (nth, name) in GAUGES.iter().enumerate() {
        let level = |from: usize| median(weeks[from..from + quarter].iter().map(|it| it[nth]));
        let (early, late) = (level(quarter), level(weeks.len() - quarter));
        println!("{name}: {early:.1}, then {late:.1}; ratio {:.2}", late / early);
        ensure!(late <= early * TOLERANCE, "that is not flat");
    }
    Ok(())
}

/// A member that drops its connection with an order open, a scrape, and an operator's question.
fn visit(site: &Site, server: &Server) -> Result<()> {
    // It is turned away if it comes just as the day ends.
    if let Ok(mut visitor) = Trader::connect(server, TRADERS + 1) {
        visitor.take_turn(1)?;
    }
    server.metric::<f64>("disk_free_bytes")?;
    ensure!(site.command("ctl").arg("status").output()?.status.success(), "`ctl` failed");
    Ok(())
}

fn gauges(server: &Server) -> Result<[f64; GAUGES.len()]> {
    let status = fs::read_to_string(server.proc().join("status"))?;
    let field = |name: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(name));
        line.and_then(|it| it.split_whitespace().next()?.parse::<f64>().ok())
            .context("the venue has died")
    };
    let files = fs::read_dir(server.proc().join("fd"))?.count();
    let mappings = fs::read_to_string(server.proc().join("maps"))?.lines().count();
    Ok([
        field("RssAnon:")? / 1024.0,
        field("VmRSS:")? / 1024.0,
        files as f64,
        mappings as f64,
        field("Threads:")?,
    ])
}

/// It quotes around the clock, whatever the phase, with every kind of order that can rest.
struct Trader {
    session: Session,
    random: fastrand::Rng,
    quotes: VecDeque<Ticket>,
    answered: u64,
    fills: u64,
}

impl Trader {
    fn connect(server: &Server, access: u32) -> Result<Self> {
        let session = Session::connect(server.address, &Login::new(access, &firm(access)))?;
        let random = fastrand::Rng::with_seed(access.into());
        Ok(Self { session, random, quotes: VecDeque::new(), answered: 0, fills: 0 })
    }

    fn take_turn(&mut self, requests: u128) -> Result<()> {
        for _ in 0..if self.session.is_logged_on() { requests } else { 0 } {
            self.request();
        }
        while let Some(event) = self.session.next_event(Duration::ZERO)? {
            if let Event::Reply { reply, answers, .. } = event {
                self.answered += u64::from(answers.is_some());
                self.fills += u64::from(matches!(reply, Reply::Fill(_)));
            }
        }
        Ok(())
    }

    fn request(&mut self) {
        let is_full = self.quotes.len() >= OPEN_QUOTES;
        if let Some(oldest) = self.quotes.pop_front_if(|_| is_full) {
            self.session.cancel(&oldest);
            return;
        }
        let (side, away) = if self.random.bool() { (Side::BUY, -TICK) } else { (Side::SELL, TICK) };
        let price = MIDDLE + self.random.i64(-4..=20) * away;
        let order = Order::limit(INSTRUMENT, side, self.random.u64(1_000..=2_000), price);
        let order = match self.random.u8(..20) {
            0 => order.iceberg(1_000),
            1 => order.stop(MIDDLE - 3 * away),
            2 => order.valid(TimeInForce::VALID_FOR_CLOSING),
            3 => order.valid(TimeInForce::GOOD_TILL_CANCEL),
            _ => order,
        };
        self.quotes.push_back(self.session.enter(&order));
    }
}

#[test]
fn a_gauge_that_goes_on_rising_fails_and_one_that_only_warms_up_passes() {
    let weeks = |files: [f64; 8]| files.map(|files| [9.0, 9.0, files, 9.0, 9.0]);
    assert!(judge(&weeks([10., 20., 30., 30., 31., 30., 31., 30.])).is_ok());
    assert!(judge(&weeks([30., 31., 32., 33., 34., 35., 36., 37.])).is_err());
}
