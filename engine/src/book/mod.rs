//! The live orders of one instrument. The book stores and finds them; it knows no trading rule.
//!
//! Orders live in a slab. Each is linked into the queue of its price level and, once it has aged,
//! into the list of its firm, so that every operation here takes constant time.

mod audit;
mod index;
mod ladder;
mod sieve;

use std::hint::select_unpredictable;
use std::iter::successors;

use index::Index;
use ladder::Ladder;
pub(crate) use ladder::{LevelId, Rank};

use crate::members::FirmSlot;
use crate::refusal::require;
use crate::{AccessId, ClientOrderId, NewOrder, Order, OrderId, OrderRef, Quantity, Refusal, Side};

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

/// Where an order waits. It is a number so that going from a side to its shelf takes no branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shelf(u8);

impl Shelf {
    /// The public book: bids, then offers.
    const PUBLIC: u8 = 0;
    /// Buy stops, then sell stops, with the first to be reached first.
    const STOPS: u8 = 2;
    /// Stops that have been reached, and wait their turn to enter.
    pub(crate) const TRIGGERED: Self = Self(4);
    /// Orders for an auction whose call has not begun.
    pub(crate) const DORMANT: Self = Self(5);
    /// Orders that their firms keep out of the market.
    pub(crate) const PARKED: Self = Self(6);
    const COUNT: usize = 7;

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    #[inline]
    pub(crate) fn stops(side: Side) -> Self {
        Self(Self::STOPS + side as u8)
    }

    #[inline]
    pub(crate) fn is_public(self) -> bool {
        self.0 < Self::STOPS
    }

    #[inline]
    fn index(self) -> usize {
        self.0.into()
    }
}

impl From<Side> for Shelf {
    #[inline]
    fn from(side: Side) -> Self {
        Self(Self::PUBLIC + side as u8)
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
    level: LevelId,
    siblings: Links,
    firm: FirmSlot,
    shelf: Shelf,
    /// Where the index keeps its name while it is young.
    place: u8,
    order: Order,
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
    /// Each entry's neighbours in its queue, kept apart so that joining a queue does not touch the
    /// cold order ahead. In a vacant entry, `next` is the next vacant one.
    queues: Vec<Links>,
    vacant: Slot,
    ladders: [Ladder; Shelf::COUNT],
    /// The head of each firm's list.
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

    /// Finds one of a firm's own orders.
    #[inline(always)]
    pub(crate) fn find(&self, firm: FirmSlot, name: OrderRef) -> Result<Slot, Refusal> {
        let slot = self.index.find(&self.entries, firm, name)?;
        require(self.entries[slot.index()].firm == firm, Refusal::UnknownOrder).map(|()| slot)
    }

    /// Most orders are cancelled soon, so the memory that finding one will read is fetched early.
    #[inline(always)]
    pub(crate) fn expect(&self, firm: FirmSlot, name: ClientOrderId) {
        self.index.expect((name, firm));
    }

    #[inline]
    pub(crate) fn firm(&self, slot: Slot) -> FirmSlot {
        self.entries[slot.index()].firm
    }

    #[inline]
    pub(crate) fn shelf(&self, slot: Slot) -> Shelf {
        self.entries[slot.index()].shelf
    }

    pub(crate) fn rank(&self, slot: Slot) -> Rank {
        let Entry { shelf, level, .. } = self.entries[slot.index()];
        self.ladders[shelf.index()].rank(level)
    }

    /// Whether a shelf has an order at `reach` or ahead of it.
    #[inline(always)]
    pub(crate) fn reaches(&self, shelf: impl Into<Shelf>, reach: Rank) -> bool {
        self.ladders[shelf.into().index()].best_within(reach).is_some()
    }

    /// The first order in line on a shelf, unless it ranks behind `reach`.
    #[inline]
    pub(crate) fn front(&self, shelf: impl Into<Shelf>, reach: Rank) -> Option<Slot> {
        let ladder = &self.ladders[shelf.into().index()];
        ladder.best_within(reach).map(|level| ladder.level(level).head)
    }

    /// The oldest suitable order at `reach` or ahead of it, whatever its rank.
    pub(crate) fn oldest(
        &self,
        shelf: Shelf,
        reach: Rank,
        suits: impl Fn(Slot) -> bool,
    ) -> Option<Slot> {
        let levels = self.levels(shelf).take_while(|&(rank, ..)| rank <= reach);
        let firsts = levels.filter_map(|(_, _, first)| self.queue(first).find(|&slot| suits(slot)));
        firsts.min_by_key(|&slot| self.order(slot).priority)
    }

    /// A shelf's levels, best first: the rank, total quantity and first order of each.
    pub(crate) fn levels(&self, shelf: Shelf) -> impl Iterator<Item = (Rank, Quantity, Slot)> {
        let ladder = &self.ladders[shelf.index()];
        successors(ladder.best(), |&id| ladder.after(id)).map(|id| {
            let level = ladder.level(id);
            (ladder.rank(id), level.quantity, level.head)
        })
    }

    /// Starts or stops keeping the totals that the next two methods need.
    pub(crate) fn keep_sums(&mut self, keep: bool) {
        self.ladders[..2].iter_mut().for_each(|ladder| ladder.keep_sums(keep));
    }

    /// A side's quantity at `rank` and ahead of it, hidden or not.
    pub(crate) fn quantity_through(&self, side: Side, rank: Rank) -> Quantity {
        self.ladders[side as usize].quantity_through(rank)
    }

    /// The first order of the level that holds a side's next unit after `ahead` of them.
    pub(crate) fn level_after(&self, side: Side, ahead: Quantity) -> Option<&Order> {
        let ladder = &self.ladders[side as usize];
        ladder.level_after(ahead).map(|level| self.order(ladder.level(level).head))
    }

    /// The orders of a level, from `first` to the back of its queue.
    pub(crate) fn queue(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(first.some(), |slot| self.queues[slot.index()].next.some())
    }

    /// A shelf's orders, by rank and then by time.
    pub(crate) fn in_line(&self, shelf: Shelf) -> impl Iterator<Item = Slot> {
        self.levels(shelf).flat_map(|(_, _, first)| self.queue(first))
    }

    /// A side's orders at `reach` or ahead of it, by rank and then by time.
    pub(crate) fn within(&self, side: Side, reach: Rank) -> impl Iterator<Item = Slot> {
        let levels = self.levels(side.into()).take_while(move |&(rank, ..)| rank <= reach);
        levels.flat_map(|(_, _, first)| self.queue(first))
    }

    /// The order after this one on its shelf, unless it ranks behind `reach`.
    pub(crate) fn behind(&self, slot: Slot, reach: Rank) -> Option<Slot> {
        let Entry { shelf, level, .. } = self.entries[slot.index()];
        let ladder = &self.ladders[shelf.index()];
        let next_level = || ladder.after(level).filter(|&next| ladder.rank(next) <= reach);
        self.queues[slot.index()].next.some().or_else(|| Some(ladder.level(next_level()?).head))
    }

    /// Every order, shelf by shelf.
    pub(crate) fn all(&self) -> impl Iterator<Item = Slot> {
        Shelf::all().flat_map(|shelf| self.in_line(shelf))
    }

    /// Finds any firm's order.
    pub(crate) fn find_any(&self, id: OrderId) -> Option<Slot> {
        self.index.find(&self.entries, FirmSlot::default(), OrderRef::Id(id)).ok()
    }

    /// A firm's orders, in no stated order.
    pub(crate) fn of_firm(&self, firm: FirmSlot) -> impl Iterator<Item = Slot> {
        let newest = self.firms.get(firm.index()).and_then(|slot| slot.some());
        let aged = successors(newest, |slot| self.entries[slot.index()].siblings.next.some());
        aged.chain(self.index.young().filter(move |&slot| self.firm(slot) == firm))
    }

    /// Puts an order at the back of the queue at `rank`.
    #[inline(always)]
    pub(crate) fn insert(&mut self, order: &Order, firm: FirmSlot, shelf: Shelf, rank: Rank) {
        if self.vacant == Slot::NONE {
            self.make_room();
        }
        let slot = self.vacant;
        self.vacant = self.queues[slot.index()].next;
        let level = self.link(slot, shelf, rank, order.remaining);
        let (entry, place) =
            (&mut self.entries[slot.index()], index::place((order.client_id, firm)));
        (entry.level, entry.firm, entry.shelf, entry.place) = (level, firm, shelf, place);
        entry.order = *order;
        self.len += 1;
        if let Some(aged) = self.index.insert(&self.entries, order.id, place, slot) {
            self.enlist(aged);
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, slot: Slot) {
        let entry = &self.entries[slot.index()];
        let Entry { level, shelf, order: Order { remaining, .. }, .. } = *entry;
        let had_aged = self.index.remove(entry, slot);
        self.len -= 1;
        let vacant = std::mem::replace(&mut self.vacant, slot);
        self.unlink(slot, shelf, level, remaining, vacant);
        if had_aged {
            self.unlist(slot);
        }
    }

    /// Gives a plain order the price, size, priority and owner of its changed self, and puts it at
    /// the back of the queue at `rank` on the same shelf. Both tables of the index are spared.
    #[inline(always)]
    pub(crate) fn requeue(&mut self, slot: Slot, changed: &Order, rank: Rank) {
        let Entry { level, shelf, order: Order { remaining, .. }, .. } = self.entries[slot.index()];
        self.unlink(slot, shelf, level, remaining, Slot::NONE);
        let level = self.link(slot, shelf, rank, changed.remaining);
        let Entry { level: home, order, .. } = &mut self.entries[slot.index()];
        (*home, order.price, order.priority) = (level, changed.price, changed.priority);
        (order.quantity, order.remaining) = (changed.quantity, changed.remaining);
        (order.access, order.persistent) = (changed.access, changed.persistent);
    }

    #[inline(always)]
    fn link(&mut self, slot: Slot, shelf: Shelf, rank: Rank, quantity: Quantity) -> LevelId {
        let queues = &mut self.queues[..];
        let (id, level) = self.ladders[shelf.index()].join(rank, quantity);
        let previous = std::mem::replace(&mut level.tail, slot);
        level.head = select_unpredictable(previous == Slot::NONE, slot, level.head);
        queues[slot.index()] = Links { previous, next: Slot::NONE };
        queues[previous.index()].next = slot;
        id
    }

    /// Takes a slot out of its queue, and leaves it pointing to `next`.
    #[inline(always)]
    fn unlink(&mut self, slot: Slot, shelf: Shelf, id: LevelId, quantity: Quantity, next: Slot) {
        let queues = &mut self.queues[..];
        let queue = queues[slot.index()];
        queues[slot.index()].next = next;
        queues[queue.previous.index()].next = queue.next;
        queues[queue.next.index()].previous = queue.previous;

        let ladder = &mut self.ladders[shelf.index()];
        let level = ladder.adjust(id, -quantity.0.cast_signed());
        level.head = select_unpredictable(level.head == slot, queue.next, level.head);
        level.tail = select_unpredictable(level.tail == slot, queue.previous, level.tail);
        if level.head == Slot::NONE {
            ladder.close(id);
        }
    }

    /// Puts an order on its firm's list.
    #[inline(never)]
    fn enlist(&mut self, slot: Slot) {
        let firm = self.firm(slot).index();
        self.firms.resize(self.firms.len().max(firm + 1), Slot::NONE);
        let next = std::mem::replace(&mut self.firms[firm], slot);
        self.entries[slot.index()].siblings = Links { previous: Slot::NONE, next };
        self.entries[next.index()].siblings.previous = slot;
    }

    #[inline(never)]
    fn unlist(&mut self, slot: Slot) {
        let Entry { siblings: Links { previous, next }, firm, .. } = self.entries[slot.index()];
        match previous.some() {
            Some(previous) => self.entries[previous.index()].siblings.next = next,
            None => self.firms[firm.index()] = next,
        }
        self.entries[next.index()].siblings.previous = previous;
    }

    /// Takes quantity off an order, which keeps its place.
    #[inline]
    pub(crate) fn reduce(&mut self, slot: Slot, by: Quantity) -> &mut Order {
        let Entry { order, level, shelf, .. } = &mut self.entries[slot.index()];
        self.ladders[shelf.index()].adjust(*level, -by.0.cast_signed());
        order.remaining -= by;
        order
    }

    /// Gives an order another owner of the same firm.
    pub(crate) fn hand_over(&mut self, slot: Slot, heir: AccessId) -> &Order {
        let order = &mut self.entries[slot.index()].order;
        order.access = heir;
        order
    }

    /// Provides a vacant entry, after the scratch one if the slab is new.
    #[cold]
    fn make_room(&mut self) {
        let (siblings, level, firm, place, id, access, instrument) = Default::default();
        let order =
            Order::new(id, &NewOrder::market(access, instrument, Side::Buy, Quantity::ZERO));
        while self.vacant == Slot::NONE {
            self.vacant = Slot(self.entries.len() as u32);
            self.queues.push(Links::default());
            self.entries.push(Entry {
                level,
                firm,
                shelf: Side::Buy.into(),
                place,
                order,
                siblings,
            });
        }
    }
}
