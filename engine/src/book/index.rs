//! Finding a live order by either of its names.
//!
//! Most orders die young. So a new one is only written into a small table, at a place that its name
//! chooses, and moves to a hash table if a later order wants that place while it still lives.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry as TableEntry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::sieve::Sieve;
use super::{Entry, Slot};
use crate::members::FirmSlot;
use crate::{ClientOrderId, OrderId, OrderRef, Refusal};

const YOUNG_BITS: u32 = u8::BITS;
const YOUNG: usize = 1 << YOUNG_BITS;

type ClientName = (ClientOrderId, FirmSlot);

/// An old order. The slab has its id, which is read only once the hash has matched.
#[derive(Debug, Clone, Copy)]
struct Numbered {
    hash: u32,
    slot: Slot,
}

/// The old orders of a firm that share a client id.
///
/// Only a lone order can be addressed by that id, so there is no need to list them: when one is
/// left, the exclusive or of their slots is its slot.
#[derive(Debug, Clone, Copy)]
#[repr(Rust, packed(2))]
struct Namesakes {
    id: ClientOrderId,
    firm: FirmSlot,
    count: u32,
    slots: u32,
}

impl Namesakes {
    fn name(&self) -> ClientName {
        (self.id, self.firm)
    }
}

/// Nothing depends on the hash tables' order, so their secret seed cannot show in a replay.
#[derive(Debug)]
pub(super) struct Index {
    young_by_id: [Slot; YOUNG],
    young_by_name: [Slot; YOUNG],
    old_by_id: HashTable<Numbered>,
    old_by_name: HashTable<Namesakes>,
    /// Finding a young order by name means ruling out an old namesake, which this nearly always does.
    old_names: Sieve,
    secret: DefaultHashBuilder,
}

impl Default for Index {
    fn default() -> Self {
        let young = [Slot::NONE; YOUNG];
        let (old_by_id, old_by_name, old_names, secret) = Default::default();
        Self { young_by_id: young, young_by_name: young, old_by_id, old_by_name, old_names, secret }
    }
}

impl Index {
    /// How many orders can be found by id, and how many by client id.
    pub(super) fn counts(&self) -> [usize; 2] {
        let young = |slots: &[Slot]| slots.iter().filter_map(|slot| slot.some()).count();
        let old_named: u32 = self.old_by_name.iter().map(|namesakes| namesakes.count).sum();
        [
            young(&self.young_by_id) + self.old_by_id.len(),
            young(&self.young_by_name) + old_named as usize,
        ]
    }

    /// An order of any firm by its id, or one of this firm by its client id.
    #[inline(always)]
    pub(super) fn find(
        &self,
        entries: &[Entry],
        firm: FirmSlot,
        name: OrderRef,
    ) -> Result<Slot, Refusal> {
        match name {
            OrderRef::Id(id) => match self.young_by_id[place_of_id(id)].some() {
                Some(slot) if entries[slot.index()].order.id == id => Ok(slot),
                _ => self.find_old_id(entries, id),
            },
            OrderRef::Client(id) => {
                let young = match self.young_by_name[usize::from(place((id, firm)))].some() {
                    Some(slot) if entries[slot.index()].name() == (id, firm) => Some(slot),
                    _ => None,
                };
                if self.old_names.may_hold(quick_hash((id, firm))) {
                    return self.find_old_name((id, firm), young);
                }
                young.ok_or(Refusal::UnknownOrder)
            }
        }
    }

    /// Gets ready for an order to be asked for by this name.
    #[inline(always)]
    pub(super) fn expect(&self, name: ClientName) {
        self.old_names.expect(quick_hash(name));
    }

    #[inline(never)]
    fn find_old_id(&self, entries: &[Entry], id: OrderId) -> Result<Slot, Refusal> {
        let hash = self.hash_of_id(id);
        let is_it = |old: &Numbered| old.hash == hash && entries[old.slot.index()].order.id == id;
        self.old_by_id.find(widen(hash), is_it).map(|old| old.slot).ok_or(Refusal::UnknownOrder)
    }

    #[inline(never)]
    fn find_old_name(&self, name: ClientName, young: Option<Slot>) -> Result<Slot, Refusal> {
        match (young, self.old_by_name.find(self.secret.hash_one(name), |old| old.name() == name)) {
            (Some(slot), None) => Ok(slot),
            (None, Some(&Namesakes { count: 1, slots, .. })) => Ok(Slot(slots)),
            (None, None) => Err(Refusal::UnknownOrder),
            (_, Some(_)) => Err(Refusal::AmbiguousOrder),
        }
    }

    /// The orders that have not aged yet.
    pub(super) fn young(&self) -> impl Iterator<Item = Slot> {
        self.young_by_id.iter().filter_map(|slot| slot.some())
    }

    /// Takes an order whose name has this [`place`]. Returns the one that has aged to make way.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        entries: &[Entry],
        id: OrderId,
        place: u8,
        slot: Slot,
    ) -> Option<Slot> {
        let by_name = std::mem::replace(&mut self.young_by_name[usize::from(place)], slot);
        let by_id = std::mem::replace(&mut self.young_by_id[place_of_id(id)], slot);
        if let Some(older) = by_name.some() {
            self.age_name(entries[older.index()].name(), older);
        }
        by_id.some().inspect(|&older| self.age_id(entries[older.index()].order.id, older))
    }

    /// Returns whether the order had aged.
    #[inline(always)]
    pub(super) fn remove(&mut self, entry: &Entry, slot: Slot) -> bool {
        match &mut self.young_by_name[usize::from(entry.place)] {
            young if *young == slot => *young = Slot::NONE,
            _ => self.remove_old_name(entry.name(), slot),
        }
        match &mut self.young_by_id[place_of_id(entry.order.id)] {
            young if *young == slot => {
                *young = Slot::NONE;
                false
            }
            _ => self.remove_old_id(entry.order.id, slot),
        }
    }

    fn hash_of_id(&self, id: OrderId) -> u32 {
        self.secret.hash_one(id) as u32
    }

    #[cold]
    fn age_id(&mut self, id: OrderId, slot: Slot) {
        let hash = self.hash_of_id(id);
        self.old_by_id.insert_unique(widen(hash), Numbered { hash, slot }, |old| widen(old.hash));
    }

    #[cold]
    fn age_name(&mut self, name @ (id, firm): ClientName, slot: Slot) {
        let namesakes = self.namesakes(name).or_insert(Namesakes { id, firm, count: 0, slots: 0 });
        let namesakes = namesakes.into_mut();
        namesakes.count += 1;
        namesakes.slots ^= slot.0;
        let all = self.old_by_name.iter().map(|old| quick_hash(old.name()));
        self.old_names.add(quick_hash(name), all);
    }

    #[inline(never)]
    fn remove_old_id(&mut self, id: OrderId, slot: Slot) -> bool {
        let hash = widen(self.hash_of_id(id));
        self.old_by_id.find_entry(hash, |old| old.slot == slot).map(|old| old.remove()).is_ok()
    }

    #[inline(never)]
    fn remove_old_name(&mut self, name: ClientName, slot: Slot) {
        if let TableEntry::Occupied(mut entry) = self.namesakes(name) {
            let namesakes = entry.get_mut();
            namesakes.count -= 1;
            namesakes.slots ^= slot.0;
            if namesakes.count == 0 {
                entry.remove();
            }
        }
    }

    fn namesakes(&mut self, name: ClientName) -> TableEntry<'_, Namesakes> {
        let hash = |name| self.secret.hash_one(name);
        self.old_by_name.entry(hash(name), |old| old.name() == name, |old| hash(old.name()))
    }
}

/// The table takes a position from a hash's lowest bits, and a tag from its highest.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}

/// Needs no secret: a member who makes names collide only makes orders age early.
#[inline(always)]
fn quick_hash((id, firm): ClientName) -> u32 {
    let name = id.0.cast_unsigned() ^ (firm.index() as u64) << 40;
    (name.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> u32::BITS) as u32
}

/// Where a young order with this name goes.
#[inline(always)]
pub(super) fn place(name: ClientName) -> u8 {
    (quick_hash(name) >> (u32::BITS - YOUNG_BITS)) as u8
}

/// Ids count up, so they take the places in turn.
#[inline(always)]
fn place_of_id(id: OrderId) -> usize {
    id.counter() as usize % YOUNG
}
