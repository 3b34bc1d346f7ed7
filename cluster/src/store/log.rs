//! Raft's log, which is the journal.

use std::fmt::Debug;
use std::io;
use std::ops::{Bound, ControlFlow, RangeBounds};
use std::time::Duration;

use openraft::storage::{LogFlushed, RaftLogStorage};
use openraft::{LogState, RaftLogReader};
use recinto_journal::Batch;

use super::{Contents, Image, Outcome, Store, fatal};
use crate::Error;
use crate::entry::{Entry, LogId, Mark, Parcel, Types, Vote};

/// About the most that is sent to a follower at once.
const MAX_SHIPMENT_BYTES: usize = 256 << 10;

impl Store {
    fn entries(&self, range: impl RangeBounds<u64>, most_bytes: usize) -> io::Result<Vec<Entry>> {
        let contents = &mut *self.lock();
        let skipped = match range.start_bound() {
            Bound::Included(&first) => first,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let skipped = skipped.max(contents.purged.map_or(0, |purged| purged.batch));
        let (mut parcels, mut bytes) = (Vec::new(), 0);
        let outcome = contents.replica.read(skipped.saturating_add(1), |batch| {
            if bytes >= most_bytes || !range.contains(&(batch.index() - 1)) {
                return ControlFlow::Break(());
            }
            bytes += batch.body().len();
            parcels.push(Parcel::copy(&batch));
            ControlFlow::Continue(())
        });
        outcome.map_err(Error::from)?;
        parcels.into_iter().map(Parcel::unpack).collect()
    }

    /// Tells whether there was room.
    fn append_one(&self, &Parcel(batch, term, kind, ref body): &Parcel) -> Result<bool, Error> {
        let contents = &mut *self.lock();
        let (follows, last) = (contents.replica.follows(), contents.replica.last());
        if batch != last + 1 {
            let is_empty = last <= follows.max(contents.purged.map_or(0, |purged| purged.batch));
            if !is_empty {
                return Err(Error::Halted(format!("batch {batch} has come after batch {last}")));
            }
            contents.begin_after(&self.plan, batch - 1, &Image::default())?;
        }
        Ok(contents.replica.append(kind, term, body)?)
    }

    /// Returns once this node holds them.
    async fn hold(&self, entries: impl Iterator<Item = Entry>) -> io::Result<()> {
        let mut own = None;
        for entry in entries {
            let parcel @ Parcel(batch, term, kind, _) = &Parcel::pack(entry)?;
            // While the disk is full this node falls behind, and the others go on without it.
            while !self.append_one(parcel)? {
                tokio::time::sleep(Duration::from_millis(1)).await;
            }
            own = Some(Mark { batch: *batch, term: *term }).filter(|_| *kind == Batch::RECORDS);
        }
        while self.plan.sync_interval.is_none()
            && self.progress.synced() < self.progress.committed()
        {
            self.check_syncs()?;
            self.on_sync.notified().await;
        }
        own.and_then(|mark| self.lock().proposer_of(mark).map(|mandate| mandate.note_held()));
        Ok(())
    }

    fn cut_after(&self, kept: u64) -> Result<(), Error> {
        if kept < self.progress.committed() {
            tracing::info!(after = kept, "dropping batches that the cluster never agreed on");
            self.remember(|memo| memo.cutting_after = Some(kept))?;
            self.lock().replica.cut_after(kept)?;
            self.remember(|memo| memo.cutting_after = None)?;
        }
        Ok(())
    }
}

impl RaftLogReader<Types> for Store {
    async fn try_get_log_entries<R: RangeBounds<u64> + Clone + Debug + Send>(
        &mut self,
        range: R,
    ) -> Outcome<Vec<Entry>> {
        self.entries(range, usize::MAX).map_err(fatal)
    }

    async fn limited_get_log_entries(&mut self, start: u64, end: u64) -> Outcome<Vec<Entry>> {
        self.entries(start..end, MAX_SHIPMENT_BYTES).map_err(fatal)
    }
}

impl RaftLogStorage<Types> for Store {
    type LogReader = Self;

    async fn get_log_state(&mut self) -> Outcome<LogState<Types>> {
        let contents = &mut *self.lock();
        let Contents { purged, .. } = *contents;
        let last = contents.replica.last().max(purged.map_or(0, |purged| purged.batch));
        let last_log_id = contents.mark(last).map_err(fatal)?.map(Mark::id);
        Ok(LogState { last_purged_log_id: purged.map(Mark::id), last_log_id })
    }

    async fn get_log_reader(&mut self) -> Self {
        self.clone()
    }

    async fn save_vote(&mut self, vote: &Vote) -> Outcome<()> {
        self.remember(|memo| memo.set_vote(vote)).map_err(fatal)
    }

    async fn read_vote(&mut self) -> Outcome<Option<Vote>> {
        Ok(self.lock().memo.vote())
    }

    /// Raft waits for the callback before it does anything else, so nothing is gained by returning
    /// any sooner.
    async fn append<I>(&mut self, entries: I, callback: LogFlushed<Types>) -> Outcome<()>
    where
        I: IntoIterator<Item = Entry> + Send,
        I::IntoIter: Send,
    {
        self.hold(entries.into_iter()).await.map_err(fatal)?;
        callback.log_io_completed(Ok(()));
        Ok(())
    }

    async fn truncate(&mut self, since: LogId) -> Outcome<()> {
        self.cut_after(Mark::of(&since).batch - 1).map_err(fatal)
    }

    /// The journal is the venue's history too, so only the operator's prune deletes any of it.
    async fn purge(&mut self, through: LogId) -> Outcome<()> {
        let (contents, mark) = (&mut *self.lock(), Mark::of(&through));
        contents.purged = contents.purged.filter(|it| it.batch > mark.batch).or(Some(mark));
        contents.replica.release_through(mark.batch);
        Ok(())
    }
}
