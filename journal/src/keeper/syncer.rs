//! Syncing behind the writer.

use std::sync::{Arc, PoisonError};
use std::time::Instant;

use crossbeam::channel::Receiver;

use super::{Position, Progress, Shared};
use crate::segment::{FIRST_OFFSET, Segment};
use crate::{Error, disk};

pub(crate) struct Syncer {
    shared: Arc<Shared>,
    segment: Arc<Segment>,
    /// How much of `segment` is on the disk.
    offset: usize,
    /// The segments after it. Each is sent here before the writer can have it.
    later: Receiver<Arc<Segment>>,
}

impl Syncer {
    pub(super) fn new(
        shared: Arc<Shared>,
        segment: Arc<Segment>,
        offset: usize,
        later: Receiver<Arc<Segment>>,
    ) -> Self {
        Self { shared, segment, offset, later }
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress(self.shared.clone())
    }

    /// Stops at the first failure: a second attempt could succeed though the data is gone.
    pub(super) fn run(mut self, notify: impl Fn()) -> Result<(), Error> {
        let shared = self.shared.clone();
        let parker = shared.parker.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match shared.durability.interval() {
                Some(interval) => parker.park_timeout(interval),
                None => parker.park(),
            }
            let last_round = self.shared.is_stopping();
            if let Some(group) = self.claim() {
                let outcome = self.sync(group);
                notify();
                outcome?;
            }
            if last_round {
                return Ok(());
            }
        }
    }

    /// Takes the batches that are waiting as one group, whose pages the writer then leaves alone.
    pub(crate) fn claim(&self) -> Option<(u64, Position)> {
        let (index, position) = self.shared.committed();
        (index > self.shared.synced()).then(|| {
            self.shared.claim(position);
            (index, position)
        })
    }

    pub(crate) fn sync(&mut self, (index, position): (u64, Position)) -> Result<(), Error> {
        let began = Instant::now();
        self.sync_to(position).inspect_err(|_| self.shared.fail())?;
        self.shared.set_synced(index, began.elapsed());
        Ok(())
    }

    fn sync_to(&mut self, position: Position) -> Result<(), Error> {
        while self.segment.number() < position.segment() {
            self.sync_segment_to(self.segment.mapping.len())?;
            self.segment = self.later.try_recv().expect("the writer's segment was sent here first");
            self.offset = FIRST_OFFSET;
            self.shared.head.set_known_segment(self.segment.number());
        }
        self.sync_segment_to(position.offset())
    }

    fn sync_segment_to(&mut self, end: usize) -> Result<(), Error> {
        let start = std::mem::replace(&mut self.offset, end);
        disk::sync_range(&self.segment, start..end)
            .map_err(|cause| Error::Sync { path: self.segment.path.clone(), cause })
    }
}
