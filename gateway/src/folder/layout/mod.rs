//! A venue of several folders: `partition0` and on, each a venue or else holding `node1` and on.

mod create;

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
    /// the one whose journal goes furthest.
    pub fn find(path: &Path) -> Vec<PathBuf> {
        let reach = |node: &PathBuf| Reader::open(&VenueFolder::journal(node)).ok()?.reach();
        let partitions = numbered(path, "partition").into_iter();
        partitions
            .filter_map(|it| numbered(&it, "node").into_iter().rev().max_by_key(reach))
            .collect()
    }

    /// Reads those folders, and checks that no two of them claim the same thing.
    pub fn open(path: &Path) -> Result<Vec<VenueFolder>, FileError> {
        let folders = Self::find(path).into_iter().map(|it| VenueFolder::open(&it));
        let (folders, mut claims) = (folders.collect::<Result<Vec<_>, _>>()?, HashMap::new());
        for folder in folders.iter().filter(|_| folders.len() > 1) {
            let own = [(
                format!("partition {}", folder.settings.order_entry.partition),
                "give each its own",
            )];
            let listed = folder.instruments.iter().flat_map(|it| {
                [format!("symbol {}", it.symbol), format!("index {}", it.index)]
                    .map(|it| (it, "list it in one"))
            });
            let accounts = folder
                .register
                .accounts
                .keys()
                .map(|name| (format!("account {name}"), SPLIT_COVER));
            for (claim, why) in own.into_iter().chain(listed).chain(accounts) {
                if let Some(other) = claims.insert(claim.clone(), folder.path.clone()) {
                    let problem = format!("{} has {claim} too; {why}", other.display());
                    return Err(FileError::new(&folder.path, problem));
                }
            }
        }
        Ok(folders)
    }
}

/// The folders in `path` that are named so and a number, in order. Failing any, `path` itself.
fn numbered(path: &Path, prefix: &str) -> Vec<PathBuf> {
    let number = |it: &Path| it.file_name()?.to_str()?.strip_prefix(prefix)?.parse::<u32>().ok();
    let entries = fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path());
    let mut found = Vec::from_iter(entries.filter(|it| it.is_dir() && number(it).is_some()));
    found.sort_by_key(|it| number(it));
    if found.is_empty() || path.join(SETTINGS).exists() { vec![path.to_owned()] } else { found }
}
