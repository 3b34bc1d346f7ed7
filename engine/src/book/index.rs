//! Finding a live order by either of its names.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::Slot;
use crate::members::FirmSlot;
use crate::{ClientOrderId, Order, OrderId, OrderRef, Refusal};

/// The live orders of a firm that share a client id.
///
/// Only a lone order can be addressed by that id, so there is no need to list them: when one is
/// left, the exclusive or of their slots is its slot.
#[derive(Debug, Default)]
struct Namesakes {
    count: u32,
    slots: u32,
}

/// The tables are only ever probed, never walked, so their secret seeds cannot show in a replay.
#[derive(Debug, Default)]
pub(super) struct Index {
    by_id: HashMap<OrderId, Slot>,
    by_client_id: HashMap<(ClientOrderId, FirmSlot), Namesakes>,
}

impl Index {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.by_id.len()
    }

    #[inline]
    pub(super) fn find(&self, firm: FirmSlot, name: OrderRef) -> Result<Slot, Refusal> {
        match name {
            OrderRef::Id(id) => self.by_id.get(&id).copied().ok_or(Refusal::UnknownOrder),
            OrderRef::Client(id) => match self.by_client_id.get(&(id, firm)) {
                Some(&Namesakes { count: 1, slots }) => Ok(Slot(slots)),
                Some(_) => Err(Refusal::AmbiguousOrder),
                None => Err(Refusal::UnknownOrder),
            },
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, order: &Order, firm: FirmSlot, slot: Slot) {
        self.by_id.insert(order.id, slot);
        let namesakes = self.by_client_id.entry((order.client_id, firm)).or_default();
        namesakes.count += 1;
        namesakes.slots ^= slot.0;
    }

    #[inline]
    pub(super) fn remove(&mut self, order: &Order, firm: FirmSlot, slot: Slot) {
        self.by_id.remove(&order.id);
        if let Entry::Occupied(mut entry) = self.by_client_id.entry((order.client_id, firm)) {
            let namesakes = entry.get_mut();
            namesakes.count -= 1;
            namesakes.slots ^= slot.0;
            if namesakes.count == 0 {
                entry.remove();
            }
        }
    }
}
