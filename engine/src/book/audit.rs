//! The book checks its own structure against its orders.

use hashbrown::HashSet;

use super::{Book, Rank, Shelf, Slot};
use crate::{OrderRef, Quantity, Refusal, TickTable};

impl Book {
    /// Recomputes everything that the book caches, and names the first thing that is wrong.
    pub(crate) fn audit(&self, ticks: &TickTable) -> Result<(), &'static str> {
        let mut queued = 0;
        for shelf in Shelf::all() {
            let mut last_rank = None;
            for (rank, quantity, first) in self.levels(shelf) {
                ensure(last_rank.replace(rank) < Some(rank), "levels are out of order")?;
                ensure(first != Slot::NONE, "an empty level is open")?;
                let (mut total, mut ahead) = (Quantity::ZERO, None);
                for slot in self.queue(first) {
                    self.audit_order(slot, ahead.replace(slot))?;
                    let order = self.order(slot);
                    let tick = order.price.and_then(|price| ticks.tick(price));
                    let placed = Rank::of(order.side, tick) == rank && shelf == order.side.into();
                    ensure(placed || !shelf.is_public(), "an order is at the wrong level")?;
                    total += order.remaining;
                    queued += 1;
                }
                ensure(total == quantity, "a level's total has drifted")?;
            }
        }
        let vacant = self.queue(self.vacant).count();
        ensure(queued + vacant == self.ties.len().saturating_sub(1), "the slab leaks")?;
        ensure(
            self.index.counts() == [queued; 2] && queued == self.len,
            "the index holds a dead order",
        )?;
        let firms: HashSet<_> = self.all().map(|slot| self.firm(slot)).collect();
        let listed = firms
            .into_iter()
            .map(|firm| self.of_firm(firm).filter(|&slot| self.firm(slot) == firm).count());
        ensure(queued == listed.sum(), "the firms' lists do not hold every order once")
    }

    fn audit_order(&self, slot: Slot, ahead: Option<Slot>) -> Result<(), &'static str> {
        let entry = &self.entries[slot];
        let order = self.order(slot);
        ensure(order.hidden < order.remaining, "an order rests with nothing to show")?;
        ensure(self.ties[slot.index()].queue.previous.some() == ahead, "a queue's links disagree")?;
        ensure(
            !entry.shelf.is_public()
                || ahead.is_none_or(|ahead| self.order(ahead).priority < order.priority),
            "a queue is out of time order",
        )?;
        let by_id = self.find(entry.firm, OrderRef::Id(order.id));
        let by_client_id = self.find(entry.firm, OrderRef::Client(order.client_id));
        ensure(
            by_id == Ok(slot)
                && (by_client_id == by_id || by_client_id == Err(Refusal::AmbiguousOrder)),
            "an order cannot be found by name",
        )
    }
}

fn ensure(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}
