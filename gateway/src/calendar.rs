//! From a rulebook's local times and holidays to the instants that the engine is given.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};
use jiff::tz::TimeZone;
use recinto_engine::{Day, Engine, SettlementRules, Stage, Timestamp, Timetable};

const EPOCH: Date = date(1970, 1, 1);
/// How far ahead to look for a trading day.
const SEARCH_DAYS: usize = 800;
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

#[derive(Debug, Clone, Copy)]
enum Holiday {
    Once(Date),
    Yearly {
        month: i8,
        day: i8,
    },
    /// So many days after Easter Sunday.
    Easter(i32),
}

impl Holiday {
    fn parse(text: &str) -> Option<Self> {
        // A leap year has every day that any year has.
        let yearly = || {
            format!("2000-{text}")
                .parse::<Date>()
                .ok()
                .map(|d| Self::Yearly { month: d.month(), day: d.day() })
        };
        match text {
            "good_friday" => Some(Self::Easter(-2)),
            "easter_monday" => Some(Self::Easter(1)),
            _ => yearly().or_else(|| text.parse().ok().map(Self::Once)),
        }
    }

    fn parse_all(setting: &str, texts: &[String]) -> Result<Vec<Self>, String> {
        let holiday = |text: &String| {
            Self::parse(text).ok_or_else(|| {
                format!("`{setting}`: {text:?} is not \"12-25\", \"2026-12-24\", \"good_friday\" or \"easter_monday\"")
            })
        };
        texts.iter().map(holiday).collect()
    }

    fn falls_on(self, date: Date) -> bool {
        match self {
            Self::Once(once) => once == date,
            Self::Yearly { month, day } => (date.month(), date.day()) == (month, day),
            Self::Easter(offset) => easter(date.year()).saturating_add(offset.days()) == date,
        }
    }
}

/// Easter Sunday in the Gregorian calendar, by the arithmetic that Gauss began.
fn easter(year: i16) -> Date {
    let (golden, century) = (i32::from(year) % 19, i32::from(year) / 100);
    let epact = (15 + century - century / 4 - (8 * century + 13) / 25 + 19 * golden) % 30;
    let full_moon = date(year, 3, 21).saturating_add((epact - (epact + golden / 11) / 29).days());
    full_moon.nth_weekday(1, Weekday::Sunday).unwrap_or(full_moon)
}

/// A rulebook's trading days.
#[derive(Debug, Clone)]
pub struct Calendar {
    zone: TimeZone,
    weekdays: [bool; 7],
    holidays: Vec<Holiday>,
    stages: Vec<(u32, Stage)>,
}

impl Calendar {
    /// Reads a timetable, or says what is wrong with it.
    pub(crate) fn new(timetable: &Timetable) -> Result<Self, String> {
        let Timetable { time_zone, weekdays, holidays, stages, .. } = timetable;
        let zone = TimeZone::get(time_zone).map_err(|_| {
            format!("`timetable.time_zone`: {time_zone:?} is not a name such as \"Europe/Rome\"")
        })?;
        if weekdays.is_empty() || weekdays.iter().any(|name| !WEEKDAYS.contains(&&**name)) {
            return Err(format!(
                "`timetable.weekdays`: write one or more of {}",
                WEEKDAYS.join(", ")
            ));
        }
        Ok(Self {
            zone,
            weekdays: WEEKDAYS.map(|name| weekdays.iter().any(|chosen| chosen == name)),
            holidays: Holiday::parse_all("timetable.holidays", holidays)?,
            stages: stages
                .iter()
                .filter_map(|entry| Some((entry.seconds()?, entry.stage)))
                .collect(),
        })
    }

    /// When the engine next needs a day, if it has a rulebook: at once, if it has had none.
    #[inline]
    pub fn due(engine: &Engine) -> Timestamp {
        match (engine.rulebook(), engine.day()) {
            (None, _) => Timestamp::NEVER,
            (_, day) => day.map_or(Timestamp(0), |day| day.ends),
        }
    }

    /// The trading day after the engine's last one or, for its first, the one at or after `now`.
    /// `seed` is asked for that day's secret.
    pub fn next_day(
        engine: &Engine,
        now: Timestamp,
        seed: impl FnOnce(recinto_engine::Date) -> [u64; 2],
    ) -> Result<Day, String> {
        let calendar = Self::new(&engine.rulebook().ok_or("there is no rulebook")?.timetable)?;
        let last_ended = engine.day().map(|day| day.ends);
        let from = calendar.zone.to_datetime(instant(last_ended.unwrap_or(now))).date();
        let found = from.series(1.day()).take(SEARCH_DAYS).find(|&date| calendar.trades_on(date));
        let (date, number) = found
            .and_then(|date| Some((date, day_number(date)?)))
            .ok_or("the timetable has no further trading day")?;

        // A change of time zone, or the hour that summer time skips, must not put times out of order.
        let mut floor = last_ended.unwrap_or_default();
        let mut at = |seconds: u32| {
            let local = date.at(0, 0, 0, 0).saturating_add(i64::from(seconds).seconds());
            floor = floor.max(calendar.zone.to_timestamp(local).map_or(floor, timestamp));
            floor
        };
        let begins = at(0);
        let stages = calendar.stages.iter().map(|&(seconds, stage)| (at(seconds), stage)).collect();
        Ok(Day { date: number, begins, stages, ends: at(86_400), seed: seed(number) })
    }

    /// The day on which a trade settles: so many settlement days after its own or, for none, the
    /// first from its own on.
    pub fn settlement(
        rules: &SettlementRules,
        traded: recinto_engine::Date,
        days: u8,
    ) -> Result<recinto_engine::Date, String> {
        let holidays = Holiday::parse_all("settlement.holidays", &rules.holidays)?;
        let later = civil(traded).series(1.day()).skip(usize::from(days > 0)).take(SEARCH_DAYS);
        let mut open = later.filter(|&date| {
            !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday)
                && !holidays.iter().any(|holiday| holiday.falls_on(date))
        });
        let found = open.nth(days.saturating_sub(1).into()).and_then(day_number);
        found.ok_or_else(|| "`settlement.holidays` leaves no day to settle on".to_owned())
    }

    fn trades_on(&self, date: Date) -> bool {
        self.weekdays[date.weekday().to_monday_zero_offset() as usize]
            && !self.holidays.iter().any(|holiday| holiday.falls_on(date))
    }
}

pub(crate) fn instant(time: Timestamp) -> jiff::Timestamp {
    jiff::Timestamp::from_nanosecond(time.0.into()).unwrap_or_default()
}

pub(crate) fn timestamp(instant: jiff::Timestamp) -> Timestamp {
    Timestamp(instant.as_nanosecond().clamp(0, u64::MAX.into()) as u64)
}

pub(crate) fn civil(date: recinto_engine::Date) -> Date {
    EPOCH.saturating_add(i32::from(date.0).days())
}

pub(crate) fn day_number(date: Date) -> Option<recinto_engine::Date> {
    (date.duration_since(EPOCH).as_hours() / 24).try_into().ok().map(recinto_engine::Date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn easter_falls_when_it_does() {
        let sundays = [
            (1981, 4, 19),
            (2008, 3, 23),
            (2024, 3, 31),
            (2026, 4, 5),
            (2038, 4, 25),
            (2049, 4, 18),
        ];
        for (year, month, day) in sundays {
            assert_eq!(easter(year), date(year, month, day));
        }
    }
}
