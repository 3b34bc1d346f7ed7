//! A venue's folder: the files that people edit.

mod cell;
mod error;
mod instruments;
mod members;
mod rules;
mod settings;
mod table;

use std::fs;
use std::path::{Path, PathBuf};

pub use cell::Cell;
pub use error::FileError;
pub use members::Access;
use recinto_engine::{Engine, Instruction, Instrument, Rulebook};
pub use settings::{
    DurabilityMode, FeedSettings, IdleStrategy, JournalSettings, OrderEntrySettings, Settings,
    ThreadMode, ThreadSettings,
};
pub use table::{Row, Table};

const SETTINGS: &str = "venue.toml";
const INSTRUMENTS: &str = "instruments.csv";
const MEMBERS: &str = "members.csv";
const JOURNAL: &str = "journal";

/// The instruments that a new venue starts with, by rulebook.
const SAMPLES: [(&str, &str); 1] =
    [("sandbox", include_str!("../../templates/sandbox-instruments.csv"))];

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
    pub accesses: Vec<Access>,
}

impl VenueFolder {
    /// Writes a venue that is ready to run. It overwrites nothing.
    pub fn create(path: &Path, rulebook: &str) -> Result<(), FileError> {
        let Some((_, instruments)) = SAMPLES.iter().find(|(name, _)| *name == rulebook) else {
            return Err(FileError::new(path, rules::unknown(rulebook)));
        };
        let settings = include_str!("../../templates/venue.toml").replace("{rulebook}", rulebook);
        let members = include_str!("../../templates/members.csv");
        let names = [SETTINGS, INSTRUMENTS, MEMBERS, JOURNAL];
        if let Some(taken) = names.map(|name| path.join(name)).iter().find(|file| file.exists()) {
            return Err(FileError::new(taken, "already exists; choose a new or empty folder"));
        }
        fs::create_dir_all(path).map_err(|cause| FileError::new(path, cause))?;
        names.iter().zip([&settings[..], instruments, members]).try_for_each(|(name, text)| {
            let file = path.join(name);
            fs::write(&file, text).map_err(|cause| FileError::new(&file, cause))
        })
    }

    /// Reads and checks every file.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = path.join(SETTINGS);
        if !file.exists() {
            let remedy = format!("not found; `recinto init {}` writes a new venue", path.display());
            return Err(FileError::new(&file, remedy));
        }
        let settings = Settings::read(&file)?;
        let rulebook = rules::read(&file, &settings)?;
        Ok(Self {
            path: path.to_owned(),
            instruments: instruments::read(&path.join(INSTRUMENTS), &rulebook)?,
            accesses: members::read(&path.join(MEMBERS))?,
            settings,
            rulebook,
        })
    }

    /// Where the venue in `path` keeps its journal.
    pub fn journal(path: &Path) -> PathBuf {
        path.join(JOURNAL)
    }

    /// The instructions that bring an engine into line with these files.
    pub fn instructions_for(&self, engine: &Engine) -> Vec<Instruction> {
        let mut instructions = Vec::new();
        let listed = engine.markets().map(|market| market.instrument().index);
        let dropped = listed
            .filter(|index| self.instruments.binary_search_by_key(index, |row| row.index).is_err());
        instructions.extend(dropped.map(Instruction::Delist));

        if engine.rulebook() != Some(&self.rulebook) {
            instructions.push(Instruction::Configure(self.rulebook.clone()));
        }
        let changed = self.instruments.iter().filter(|&row| {
            engine.market(row.index).is_none_or(|market| market.instrument() != row)
        });
        instructions.extend(changed.cloned().map(Instruction::List));

        let revoked = engine.members().map(|member| member.access).filter(|access| {
            self.accesses.binary_search_by_key(access, |row| row.member.access).is_err()
        });
        instructions.extend(revoked.map(Instruction::Revoke));
        let members = self.accesses.iter().map(|row| &row.member);
        let admitted = members.filter(|&member| engine.member(member.access) != Some(member));
        instructions.extend(admitted.cloned().map(Instruction::Admit));
        instructions
    }
}
