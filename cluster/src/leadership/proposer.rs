//! How a leader's host adds batches.

use recinto_journal::{Batch, Progress, Writer};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::Mandate;

/// Half of the smallest segment, and a little for the record that closes a batch.
pub(super) const MAX_BATCH_BYTES: usize = Writer::MAX_RECORD_BYTES + (4 << 10);

pub(super) struct Proposal {
    pub(super) body: Vec<u8>,
    /// Whether what follows must be in another of the journal's batches.
    pub(super) is_boundary: bool,
}

/// The leader's stand-in for a journal's [`Writer`]. Dropping it gives the mandate up.
///
/// It never waits, so its owner must bound what it has proposed and not yet seen agreed.
#[derive(Debug)]
pub struct Proposer {
    mandate: Mandate,
    body: Vec<u8>,
    index: u64,
    batches: UnboundedSender<Proposal>,
}

impl Proposer {
    pub(super) fn new(
        term: u64,
        follows: u64,
        journal: Progress,
    ) -> (Self, UnboundedReceiver<Proposal>) {
        let mandate = Mandate::new(term, follows, journal);
        let (batches, proposals) = unbounded_channel();
        (Self { mandate, body: Vec::new(), index: 1, batches }, proposals)
    }

    /// What it acts under.
    pub fn mandate(&self) -> Mandate {
        self.mandate.clone()
    }

    /// Keeps the mandate from being given up until this too is dropped.
    pub fn tether(&self) -> impl Send + use<> {
        self.batches.clone()
    }

    /// The number of the batch that the next record will be in.
    #[inline]
    pub fn index(&self) -> u64 {
        self.index
    }

    /// Whether the open batch can take a record of `bytes`.
    #[inline]
    #[must_use]
    pub fn reserve(&mut self, bytes: usize) -> bool {
        self.body.len() + Writer::footprint(bytes) <= MAX_BATCH_BYTES
    }

    /// Adds a record to the open batch.
    #[inline]
    pub fn append(&mut self, record: &[u8]) {
        Batch::push_record(&mut self.body, record);
    }

    /// Proposes the open batch, if it holds anything. Those that wait together become one batch of the
    /// journal, which goes no further than a boundary.
    #[inline]
    pub fn commit(&mut self, is_boundary: bool) {
        if !self.body.is_empty() {
            // If nobody is there to take it, the mandate has ended.
            let _ = self.batches.send(Proposal { body: self.body.clone(), is_boundary });
            self.body.clear();
            self.index += 1;
        }
    }
}
