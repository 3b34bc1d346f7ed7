//! When a market trades, in local time.
//!
//! The engine knows no time zone or calendar: its host turns this into a [`Day`](crate::Day).

use serde::{Deserialize, Serialize};

use super::RulebookError;
use crate::Stage;

const DAY_S: u32 = 86_400;

/// The `[timetable]` table of a rulebook. The default never closes, but for an instant at midnight.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Timetable {
    /// An IANA name, such as `Europe/Rome`.
    pub time_zone: String,
    /// The days of the week that it trades on: `mon` to `sun`.
    pub weekdays: Vec<String>,
    /// If any are listed, as `2026-03-10`, it trades on these dates and no others.
    pub dates: Vec<String>,
    /// The exceptions to `weekdays`: `12-25`, `2026-12-24`, `good_friday`, `easter_monday` or
    /// `corpus_christi`.
    pub holidays: Vec<String>,
    /// The stages of a trading day, in order. The last one closes.
    pub stages: Vec<TimetableEntry>,
    /// A call ends up to this much after its time, at random.
    pub random_end_s: u32,
    /// How much of the end of continuous trading the closing price may be the average of.
    pub closing_window_s: u32,
    /// Whether the operator's suspensions and changes of hours are published with a notice.
    pub announce_changes: bool,
}

/// A stage, and the local time at which it begins.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TimetableEntry {
    /// When.
    pub at: TimeOfDay,
    /// Whether that is on the calendar day before the trading day.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub eve: bool,
    /// The stage.
    pub stage: Stage,
}

/// A local time, written `09:00` or `09:00:30`. `24:00` is the end of the day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct TimeOfDay(u32);

impl TimeOfDay {
    /// The seconds after midnight on the local clock.
    pub fn seconds(self) -> u32 {
        self.0
    }
}

impl TryFrom<String> for TimeOfDay {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parts: Option<Vec<u8>> = text.split(':').map(|part| part.parse().ok()).collect();
        let clock = match parts.as_deref() {
            Some(&[hours, minutes @ 0..60]) => Some([hours, minutes, 0]),
            Some(&[hours, minutes @ 0..60, seconds @ 0..60]) => Some([hours, minutes, seconds]),
            _ => None,
        };
        let total =
            clock.map(|clock| clock.iter().fold(0, |sum, &part| 60 * sum + u32::from(part)));
        let time = total.filter(|&total| total <= DAY_S).map(Self);
        time.ok_or_else(|| format!("{text:?} is not a time such as \"09:00\""))
    }
}

impl From<TimeOfDay> for String {
    fn from(TimeOfDay(total): TimeOfDay) -> Self {
        match (total / 3_600, total / 60 % 60, total % 60) {
            (hours, minutes, 0) => format!("{hours:02}:{minutes:02}"),
            (hours, minutes, seconds) => format!("{hours:02}:{minutes:02}:{seconds:02}"),
        }
    }
}

impl Default for Timetable {
    fn default() -> Self {
        let entry = |at, stage| TimetableEntry { at: TimeOfDay(at), eve: false, stage };
        Self {
            time_zone: "UTC".to_owned(),
            weekdays: ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].map(str::to_owned).into(),
            dates: Vec::new(),
            holidays: Vec::new(),
            stages: vec![entry(0, Stage::Continuous), entry(DAY_S, Stage::Closed)],
            random_end_s: 0,
            closing_window_s: 600,
            announce_changes: false,
        }
    }
}

impl Timetable {
    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        let fault = |problem: String| Err(RulebookError::new("timetable.stages", problem));
        if !self.stages.is_sorted_by(|a, b| (!a.eve, a.at) < (!b.eve, b.at)) {
            return fault("the times must rise".to_owned());
        }
        if self.stages.last().is_none_or(|last| last.stage != Stage::Closed)
            || self.stages.len() > 64
        {
            return fault("there must be 1 to 64, and the last must be \"closed\"".to_owned());
        }
        RulebookError::unless_within("timetable.random_end_s", self.random_end_s.into(), 0, 3_600)
    }
}
