//! Finding a live order by either of its names.
//!
//! Most orders die young. So a new one is only written into a small table, at a place that its name
//! chooses, and moves to a hash table if a later order wants that place while it still lives. An
//! order that shares its client id with another is never young by that name.

use std::hash::BuildHasher;

use hashbrown::hash_map::Entry as MapEntry;
use hashbrown::{DefaultHashBuilder, HashMap};

use super::table::Table;
use super::{Entry, Slab, Slot};
use crate::members::FirmSlot;
use crate::refusal::found;
use crate::{ClientOrderId, OrderId, Refusal};

const YOUNG: usize = 1 << u8::BITS;
/// 2⁶⁴ over the golden ratio, whose multiples are spread as evenly as any can be.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) type ClientName = (ClientOrderId, FirmSlot);

/// Old orders that found their client id taken in the table.
///
/// Only a lone order can be addressed by that id, so there is no need to list them: when one is
/// left, the exclusive or of their slots is its slot.
#[derive(Debug, Clone, Copy, Default)]
struct Namesakes {
    count: u32,
    slots: u32,
}

/// Keeps a member from choosing names that collide. Nothing depends on the tables' order, so it
/// cannot show in a replay.
#[derive(Debug)]
struct Secret([u64; 2]);

impl Secret {
    #[inline(always)]
    fn hash(&self, number: u64, firm: FirmSlot) -> u32 {
        let [mask, factor] = self.0;
        let spread = spread(number, firm);
        ((spread ^ spread >> u32::BITS ^ mask).wrapping_mul(factor) >> u32::BITS) as u32
    }

    #[inline(always)]
    fn of_id(&self, id: OrderId) -> u32 {
        self.hash(id.0, FirmSlot::default())
    }

    #[inline(always)]
    fn of_name(&self, (id, firm): ClientName) -> u32 {
        self.hash(id.0.cast_unsigned(), firm)
    }
}

#[derive(Debug)]
pub(super) struct Index {
    young_by_id: [Slot; YOUNG],
    young_by_name: [Slot; YOUNG],
    old_by_id: Table,
    old_by_name: Table,
    namesakes: HashMap<ClientName, Namesakes>,
    secret: Secret,
}

impl Default for Index {
    fn default() -> Self {
        let (young_by_id, young_by_name) = ([Slot::NONE; YOUNG], [Slot::NONE; YOUNG]);
        let (old_by_id, old_by_name, namesakes) = Default::default();
        let secret = Secret([0, 1].map(|nth| DefaultHashBuilder::default().hash_one(nth) | 1));
        Self { young_by_id, young_by_name, old_by_id, old_by_name, namesakes, secret }
    }
}

impl Index {
    /// How many orders can be found by id, and how many by client id.
    pub(super) fn counts(&self) -> [usize; 2] {
        let young = |slots: &[Slot]| slots.iter().filter_map(|slot| slot.some()).count();
        let namesakes: u32 = self.namesakes.values().map(|namesakes| namesakes.count).sum();
        [
            young(&self.young_by_id) + self.old_by_id.len(),
            young(&self.young_by_name) + self.old_by_name.len() + namesakes as usize,
        ]
    }

    #[inline(always)]
    pub(super) fn young_by_id(&self, entries: &Slab, id: OrderId) -> Option<Slot> {
        let slot = self.young_by_id[place_of_id(id)].some()?;
        (entries[slot].id == id).then_some(slot)
    }

    #[inline(always)]
    pub(super) fn young_by_name(&self, entries: &Slab, name: ClientName) -> Option<Slot> {
        let slot = self.young_by_name[usize::from(place(name))].some()?;
        (entries[slot].name() == name).then_some(slot)
    }

    /// `entry` is asked for each order that may be the one.
    #[inline(always)]
    pub(super) fn old_by_id<'a>(
        &self,
        entry: impl Fn(Slot) -> &'a Entry,
        id: OrderId,
    ) -> Option<Slot> {
        self.old_by_id.find(self.secret.of_id(id), |slot| entry(slot).id == id)
    }

    #[inline(always)]
    pub(super) fn old_by_name<'a>(
        &self,
        entry: impl Fn(Slot) -> &'a Entry,
        name: ClientName,
    ) -> Result<Slot, Refusal> {
        let first = self.old_by_name.find(self.secret.of_name(name), |it| entry(it).name() == name);
        match (first, self.namesakes.get(&name)) {
            (_, None) => found(first, Refusal::UnknownOrder),
            (None, Some(&Namesakes { count: 1, slots })) => Ok(Slot(slots)),
            _ => Err(Refusal::AmbiguousOrder),
        }
    }

    #[inline(always)]
    pub(super) fn expect_removal(&self, entry: &Entry) {
        self.old_by_id.expect_tags(self.secret.of_id(entry.id));
        self.old_by_name.expect_tags(self.secret.of_name(entry.name()));
    }

    /// The orders that have not aged yet.
    pub(super) fn young(&self) -> impl Iterator<Item = Slot> {
        self.young_by_id.iter().filter_map(|slot| slot.some())
    }

    /// Takes the order in this slot. Returns the one that has aged to make way.
    #[inline(always)]
    pub(super) fn insert(&mut self, entries: &Slab, entry: &Entry, slot: Slot) -> Option<Slot> {
        let by_name = std::mem::replace(&mut self.young_by_name[usize::from(entry.place)], slot);
        if let Some(older) = by_name.some() {
            self.age_name(entries, older);
        }
        if self.old_by_name.may_hold(self.secret.of_name(entry.name()))
            || !self.namesakes.is_empty()
        {
            self.age_if_name_is_taken(entries, slot);
        }
        let by_id = std::mem::replace(&mut self.young_by_id[place_of_id(entry.id)], slot);
        by_id.some().inspect(|&older| self.age_id(entries, older, slot))
    }

    /// Returns whether the order had aged.
    #[inline(always)]
    pub(super) fn remove(&mut self, entry: &Entry, slot: Slot) -> bool {
        match &mut self.young_by_name[usize::from(entry.place)] {
            young if *young == slot => *young = Slot::NONE,
            _ => self.remove_old_name(entry.name(), slot),
        }
        let young = &mut self.young_by_id[place_of_id(entry.id)];
        let had_aged = *young != slot;
        if had_aged {
            self.remove_old_id(entry.id, slot);
        } else {
            *young = Slot::NONE;
        }
        had_aged
    }

    #[cold]
    fn age_id(&mut self, entries: &Slab, slot: Slot, successor: Slot) {
        // Where one order grows old the next probably will, and by then its buckets can be at hand.
        let successor = &entries[successor];
        self.old_by_id.expect(self.secret.of_id(successor.id));
        self.old_by_name.expect(self.secret.of_name(successor.name()));
        self.old_by_id.insert(self.secret.of_id(entries[slot].id), slot);
    }

    /// Having been young, it has no namesake.
    #[cold]
    fn age_name(&mut self, entries: &Slab, slot: Slot) {
        self.old_by_name.insert(self.secret.of_name(entries[slot].name()), slot);
    }

    #[cold]
    fn age_if_name_is_taken(&mut self, entries: &Slab, slot: Slot) {
        let name = entries[slot].name();
        if self.old_by_name(|old| &entries[old], name) != Err(Refusal::UnknownOrder) {
            self.young_by_name[usize::from(place(name))] = Slot::NONE;
            let namesakes = self.namesakes.entry(name).or_default();
            (namesakes.count, namesakes.slots) = (namesakes.count + 1, namesakes.slots ^ slot.0);
        }
    }

    #[inline(never)]
    fn remove_old_id(&mut self, id: OrderId, slot: Slot) {
        self.old_by_id.remove(self.secret.of_id(id), slot);
    }

    #[inline(never)]
    fn remove_old_name(&mut self, name: ClientName, slot: Slot) {
        let hash = self.secret.of_name(name);
        if self.namesakes.is_empty() || self.old_by_name.holds(hash, slot) {
            return self.old_by_name.remove(hash, slot);
        }
        if let MapEntry::Occupied(mut entry) = self.namesakes.entry(name) {
            let namesakes = entry.get_mut();
            (namesakes.count, namesakes.slots) = (namesakes.count - 1, namesakes.slots ^ slot.0);
            if namesakes.count == 0 {
                entry.remove();
            }
        }
    }
}

/// Where a young order with this name goes. It needs no secret: a member who makes names collide
/// only makes orders age early.
#[inline(always)]
pub(super) fn place((id, firm): ClientName) -> u8 {
    (spread(id.0.cast_unsigned(), firm) >> (u64::BITS - u8::BITS)) as u8
}

#[inline(always)]
fn spread(number: u64, firm: FirmSlot) -> u64 {
    (number ^ (firm.index() as u64) << 40).wrapping_mul(SPREAD)
}

/// Ids count up, so they take the places in turn.
#[inline(always)]
fn place_of_id(id: OrderId) -> usize {
    id.counter() as usize % YOUNG
}
