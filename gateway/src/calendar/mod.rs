//! From a rulebook's local times and holidays to the instants that the engine is given.

mod holidays;

use holidays::Holiday;
use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};
use jiff::tz::TimeZone;
use recinto_engine::{Appointment, Day, Engine, Rulebook, SettlementRules, Timestamp, Timetable};

const EPOCH: Date = date(1970, 1, 1);
/// How far ahead to look for a trading day.
const SEARCH_DAYS: usize = 800;
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// A set of days of the week, from Monday.
type Week = [bool; 7];

/// A rulebook's trading days.
#[derive(Debug, Clone)]
pub struct Calendar<'a> {
    rulebook: &'a Rulebook,
    zone: TimeZone,
    weekdays: Week,
    deal_days: Week,
    dates: Vec<Date>,
    holidays: Vec<Holiday>,
}

impl<'a> Calendar<'a> {
    /// Reads a rulebook's days, or says what is wrong with them.
    pub(crate) fn new(rulebook: &'a Rulebook) -> Result<Self, String> {
        let Timetable { time_zone, weekdays, dates, holidays, .. } = &rulebook.timetable;
        let zone = TimeZone::get(time_zone).map_err(|_| {
            format!("`timetable.time_zone`: {time_zone:?} is not a name such as \"Europe/Rome\"")
        })?;
        let date = |text: &String| {
            text.parse().map_err(|_| {
                format!("`timetable.dates`: {text:?} is not a date such as \"2026-03-10\"")
            })
        };
        let deal_days =
            rulebook.deals.as_ref().map(|deals| week("deals.weekdays", &deals.weekdays));
        Ok(Self {
            rulebook,
            zone,
            weekdays: week("timetable.weekdays", weekdays)?,
            deal_days: deal_days.transpose()?.unwrap_or_default(),
            dates: dates.iter().map(date).collect::<Result<_, _>>()?,
            holidays: Holiday::parse_all("timetable.holidays", holidays)?,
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
    ///
    /// Where dates are listed, any other is a day of rest, so that the list can grow from day to day.
    pub fn next_day(
        engine: &Engine,
        now: Timestamp,
        seed: impl FnOnce(recinto_engine::Date) -> [u64; 2],
    ) -> Result<Day, String> {
        let calendar = Calendar::new(engine.rulebook().ok_or("there is no rulebook")?)?;
        let last_ended = engine.day().map(|day| day.ends);
        let from = calendar.zone.to_datetime(instant(last_ended.unwrap_or(now))).date();
        let entries = &calendar.rulebook.timetable.stages;
        let (has_eve, is_listed) =
            (entries.iter().any(|entry| entry.eve), !calendar.dates.is_empty());
        let reach = if is_listed { 1 + usize::from(has_eve) } else { SEARCH_DAYS };
        let session = from.series(1.day()).take(reach).find(|&date| calendar.trades_on(date));
        let (date, number) = (session.or(is_listed.then_some(from)))
            .and_then(|date| Some((date, day_number(date)?)))
            .ok_or("the timetable has no further trading day")?;
        let eve = date.saturating_sub(i8::from(has_eve && session.is_some()).days());
        let span = || from.series(1.day()).take_while(|&each| each <= date);

        // A change of time zone, or the hour that summer time skips, must not put times out of order.
        let mut floor = last_ended.unwrap_or_default();
        let mut at = |date: Date, seconds: u32| {
            floor = floor.max(calendar.instant(date, seconds));
            floor
        };
        let begins =
            at(span().find(|&each| calendar.deals_on(each)).map_or(eve, |it| it.min(eve)), 0);
        let stages = (entries.iter().filter(|_| session.is_some()))
            .map(|entry| (at(if entry.eve { eve } else { date }, entry.at.seconds()), entry.stage))
            .collect();
        let ends = at(date, 86_400);
        let mut appointments: Vec<_> = span()
            .flat_map(|each| calendar.appointments(each, session.is_some() && each >= eve))
            .map(|(time, appointment)| {
                (time.clamp(last_ended.unwrap_or_default(), ends), appointment)
            })
            .collect();
        appointments.sort_by_key(|&(time, _)| time);
        Ok(Day { date: number, begins, stages, appointments, ends, seed: seed(number) })
    }

    fn appointments(&self, date: Date, takes_orders: bool) -> Vec<(Timestamp, Appointment)> {
        let (mut due, Rulebook { cover, deals, invoices, .. }) = (Vec::new(), self.rulebook);
        if let Some((invoices, number)) = invoices.zip(day_number(date)) {
            due.push((0, Appointment::Dawn(number)));
            due.push((invoices.cutoff.seconds(), Appointment::Cutoff(number)));
        }
        if takes_orders || self.deals_on(date) {
            let loads = cover.iter().flat_map(|cover| &cover.loads);
            due.extend(loads.map(|time| (time.seconds(), Appointment::LoadBalances)));
        }
        if let Some(deals) = deals.as_ref().filter(|_| self.deals_on(date)) {
            due.push((deals.from.seconds(), Appointment::OpenDeals));
            due.push((deals.until.seconds(), Appointment::CloseDeals));
        }
        // A confirmation at the very time of the cutoff is in time.
        let grace_ns = |it| u64::from(matches!(it, Appointment::Cutoff(_)));
        let at = |seconds, it| Timestamp(self.instant(date, seconds).0 + grace_ns(it));
        due.into_iter().map(|(seconds, it)| (at(seconds, it), it)).collect()
    }

    fn instant(&self, date: Date, seconds: u32) -> Timestamp {
        let local = date.at(0, 0, 0, 0).saturating_add(i64::from(seconds).seconds());
        self.zone.to_timestamp(local).map(timestamp).unwrap_or_default()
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
        if self.dates.is_empty() {
            self.is_open(self.weekdays, date)
        } else {
            self.dates.contains(&date)
        }
    }

    fn deals_on(&self, date: Date) -> bool {
        self.is_open(self.deal_days, date)
    }

    fn is_open(&self, week: Week, date: Date) -> bool {
        week[date.weekday().to_monday_zero_offset() as usize]
            && !self.holidays.iter().any(|holiday| holiday.falls_on(date))
    }
}

fn week(setting: &str, chosen: &[String]) -> Result<Week, String> {
    if chosen.is_empty() || chosen.iter().any(|name| !WEEKDAYS.contains(&&**name)) {
        return Err(format!("`{setting}`: write one or more of {}", WEEKDAYS.join(", ")));
    }
    Ok(WEEKDAYS.map(|name| chosen.iter().any(|it| it == name)))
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
