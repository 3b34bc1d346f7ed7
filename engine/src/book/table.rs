//! A hash table of slots that never stops to grow, and that can usually answer from its tags alone.
//!
//! Each bucket has a word of tags, and the words lie together, so they stay in the cache when the
//! cells do not. Ruling a key out, adding one and removing one each read that word and nothing else.
//! A full table moves to one twice its size a few buckets at a time, as keys are added.

use prefetch_index::prefetch_index;

use super::Slot;

const CELLS: usize = 7;
/// At this many keys for each bucket, one bucket in twenty has overflowed.
const MOST_LOAD: usize = 4;
const MOVED_AT_ONCE: usize = 8;
/// Once every hash is below this, nothing is left to move.
const ALL_MOVED: u64 = 1 << u32::BITS;

#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    hash: u32,
    slot: Slot,
}

/// A byte of each cell's hash, or zero for a vacant one. The top byte counts the keys that found
/// the bucket full and went on to the next.
#[derive(Debug, Clone, Copy, Default)]
struct Tags(u64);

impl Tags {
    const VACANT: u8 = 0;
    const EACH: u64 = 0x0001_0101_0101_0101;
    const TOPS: u64 = Self::EACH * 0x80;
    const ONE_PASSED: u64 = 1 << (CELLS as u32 * u8::BITS);

    #[inline(always)]
    fn of(hash: u32) -> u8 {
        (hash as u8).max(1)
    }

    /// The top bit of each byte that has this tag.
    #[inline(always)]
    fn matches(self, tag: u8) -> u64 {
        let difference = self.0 ^ (Self::EACH * u64::from(tag));
        Self::TOPS & !(((difference | Self::TOPS) - Self::EACH) | difference)
    }

    /// Gives a vacant cell a tag, or takes it away again.
    #[inline(always)]
    fn toggle(&mut self, position: usize, tag: u8) {
        self.0 ^= u64::from(tag) << (position as u32 * u8::BITS);
    }

    #[inline(always)]
    fn is_passed(self) -> bool {
        self.0 >= Self::ONE_PASSED
    }

    /// A count that has reached its limit is no longer known, and stays there.
    fn count_passed(&mut self, by: i64) {
        if self.0 / Self::ONE_PASSED < u8::MAX.into() {
            self.0 = self.0.wrapping_add_signed(by * Self::ONE_PASSED.cast_signed());
        }
    }
}

/// Which bytes have their top bit set.
#[inline(always)]
fn positions(mut tops: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (tops != 0).then(|| (tops.trailing_zeros() / u8::BITS) as usize);
        tops &= tops.wrapping_sub(1);
        position
    })
}

/// Buckets in the order of their hashes. Each is made when it is first needed.
#[derive(Debug, Default)]
struct Buckets {
    tags: Vec<Tags>,
    cells: Vec<[Cell; CELLS]>,
    /// How many buckets the hashes are spread over. Keys that overflow may go to a few more.
    homes: usize,
}

impl Buckets {
    fn new(homes: usize) -> Self {
        let room = homes + 2;
        Self { tags: Vec::with_capacity(room), cells: Vec::with_capacity(room), homes }
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.homes as u64) >> u32::BITS) as usize
    }

    /// The bucket and position of the first cell with this hash whose slot is the one sought.
    #[inline(always)]
    fn find(&self, hash: u32, is_it: impl Fn(Slot) -> bool) -> Option<(usize, usize)> {
        let mut at = self.home(hash);
        loop {
            let tags = *self.tags.get(at)?;
            let cells =
                positions(tags.matches(Tags::of(hash))).map(|nth| (nth, self.cells[at][nth]));
            for (position, cell) in cells {
                if cell.hash == hash && is_it(cell.slot) {
                    return Some((at, position));
                }
            }
            at += tags.is_passed().then_some(1)?;
        }
    }

    #[inline(always)]
    fn insert(&mut self, cell: Cell) {
        for at in self.home(cell.hash).. {
            if at >= self.tags.len() {
                self.tags.resize(at + 1, Tags::default());
                self.cells.resize(at + 1, Default::default());
            }
            let tags = &mut self.tags[at];
            if let Some(position) = positions(tags.matches(Tags::VACANT)).next() {
                tags.toggle(position, Tags::of(cell.hash));
                self.cells[at][position] = cell;
                return;
            }
            tags.count_passed(1);
        }
    }
}

/// Slots by a hash of their keys, which are the caller's to compare.
#[derive(Debug)]
pub(super) struct Table {
    buckets: Buckets,
    /// While the table grows, the buckets that it is leaving.
    former: Buckets,
    /// The lowest hash that is still in those.
    frontier: u64,
    len: usize,
}

impl Default for Table {
    fn default() -> Self {
        let (buckets, former) = Default::default();
        Self { buckets, former, frontier: ALL_MOVED, len: 0 }
    }
}

impl Table {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Nearly always `false` if no key has this hash, unless the table is growing or is new.
    #[inline(always)]
    pub(super) fn may_hold(&self, hash: u32) -> bool {
        let Some(&tags) = self.buckets.tags.get(self.buckets.home(hash)) else { return true };
        tags.matches(Tags::of(hash)) != 0 || tags.is_passed() || self.frontier < ALL_MOVED
    }

    /// Starts fetching the tags for a hash, without waiting for them.
    #[inline(always)]
    pub(super) fn expect_tags(&self, hash: u32) {
        let buckets = self.holder(hash);
        prefetch_index(&buckets.tags, buckets.home(hash));
    }

    /// The same for the whole bucket.
    #[inline(always)]
    pub(super) fn expect(&self, hash: u32) {
        self.expect_tags(hash);
        let buckets = self.holder(hash);
        prefetch_index(&buckets.cells, buckets.home(hash));
    }

    #[inline(always)]
    pub(super) fn find(&self, hash: u32, is_it: impl Fn(Slot) -> bool) -> Option<Slot> {
        self.expect(hash);
        let buckets = self.holder(hash);
        buckets.find(hash, is_it).map(|(at, position)| buckets.cells[at][position].slot)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, hash: u32, slot: Slot) {
        if self.frontier < ALL_MOVED || self.len == self.buckets.homes * MOST_LOAD {
            self.grow();
        }
        self.len += 1;
        self.holder_mut(hash).insert(Cell { hash, slot });
    }

    /// Whether it holds this slot under this hash.
    pub(super) fn holds(&self, hash: u32, slot: Slot) -> bool {
        self.holder(hash).find(hash, |found| found == slot).is_some()
    }

    /// Removes a slot that it [holds](Self::holds).
    #[inline(always)]
    pub(super) fn remove(&mut self, hash: u32, slot: Slot) {
        debug_assert!(self.holds(hash, slot));
        self.len -= 1;
        let (buckets, tag) = (self.holder_mut(hash), Tags::of(hash));
        let home = buckets.home(hash);
        let tags = &mut buckets.tags[home];
        let matches = tags.matches(tag);
        if matches & matches.wrapping_sub(1) == 0 && !tags.is_passed() {
            return tags.toggle((matches.trailing_zeros() / u8::BITS) as usize, tag);
        }
        if let Some((at, position)) = buckets.find(hash, |found| found == slot) {
            buckets.tags[at].toggle(position, tag);
            buckets.tags[home..at].iter_mut().for_each(|full| full.count_passed(-1));
        }
    }

    #[inline(always)]
    fn holder(&self, hash: u32) -> &Buckets {
        let has_moved = u64::from(hash) < self.frontier;
        std::hint::select_unpredictable(has_moved, &self.buckets, &self.former)
    }

    #[inline(always)]
    fn holder_mut(&mut self, hash: u32) -> &mut Buckets {
        if u64::from(hash) < self.frontier { &mut self.buckets } else { &mut self.former }
    }

    /// Moves the keys of a few buckets. All have moved long before the larger table is full.
    #[inline(never)]
    fn grow(&mut self) {
        if self.frontier == ALL_MOVED {
            let larger = Buckets::new((2 * self.buckets.homes).max(1));
            (self.former, self.frontier) = (std::mem::replace(&mut self.buckets, larger), 0);
        }
        let Self { buckets, former, frontier, .. } = self;
        let (home, first) = (former.home(*frontier as u32), *frontier);
        *frontier += ALL_MOVED / (former.homes / MOVED_AT_ONCE).max(1) as u64;
        for (at, (tags, cells)) in former.tags.iter().zip(&former.cells).enumerate().skip(home) {
            let held = positions(!tags.matches(Tags::VACANT) & Tags::TOPS).map(|nth| cells[nth]);
            held.filter(|cell| (first..*frontier).contains(&cell.hash.into()))
                .for_each(|cell| buckets.insert(cell));
            if at + 1 >= home + MOVED_AT_ONCE && !tags.is_passed() {
                break;
            }
        }
        if *frontier == ALL_MOVED {
            *former = Buckets::default();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_list_while_it_grows_and_however_the_hashes_collide() {
        let mut random = fastrand::Rng::with_seed(1);
        for mask in [u32::MAX, 0xff00_0003, 0x0000_ffff, 0] {
            let (mut table, mut held, mut gone) = (Table::default(), Vec::new(), Vec::new());
            for slot in (1..3_000).map(Slot) {
                held.push((random.u32(..) & mask, slot));
                table.insert(held[held.len() - 1].0, slot);
                if random.u8(..3) == 0 {
                    let (hash, slot) = held.swap_remove(random.usize(..held.len()));
                    table.remove(hash, slot);
                    gone.push((hash, slot));
                }
                for (list, is_held) in [(&held, true), (&gone, false)] {
                    for (hash, slot) in (0..8).filter_map(|_| random.choice(list)).copied() {
                        assert_eq!(table.find(hash, |it| it == slot), is_held.then_some(slot));
                        assert!(table.may_hold(hash) || !is_held);
                    }
                }
            }
            assert_eq!(table.len(), held.len());
            assert!(held.iter().all(|&(hash, slot)| table.holds(hash, slot)));
        }
    }

    #[test]
    fn no_insertion_moves_more_than_a_few_keys() {
        let (mut table, mut random) = (Table::default(), fastrand::Rng::with_seed(1));
        for slot in (1..100_000).map(Slot) {
            let before = table.buckets.tags.len();
            table.insert(random.u32(..), slot);
            assert!(table.buckets.tags.len() <= before + 4 * MOVED_AT_ONCE);
        }
        let ruled_out = (0..10_000).filter(|_| !table.may_hold(random.u32(..))).count();
        assert!(ruled_out > 9_500, "{ruled_out}");
    }
}
