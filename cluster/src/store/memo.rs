//! `cluster.json`: the little that a node must remember beside its log.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::annex::Edition;
use crate::entry::{Mark, Roster, StoredMembership, Vote};
use crate::{Error, files};

const FORMAT_VERSION: u32 = 1;

/// Whether the journal in this folder has been part of a cluster.
pub fn is_node(journal: &Path) -> bool {
    Memo::path(journal).exists()
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Memo {
    format: u32,
    pub(crate) node: u64,
    /// Drawn with this file, so that a node which has lost its memory cannot pass for its old self.
    pub(crate) incarnation: u64,
    /// That of each node that it has met.
    pub(crate) acquaintances: BTreeMap<u64, u64>,
    /// A digest of what the cluster began with. A node that is added learns it from the others.
    pub(crate) founding: Option<u64>,
    vote: Option<Ballot>,
    /// Each that has been agreed, oldest first.
    pub(crate) rosters: Vec<(Mark, Roster)>,
    pub(crate) annex: Option<Edition>,
    /// Whether the file here has ever been one of those editions.
    pub(crate) has_annex: bool,
    /// The batch of the snapshot at which the log was made to begin.
    pub(crate) base: Option<Mark>,
    /// Present while the batches after this one are being dropped.
    pub(crate) cutting_after: Option<u64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Ballot {
    term: u64,
    node: u64,
    is_elected: bool,
}

impl Memo {
    pub(super) fn new(node: u64) -> Self {
        Self {
            format: FORMAT_VERSION,
            node,
            incarnation: fastrand::u64(..),
            acquaintances: BTreeMap::new(),
            founding: None,
            vote: None,
            rosters: Vec::new(),
            annex: None,
            has_annex: false,
            base: None,
            cutting_after: None,
        }
    }

    pub(super) fn path(journal: &Path) -> PathBuf {
        journal.join("cluster.json")
    }

    pub(super) fn read(journal: &Path) -> Result<Option<Self>, Error> {
        let path = Self::path(journal);
        match files::read(&path)?.map(|bytes| serde_json::from_slice::<Self>(&bytes)).transpose() {
            Ok(Some(memo)) if memo.format > FORMAT_VERSION => {
                Err(Error::file(&path, "it needs a newer Recinto"))
            }
            Ok(memo) => Ok(memo),
            Err(cause) => {
                Err(Error::file(&path, format!("it is damaged ({cause}); replace this node")))
            }
        }
    }

    pub(super) fn write(&self, journal: &Path) -> Result<(), Error> {
        let path = Self::path(journal);
        files::replace(
            &path,
            &serde_json::to_vec_pretty(self).map_err(|it| Error::file(&path, it))?,
        )
    }

    /// A leader that starts again must be elected again. A power cut may have taken batches that it
    /// had sent, and it would write others under the same term and index.
    pub(super) fn vote(&self) -> Option<Vote> {
        let Ballot { term, node, is_elected } = self.vote?;
        Some(Vote { committed: is_elected && node != self.node, ..Vote::new(term, node) })
    }

    pub(super) fn set_vote(&mut self, vote: &Vote) {
        let (term, node) = (vote.leader_id.term, vote.leader_id.voted_for.unwrap_or(self.node));
        self.vote = Some(Ballot { term, node, is_elected: vote.committed });
    }

    /// After a power cut, one may be agreed a second time.
    pub(super) fn add_roster(&mut self, mark: Mark, roster: Roster) {
        if self.rosters.last().is_none_or(|(last, _)| last.batch < mark.batch) {
            self.rosters.push((mark, roster));
        }
    }

    pub(crate) fn add_edition(&mut self, edition: Edition) {
        if self.annex.as_ref().is_none_or(|last| last.batch < edition.batch) {
            self.annex = Some(edition);
        }
    }

    pub(super) fn membership_at(&self, batch: u64) -> StoredMembership {
        let latest = self.rosters.iter().rfind(|(mark, _)| mark.batch <= batch);
        latest
            .map(|(mark, it)| StoredMembership::new(Some(mark.id()), it.membership()))
            .unwrap_or_default()
    }
}
