//! Changes to a rulebook's settings.

use std::path::Path;
use std::str::FromStr;

use recinto_engine::Rulebook;
use toml::{Table, Value};

use crate::folder::{checked, overlay};
use crate::history::HistoryError;
use crate::table::read_text;

/// Settings to lay over a rulebook. One can be parsed from `controls.dynamic_threshold=2%`.
#[derive(Debug, Clone, Default)]
pub struct Amendment(Table);

impl Amendment {
    /// Reads a rulebook's file, which may leave out whatever it does not change.
    pub fn read(file: &Path) -> Result<Self, HistoryError> {
        let text = read_text(file).map_err(|problem| HistoryError::Rules(problem.to_string()))?;
        let blame = |problem| HistoryError::Rules(format!("{}: {problem}", file.display()));
        text.parse().map(Self).map_err(blame)
    }

    /// Adds more changes, which win over these.
    #[must_use]
    pub fn and(mut self, later: &Self) -> Self {
        overlay(&mut self.0, &later.0);
        self
    }

    pub(super) fn apply(&self, rulebook: &Rulebook) -> Result<Rulebook, HistoryError> {
        let unfit = |problem: String| HistoryError::Rules(problem.trim_end().replace('\n', " "));
        let mut table = Table::try_from(rulebook).map_err(|problem| unfit(problem.to_string()))?;
        overlay(&mut table, &self.0);
        let amended = checked(table.try_into()).map_err(unfit)?;

        let (old, new) = (&rulebook.timetable, &amended.timetable);
        let fixed = [
            ("price_decimals", rulebook.price_decimals == amended.price_decimals),
            ("ticks", rulebook.ticks == amended.ticks),
            ("timetable.time_zone", old.time_zone == new.time_zone),
            ("timetable.weekdays", old.weekdays == new.weekdays),
            ("timetable.holidays", old.holidays == new.holidays),
        ];
        match fixed.into_iter().find(|(_, is_kept)| !is_kept) {
            Some((name, _)) => Err(unfit(format!("the recorded orders depend on `{name}`"))),
            None => Ok(amended),
        }
    }
}

impl FromStr for Amendment {
    type Err = &'static str;

    /// A value that is not TOML is taken as text, which spares the shell's user some quoting.
    fn from_str(setting: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "write a setting and its value, such as controls.dynamic_threshold=2%";
        let (name, value) = setting.split_once('=').ok_or(FORM)?;
        let quoted = || format!("{name} = {}", Value::from(value.trim())).parse();
        setting.parse().or_else(|_| quoted()).map(Self).map_err(|_| FORM)
    }
}
