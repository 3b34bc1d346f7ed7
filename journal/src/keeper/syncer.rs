//! Syncing behind the writer.

use std::sync::Arc;

use crossbeam::channel::Receiver;
use crossbeam::sync::Parker;

use super::{Durability, Position, Shared};
use crate::Error;
use crate::error::At;
use crate::segment::{FIRST_OFFSET, Segment};

pub(super) struct Syncer {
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

    /// Stops at the first failure: a second attempt could succeed though the data is gone.
    pub(super) fn run(mut self, parker: &Parker, notify: impl Fn()) -> Result<(), Error> {
        loop {
            match self.shared.durability {
                Durability::Process(interval) => parker.park_timeout(interval),
                Durability::Disk => parker.park(),
            }
            let last_round = self.shared.is_stopping();
            let (index, position) = self.shared.committed();
            if index > self.shared.synced() {
                let outcome = self.sync_to(position);
                match outcome {
                    Ok(()) => self.shared.set_synced(index),
                    Err(_) => self.shared.fail(),
                }
                notify();
                outcome?;
            }
            if last_round {
                return Ok(());
            }
        }
    }

    fn sync_to(&mut self, position: Position) -> Result<(), Error> {
        self.shared.claim(position);
        while self.segment.number < position.segment() {
            self.sync_segment_to(self.segment.mapping.len())?;
            self.segment = self.later.try_recv().expect("the writer's segment was sent here first");
            self.offset = FIRST_OFFSET;
        }
        self.sync_segment_to(position.offset())
    }

    fn sync_segment_to(&mut self, end: usize) -> Result<(), Error> {
        let start = std::mem::replace(&mut self.offset, end);
        self.segment.mapping.sync(start..end).at(&self.segment.path)
    }
}
