//! The rulebook that `venue.toml` names, with its overrides.

use std::path::Path;

use recinto_engine::{Date, Rulebook};
use toml::{Table, Value};

use super::{FileError, Settings, read_text, with_suggestion};
use crate::Calendar;
use crate::table::nearest;

pub(super) fn read(settings_file: &Path, settings: &Settings) -> Result<Rulebook, FileError> {
    let own_file = settings_file.with_file_name(&settings.rulebook);
    let text = match Rulebook::built_in_text(&settings.rulebook) {
        Some(text) => text.to_owned(),
        None if settings.rulebook.ends_with(".toml") => read_text(&own_file)?,
        None => return Err(FileError::new(settings_file, unknown(&settings.rulebook))),
    };
    // Read once alone, so that a fault is blamed on the right file.
    checked(toml::from_str(&text)).map_err(|problem| FileError::new(&own_file, problem))?;
    let overridden = text.parse().and_then(|mut table: Table| {
        overlay(&mut table, &settings.rules);
        table.try_into()
    });
    checked(overridden).map_err(|problem| {
        FileError::new(settings_file, format!("under [rules], {}", problem.replace('\n', " ")))
    })
}

pub(super) fn unknown(name: &str) -> String {
    let known = Rulebook::built_in_names().collect::<Vec<_>>().join(", ");
    match nearest(name, Rulebook::built_in_names()) {
        Some(meant) => format!("there is no rulebook {name:?}; did you mean `{meant}`?"),
        None => format!("there is no rulebook {name:?}; choose {known}, or name a .toml file"),
    }
}

pub(crate) fn checked(parsed: Result<Rulebook, toml::de::Error>) -> Result<Rulebook, String> {
    let rulebook = parsed.map_err(with_suggestion)?;
    rulebook.validate().map_err(|problem| problem.to_string())?;
    Calendar::new(&rulebook)?;
    Calendar::settlement(&rulebook.settlement, Date(0), rulebook.settlement.days)?;
    Ok(rulebook)
}

/// Tables merge key by key; any other value replaces the one under it.
pub(crate) fn overlay(base: &mut Table, overrides: &Table) {
    for (key, value) in overrides {
        match (base.get_mut(key), value) {
            (Some(Value::Table(base)), Value::Table(overrides)) => overlay(base, overrides),
            _ => drop(base.insert(key.clone(), value.clone())),
        }
    }
}
