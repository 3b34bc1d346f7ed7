//! A quick "certainly not" in front of a hash table.

/// At most one bit in this many is set, which is how seldom an absent key gets through.
const BITS_PER_KEY: usize = 16;

/// A bit for each key's hash. Bits are never cleared: the sieve is built afresh when it fills.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    /// A power of two of them, or none.
    words: Vec<u64>,
    marks: usize,
}

impl Sieve {
    #[inline(always)]
    pub(super) fn may_hold(&self, hash: u32) -> bool {
        self.words.get(self.word(hash)).is_some_and(|word| word >> (hash % u64::BITS) & 1 != 0)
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
        self.words[word] |= 1 << (hash % u64::BITS);
        self.marks += 1;
    }

    #[inline(always)]
    fn word(&self, hash: u32) -> usize {
        (hash / u64::BITS) as usize & self.words.len().wrapping_sub(1)
    }
}
