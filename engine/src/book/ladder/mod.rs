//! The price levels of one side, in a radix tree of 64-way nodes.
//!
//! A leaf holds 64 neighbouring levels and a bitmap of those in use, so the next level is usually
//! one instruction away. Branches exist only where occupied ranges part, which makes memory follow
//! the orders rather than the price range, and keeps an ordinary book two nodes deep.
//!
//! Orders come and go ahead of a book, so a leaf that is ahead of all others stays out of the tree
//! until another overtakes it.

mod sums;

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

use super::Slot;
use crate::growth::extend_to;
use crate::ticks::Tick;
use crate::{Quantity, Side};

const DIGIT_BITS: u32 = 6;
const FAN_OUT: usize = 1 << DIGIT_BITS;
const NO_NODE: u32 = u32::MAX;
/// No leaf starts here, for its lowest digit is not zero.
const NO_LEAF: u64 = 1;
const RECENT: usize = 32;

/// Where a level sorts. Lower is better on both sides, so nothing below branches on the side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(u64);

impl Rank {
    /// Market orders, ahead of every limit.
    pub(crate) const MARKET: Self = Self(0);
    /// Behind every limit.
    pub(crate) const LAST: Self = Self(u64::MAX - 1);
    /// Behind [`Self::LAST`]: the best rank of an empty ladder, which nothing reaches.
    const EMPTY: Self = Self(u64::MAX);

    /// The rank of an order with this limit, or with none.
    #[inline]
    pub(crate) fn of(side: Side, limit: Option<Tick>) -> Self {
        limit.map_or(Self::MARKET, |tick| {
            let rising = (tick.0 + (1 << 62)).cast_unsigned();
            Self(select_unpredictable(side == Side::Buy, !rising, rising))
        })
    }

    /// The rank of the `nth` queue of a shelf that is not sorted by price.
    pub(crate) const fn queue(nth: u64) -> Self {
        Self(nth)
    }

    /// The worst rank on the opposite side that an order of this rank trades with.
    #[inline]
    pub(crate) fn reach(self) -> Self {
        Self(!self.0).min(Self::LAST)
    }
}

/// A queue of orders at one rank.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Level {
    pub(super) head: Slot,
    pub(super) tail: Slot,
    pub(super) quantity: Quantity,
}

/// A level's address: its leaf and its digit there. It holds for as long as the level is open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct LevelId(u32);

impl LevelId {
    #[inline]
    fn new(leaf: u32, digit: u32) -> Self {
        Self(leaf << DIGIT_BITS | digit)
    }

    #[inline]
    fn leaf(self) -> u32 {
        self.0 >> DIGIT_BITS
    }

    #[inline]
    fn digit(self) -> u32 {
        self.0 % FAN_OUT as u32
    }
}

#[derive(Debug, Clone, Copy)]
struct Node {
    /// The digits that have an order under them.
    occupied: u64,
    /// The lowest rank that the node covers.
    base: u64,
    /// The same in a leaf that is in use, and in any other node [`NO_LEAF`].
    leaf_base: u64,
    /// The position of the digit that the node tells apart: zero in a leaf.
    shift: u32,
    /// In a spare node, the next spare.
    parent: u32,
}

impl Node {
    #[inline]
    fn covers(&self, rank: u64) -> bool {
        (rank ^ self.base) >> self.shift < FAN_OUT as u64
    }

    #[inline]
    fn digit(&self, rank: u64) -> u32 {
        (rank >> self.shift) as u32 % FAN_OUT as u32
    }
}

#[inline(always)]
fn recent(rank: u64) -> usize {
    (rank >> DIGIT_BITS) as usize % RECENT
}

#[derive(Debug)]
pub(super) struct Ladder {
    nodes: Vec<Node>,
    /// Each node's 64 in turn. A leaf's are its levels. A branch keeps each child's number in the
    /// `head` of its cell, and while the ladder is summed, the child's whole quantity too.
    cells: Vec<Level>,
    root: u32,
    /// A leaf that is ahead of the whole tree, and not in it.
    scout: u32,
    spare: u32,
    best: LevelId,
    best_rank: Rank,
    summed: bool,
    /// Where the leaves last joined were, by the low bits of their range. Each is only a guess.
    recent: [u32; RECENT],
}

impl Default for Ladder {
    fn default() -> Self {
        let best = LevelId::default();
        Self {
            nodes: Vec::new(),
            cells: Vec::new(),
            root: NO_NODE,
            scout: NO_NODE,
            spare: NO_NODE,
            best,
            best_rank: Rank::EMPTY,
            summed: false,
            recent: [NO_NODE; RECENT],
        }
    }
}

impl Ladder {
    /// The best level, unless it ranks behind `reach`.
    #[inline]
    pub(super) fn best_within(&self, reach: Rank) -> Option<LevelId> {
        (self.best_rank <= reach).then_some(self.best)
    }

    #[inline]
    pub(super) fn best(&self) -> Option<LevelId> {
        self.best_within(Rank::LAST)
    }

    #[inline]
    pub(super) fn rank(&self, level: LevelId) -> Rank {
        Rank(self.node(level.leaf()).base | u64::from(level.digit()))
    }

    #[inline]
    pub(super) fn level(&self, level: LevelId) -> &Level {
        &self.cells[level.0 as usize]
    }

    #[inline]
    fn level_mut(&mut self, level: LevelId) -> &mut Level {
        &mut self.cells[level.0 as usize]
    }

    /// Starts fetching a level, without waiting for it.
    #[inline(always)]
    pub(super) fn expect(&self, level: LevelId) {
        prefetch_index(&self.cells, level.0 as usize);
        prefetch_index(&self.nodes, level.leaf() as usize);
    }

    /// The next open level behind this one.
    #[inline(always)]
    pub(super) fn after(&self, level: LevelId) -> Option<LevelId> {
        let (mut at, rank) = (level.leaf(), self.rank(level).0);
        while at != NO_NODE {
            let node = self.node(at);
            let later = node.occupied & !1 << node.digit(rank);
            if later != 0 {
                return Some(self.first_among(at, later));
            }
            at = node.parent;
        }
        self.first_under(self.root).filter(|_| level.leaf() == self.scout)
    }

    /// Adds quantity to the level at `rank`, which is opened if there was none.
    #[inline(always)]
    pub(super) fn join(&mut self, rank: Rank, quantity: Quantity) -> (LevelId, &mut Level) {
        let (mut leaf, digit) = (self.recent[recent(rank.0)], rank.0 % FAN_OUT as u64);
        match self.nodes.get_mut(leaf as usize) {
            Some(node) if node.leaf_base == rank.0 - digit => {
                node.occupied |= 1 << digit;
            }
            _ => leaf = self.open(rank.0),
        }
        let id = LevelId::new(leaf, digit as u32);
        self.best = select_unpredictable(rank < self.best_rank, id, self.best);
        self.best_rank = self.best_rank.min(rank);
        (id, self.adjust(id, quantity.0.cast_signed()))
    }

    /// Finds or makes the leaf for a rank, and marks the rank in it.
    #[inline(never)]
    fn open(&mut self, rank: u64) -> u32 {
        let leaf = if rank | (FAN_OUT as u64 - 1) < self.best_rank.0 && !self.summed {
            self.recall_scout();
            self.scout = self.allocate(rank, 0);
            self.scout
        } else if self.nodes.get(self.scout as usize).is_some_and(|scout| scout.covers(rank)) {
            self.scout
        } else {
            self.expect(LevelId::new(self.spare, (rank % FAN_OUT as u64) as u32));
            self.leaf_for(rank, |ladder| ladder.allocate(rank, 0))
        };
        self.recent[recent(rank)] = leaf;
        self.node_mut(leaf).occupied |= 1 << (rank % FAN_OUT as u64);
        leaf
    }

    /// Puts the scout in the tree.
    #[inline(always)]
    fn recall_scout(&mut self) {
        if let Some(&Node { base, .. }) = self.nodes.get(self.scout as usize) {
            self.leaf_for(base, |ladder| std::mem::replace(&mut ladder.scout, NO_NODE));
        }
    }

    /// Changes a level's quantity.
    #[inline(always)]
    pub(super) fn adjust(&mut self, id: LevelId, by: i64) -> &mut Level {
        if self.summed {
            self.adjust_sums(id, by);
        }
        let level = self.level_mut(id);
        level.quantity.0 = level.quantity.0.wrapping_add_signed(by);
        level
    }

    /// Closes a level if its last order has left. That cannot be predicted, but it is seldom the
    /// best level or the last of its leaf, so only those take a branch.
    #[inline(always)]
    pub(super) fn close_if(&mut self, is_empty: bool, level: LevelId) {
        let leaf = &mut self.nodes[level.leaf() as usize];
        leaf.occupied &= !(u64::from(is_empty) << level.digit());
        if select_unpredictable(is_empty & (level == self.best), 0, leaf.occupied) == 0 {
            self.follow_close(level);
        }
    }

    #[inline(never)]
    fn follow_close(&mut self, level: LevelId) {
        let mut first = level.leaf();
        if self.node(first).occupied == 0 {
            first = self.prune(first);
        }
        if level == self.best {
            let next = self.first_under(first);
            self.best = next.unwrap_or_default();
            self.best_rank = next.map_or(Rank::EMPTY, |next| self.rank(next));
        }
    }

    #[inline]
    fn child(&self, branch: u32, digit: u32) -> u32 {
        self.level(LevelId::new(branch, digit)).head.0
    }

    #[inline]
    fn detach(&mut self, branch: u32, digit: u32) -> u32 {
        self.node_mut(branch).occupied &= !(1 << digit);
        std::mem::take(self.level_mut(LevelId::new(branch, digit))).head.0
    }

    #[inline]
    fn node(&self, at: u32) -> &Node {
        &self.nodes[at as usize]
    }

    #[inline]
    fn node_mut(&mut self, at: u32) -> &mut Node {
        &mut self.nodes[at as usize]
    }

    /// The best level under the given digits of a node.
    #[inline(always)]
    fn first_among(&self, mut at: u32, mut digits: u64) -> LevelId {
        while self.node(at).shift != 0 {
            at = self.child(at, digits.trailing_zeros());
            digits = self.node(at).occupied;
        }
        LevelId::new(at, digits.trailing_zeros())
    }

    #[inline(always)]
    fn first_under(&self, at: u32) -> Option<LevelId> {
        Some(self.first_among(at, self.nodes.get(at as usize)?.occupied))
    }

    /// The tree's leaf for a rank. If it has none, it takes the one that is provided.
    #[inline(never)]
    fn leaf_for(&mut self, rank: u64, provide: impl FnOnce(&mut Self) -> u32) -> u32 {
        let (mut parent, mut at) = (NO_NODE, self.root);
        while let Some(node) = self.nodes.get(at as usize) {
            if !node.covers(rank) {
                parent = self.fork_above(at, rank);
                break;
            }
            if node.shift == 0 {
                return at;
            }
            parent = at;
            let digit = node.digit(rank);
            if node.occupied & 1 << digit == 0 {
                break;
            }
            at = self.child(at, digit);
        }
        let leaf = provide(self);
        self.attach(parent, leaf);
        leaf
    }

    /// Adds a branch above a node, at the digit where that and `rank` part.
    #[inline(never)]
    fn fork_above(&mut self, at: u32, rank: u64) -> u32 {
        let Node { base, parent, .. } = *self.node(at);
        let branch = self.allocate(rank, (rank ^ base).ilog2() / DIGIT_BITS * DIGIT_BITS);
        self.attach(parent, branch);
        self.attach(branch, at);
        if self.summed {
            let cell = LevelId::new(branch, self.node(branch).digit(base));
            self.level_mut(cell).quantity = self.total(at);
        }
        branch
    }

    /// Removes an empty leaf, and its branch too if that leaves it with one child. Returns the node
    /// that holds the next level, if the leaf was the first.
    #[inline(always)]
    fn prune(&mut self, leaf: u32) -> u32 {
        let Node { base, parent, .. } = *self.node(leaf);
        self.release(leaf);
        if parent == NO_NODE {
            *(if leaf == self.scout { &mut self.scout } else { &mut self.root }) = NO_NODE;
            return self.root;
        }
        self.detach(parent, self.node(parent).digit(base));
        let Node { occupied, parent: above, .. } = *self.node(parent);
        if !occupied.is_power_of_two() {
            return parent;
        }
        let only = self.detach(parent, occupied.trailing_zeros());
        self.attach(above, only);
        self.release(parent);
        only
    }

    #[inline]
    fn attach(&mut self, parent: u32, child: u32) {
        let node = self.node_mut(child);
        node.parent = parent;
        let base = node.base;
        let Some(branch) = self.nodes.get_mut(parent as usize) else {
            self.root = child;
            return;
        };
        let digit = branch.digit(base);
        branch.occupied |= 1 << digit;
        self.level_mut(LevelId::new(parent, digit)).head = Slot(child);
    }

    /// An empty node that covers `rank`. Nodes are released with clean cells, so none is wiped.
    #[inline]
    fn allocate(&mut self, rank: u64, shift: u32) -> u32 {
        if self.spare == NO_NODE {
            self.grow();
        }
        let at = self.spare;
        let node = self.node_mut(at);
        node.base = rank & !(FAN_OUT as u64 - 1) << shift;
        node.leaf_base = if shift == 0 { node.base } else { NO_LEAF };
        node.shift = shift;
        self.spare = std::mem::replace(&mut node.parent, NO_NODE);
        at
    }

    #[cold]
    fn grow(&mut self) {
        let blank = Node { occupied: 0, base: 0, leaf_base: NO_LEAF, shift: 0, parent: NO_NODE };
        let count = self.nodes.len() + 1;
        self.spare = self.nodes.len() as u32;
        extend_to(&mut self.nodes, count, blank);
        extend_to(&mut self.cells, count * FAN_OUT, Level::default());
    }

    #[inline]
    fn release(&mut self, at: u32) {
        let next = std::mem::replace(&mut self.spare, at);
        let node = self.node_mut(at);
        (node.leaf_base, node.parent) = (NO_LEAF, next);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::iter::successors;

    use super::*;

    #[test]
    fn agrees_with_a_sorted_map_on_dense_and_sparse_ranks() {
        let mut random = fastrand::Rng::with_seed(1);
        for bits in [3, 8, 14, 30, 63] {
            let (mut ladder, mut model) = (Ladder::default(), BTreeMap::new());
            for _ in 0..4_000 {
                if random.usize(..100) < model.len() {
                    let rank = *model.keys().nth(random.usize(..model.len())).unwrap();
                    ladder.close_if(true, model.remove(&rank).unwrap());
                } else {
                    let rank = Rank(random.u64(..1 << bits) << random.u32(..=63 - bits));
                    let (level, _) = ladder.join(rank, Quantity::ZERO);
                    assert_eq!(*model.entry(rank).or_insert(level), level);
                    assert_eq!(ladder.level(level).head, Slot::NONE);
                }
                let levels = successors(ladder.best(), |&level| ladder.after(level));
                assert!(levels.map(|level| (ladder.rank(level), level)).eq(model.clone()));
            }
            assert!(ladder.nodes.len() <= 200, "nodes are reused: two per level at most");
        }
    }
}
