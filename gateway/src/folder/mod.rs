//! A venue's folder: the files that people edit.

mod accounts;
mod edits;
mod instruments;
mod layout;
mod market_makers;
mod members;
mod partitions;
mod rules;
mod samples;
mod settings;
mod short_codes;

use std::path::{Path, PathBuf};

pub use accounts::{AccountRow, Register, account_name};
pub(crate) use accounts::{VAT_FORM, basis_points};
pub(crate) use edits::{Filed, describe};
pub(crate) use instruments::{check_symbol, tick_table};
pub use layout::Layout;
pub(crate) use members::{clearing_house, drop_copy, lei};
use partitions::Partitions;
use recinto_engine::{Instrument, Member, Rulebook};
pub(crate) use rules::{checked, overlay};
pub(crate) use settings::node_address;
pub use settings::{
    ClusterSettings, ConsoleSettings, DropCopySettings, DurabilityMode, FeedLine, FeedSettings,
    Hold, IdleStrategy, JournalSettings, OrderEntrySettings, Settings, ThreadMode, ThreadSettings,
};
pub use short_codes::{LongCode, ShortCodes};

use crate::table::{Cell, FileError, Row, Table, read_text, with_suggestion};

const SETTINGS: &str = "venue.toml";
const INSTRUMENTS: &str = "instruments.csv";
const MEMBERS: &str = "members.csv";
const ACCOUNTS: &str = "accounts.csv";
const HOLDINGS: &str = "holdings.csv";
const MARKET_MAKERS: &str = "market_makers.csv";
const SHORT_CODES: &str = "short_codes.csv";
const JOURNAL: &str = "journal";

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
    /// What it trades, by index. Those of other partitions are left out, as are their accesses and accounts.
    pub instruments: Vec<Instrument>,
    /// Who may trade, by access.
    pub members: Vec<Member>,
    /// Their accounts, and whom they avoid.
    pub register: Register,
}

impl VenueFolder {
    /// Writes a venue that is ready to run. It overwrites nothing.
    pub fn create(path: &Path, rulebook: &str) -> Result<(), FileError> {
        let files =
            samples::of(rulebook).ok_or_else(|| FileError::new(path, rules::unknown(rulebook)))?;
        samples::write(path, files)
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
        let mut partitions = Partitions::new(settings.order_entry.partition);
        let mut instruments =
            instruments::read(&path.join(INSTRUMENTS), &rulebook, &mut partitions)?;
        let members = members::read(&path.join(MEMBERS), &rulebook, &mut partitions)?;
        market_makers::read(&path.join(MARKET_MAKERS), &mut instruments, &members)?;
        let register = accounts::read(path, &rulebook, &instruments, &members)?;
        partitions.narrow(Self {
            path: path.to_owned(),
            settings,
            rulebook,
            instruments,
            members,
            register,
        })
    }

    /// Where the node in `path` keeps its cluster's key.
    pub(crate) fn key(path: &Path) -> PathBuf {
        path.join("cluster.key")
    }

    /// Where the venue in `path` keeps, in numbered folders, what has been taken out of its journal.
    pub(crate) fn removed(path: &Path) -> PathBuf {
        path.join("removed")
    }

    /// Whether the venue in `path` has run as a cluster's node.
    pub fn is_node(path: &Path) -> bool {
        recinto_cluster::is_node(&Self::journal(path))
    }

    /// Where the venue in `path` keeps the console's logins and personal details.
    pub fn registry(path: &Path) -> PathBuf {
        path.join("console.db")
    }

    /// Where the venue in `path` writes a reference file for each trading day.
    pub fn reference(path: &Path) -> PathBuf {
        path.join("reference")
    }

    /// Where the venue in `path` keeps its journal.
    pub fn journal(path: &Path) -> PathBuf {
        path.join(JOURNAL)
    }
}
