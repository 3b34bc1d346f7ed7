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
    /// The exceptions: `12-25`, `2026-12-24`, `good_friday` or `easter_monday`.
    pub holidays: Vec<String>,
    /// The stages of a trading day, in order. The last one closes.
    pub stages: Vec<TimetableEntry>,
    /// A call ends up to this much after its time, at random.
    pub random_end_s: u32,
    /// How much of the end of continuous trading the closing price may be the average of.
    pub closing_window_s: u32,
}

/// A stage, and the local time at which it begins.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TimetableEntry {
    /// `09:00` or `09:00:30`; `24:00` is the end of the day.
    pub at: String,
    /// The stage.
    pub stage: Stage,
}

impl TimetableEntry {
    /// The time as seconds after midnight on the local clock, if it is well written.
    pub fn seconds(&self) -> Option<u32> {
        let parts: Option<Vec<u8>> = self.at.split(':').map(|part| part.parse().ok()).collect();
        let (hours, minutes, seconds) = match parts?[..] {
            [hours, minutes @ 0..60] => (hours, minutes, 0),
            [hours, minutes @ 0..60, seconds @ 0..60] => (hours, minutes, seconds),
            _ => return None,
        };
        let total = (u32::from(hours) * 60 + u32::from(minutes)) * 60 + u32::from(seconds);
        (total <= DAY_S).then_some(total)
    }
}

impl Default for Timetable {
    fn default() -> Self {
        let entry = |at: &str, stage| TimetableEntry { at: at.to_owned(), stage };
        Self {
            time_zone: "UTC".to_owned(),
            weekdays: ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].map(str::to_owned).into(),
            holidays: Vec::new(),
            stages: vec![entry("00:00", Stage::Continuous), entry("24:00", Stage::Closed)],
            random_end_s: 0,
            closing_window_s: 600,
        }
    }
}

impl Timetable {
    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        let fault = |problem: String| Err(RulebookError::new("timetable.stages", problem));
        if let Some(entry) = self.stages.iter().find(|entry| entry.seconds().is_none()) {
            return fault(format!("{:?} is not a time such as \"09:00\"", entry.at));
        }
        if !self.stages.is_sorted_by(|a, b| a.seconds() < b.seconds()) {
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
