//! The live orders of one instrument. The book stores and finds them; it knows no trading rule.
//!
//! Orders live in a slab. Each is linked into the queue of its price level and into the list of
//! its firm, so that every operation here takes constant time.

mod audit;
mod index;
mod ladder;

use std::hint::select_unpredictable;
use std::iter::successors;

use index::Index;
use ladder::Ladder;
pub(crate) use ladder::{LevelId, Rank};

use crate::members::FirmSlot;
use crate::{ClientOrderId, Order, OrderRef, Quantity, Refusal, Side};

/// An order's place in the slab.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    /// The end of a list. The slab keeps a scratch entry here, so that linking and unlinking can
    /// write to a neighbour without first asking whether there is one.
    const NONE: Self = Self(0);

    #[inline]
    fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Links {
    previous: Slot,
    next: Slot,
}

#[derive(Debug, Clone, Copy)]
#[repr(C)]
struct Entry {
    /// In a vacant entry, `next` is the next vacant one.
    queue: Links,
    level: LevelId,
    firm: FirmSlot,
    order: Order,
    siblings: Links,
}

impl Entry {
    #[inline]
    fn name(&self) -> (ClientOrderId, FirmSlot) {
        (self.order.client_id, self.firm)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Book {
    entries: Vec<Entry>,
    vacant: Slot,
    ladders: [Ladder; 2],
    /// The newest order of each firm.
    firms: Vec<Slot>,
    len: usize,
    index: Index,
}

impl Book {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn order(&self, slot: Slot) -> &Order {
        &self.entries[slot.index()].order
    }

    /// The order's side, price, names and remainder must stay as they are.
    #[inline]
    pub(crate) fn order_mut(&mut self, slot: Slot) -> &mut Order {
        &mut self.entries[slot.index()].order
    }

    /// Finds one of a firm's own orders.
    #[inline(always)]
    pub(crate) fn find(&self, firm: FirmSlot, name: OrderRef) -> Result<Slot, Refusal> {
        let slot = self.index.find(&self.entries, firm, name)?;
        if self.entries[slot.index()].firm == firm { Ok(slot) } else { Err(Refusal::UnknownOrder) }
    }

    /// The first order in line on a side, unless it ranks behind `reach`.
    #[inline]
    pub(crate) fn front(&self, side: Side, reach: Rank) -> Option<Slot> {
        let ladder = &self.ladders[side as usize];
        ladder.best_within(reach).map(|level| ladder.level(level).head)
    }

    /// A side's levels, best first: the rank, total quantity and first order of each.
    pub(crate) fn levels(&self, side: Side) -> impl Iterator<Item = (Rank, Quantity, Slot)> {
        let ladder = &self.ladders[side as usize];
        successors(ladder.best(), |&id| ladder.after(id)).map(|id| {
            let level = ladder.level(id);
            (ladder.rank(id), level.quantity, level.head)
        })
    }

    /// The orders of a level, from `first` to the back of its queue.
    pub(crate) fn queue(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(first.some(), |slot| self.entries[slot.index()].queue.next.some())
    }

    /// A side's orders, in the order in which they would trade.
    pub(crate) fn in_line(&self, side: Side) -> impl Iterator<Item = Slot> {
        self.levels(side).flat_map(|(_, _, first)| self.queue(first))
    }

    /// A firm's orders, in no stated order.
    pub(crate) fn of_firm(&self, firm: FirmSlot) -> impl Iterator<Item = Slot> {
        let newest = self.firms.get(firm.index()).and_then(|slot| slot.some());
        successors(newest, |slot| self.entries[slot.index()].siblings.next.some())
    }

    /// Puts an order at the back of the queue at `rank`.
    #[inline(always)]
    pub(crate) fn insert(&mut self, order: &Order, firm: FirmSlot, rank: Rank) {
        if self.vacant == Slot::NONE || firm.index() >= self.firms.len() {
            self.make_room(firm);
        }
        let slot = self.vacant;
        let ladder = &mut self.ladders[order.side as usize];
        let id = ladder.open(rank);
        let level = ladder.level_mut(id);
        let previous = std::mem::replace(&mut level.tail, slot);
        level.head = select_unpredictable(previous == Slot::NONE, slot, level.head);
        level.quantity += order.remaining;
        let sibling = std::mem::replace(&mut self.firms[firm.index()], slot);

        let entry = &mut self.entries[slot.index()];
        self.vacant = entry.queue.next;
        *entry = Entry {
            queue: Links { previous, next: Slot::NONE },
            level: id,
            firm,
            order: *order,
            siblings: Links { previous: Slot::NONE, next: sibling },
        };
        self.entries[previous.index()].queue.next = slot;
        self.entries[sibling.index()].siblings.previous = slot;
        self.index.insert(&self.entries, order.id, (order.client_id, firm), slot);
        self.len += 1;
    }

    /// Takes an order out, and tells whose it was.
    #[inline(always)]
    pub(crate) fn remove(&mut self, slot: Slot) -> FirmSlot {
        let entry = &mut self.entries[slot.index()];
        let Entry { queue, level: id, firm, siblings, .. } = *entry;
        entry.queue.next = std::mem::replace(&mut self.vacant, slot);
        self.index.remove(entry.order.id, entry.name(), slot);
        self.len -= 1;

        let ladder = &mut self.ladders[entry.order.side as usize];
        let level = ladder.level_mut(id);
        level.quantity -= entry.order.remaining;
        level.head = select_unpredictable(level.head == slot, queue.next, level.head);
        level.tail = select_unpredictable(level.tail == slot, queue.previous, level.tail);
        if level.head == Slot::NONE {
            ladder.close(id);
        }
        self.entries[queue.previous.index()].queue.next = queue.next;
        self.entries[queue.next.index()].queue.previous = queue.previous;

        let newest = &mut self.firms[firm.index()];
        *newest = select_unpredictable(*newest == slot, siblings.next, *newest);
        self.entries[siblings.previous.index()].siblings.next = siblings.next;
        self.entries[siblings.next.index()].siblings.previous = siblings.previous;
        firm
    }

    /// Takes quantity off an order, which keeps its place.
    #[inline]
    pub(crate) fn reduce(&mut self, slot: Slot, by: Quantity) -> &mut Order {
        let Entry { order, level, .. } = &mut self.entries[slot.index()];
        self.ladders[order.side as usize].level_mut(*level).quantity -= by;
        order.remaining -= by;
        order
    }

    /// Provides a vacant entry and the firm's list.
    #[cold]
    fn make_room(&mut self, firm: FirmSlot) {
        self.firms.resize(self.firms.len().max(firm.index() + 1), Slot::NONE);
        let (queue, siblings, level) = Default::default();
        while self.vacant == Slot::NONE {
            self.vacant = Slot(self.entries.len() as u32);
            self.entries.push(Entry { queue, level, firm, order: Order::BLANK, siblings });
        }
    }
}
