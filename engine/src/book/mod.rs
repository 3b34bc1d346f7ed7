//! The live orders of one instrument. The book stores and finds them; it knows no trading rule.
//!
//! Orders live in a slab. Each is linked into the queue of its price level and, once it has aged,
//! into the list of its firm, so that every operation here takes constant time.

mod audit;
mod entry;
mod index;
mod ladder;
mod shelf;
mod slab;
mod table;

use std::hint::select_unpredictable;
use std::iter::successors;

use entry::{Entry, Extras};
use index::Index;
use ladder::Ladder;
pub(crate) use ladder::{LevelId, Rank};
use prefetch_index::prefetch_index;
pub(crate) use shelf::Shelf;
use slab::Slab;

use crate::growth::extend_to;
use crate::members::FirmSlot;
use crate::refusal::{found, require};
use crate::{AccessId, InstrumentId, NewOrder, Order, OrderId, OrderRef, Quantity, Refusal, Side};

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

/// An entry's neighbours, kept apart so that linking to an order does not touch the order.
#[derive(Debug, Clone, Copy, Default)]
struct Ties {
    /// In a vacant entry, `next` is the next vacant one.
    queue: Links,
    firm: Links,
}

#[derive(Debug, Default)]
pub(crate) struct Book {
    instrument: InstrumentId,
    entries: Slab,
    ties: Vec<Ties>,
    /// As long as is needed for the entries that have any.
    extras: Vec<Extras>,
    vacant: Slot,
    ladders: [Ladder; Shelf::COUNT],
    /// The head of each firm's list.
    firms: Vec<Slot>,
    len: usize,
    index: Index,
}

impl Book {
    pub(crate) fn of(instrument: InstrumentId) -> Self {
        Self { instrument, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// An order, put together again. A caller pays only for the fields that it reads.
    #[inline(always)]
    pub(crate) fn order(&self, slot: Slot) -> Order {
        let entry = &self.entries[slot];
        let extras = if entry.has_extras { self.extras.get(slot.index()) } else { None };
        entry.order(self.instrument, extras.copied().unwrap_or_default())
    }

    /// The same if it has no conditions and is on show, in a way that lets the compiler see that.
    #[inline(always)]
    pub(crate) fn plain_order(&self, slot: Slot) -> Option<Order> {
        let entry = &self.entries[slot];
        let order = Order { parked: false, ..entry.order(self.instrument, Extras::default()) };
        (!entry.has_extras && entry.shelf.is_public()).then_some(order)
    }

    /// Finds one of a firm's own orders.
    #[inline(always)]
    pub(crate) fn find(&self, firm: FirmSlot, name: OrderRef) -> Result<Slot, Refusal> {
        match name {
            OrderRef::Id(id) => {
                let slot = found(self.find_any(id), Refusal::UnknownOrder)?;
                require(self.firm(slot) == firm, Refusal::UnknownOrder).map(|()| slot)
            }
            OrderRef::Client(id) => match self.index.young_by_name(&self.entries, (id, firm)) {
                Some(slot) => Ok(slot),
                None => self.find_old_name((id, firm)),
            },
        }
    }

    /// Finds any firm's order.
    #[inline(always)]
    pub(crate) fn find_any(&self, id: OrderId) -> Option<Slot> {
        self.index.young_by_id(&self.entries, id).or_else(|| self.find_old_id(id))
    }

    #[inline(never)]
    fn find_old_id(&self, id: OrderId) -> Option<Slot> {
        let found = self.index.old_by_id(|slot| self.cold_entry(slot), id);
        found.inspect(|&slot| self.expect_removal(slot))
    }

    #[inline(never)]
    fn find_old_name(&self, name: index::ClientName) -> Result<Slot, Refusal> {
        let found = self.index.old_by_name(|slot| self.cold_entry(slot), name);
        found.inspect(|&slot| self.expect_removal(slot))
    }

    /// An old order has probably left the cache, so its parts are fetched together.
    #[inline(always)]
    fn cold_entry(&self, slot: Slot) -> &Entry {
        prefetch_index(&self.ties, slot.index());
        self.entries.expect(slot);
        &self.entries[slot]
    }

    /// And then all that they point to, so that the waits overlap.
    #[inline(always)]
    fn expect_removal(&self, slot: Slot) {
        let (entry, Ties { queue, firm }) = (&self.entries[slot], self.ties[slot.index()]);
        self.ladders[entry.shelf.index()].expect(entry.level);
        self.index.expect_removal(entry);
        for neighbour in [queue.previous, queue.next, firm.previous, firm.next] {
            prefetch_index(&self.ties, neighbour.index());
        }
    }

    #[inline]
    pub(crate) fn firm(&self, slot: Slot) -> FirmSlot {
        self.entries[slot].firm
    }

    #[inline]
    pub(crate) fn shelf(&self, slot: Slot) -> Shelf {
        self.entries[slot].shelf
    }

    pub(crate) fn rank(&self, slot: Slot) -> Rank {
        let Entry { shelf, level, .. } = self.entries[slot];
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
    pub(crate) fn level_after(&self, side: Side, ahead: Quantity) -> Option<Order> {
        let ladder = &self.ladders[side as usize];
        ladder.level_after(ahead).map(|level| self.order(ladder.level(level).head))
    }

    /// The orders of a level, from `first` to the back of its queue.
    pub(crate) fn queue(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(first.some(), |slot| self.ties[slot.index()].queue.next.some())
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
        let Entry { shelf, level, .. } = self.entries[slot];
        let ladder = &self.ladders[shelf.index()];
        let next_level = || ladder.after(level).filter(|&next| ladder.rank(next) <= reach);
        self.ties[slot.index()].queue.next.some().or_else(|| Some(ladder.level(next_level()?).head))
    }

    /// Every order, shelf by shelf.
    pub(crate) fn all(&self) -> impl Iterator<Item = Slot> {
        Shelf::all().flat_map(|shelf| self.in_line(shelf))
    }

    /// A firm's orders, in no stated order.
    pub(crate) fn of_firm(&self, firm: FirmSlot) -> impl Iterator<Item = Slot> {
        let newest = self.firms.get(firm.index()).and_then(|slot| slot.some());
        let aged = successors(newest, |slot| self.ties[slot.index()].firm.next.some());
        aged.chain(self.index.young().filter(move |&slot| self.firm(slot) == firm))
    }

    /// Puts an order at the back of the queue at `rank`.
    #[inline(always)]
    pub(crate) fn insert(&mut self, order: &Order, firm: FirmSlot, shelf: Shelf, rank: Rank) {
        if self.vacant == Slot::NONE {
            self.make_room();
        }
        let slot = self.vacant;
        self.vacant = self.ties[slot.index()].queue.next;
        let level = self.link(slot, shelf, rank, order.remaining);
        let entry = Entry::new(order, firm, shelf, level);
        self.store(slot, order, entry);
        self.len += 1;
        if let Some(aged) = self.index.insert(&self.entries, &entry, slot) {
            self.enlist(aged);
        }
    }

    #[inline(always)]
    fn store(&mut self, slot: Slot, order: &Order, entry: Entry) {
        if entry.has_extras {
            extend_to(&mut self.extras, slot.index() + 1, Extras::default());
            self.extras[slot.index()] = Extras::of(order);
        }
        self.entries[slot] = entry;
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, slot: Slot) {
        let entry = &self.entries[slot];
        let Entry { level, shelf, remaining, .. } = *entry;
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
        let Entry { level, shelf, remaining, .. } = self.entries[slot];
        self.unlink(slot, shelf, level, remaining, Slot::NONE);
        let level = self.link(slot, shelf, rank, changed.remaining);
        let entry = &mut self.entries[slot];
        (entry.level, entry.price, entry.priority) = (level, changed.price, changed.priority);
        (entry.quantity, entry.remaining) = (changed.quantity, changed.remaining);
        (entry.access, entry.persistent) = (changed.access, changed.persistent);
    }

    #[inline(always)]
    fn link(&mut self, slot: Slot, shelf: Shelf, rank: Rank, quantity: Quantity) -> LevelId {
        let ties = &mut self.ties[..];
        let (id, level) = self.ladders[shelf.index()].join(rank, quantity);
        let previous = std::mem::replace(&mut level.tail, slot);
        level.head = select_unpredictable(previous == Slot::NONE, slot, level.head);
        ties[slot.index()].queue = Links { previous, next: Slot::NONE };
        ties[previous.index()].queue.next = slot;
        id
    }

    /// Takes a slot out of its queue, and leaves it pointing to `next`.
    #[inline(always)]
    fn unlink(&mut self, slot: Slot, shelf: Shelf, id: LevelId, quantity: Quantity, next: Slot) {
        let ties = &mut self.ties[..];
        let queue = ties[slot.index()].queue;
        ties[slot.index()].queue.next = next;
        ties[queue.previous.index()].queue.next = queue.next;
        ties[queue.next.index()].queue.previous = queue.previous;

        let ladder = &mut self.ladders[shelf.index()];
        let level = ladder.adjust(id, -quantity.0.cast_signed());
        level.head = select_unpredictable(level.head == slot, queue.next, level.head);
        level.tail = select_unpredictable(level.tail == slot, queue.previous, level.tail);
        let is_empty = level.head == Slot::NONE;
        ladder.close_if(is_empty, id);
    }

    /// Puts an order on its firm's list.
    #[inline(never)]
    fn enlist(&mut self, slot: Slot) {
        let firm = self.firm(slot).index();
        self.firms.resize(self.firms.len().max(firm + 1), Slot::NONE);
        let next = std::mem::replace(&mut self.firms[firm], slot);
        self.ties[slot.index()].firm = Links { previous: Slot::NONE, next };
        self.ties[next.index()].firm.previous = slot;
    }

    #[inline(never)]
    fn unlist(&mut self, slot: Slot) {
        let (Links { previous, next }, firm) = (self.ties[slot.index()].firm, self.firm(slot));
        match previous.some() {
            Some(previous) => self.ties[previous.index()].firm.next = next,
            None => self.firms[firm.index()] = next,
        }
        self.ties[next.index()].firm.previous = previous;
    }

    /// Takes quantity off an order, which keeps its place.
    #[inline]
    pub(crate) fn reduce(&mut self, slot: Slot, by: Quantity) {
        let Entry { remaining, level, shelf, .. } = &mut self.entries[slot];
        self.ladders[shelf.index()].adjust(*level, -by.0.cast_signed());
        *remaining -= by;
    }

    /// Gives an order new terms, with the same names and no more to trade. It keeps its place.
    pub(crate) fn rewrite(&mut self, slot: Slot, changed: &Order) {
        let Entry { remaining, firm, shelf, level, .. } = self.entries[slot];
        self.reduce(slot, remaining - changed.remaining);
        self.store(slot, changed, Entry::new(changed, firm, shelf, level));
    }

    /// Gives an order another owner of the same firm.
    pub(crate) fn hand_over(&mut self, slot: Slot, heir: AccessId) -> Order {
        self.entries[slot].access = heir;
        self.order(slot)
    }

    /// Provides a vacant entry, after the scratch one if the slab is new.
    #[cold]
    fn make_room(&mut self) {
        self.vacant = Slot(self.ties.len().max(1) as u32);
        self.entries.extend_to(self.vacant, || {
            let (level, firm, id, access) = Default::default();
            let blank = NewOrder::market(access, self.instrument, Side::Buy, Quantity::ZERO);
            Entry::new(&Order::new(id, &blank), firm, Side::Buy.into(), level)
        });
        extend_to(&mut self.ties, self.vacant.index() + 1, Ties::default());
    }
}
