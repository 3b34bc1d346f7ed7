//! Firms that will not trade with each other.

use super::{FirmSlot, Members};
use crate::refusal::require;
use crate::{AccessId, Engine, Event, EventSink, FirmId, Refusal};

impl Members {
    /// Whether either firm lists the other.
    #[inline]
    pub(crate) fn avoid_each_other(&self, a: FirmSlot, b: FirmSlot) -> bool {
        let (a, b) = (&self.firms[a.index()], &self.firms[b.index()]);
        a.avoids.binary_search(&b.id).is_ok() || b.avoids.binary_search(&a.id).is_ok()
    }

    /// If an access may see a firm's orders, whether they are its own firm's.
    pub(crate) fn sight_of(&self, viewer: AccessId, owner: FirmSlot) -> Option<bool> {
        let firm = self.onlooker(viewer).ok()?;
        (!self.avoid_each_other(firm, owner)).then_some(firm == owner)
    }

    /// How many firms have an access that can trade, apart from some.
    fn traders_besides(&self, besides: impl Fn(FirmId) -> bool) -> usize {
        let traders = self.all().filter(|member| member.can_trade() && !besides(member.firm));
        traders.map(|member| member.firm).collect::<hashbrown::HashSet<_>>().len()
    }
}

impl Engine {
    /// The firms that this one has listed as unacceptable, in order.
    pub fn avoided_by(&self, firm: FirmId) -> &[FirmId] {
        let members = &self.desk.members;
        members.slot(firm).map_or(&[], |slot| &members.firms[slot.index()].avoids)
    }

    /// If `viewer` may see the orders of `owner`, whether they are its own firm's.
    pub fn sight_of(&self, viewer: AccessId, owner: AccessId) -> Option<bool> {
        self.desk.members.sight_of(viewer, self.desk.members.firm_of(owner)?)
    }

    /// A member adds a firm to its list, or takes one off.
    pub(crate) fn amend_avoided(
        &mut self,
        access: AccessId,
        other: FirmId,
        is_avoided: bool,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let firm = self.desk.members.id(self.desk.members.sender(access)?.firm);
        require(self.desk.counterparties.may_avoid, Refusal::NotOffered)?;
        require(!self.is_in_session(), Refusal::SessionOpen)?;
        let rest = self.avoided_by(firm).iter().copied().filter(|&listed| listed != other);
        self.set_avoided(firm, rest.chain(is_avoided.then_some(other)).collect(), events)?;
        events.emit(Event::Avoids(firm, other, is_avoided));
        Ok(())
    }

    /// In a session, lists may change only while no order is live.
    pub(crate) fn set_avoided(
        &mut self,
        firm: FirmId,
        mut avoided: Vec<FirmId>,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let (rules, members) = (self.desk.counterparties, &self.desk.members);
        require(rules.may_avoid || avoided.is_empty(), Refusal::NotOffered)?;
        let slot = members.slot(firm).ok_or(Refusal::UnknownFirm)?;
        require(!self.is_in_session() || !members.has_open_orders(), Refusal::SessionOpen)?;
        let is_other = |&other: &FirmId| other != firm && members.slot(other).is_some();
        require(avoided.iter().all(is_other), Refusal::BadCounterparty)?;
        avoided.sort_unstable();
        avoided.dedup();
        let is_longer = avoided.iter().any(|other| !self.avoided_by(firm).contains(other));
        let left = members.traders_besides(|it| it == firm || avoided.binary_search(&it).is_ok());
        require(!is_longer || left >= rules.least_acceptable.into(), Refusal::TooFewAcceptable)?;
        self.desk.members.firms[slot.index()].avoids = avoided;
        self.everywhere(events, |at| at.restate_views());
        Ok(())
    }
}
