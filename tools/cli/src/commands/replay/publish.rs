use std::net::Ipv4Addr;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::Args;
use recinto_engine::{Date, Timestamp};
use recinto_gateway::{FeedSettings, Moment, Rerun, VenueFolder};

use crate::history::{When, date, dialect_of};
use crate::interrupt::Interrupt;
use crate::show::{Line, Output, Print};

/// Publish a recorded day on the feed again, for consumers to test against
#[derive(Args)]
#[command(after_help = "Examples:
  recinto replay venue publish --day 2026-03-09 --from 08:55 --speed 60
  recinto replay venue publish --speed max --address 239.255.71.1")]
pub(super) struct Publish {
    /// Only this day; by default, the whole journal
    #[arg(long, value_name = "DATE", value_parser = date)]
    day: Option<Date>,
    /// So many times real speed, or `max` for as fast as `feed.pace_mbps` allows
    #[arg(long, value_name = "N", default_value = "1", value_parser = speed)]
    speed: Speed,
    /// Send all that came before this local time as fast as the pace allows
    #[arg(long, value_name = "TIME", value_parser = time)]
    from: Option<When>,
    /// End at this local time
    #[arg(long, value_name = "TIME", value_parser = time)]
    to: Option<When>,
    /// Go on sending snapshots after the end, until Ctrl-C
    #[arg(long)]
    hold: bool,
    /// Stop after so long
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
    /// Send to this multicast group or receiver, rather than to the venue's lines
    #[arg(long)]
    address: Option<Ipv4Addr>,
    /// Send a line B too, to this one
    #[arg(long, value_name = "ADDRESS", requires = "address")]
    address_b: Option<Ipv4Addr>,
    /// Use these ports: by order, by level and trades, then their snapshots' if they are wanted
    #[arg(long, value_name = "A,B,C[,D,E,F]", value_parser = ports)]
    ports: Option<Ports>,
}

#[derive(Clone)]
struct Speed(Option<f64>);

#[derive(Clone)]
struct Ports([u16; 3], Option<[u16; 3]>);

fn speed(text: &str) -> Result<Speed, String> {
    if text == "max" {
        return Ok(Speed(None));
    }
    let speed = crate::commands::serve::speed(text).map_err(|form| format!("{form}, or max"))?;
    Ok(Speed(Some(speed)))
}

fn time(text: &str) -> Result<When, &'static str> {
    let when = text.parse().ok().filter(|when| !matches!(when, When::Sequence(_)));
    when.ok_or("write a local time such as \"2026-03-10 09:30\" or 09:30:15")
}

fn ports(text: &str) -> Result<Ports, &'static str> {
    let numbers: Result<Vec<u16>, _> = text.split(',').map(str::parse).collect();
    match numbers.unwrap_or_default().as_chunks() {
        (&[live], []) => Ok(Ports(live, None)),
        (&[live, snapshots], []) => Ok(Ports(live, Some(snapshots))),
        _ => Err("write three ports or six, such as 8101,8102,8103"),
    }
}

impl Publish {
    pub(super) fn run(self, dir: &Path, output: &mut Output) -> Result<()> {
        let mut folder = VenueFolder::open(dir)?;
        self.redirect(&mut folder.settings.feed);
        let dialect = dialect_of(dir)?;
        let midnight = |date| dialect.read_time(&dialect.date(date)).context("no such day");
        let day = match self.day {
            Some(date) => Some(midnight(date)?..midnight(Date(date.0 + 1))?),
            None => None,
        };
        let [from, to] = When::resolve([&self.from, &self.to], self.day, dir, output)?.map(instant);
        let mut rerun = Rerun::default();
        (rerun.day, rerun.from, rerun.to) = (day, from, to);
        (rerun.speed, rerun.hold) = (self.speed.0, self.hold);

        let (interrupt, mut shown) = (Interrupt::install(self.seconds)?, Ok(()));
        let status = rerun.publish(&folder, |status| {
            shown = output.progress(status.progress);
            shown.is_ok() && !interrupt.has_fired()
        })?;
        shown?;
        if status.commands == 0 {
            bail!("stopped before the day was reached");
        }
        let line = Line::new("published", None)
            .with("address", folder.settings.feed.address.to_string())
            .with("commands", status.commands)
            .with("packets", status.packets)
            .with("complete", status.is_complete);
        Ok(line.print(&dialect, status.time, output)?)
    }

    fn redirect(&self, feed: &mut FeedSettings) {
        if let Some(address) = self.address {
            (feed.address, feed.line_b) = (address, self.address_b.is_some());
            feed.address_b = self.address_b.unwrap_or(feed.address_b);
        }
        let Some(Ports(live, snapshots)) = self.ports else { return };
        [feed.by_order_port, feed.by_level_port, feed.trades_port] = live;
        let Some([by_order, by_level, trades]) = snapshots else {
            feed.snapshot_interval_ms = 0;
            return;
        };
        feed.by_order_snapshot_port = by_order;
        feed.by_level_snapshot_port = by_level;
        feed.trades_snapshot_port = trades;
        if feed.snapshot_interval_ms == 0 {
            feed.snapshot_interval_ms = FeedSettings::default().snapshot_interval_ms;
        }
    }
}

fn instant(moment: Option<Moment>) -> Option<Timestamp> {
    if let Some(Moment::Time(time)) = moment { Some(time) } else { None }
}
