//! Dropping a prefix of the log.

use std::fs;
use std::path::Path;

use crate::error::At;
use crate::segment::Segment;
use crate::{Error, Snapshot, disk};

/// What [`prune`] has deleted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pruned {
    /// How many segments.
    pub segments: usize,
    /// How many snapshots.
    pub snapshots: usize,
    /// The size of them all.
    pub bytes: u64,
}

/// Deletes the segments that `base` makes needless, and the snapshots that lie in them. The journal
/// may be live.
pub fn prune(folder: &Path, base: &Snapshot) -> Result<Pruned, Error> {
    let (first_kept, mut pruned) = (base.bookmark().segment, Pruned::default());
    // From the front, so that a crash in the middle leaves no gap.
    for number in Segment::list(folder)?.into_iter().take_while(|&number| first_kept > number) {
        let path = Segment::path(folder, number);
        pruned.bytes += fs::metadata(&path).at(&path)?.len();
        disk::remove(folder, &path)?;
        pruned.segments += 1;
    }
    for snapshot in Snapshot::list_sound(folder)? {
        if snapshot.bookmark().segment < first_kept {
            pruned.bytes += snapshot.remove()?;
            pruned.snapshots += 1;
        }
    }
    Ok(pruned)
}
