//! Finding a live order by either of its names.
//!
//! Most orders die young. So a new one is only written into a small table, at a place that its name
//! chooses, and moves to a hash table if a later order wants that place while it still lives.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry as MapEntry;

use super::sieve::Sieve;
use super::{Entry, Slot};
use crate::members::FirmSlot;
use crate::{ClientOrderId, OrderId, OrderRef, Refusal};

const YOUNG_BITS: u32 = 8;
const YOUNG: usize = 1 << YOUNG_BITS;

type ClientName = (ClientOrderId, FirmSlot);

/// The live orders of a firm that share a client id.
///
/// Only a lone order can be addressed by that id, so there is no need to list them: when one is
/// left, the exclusive or of their slots is its slot.
#[derive(Debug, Clone, Copy, Default)]
struct Namesakes {
    count: u32,
    slots: u32,
}

/// Nothing depends on the hash tables' order, so their secret seeds cannot show in a replay.
#[derive(Debug)]
pub(super) struct Index {
    young_by_id: [Slot; YOUNG],
    young_by_name: [Slot; YOUNG],
    old_by_id: HashMap<OrderId, Slot>,
    old_by_name: HashMap<ClientName, Namesakes>,
    /// Finding a young order by name means ruling out an old namesake, which this nearly always does.
    old_names: Sieve,
}

impl Default for Index {
    fn default() -> Self {
        let (young, (old_by_id, old_by_name, old_names)) =
            ([Slot::NONE; YOUNG], Default::default());
        Self { young_by_id: young, young_by_name: young, old_by_id, old_by_name, old_names }
    }
}

impl Index {
    /// How many orders can be found by id, and how many by client id.
    pub(super) fn counts(&self) -> [usize; 2] {
        let young = |slots: &[Slot]| slots.iter().filter_map(|slot| slot.some()).count();
        let old_named: u32 = self.old_by_name.values().map(|namesakes| namesakes.count).sum();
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
            OrderRef::Id(id) => match self.young_by_id[place(id.0)].some() {
                Some(slot) if entries[slot.index()].order.id == id => Ok(slot),
                _ => self.old_by_id.get(&id).copied().ok_or(Refusal::UnknownOrder),
            },
            OrderRef::Client(id) => {
                let young = match self.young_by_name[place_of_name((id, firm))].some() {
                    Some(slot) if entries[slot.index()].name() == (id, firm) => Some(slot),
                    _ => None,
                };
                if self.old_names.may_hold(hash_of_name((id, firm))) {
                    return self.find_old_name((id, firm), young);
                }
                young.ok_or(Refusal::UnknownOrder)
            }
        }
    }

    /// Gets ready for an order to be asked for by this name.
    #[inline(always)]
    pub(super) fn expect(&self, name: ClientName) {
        self.old_names.expect(hash_of_name(name));
    }

    #[inline(never)]
    fn find_old_name(&self, name: ClientName, young: Option<Slot>) -> Result<Slot, Refusal> {
        match (young, self.old_by_name.get(&name)) {
            (Some(slot), None) => Ok(slot),
            (None, Some(&Namesakes { count: 1, slots })) => Ok(Slot(slots)),
            (None, None) => Err(Refusal::UnknownOrder),
            (_, Some(_)) => Err(Refusal::AmbiguousOrder),
        }
    }

    /// The orders that have not aged yet.
    pub(super) fn young(&self) -> impl Iterator<Item = Slot> {
        self.young_by_id.iter().filter_map(|slot| slot.some())
    }

    /// Returns the order that has aged to make way, if one has.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        entries: &[Entry],
        id: OrderId,
        name: ClientName,
        slot: Slot,
    ) -> Option<Slot> {
        if let Some(older) =
            std::mem::replace(&mut self.young_by_name[place_of_name(name)], slot).some()
        {
            self.age_name(entries[older.index()].name(), older);
        }
        let older = std::mem::replace(&mut self.young_by_id[place(id.0)], slot).some()?;
        self.age_id(entries[older.index()].order.id, older);
        Some(older)
    }

    /// Returns whether the order had aged.
    #[inline(always)]
    pub(super) fn remove(&mut self, id: OrderId, name: ClientName, slot: Slot) -> bool {
        match &mut self.young_by_name[place_of_name(name)] {
            young if *young == slot => *young = Slot::NONE,
            _ => self.remove_old_name(name, slot),
        }
        match &mut self.young_by_id[place(id.0)] {
            young if *young == slot => {
                *young = Slot::NONE;
                false
            }
            _ => self.remove_old_id(id),
        }
    }

    #[inline(never)]
    fn age_id(&mut self, id: OrderId, slot: Slot) {
        self.old_by_id.insert(id, slot);
    }

    #[inline(never)]
    fn age_name(&mut self, name: ClientName, slot: Slot) {
        let namesakes = self.old_by_name.entry(name).or_default();
        namesakes.count += 1;
        namesakes.slots ^= slot.0;
        self.old_names
            .add(hash_of_name(name), self.old_by_name.keys().map(|&name| hash_of_name(name)));
    }

    #[inline(never)]
    fn remove_old_id(&mut self, id: OrderId) -> bool {
        self.old_by_id.remove(&id).is_some()
    }

    #[inline(never)]
    fn remove_old_name(&mut self, name: ClientName, slot: Slot) {
        if let MapEntry::Occupied(mut entry) = self.old_by_name.entry(name) {
            let namesakes = entry.get_mut();
            namesakes.count -= 1;
            namesakes.slots ^= slot.0;
            if namesakes.count == 0 {
                entry.remove();
            }
        }
    }
}

/// Needs no secret: a member who makes names collide only makes its own orders age early.
#[inline(always)]
fn hash(name: u64) -> u32 {
    (name.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> u32::BITS) as u32
}

#[inline(always)]
fn hash_of_name((id, firm): ClientName) -> u32 {
    hash(id.0.cast_unsigned()).wrapping_add(firm.index() as u32)
}

#[inline(always)]
fn place(name: u64) -> usize {
    (hash(name) >> (u32::BITS - YOUNG_BITS)) as usize
}

#[inline(always)]
fn place_of_name((id, firm): ClientName) -> usize {
    (place(id.0.cast_unsigned()) + firm.index()) % YOUNG
}
