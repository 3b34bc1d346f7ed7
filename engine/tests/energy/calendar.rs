//! Trading days, in a venue whose local time is UTC.

use fastrand::Rng;
use recinto_engine::*;

pub(crate) const SECOND: u64 = 1_000_000_000;
pub(crate) const FIRST_DATE: Date = Date(20_500);

fn at(date: u16, time: TimeOfDay) -> Timestamp {
    Timestamp(Date(date).midnight().0 + u64::from(time.seconds()) * SECOND)
}

/// The next trading day, some time from `free` on. Where there are invoices, the gaps are long
/// enough for their time to run out.
pub(crate) fn next_day(rules: &Rulebook, free: Date, rng: &mut Rng) -> Day {
    let stages = &rules.timetable.stages;
    let longest_gap = rules.invoices.map_or(1, |invoices| invoices.wait_days);
    let begins = free.0 + rng.u16(0..=longest_gap);
    // Deals on a day of their own are outside the session, when lists of counterparties can change.
    let first = begins + u16::from(rules.deals.is_some() && rng.u8(..3) == 0);
    let date = first + u16::from(stages.iter().any(|entry| entry.eve));

    let mut appointments = Vec::new();
    for today in free.0..=date {
        if let Some(invoices) = rules.invoices {
            appointments.push((Date(today).midnight(), Appointment::Dawn(Date(today))));
            appointments.push((at(today, invoices.cutoff), Appointment::Cutoff(Date(today))));
        }
        for &time in rules.cover.iter().flat_map(|cover| &cover.loads).filter(|_| today >= first) {
            appointments.push((at(today, time), Appointment::LoadBalances));
        }
    }
    if let Some(deals) = &rules.deals {
        appointments.push((at(begins, deals.from), Appointment::OpenDeals));
        appointments.push((at(begins, deals.until), Appointment::CloseDeals));
    }
    appointments.sort_by_key(|&(time, _)| time);

    Day {
        date: Date(date),
        begins: Date(begins).midnight(),
        ends: Date(date + 1).midnight(),
        stages: stages.iter().map(|it| (at(date - u16::from(it.eve), it.at), it.stage)).collect(),
        appointments,
        seed: [rng.u64(..), rng.u64(..)],
    }
}

/// Every moment of a day at which something is due, in order.
pub(crate) fn moments(day: &Day) -> Vec<Timestamp> {
    let mut moments = vec![day.begins, day.ends];
    moments.extend(day.stages.iter().map(|&(time, _)| time));
    moments.extend(day.appointments.iter().map(|&(time, _)| time));
    moments.sort();
    moments.dedup();
    moments
}
