//! A venue's folder: the files that people edit.

mod cell;
mod edits;
mod error;
mod feed;
mod instruments;
mod market_makers;
mod members;
mod rules;
mod settings;
mod short_codes;
mod table;

use std::fs;
use std::path::{Path, PathBuf};

pub use cell::Cell;
pub(crate) use edits::{Filed, describe};
pub use error::FileError;
pub use feed::{FeedLine, FeedSettings};
pub(crate) use instruments::{check_symbol, tick_table};
pub(crate) use members::{clearing_house, drop_copy, lei};
use recinto_engine::{Instrument, Member, Rulebook};
pub(crate) use rules::{checked, overlay};
pub use settings::{
    ConsoleSettings, DropCopySettings, DurabilityMode, IdleStrategy, JournalSettings,
    OrderEntrySettings, Settings, ThreadMode, ThreadSettings,
};
pub use short_codes::{LongCode, ShortCodes};
pub(crate) use table::read_text;
pub use table::{Row, Table};

const SETTINGS: &str = "venue.toml";
const INSTRUMENTS: &str = "instruments.csv";
const MEMBERS: &str = "members.csv";
const MARKET_MAKERS: &str = "market_makers.csv";
const SHORT_CODES: &str = "short_codes.csv";
const JOURNAL: &str = "journal";

/// The instruments that a new venue starts with, by rulebook.
const SAMPLES: [(&str, &str); 2] = [
    ("bit-gem", include_str!("../../templates/bit-gem-instruments.csv")),
    ("sandbox", include_str!("../../templates/sandbox-instruments.csv")),
];

/// What a venue's files say, checked.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct VenueFolder {
    /// Where it is.
    pub path: PathBuf,
    /// How the venue runs.
    pub settings: Settings,
    /// Its rules, with the folder's overrides applied.
    pub rulebook: Rulebook,
    /// What it trades, by index.
    pub instruments: Vec<Instrument>,
    /// Who may trade, by access.
    pub members: Vec<Member>,
}

impl VenueFolder {
    /// Writes a venue that is ready to run. It overwrites nothing.
    pub fn create(path: &Path, rulebook: &str) -> Result<(), FileError> {
        let Some((_, instruments)) = SAMPLES.iter().find(|(name, _)| *name == rulebook) else {
            return Err(FileError::new(path, rules::unknown(rulebook)));
        };
        let settings = include_str!("../../templates/venue.toml")
            .replace("{rulebook}", rulebook)
            .replace("{feed}\n", include_str!("../../templates/feed.toml"));
        let files = [
            (SETTINGS, &settings[..]),
            (INSTRUMENTS, instruments),
            (MEMBERS, include_str!("../../templates/members.csv")),
            (MARKET_MAKERS, include_str!("../../templates/market_makers.csv")),
            (SHORT_CODES, include_str!("../../templates/short_codes.csv")),
        ];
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

    /// Reads and checks every file that the venue runs on, which leaves out the [`ShortCodes`].
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = path.join(SETTINGS);
        if !file.exists() {
            let remedy = format!("not found; `recinto init {}` writes a new venue", path.display());
            return Err(FileError::new(&file, remedy));
        }
        let settings = Settings::read(&file)?;
        let rulebook = rules::read(&file, &settings)?;
        let mut instruments = instruments::read(&path.join(INSTRUMENTS), &rulebook)?;
        let members = members::read(&path.join(MEMBERS), &rulebook)?;
        market_makers::read(&path.join(MARKET_MAKERS), &mut instruments, &members)?;
        Ok(Self { path: path.to_owned(), settings, rulebook, instruments, members })
    }

    /// Where the venue in `path` keeps its journal.
    pub fn journal(path: &Path) -> PathBuf {
        path.join(JOURNAL)
    }
}
