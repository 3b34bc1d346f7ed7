//! The files that a new venue starts with.

use std::fs;
use std::path::Path;

use super::{
    ACCOUNTS, FileError, HOLDINGS, INSTRUMENTS, JOURNAL, MARKET_MAKERS, MEMBERS, SETTINGS,
    SHORT_CODES,
};

macro_rules! template {
    ($($part:literal),*) => { include_str!(concat!("../../templates/", $($part),*)) };
}

/// The tables of a market where orders need cover.
macro_rules! covered {
    ($rulebook:literal) => {
        vec![
            (INSTRUMENTS, template!($rulebook, "/instruments.csv")),
            (MEMBERS, template!($rulebook, "/members.csv")),
            (ACCOUNTS, template!($rulebook, "/accounts.csv")),
            (HOLDINGS, template!($rulebook, "/holdings.csv")),
        ]
    };
}

/// Each file's name and text, unless there is no such rulebook.
pub(super) fn of(rulebook: &str) -> Option<Vec<(&'static str, String)>> {
    let uncovered =
        |instruments| vec![(INSTRUMENTS, instruments), (MEMBERS, template!("members.csv"))];
    let mut tables = match rulebook {
        "bit-gem" => uncovered(template!("bit-gem/instruments.csv")),
        "sandbox" => uncovered(template!("sandbox/instruments.csv")),
        "cimd-cime" => uncovered(template!("cimd-cime/instruments.csv")),
        "tge-prm" => covered!("tge-prm"),
        "gme-mcic" => covered!("gme-mcic"),
        "gme-mtee" => covered!("gme-mtee"),
        _ => return None,
    };
    tables.push((MARKET_MAKERS, template!("market_makers.csv")));
    tables.push((SHORT_CODES, template!("short_codes.csv")));
    let settings = template!("venue.toml")
        .replace("{rulebook}", rulebook)
        .replace("{feed}\n", template!("feed.toml"));
    let year = jiff::Timestamp::now().to_zoned_datetime(jiff::tz::TimeZone::UTC).year();
    let tables = tables.into_iter().map(|(name, text)| (name, for_each_year(text, year)));
    Some([(SETTINGS, settings)].into_iter().chain(tables).collect())
}

/// It overwrites nothing.
pub(super) fn write(path: &Path, files: Vec<(&str, String)>) -> Result<(), FileError> {
    let names = files.iter().map(|&(name, _)| name).chain([JOURNAL]);
    if let Some(taken) = names.map(|name| path.join(name)).find(|file| file.exists()) {
        return Err(FileError::new(&taken, "already exists; choose a new or empty folder"));
    }
    fs::create_dir_all(path).map_err(|cause| FileError::new(path, cause))?;
    files.into_iter().try_for_each(|(name, text)| {
        let file = path.join(name);
        fs::write(&file, text).map_err(|cause| FileError::new(&file, cause))
    })
}

/// The rows that have `{yy}` stand once for this year, once for the last and once for the next.
fn for_each_year(table: &str, year: i16) -> String {
    let (dated, plain): (Vec<_>, Vec<_>) =
        table.split_inclusive('\n').partition(|row| row.contains("{yy}"));
    let years =
        [year, year - 1, year + 1].into_iter().zip(["", "1", "2"]).map(|(year, hundreds)| {
            let rows = dated.concat().replace("{yy}", &format!("{:02}", year % 100));
            rows.replace("{year}", &year.to_string()).replace("{hundreds}", hundreds)
        });
    plain.concat() + &years.collect::<String>()
}
