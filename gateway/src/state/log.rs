//! What the sequencer needs of a journal.

use recinto_cluster::Proposer;
use recinto_journal::Writer;

/// Records in numbered batches, as a [`Writer`] keeps them.
pub(crate) trait Log {
    /// The batch that the next record will be in.
    fn index(&self) -> u64;

    /// Makes sure that the open batch can take a record of this length.
    fn reserve(&mut self, bytes: usize) -> bool;

    fn append(&mut self, record: &[u8]);

    fn commit(&mut self);

    /// The same, for a batch that must not be joined to the next: a day's snapshot falls between them.
    fn commit_day(&mut self) {
        self.commit();
    }
}

impl Log for Writer {
    #[inline]
    fn index(&self) -> u64 {
        Self::index(self)
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) -> bool {
        Self::reserve(self, bytes)
    }

    #[inline]
    fn append(&mut self, record: &[u8]) {
        Self::append(self, record);
    }

    #[inline]
    fn commit(&mut self) {
        Self::commit(self);
    }
}

impl Log for Proposer {
    #[inline]
    fn index(&self) -> u64 {
        Self::index(self)
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) -> bool {
        Self::reserve(self, bytes)
    }

    #[inline]
    fn append(&mut self, record: &[u8]) {
        Self::append(self, record);
    }

    #[inline]
    fn commit(&mut self) {
        Self::commit(self, false);
    }

    fn commit_day(&mut self) {
        Self::commit(self, true);
    }
}
