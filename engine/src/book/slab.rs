//! Entries in pages of one size, so that growing moves none and leaves the allocator no odd holes.

use std::ops::{Index, IndexMut};

use prefetch_index::prefetch_index;

use super::{Entry, Slot};
use crate::growth::reserve_for;

const PAGE: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Slab {
    #[expect(clippy::vec_box, reason = "the pages must not move")]
    pages: Vec<Box<[Entry; PAGE]>>,
}

impl Slab {
    /// Makes sure that there is an entry for the slot after the last one asked for.
    pub(super) fn extend_to(&mut self, slot: Slot, blank: impl FnOnce() -> Entry) {
        if slot.index() / PAGE == self.pages.len() {
            let pages = self.pages.len() + 1;
            reserve_for(&mut self.pages, pages);
            self.pages.push(Box::new([blank(); PAGE]));
        }
    }

    /// Starts fetching the end of an entry, which is in a later cache line than its start.
    #[inline(always)]
    pub(super) fn expect(&self, slot: Slot) {
        prefetch_index(&self.pages[slot.index() / PAGE][..], slot.index() % PAGE + 1);
    }
}

impl Index<Slot> for Slab {
    type Output = Entry;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Entry {
        &self.pages[slot.index() / PAGE][slot.index() % PAGE]
    }
}

impl IndexMut<Slot> for Slab {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut Entry {
        &mut self.pages[slot.index() / PAGE][slot.index() % PAGE]
    }
}
