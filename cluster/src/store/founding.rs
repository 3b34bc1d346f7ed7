//! How a journal becomes a node's.
//!
//! Every founder adds the same roster to the same journal, and takes both for agreed. That is Raft's
//! own way to begin, except that the journal need not be empty.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use openraft::EntryPayload;
use sha2::{Digest, Sha256};

use super::{Contents, Memo};
use crate::entry::{Entry, Mark, Parcel, Roster, Vote};
use crate::{Error, Plan};

/// How long the roster waits for the journal's next segment.
const PATIENCE: Duration = Duration::from_secs(10);

impl Contents {
    /// The memo is written before the roster, so that a crash between the two is made good.
    pub(super) fn settle_in(&mut self, plan: &Plan, is_new: bool) -> Result<(), Error> {
        let (node, last) = (plan.node, self.replica.last());
        if self.memo.node != node {
            let problem = format!(
                "this is node {}'s journal; start node {node} with none, or correct `node` under [cluster]",
                self.memo.node
            );
            return Err(Error::file(&Memo::path(&plan.journal), problem));
        }
        if is_new && plan.founders.contains_key(&node) {
            self.found(plan)?;
        } else if is_new && last > 0 {
            let problem = format!(
                "node {node} is not among the founders, so it must start with no journal; move this one away"
            );
            return Err(Error::file(&plan.journal, problem));
        }
        self.memo.cutting_after = None;
        self.memo.write(&plan.journal)?;

        let is_founder = plan.founders.contains_key(&node) && self.memo.base.is_none();
        if let Some((mark, roster)) = self.memo.rosters.first().filter(|_| is_founder).cloned() {
            if mark.batch == last + 1 {
                self.enrol(mark, &roster).map_err(|cause| Error::file(&plan.journal, cause))?;
            }
            self.replica.agree(mark.batch);
        }
        Ok(())
    }

    fn found(&mut self, plan: &Plan) -> Result<(), Error> {
        let last = self.replica.last();
        let (mut digest, mut term) = (Sha256::new().chain_update(last.to_le_bytes()), 0);
        self.replica.read(last, |batch| {
            digest.update(batch.body());
            term = batch.term();
            ControlFlow::Break(())
        })?;
        for (node, address) in &plan.founders {
            digest.update(format!("{node} {address}\n"));
        }
        self.memo.founding = digest.finalize().first_chunk().copied().map(u64::from_le_bytes);
        self.memo.set_vote(&Vote::new(term, plan.node));
        let voters = vec![plan.founders.keys().copied().collect()];
        let roster = Roster { voters, addresses: plan.founders.clone() };
        self.memo.add_roster(Mark { batch: last + 1, term }, roster);
        Ok(())
    }

    fn enrol(&mut self, mark: Mark, roster: &Roster) -> std::io::Result<()> {
        let payload = EntryPayload::Membership(roster.membership());
        let Parcel(_, term, kind, body) = Parcel::pack(Entry { log_id: mark.id(), payload })?;
        let deadline = Instant::now() + PATIENCE;
        while !self.replica.append(kind, term, &body).map_err(Error::from)? {
            if Instant::now() > deadline {
                return Err(std::io::ErrorKind::StorageFull.into());
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(())
    }
}
