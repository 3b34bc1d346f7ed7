//! Reports, computed from a venue's journal whether or not it is live.
//!
//! Rows are written as the replay goes, so memory follows the book and the members, not the journal.
//!
//! ```no_run
//! use std::path::Path;
//!
//! use recinto_backoffice::report::{Filter, Format, Kind, Report};
//!
//! let mut filter = Filter::default();
//! filter.symbols.push("ARNO".to_owned());
//! let report = Report::new(Path::new("venue"), Kind::Trades, filter);
//! let written = report.save(Path::new("arno.xlsx"), Format::Xlsx, |_, _| ())?;
//! println!("{} trades", written.rows);
//! # Ok::<(), recinto_backoffice::report::Error>(())
//! ```

mod accounts;
mod file;
mod filter;
mod format;
mod holders;
mod kind;
mod live_orders;
mod orders;
mod parties;
mod partitions;
mod prices;
mod quoting;
mod ratio;
mod refused;
mod rejection;
mod row;
mod run;
#[cfg(test)]
mod tests;
mod trades;
mod value;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use filter::Filter;
pub use format::Format;
use format::Sheet;
pub use kind::Kind;
pub(crate) use parties::read_vat_number;
pub use parties::{Particulars, Parties};
use recinto_engine::Timestamp;
use recinto_gateway::{FileError, Layout, Moment, Replay};
pub(crate) use refused::Refusal;
use run::{Compiler, Run};
use trades::{Confirmations, Listing, Results, Trades};

/// How long before UTC a date begins, in the time zone that is furthest ahead.
const EARLIEST_ZONE_NS: u64 = 14 * 3_600 * 1_000_000_000;

/// Why a report could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The journal cannot be replayed.
    #[error(transparent)]
    Journal(#[from] recinto_gateway::Error),
    /// One of the venue's files has a fault.
    #[error(transparent)]
    File(#[from] FileError),
    /// The console's registry cannot be read.
    #[error(transparent)]
    Registry(#[from] crate::RegistryError),
    /// The output would not take it.
    #[error(transparent)]
    Output(#[from] io::Error),
    /// It could not be saved. Any file that was there is as it was.
    #[error("cannot write {}: {cause}", path.display())]
    Save {
        /// Where it was to go.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

/// A report to make.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The venue's folder, or the one that holds its partitions or nodes.
    pub venue: &'a Path,
    /// What it is about.
    pub kind: Kind,
    /// Which rows it keeps.
    pub filter: Filter,
}

/// What was written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// How many rows, the header aside.
    pub rows: u64,
    /// What its reader should know: a day that is not over, codes that are not resolved, and so on.
    pub warnings: Vec<String>,
    /// Those that say that something which was asked for is not there.
    absences: Vec<String>,
}

impl<'a> Report<'a> {
    /// One of the venue in this folder.
    pub fn new(venue: &'a Path, kind: Kind, filter: Filter) -> Self {
        Self { venue, kind, filter }
    }

    /// Writes it to a stream. `progress` is told how much of the journal is done, out of how much.
    pub fn write(
        &self,
        out: impl Write + Send,
        format: Format,
        progress: impl FnMut(u64, u64),
    ) -> Result<Written, Error> {
        let (folders, title) = (Layout::find(self.venue), self.kind.to_string());
        let parts = Vec::from_iter(folders.iter().map(|venue| Report { venue, ..self.clone() }));
        let open = |columns| format.open(out, &title, columns);
        match &parts[..] {
            [whole] => whole.compile(open, progress),
            parts => partitions::merge(parts, open, progress),
        }
    }

    /// Makes it from one journal.
    fn compile<'s>(
        &self,
        open: impl FnOnce(&'static [row::Column]) -> io::Result<Box<dyn Sheet + 's>>,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Written, Error> {
        let mut replay = self.open_journal()?;
        let compiler = self.compiler()?;
        let sheet = open(compiler.columns())?;
        let filter = self.applicable_filter();
        let mut run = Run::begin(compiler, sheet, &filter, replay.engine());
        let mut outcome = Ok(());
        while !run.is_done()
            && replay.advance(|applied| {
                if outcome.is_ok() {
                    outcome = run.follow(&applied.into());
                }
            })?
        {
            std::mem::replace(&mut outcome, Ok(()))?;
            let (done, total) = replay.progress();
            progress(done, total);
        }
        let mut written = run.finish(replay.engine())?;
        let has_cover = replay.engine().rulebook().is_some_and(|rulebook| rulebook.cover.is_some());
        if self.kind.needs_cover() && !has_cover && written.rows == 0 {
            written.warnings.push("the venue keeps no accounts: its rulebook has no cover".into());
        }
        Ok(written)
    }

    /// Writes it to a file, which appears only once it is whole.
    pub fn save(
        &self,
        path: &Path,
        format: Format,
        progress: impl FnMut(u64, u64),
    ) -> Result<Written, Error> {
        let names_people = matches!(self.kind, Kind::Orders | Kind::Confirmations);
        let saved = file::replace(path, names_people, |draft| self.write(draft, format, progress));
        saved.map_err(|error| match error {
            Error::Output(cause) => Error::Save { path: path.to_owned(), cause },
            other => other,
        })
    }

    /// Choosing an anonymous report's rows by firm would say whose they are.
    fn applicable_filter(&self) -> Filter {
        let mut filter = self.filter.clone();
        filter.firms.retain(|_| self.kind.has_firms());
        filter.symbols.retain(|_| self.kind.has_instruments());
        filter
    }

    /// Starts before the first day does, in whichever time zone the journal turns out to be.
    fn open_journal(&self) -> Result<Replay, recinto_gateway::Error> {
        let Some(from) = self.filter.from else { return Replay::open(self.venue) };
        let earliest = Timestamp(from.midnight().0.saturating_sub(EARLIEST_ZONE_NS));
        let replay = Replay::open_before(self.venue, Moment::Time(earliest))?;
        // A day that takes orders or deals ahead of its session begins before its own date.
        match replay.engine().day().filter(|day| day.date >= from && day.begins <= replay.time()) {
            Some(day) => {
                let before = Timestamp(day.begins.0.saturating_sub(1));
                Replay::open_before(self.venue, Moment::Time(before))
            }
            None => Ok(replay),
        }
    }

    fn compiler(&self) -> Result<Box<dyn Compiler>, Error> {
        Ok(match self.kind {
            Kind::Trades => Box::new(Trades::from(Listing::Trading)),
            Kind::Clearing => Box::new(Trades::from(Listing::Clearing)),
            Kind::Log => Box::new(Trades::from(Listing::Anonymous)),
            Kind::Results => Box::new(Trades::from(Results::default())),
            Kind::Confirmations => Box::new(Trades::from(Confirmations::new(self.venue)?)),
            Kind::Positions => Box::new(accounts::Positions::default()),
            Kind::Cash => Box::new(accounts::Cash::default()),
            Kind::Refunds => Box::new(accounts::Refunds),
            Kind::Payments => Box::new(accounts::Payments::default()),
            Kind::Refused => Box::new(refused::Refused),
            Kind::Prices => Box::new(prices::Prices::default()),
            Kind::Quoting => Box::new(quoting::Quoting::new(quoting::Period::Day)),
            Kind::QuotingMonthly => Box::new(quoting::Quoting::new(quoting::Period::Month)),
            Kind::OrderToTrade => Box::new(ratio::Ratios::default()),
            Kind::Orders => Box::new(orders::Orders::new(self.venue)?),
        })
    }
}
