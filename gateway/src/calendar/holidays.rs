//! The days on which a market, or its settlement, is shut.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};

#[derive(Debug, Clone, Copy)]
pub(super) enum Holiday {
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
            "corpus_christi" => Some(Self::Easter(60)),
            _ => yearly().or_else(|| text.parse().ok().map(Self::Once)),
        }
    }

    pub(super) fn parse_all(setting: &str, texts: &[String]) -> Result<Vec<Self>, String> {
        let holiday = |text: &String| {
            Self::parse(text).ok_or_else(|| {
                format!("`{setting}`: {text:?} is not \"12-25\", \"2026-12-24\", \"good_friday\", \"easter_monday\" or \"corpus_christi\"")
            })
        };
        texts.iter().map(holiday).collect()
    }

    pub(super) fn falls_on(self, date: Date) -> bool {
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
