//! Whose orders are whose: asking after one, taking them over, and losing them with a connection.

use super::Matcher;
use crate::book::Slot;
use crate::refusal::require;
use crate::{
    AccessId, Adopt, CancelReason, Engine, Event, EventSink, Order, OrderId, Refusal, Target,
};

impl<S: EventSink> Matcher<'_, S> {
    pub(crate) fn inquire(&mut self, target: &Target) -> Result<(), Refusal> {
        let slot = self.market.locate(self.desk.members.onlooker(target.access)?, target)?;
        self.events.emit(Event::Found(self.market.book.order(slot)));
        Ok(())
    }

    pub(crate) fn adopt(&mut self, request: &Adopt) -> Result<(), Refusal> {
        let (heir, former) = match *request {
            Adopt::Order(target) => {
                let firm = self.desk.members.sender(target.access)?.firm;
                let slot = self.market.locate(firm, &target)?;
                self.desk.ledger.check_heir(target.access, self.market.book.order(slot).account)?;
                self.hand_over(slot, target.access);
                return Ok(());
            }
            Adopt::All { access, from, .. } => (access, from),
        };
        let firm = self.desk.members.sender(heir)?.firm;
        require(self.desk.members.firm_of(former) == Some(firm), Refusal::OtherFirmsAccess)?;
        self.desk.ledger.check_heir(heir, self.desk.ledger.of(former))?;
        self.select_of_firm(firm, |order| order.access == former);
        self.for_selection(|at, slot| at.hand_over(slot, heir));
        Ok(())
    }

    fn hand_over(&mut self, slot: Slot, heir: AccessId) {
        self.events.emit(Event::Adopted(self.market.book.hand_over(slot, heir)));
    }

    /// Reports every live order, so that a reader who knows nothing of the book can rebuild it.
    pub(crate) fn restate(&mut self) {
        let book = &self.market.book;
        for slot in book.all() {
            let public = book.shelf(slot).is_public() && !self.desk.counterparties.may_avoid;
            self.events.emit(Event::Carried { order: book.order(slot), public });
        }
        self.events.emit(Event::Restated(self.market.instrument.index));
    }
}

impl Engine {
    /// Cancels what one access, or every access, entered today without opting out. A sponsored
    /// access loses everything.
    #[inline(never)]
    pub(crate) fn disconnect(&mut self, access: Option<AccessId>, events: &mut impl EventSink) {
        const REASON: CancelReason = CancelReason::Disconnected;
        let first_today: OrderId = self.desk.first_order_today;
        let exposed = |order: &Order| !order.persistent && !order.parked && order.id >= first_today;
        if self.desk.counterparties.may_avoid {
            let stays = |viewer: &AccessId| access.is_some_and(|gone| gone != *viewer);
            self.markets.iter_mut().for_each(|market| market.viewers.retain(stays));
        }
        let Some(access) = access else {
            let sponsored = self.sponsored(|_| true);
            return self.everywhere(events, |at| {
                at.kill_where(REASON, |order, _| {
                    exposed(order) || sponsored.contains(&order.access)
                });
                at.settle();
            });
        };
        let members = &self.desk.members;
        if let Some(firm) = members.firm_of(access).filter(|&firm| members.open_orders(firm).0 > 0)
        {
            let sponsored = members.get(access).is_some_and(|member| member.sponsor.is_some());
            self.kill_everywhere(firm, REASON, events, |order| {
                order.access == access && (sponsored || exposed(order))
            });
        }
    }
}
