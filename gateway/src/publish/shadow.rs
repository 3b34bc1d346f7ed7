//! A copy of the venue's state, kept from its journal alone.

use recinto_engine::Engine;
use recinto_journal::Batch;

use super::feed::Feed;
use crate::Error;
use crate::state::Replayer;

/// An engine and a feed that have taken the same batches. The feed's numbers are the live one's.
#[derive(Debug)]
pub(crate) struct Shadow {
    replayer: Replayer,
    feed: Feed,
    batch: u64,
}

impl Shadow {
    pub(crate) fn new(partition: u16) -> Self {
        Self { replayer: Replayer::default(), feed: Feed::shadow(partition), batch: 0 }
    }

    /// Takes the journal's next batch, which must be durable.
    pub(crate) fn replay(&mut self, batch: &Batch) -> Result<(), Error> {
        self.batch = batch.index();
        self.replayer
            .replay(batch, |step, machine| self.feed.follow(step, &machine.events, step.time))
    }

    /// The index of the latest batch that it has taken.
    pub(crate) fn batch(&self) -> u64 {
        self.batch
    }

    pub(crate) fn parts(&mut self) -> (&mut Feed, &Engine) {
        (&mut self.feed, &self.replayer.machine.engine)
    }
}
