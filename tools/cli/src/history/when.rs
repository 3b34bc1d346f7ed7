//! Points in a journal, as people write them.

use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result};
use jiff::civil::Time;
use recinto_engine::{Date, Timestamp};
use recinto_gateway::{Dialect, Moment, Replay};

use super::Walk;
use crate::show::Output;

const FORM: &str = "write a local time such as \"2026-03-10 09:30\" or 09:30:15, \
    or a command's sequence number";

/// A moment whose meaning may depend on the venue's time zone and on its journal.
#[derive(Debug, Clone)]
pub(crate) enum When {
    Sequence(u64),
    Local(String),
    /// On the date of the journal's last command.
    Clock(Time),
}

impl FromStr for When {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.parse().ok().filter(|&number| number > 0).map(Self::Sequence).ok_or(FORM);
        }
        if Dialect::of(None).read_time(text).is_some() {
            return Ok(Self::Local(text.to_owned()));
        }
        // The parser would pass over a date or an offset.
        let is_plain = text.chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
        format!("{}{text}", if text.find(':') == Some(1) { "0" } else { "" })
            .parse()
            .ok()
            .filter(|_| is_plain)
            .map(Self::Clock)
            .ok_or(FORM)
    }
}

impl When {
    /// What each means in the journal of the venue in `dir`. A time of day is on `day`, if given.
    pub(crate) fn resolve<const N: usize>(
        all: [&Option<Self>; N],
        day: Option<Date>,
        dir: &Path,
        output: &mut Output,
    ) -> Result<[Option<Moment>; N]> {
        let given = || all.into_iter().flatten();
        let is_local = given().any(|when| !matches!(when, Self::Sequence(_)));
        let dialect = if is_local { dialect_of(dir)? } else { Dialect::of(None) };
        let day = match day {
            None if given().any(|when| matches!(when, Self::Clock(_))) => last_date(dir, output)?,
            day => day.unwrap_or_default(),
        };
        let local = |text: &str| dialect.read_time(text).map(Moment::Time).context(FORM);
        let mut moments = [None; N];
        for (when, moment) in all.into_iter().zip(&mut moments) {
            *moment = match when {
                None => None,
                Some(Self::Sequence(number)) => Some(Moment::Sequence(*number)),
                Some(Self::Local(text)) => Some(local(text)?),
                Some(Self::Clock(time)) => Some(local(&format!("{} {time}", dialect.date(day)))?),
            };
        }
        Ok(moments)
    }
}

/// Reads a trading day's date, for clap.
pub(crate) fn date(text: &str) -> Result<Date, &'static str> {
    let midnight = Dialect::of(None).read_time(&format!("{text} 00:00"));
    midnight.map(Timestamp::date).ok_or("write a date such as 2026-03-10")
}

/// How the journal's venue writes prices and times, whatever its files say now.
pub(crate) fn dialect_of(dir: &Path) -> Result<Dialect> {
    let mut replay = Replay::open_before(dir, Moment::Time(Timestamp::NEVER))?;
    while replay.engine().rulebook().is_none() && replay.advance(|_| ())? {}
    Ok(Dialect::of(replay.engine().rulebook()))
}

fn last_date(dir: &Path, output: &mut Output) -> Result<Date> {
    let walk = Walk::to_end(dir, output)?;
    Ok(walk.dialect.date_at(walk.time()))
}
