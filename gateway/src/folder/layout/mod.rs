//! A venue of several folders: `partition0` and on, each a venue or else holding `node1` and on.

mod create;

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use recinto_journal::Reader;

use super::partitions::SPLIT_COVER;
use super::{FileError, SETTINGS, VenueFolder};

/// How many folders a venue has. New ones are set up for one machine, on ports of their own.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Layout {
    /// The nodes of each partition, if it is a cluster.
    pub nodes: Option<u16>,
    /// The partitions, if the instruments are split.
    pub partitions: Option<u16>,
}

impl Layout {
    /// A folder for each partition under `path`, or else `path` itself. Of a cluster's nodes, it is
    /// the one whose journal goes furthest, and then the one that begins earliest.
    pub fn find(path: &Path) -> Vec<PathBuf> {
        let reach = |node: &PathBuf| {
            let reader = Reader::open(&VenueFolder::journal(node)).ok()?;
            Some((reader.reach(), Reverse(reader.index())))
        };
        let partitions = numbered(path, "partition").into_iter();
        partitions
            .filter_map(|it| numbered(&it, "node").into_iter().rev().max_by_key(reach))
            .collect()
    }

    /// Reads those folders, and checks that no two of them claim the same thing.
    pub fn open(path: &Path) -> Result<Vec<VenueFolder>, FileError> {
        let folders = Self::find(path).into_iter().map(|it| VenueFolder::open(&it));
        let folders = folders.collect::<Result<Vec<_>, _>>()?;
        check_claims(folders.iter().filter(|_| folders.len() > 1))?;
        Ok(folders)
    }

    /// The same check, for a folder that has other partitions beside it. Their own faults are theirs.
    pub(crate) fn check_beside(folder: &VenueFolder) -> Result<(), FileError> {
        let path = folder.path.canonicalize().unwrap_or_default();
        let is_partition = |it: &&Path| number(it, "partition").is_some();
        let Some(own) = path.ancestors().take(2).find(is_partition) else { return Ok(()) };
        let others =
            Self::find(own.parent().unwrap_or(own)).into_iter().filter(|it| !it.starts_with(own));
        let others = Vec::from_iter(others.filter_map(|it| VenueFolder::open(&it).ok()));
        check_claims(others.iter().chain([folder]))
    }
}

fn check_claims<'a>(folders: impl Iterator<Item = &'a VenueFolder>) -> Result<(), FileError> {
    let mut claims = HashMap::new();
    for folder in folders {
        let own =
            [(format!("partition {}", folder.settings.order_entry.partition), "give each its own")];
        let listed = folder.instruments.iter().flat_map(|it| {
            [format!("symbol {}", it.symbol), format!("index {}", it.index)]
                .map(|it| (it, "list it in one"))
        });
        let accounts =
            folder.register.accounts.keys().map(|name| (format!("account {name}"), SPLIT_COVER));
        for (claim, why) in own.into_iter().chain(accounts).chain(listed) {
            if let Some(other) = claims.insert(claim.clone(), &folder.path) {
                let problem = format!("{} has {claim} too; {why}", other.display());
                return Err(FileError::new(&folder.path, problem));
            }
        }
    }
    Ok(())
}

fn number(folder: &Path, prefix: &str) -> Option<u32> {
    folder.file_name()?.to_str()?.strip_prefix(prefix)?.parse().ok()
}

/// The folders in `path` that are named so and a number, in order. Failing any, `path` itself.
fn numbered(path: &Path, prefix: &str) -> Vec<PathBuf> {
    let number = |it: &Path| number(it, prefix);
    let entries = fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path());
    let mut found = Vec::from_iter(entries.filter(|it| it.is_dir() && number(it).is_some()));
    found.sort_by_key(|it| number(it));
    if found.is_empty() || path.join(SETTINGS).exists() { vec![path.to_owned()] } else { found }
}
