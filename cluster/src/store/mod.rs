//! The journal as Raft's storage.
//!
//! Applying an entry only lets the journal's readers see it. They are the real state machine, and
//! they make the snapshots.

mod founding;
mod image;
mod log;
mod machine;
mod memo;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard};

pub(crate) use image::Image;
use memo::Memo;
pub use memo::is_node;
use openraft::{StorageError, StorageIOError};
use recinto_journal::{Progress, Replica};
use tokio::sync::Notify;

use crate::entry::Mark;
use crate::hub::lock;
use crate::{Error, Mandate, Plan, Readers};

type Outcome<T> = Result<T, StorageError<u64>>;

#[derive(Clone)]
pub(crate) struct Store {
    pub(crate) plan: Arc<Plan>,
    pub(crate) progress: Progress,
    pub(crate) readers: Readers,
    /// Rung when another edition of the annex is agreed.
    pub(crate) on_edition: Arc<Notify>,
    on_sync: Arc<Notify>,
    contents: Arc<Mutex<Contents>>,
}

struct Contents {
    replica: Replica,
    memo: Memo,
    /// The last batch that Raft is not to ask for.
    purged: Option<Mark>,
    applied: Option<Mark>,
    /// No applied batch after this one holds records.
    last_records: u64,
    /// That of this node's latest spell as leader.
    mandate: Option<Mandate>,
}

impl Store {
    /// Opens a node's journal. At its first start, it founds a cluster or readies itself to join one.
    pub(crate) fn open(plan: Plan) -> Result<Self, Error> {
        let (memo, on_sync) = (Memo::read(&plan.journal)?, Arc::new(Notify::new()));
        let (cut, bell) = (memo.as_ref().and_then(|memo| memo.cutting_after), on_sync.clone());
        let notify = move || bell.notify_one();
        let replica =
            Replica::open(&plan.journal, plan.options(), cut.unwrap_or(u64::MAX), notify)?;
        let (progress, is_new) = (replica.progress(), memo.is_none());
        let mut contents = Contents {
            replica,
            memo: memo.unwrap_or_else(|| Memo::new(plan.node)),
            purged: None,
            applied: None,
            last_records: 0,
            mandate: None,
        };
        contents.purged = contents.beginning(&plan)?;
        contents.settle_in(&plan, is_new)?;
        contents.applied = contents.mark(progress.durable())?;
        contents.last_records = progress.durable();
        Ok(Self {
            plan: Arc::new(plan),
            progress,
            readers: Readers::default(),
            on_edition: Arc::default(),
            on_sync,
            contents: Arc::new(Mutex::new(contents)),
        })
    }

    pub(crate) fn recall<T>(&self, read: impl FnOnce(&Memo) -> T) -> T {
        read(&self.lock().memo)
    }

    /// Returns once the change is on the disk.
    pub(crate) fn remember(&self, change: impl FnOnce(&mut Memo)) -> Result<(), Error> {
        let memo = &mut self.lock().memo;
        change(memo);
        memo.write(&self.plan.journal)
    }

    pub(crate) fn mandate(&self) -> Option<Mandate> {
        self.lock().mandate.clone().filter(|mandate| !mandate.has_ended())
    }

    /// From now on, the batches of records that are written in its term are its own.
    pub(crate) fn count_for(&self, mandate: Mandate) {
        self.lock().mandate = Some(mandate);
    }

    /// Whether this very batch is in the log.
    pub(crate) fn holds(&self, mark: Mark) -> bool {
        self.lock().held(mark.batch).is_ok_and(|held| held == Some(mark))
    }

    /// The first batch that is left, if someone has pruned the journal.
    pub(crate) fn pruned_before(&self) -> Option<u64> {
        self.lock().replica.pruned_before()
    }

    /// Fails if a sync has.
    pub(crate) fn check_syncs(&self) -> Result<(), Error> {
        if self.progress.has_failed() {
            self.lock().replica.stop()?;
            return Err(Error::Halted("a sync of the journal has failed".to_owned()));
        }
        Ok(())
    }

    pub(crate) fn close(&self) -> Result<(), Error> {
        self.mandate().iter().for_each(Mandate::end);
        Ok(self.lock().replica.stop()?)
    }

    /// A panic ends the node, so nothing that it left half done is looked at for long.
    fn lock(&self) -> MutexGuard<'_, Contents> {
        lock(&self.contents)
    }
}

impl Contents {
    /// A batch with its term, if that is known here.
    fn mark(&mut self, batch: u64) -> Result<Option<Mark>, Error> {
        match self.purged {
            Some(purged) if purged.batch == batch => Ok(Some(purged)),
            _ => self.held(batch),
        }
    }

    /// The same, if it is in the log.
    fn held(&mut self, batch: u64) -> Result<Option<Mark>, Error> {
        let mut mark = None;
        if batch > self.replica.follows() {
            self.replica.read(batch, |found| {
                mark = Some(Mark { batch, term: found.term() });
                ControlFlow::Break(())
            })?;
        }
        Ok(mark)
    }

    /// What Raft is to take for purged. The term of a batch that a prune has deleted is not known, so
    /// then the first that is left stands in for it.
    fn beginning(&mut self, plan: &Plan) -> Result<Option<Mark>, Error> {
        let follows = self.replica.follows();
        let snapshots = recinto_journal::Snapshot::list_sound(&plan.journal)?;
        match self.memo.base {
            _ if follows == 0 => Ok(None),
            Some(base) if base.batch == follows => Ok(Some(base)),
            _ if snapshots.iter().any(|it| it.bookmark().index() > follows) => {
                self.mark(follows + 1)
            }
            // It was repaired before it founded this cluster, so no node knows better.
            _ => Ok(Some(Mark { batch: follows, term: 0 })),
        }
    }

    /// The mandate under which this node proposed a batch of records, if it is the present one.
    fn proposer_of(&self, Mark { batch, term }: Mark) -> Option<&Mandate> {
        self.mandate.as_ref().filter(|mandate| mandate.term() == term && batch > mandate.follows())
    }
}

/// Raft stops at any of these, whatever it was doing.
fn fatal(cause: impl Into<io::Error>) -> StorageError<u64> {
    StorageIOError::write(&cause.into()).into()
}
