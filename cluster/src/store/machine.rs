//! Raft's state machine, which is how far the journal's readers may go.

use std::io;

use openraft::storage::RaftStateMachine;
use openraft::{EntryPayload, RaftSnapshotBuilder, Snapshot};

use super::{Image, Outcome, Store, fatal};
use crate::annex::Edition;
use crate::entry::{Entry, LogId, Mark, Payload, Roster, SnapshotMeta, StoredMembership, Types};

impl Store {
    fn agree(&self, entries: impl Iterator<Item = Entry>) -> io::Result<()> {
        let (contents, mut own) = (&mut *self.lock(), 0);
        for Entry { log_id, payload } in entries {
            let mark = Mark::of(&log_id);
            match payload {
                EntryPayload::Blank | EntryPayload::Normal(Payload::Barrier) => {}
                EntryPayload::Normal(Payload::Records(_)) => {
                    contents.last_records = mark.batch;
                    own += usize::from(contents.proposer_of(mark).is_some());
                }
                EntryPayload::Normal(Payload::Annex(digest)) => {
                    contents.memo.add_edition(Edition { batch: mark.batch, digest });
                    contents.memo.write(&self.plan.journal)?;
                    self.on_edition.notify_one();
                }
                EntryPayload::Membership(membership) => {
                    contents.memo.add_roster(mark, Roster::of(&membership));
                    contents.memo.write(&self.plan.journal)?;
                }
            }
            contents.applied = Some(mark);
        }
        contents.replica.agree(contents.applied.map_or(0, |mark| mark.batch));
        contents.mandate.iter().filter(|_| own > 0).for_each(|mandate| mandate.note_agreed(own));
        Ok(())
    }
}

impl RaftStateMachine<Types> for Store {
    type SnapshotBuilder = Self;

    async fn applied_state(&mut self) -> Outcome<(Option<LogId>, StoredMembership)> {
        let contents = self.lock();
        let membership = contents.memo.membership_at(contents.applied.map_or(0, |it| it.batch));
        Ok((contents.applied.map(Mark::id), membership))
    }

    async fn apply<I>(&mut self, entries: I) -> Outcome<Vec<()>>
    where
        I: IntoIterator<Item = Entry> + Send,
    {
        let mut responses = Vec::new();
        self.agree(entries.into_iter().inspect(|_| responses.push(()))).map_err(fatal)?;
        Ok(responses)
    }

    async fn get_snapshot_builder(&mut self) -> Self {
        self.clone()
    }

    async fn begin_receiving_snapshot(&mut self) -> Outcome<Box<Image>> {
        Ok(Box::default())
    }

    async fn install_snapshot(&mut self, meta: &SnapshotMeta, image: Box<Image>) -> Outcome<()> {
        let (store, meta) = (self.clone(), meta.clone());
        let installed = tokio::task::spawn_blocking(move || store.install(&meta, &image));
        installed.await.map_err(fatal)?.map_err(fatal)
    }

    async fn get_current_snapshot(&mut self) -> Outcome<Option<Snapshot<Types>>> {
        self.newest_image().map_err(fatal)
    }
}

impl RaftSnapshotBuilder<Types> for Store {
    async fn build_snapshot(&mut self) -> Outcome<Snapshot<Types>> {
        let of_nothing = || Snapshot { meta: SnapshotMeta::default(), snapshot: Box::default() };
        Ok(self.newest_image().map_err(fatal)?.unwrap_or_else(of_nothing))
    }
}
