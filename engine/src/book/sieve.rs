//! A quick "certainly not" in front of a hash table.

/// With two bits set for each key, this lets through one absent key in fifty at most.
const BITS_PER_KEY: usize = 16;

/// Two bits of one word for each key. Bits are never cleared: the sieve is built afresh when it fills.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    /// A power of two of them, or none.
    words: Vec<u64>,
    marks: usize,
}

impl Sieve {
    #[inline(always)]
    pub(super) fn may_hold(&self, hash: u32) -> bool {
        self.words.get(self.word(hash)).is_some_and(|word| !word & bits(hash) == 0)
    }

    /// Starts fetching what [`Self::may_hold`] would read, without waiting for it.
    #[inline(always)]
    pub(super) fn expect(&self, hash: u32) {
        prefetch_index::prefetch_index(&self.words, self.word(hash));
    }

    /// Adds a key. `all` gives every key that is still held, this one included.
    pub(super) fn add(&mut self, hash: u32, all: impl ExactSizeIterator<Item = u32>) {
        if self.marks * BITS_PER_KEY < self.words.len() * u64::BITS as usize {
            return self.mark(hash);
        }
        // With room for as many again, the work of rebuilding is constant per key added.
        let words = (2 * all.len() * BITS_PER_KEY / u64::BITS as usize)
            .next_power_of_two()
            .max(self.words.len());
        self.words.clear();
        self.words.resize(words, 0);
        self.marks = 0;
        all.for_each(|hash| self.mark(hash));
    }

    fn mark(&mut self, hash: u32) {
        let word = self.word(hash);
        self.words[word] |= bits(hash);
        self.marks += 1;
    }

    #[inline(always)]
    fn word(&self, hash: u32) -> usize {
        (hash / u64::BITS) as usize & self.words.len().wrapping_sub(1)
    }
}

#[inline(always)]
fn bits(hash: u32) -> u64 {
    1 << (hash % u64::BITS) | 1 << (hash >> (u32::BITS - u64::BITS.ilog2()))
}
