//! Running totals over a ladder, kept only during a call.
//!
//! With each branch knowing its children's quantities, the demand or supply at any price costs a
//! walk down the tree, however many orders and levels there are.

use super::{FAN_OUT, Ladder, Level, LevelId, Node, Rank};
use crate::Quantity;

fn sum(cells: &[Level]) -> Quantity {
    cells.iter().map(|cell| cell.quantity).sum()
}

impl Ladder {
    fn cells_of(&self, node: u32) -> &[Level] {
        &self.cells[node as usize * FAN_OUT..][..FAN_OUT]
    }

    pub(super) fn total(&self, node: u32) -> Quantity {
        sum(self.cells_of(node))
    }

    pub(in crate::book) fn keep_sums(&mut self, keep: bool) {
        if keep && !self.summed && self.best().is_some() {
            self.recall_scout();
            self.recount(self.root);
        }
        self.summed = keep;
    }

    /// The quantity at `rank` and ahead of it.
    pub(in crate::book) fn quantity_through(&self, rank: Rank) -> Quantity {
        debug_assert!(self.summed);
        let (mut at, mut total) = (self.root, Quantity::ZERO);
        while let Some(node) = self.nodes.get(at as usize) {
            if !node.covers(rank.0) {
                return if rank.0 > node.base { total + self.total(at) } else { total };
            }
            let digit = node.digit(rank.0);
            if node.shift == 0 || node.occupied & 1 << digit == 0 {
                return total + sum(&self.cells_of(at)[..=digit as usize]);
            }
            total += sum(&self.cells_of(at)[..digit as usize]);
            at = self.child(at, digit);
        }
        total
    }

    /// The level that holds the unit which has `ahead` units before it.
    pub(in crate::book) fn level_after(&self, mut ahead: Quantity) -> Option<LevelId> {
        debug_assert!(self.summed);
        let mut at = self.root;
        loop {
            let node = self.nodes.get(at as usize)?;
            let digit = self.cells_of(at).iter().position(|cell| {
                let found = ahead < cell.quantity;
                ahead -= if found { Quantity::ZERO } else { cell.quantity };
                found
            })? as u32;
            if node.shift == 0 {
                return Some(LevelId::new(at, digit));
            }
            at = self.child(at, digit);
        }
    }

    #[cold]
    pub(super) fn adjust_sums(&mut self, level: LevelId, by: i64) {
        let Node { base, mut parent, .. } = *self.node(level.leaf());
        while let Some(&branch) = self.nodes.get(parent as usize) {
            let total = &mut self.level_mut(LevelId::new(parent, branch.digit(base))).quantity;
            total.0 = total.0.wrapping_add_signed(by);
            parent = branch.parent;
        }
    }

    /// Recurses no deeper than a rank has digits.
    fn recount(&mut self, at: u32) -> Quantity {
        let Node { occupied, shift, .. } = *self.node(at);
        for digit in (0..FAN_OUT as u32).filter(|digit| shift != 0 && occupied & 1 << digit != 0) {
            self.level_mut(LevelId::new(at, digit)).quantity = self.recount(self.child(at, digit));
        }
        self.total(at)
    }
}
