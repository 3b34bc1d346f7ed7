//! The daily reference file: instruments and tick tables.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::Deserialize;

const FORMAT: u32 = 1;

/// What a venue lists on one trading day. Prices are the wire's scaled integers.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// The local date, as `2026-03-10`.
    pub trading_day: String,
    /// The venue's partition.
    pub partition: u16,
    /// Its market identifier code.
    pub mic: String,
    /// The currency of its prices.
    pub currency: String,
    /// How many decimals they have.
    pub price_decimals: u8,
    /// By `symbol_index`.
    pub instruments: Vec<Listing>,
    /// By `id`.
    pub tick_tables: Vec<TickTable>,
}

/// An instrument in the reference file.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Listing {
    /// Its number on the wire.
    pub symbol_index: u32,
    /// Its short name.
    pub symbol: String,
    /// Its full name.
    pub name: String,
    /// Its ISIN, if it has one.
    pub isin: Option<String>,
    /// Its `instrumentGroupCode`.
    pub group: String,
    /// Quantities are multiples of this.
    pub lot: u64,
    /// The price that the day starts from.
    pub previous_close: i64,
    /// The id of its tick table, which `StandingData` has as `tickSizeIndexID`.
    pub tick_table: Option<u16>,
}

/// The prices that orders may carry.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct TickTable {
    /// Its `tickSizeIndexID`.
    pub id: u16,
    /// From zero upwards. Each lasts until the next.
    pub ranges: Vec<TickRange>,
}

/// Prices from `from` on, in steps of `tick`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct TickRange {
    /// The lowest.
    pub from: i64,
    /// The step.
    pub tick: i64,
}

/// Why a reference file cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot read the reference data in {}: {cause}", path.display())]
#[non_exhaustive]
pub struct ReferenceError {
    /// The file, or the folder.
    pub path: PathBuf,
    /// What is wrong.
    pub cause: io::Error,
}

impl Reference {
    /// Reads one day's file.
    pub fn read(file: &Path) -> Result<Self, ReferenceError> {
        let parsed = std::fs::read(file).and_then(|text| Self::parse(&text));
        parsed.map_err(|cause| ReferenceError { path: file.to_owned(), cause })
    }

    /// Reads the latest day's file in a folder of them, such as a venue's `reference`.
    pub fn latest(folder: &Path) -> Result<Self, ReferenceError> {
        let latest = folder.read_dir().and_then(|entries| {
            let files = entries.filter_map(|entry| Some(entry.ok()?.path()));
            let latest =
                files.filter(|file| file.extension().is_some_and(|end| end == "json")).max();
            latest
                .ok_or_else(|| io::Error::new(ErrorKind::NotFound, "the folder has no day's file"))
        });
        Self::read(&latest.map_err(|cause| ReferenceError { path: folder.to_owned(), cause })?)
    }

    fn parse(text: &[u8]) -> io::Result<Self> {
        #[derive(Deserialize)]
        struct Heading {
            format: u32,
        }
        let invalid = |problem: String| Err(io::Error::new(ErrorKind::InvalidData, problem));
        let Heading { format } = serde_json::from_slice(text)?;
        if format != FORMAT {
            return invalid(format!("it has format {format}, and this client knows {FORMAT}"));
        }
        let file: Self = serde_json::from_slice(text)?;
        match file.tick_tables.iter().find(|table| !table.is_sound()) {
            Some(table) => {
                invalid(format!("tick table {} does not rise from zero in steps", table.id))
            }
            None => Ok(file),
        }
    }

    /// The instrument with this `symbolIndex`.
    pub fn instrument(&self, symbol_index: u32) -> Option<&Listing> {
        self.instruments.iter().find(|listing| listing.symbol_index == symbol_index)
    }

    /// The table with this `tickSizeIndexID`.
    pub fn tick_table(&self, id: u16) -> Option<&TickTable> {
        self.tick_tables.iter().find(|table| table.id == id)
    }

    /// The step from a price of an instrument to its next price up.
    pub fn tick_at(&self, symbol_index: u32, price: i64) -> Option<i64> {
        let table = self.tick_table(self.instrument(symbol_index)?.tick_table?)?;
        table.ranges.iter().rfind(|range| range.from <= price.max(0)).map(|range| range.tick)
    }
}

impl TickTable {
    fn is_sound(&self) -> bool {
        self.ranges.first().is_some_and(|range| range.from == 0)
            && self.ranges.is_sorted_by(|low, high| low.from < high.from)
            && self.ranges.iter().all(|range| range.tick > 0)
    }
}
