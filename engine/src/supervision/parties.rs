//! Interventions against a firm or a part of it, and the duties of a sponsored access.

use std::collections::BTreeSet;

use crate::members::FirmSlot;
use crate::refusal::require;
use crate::{
    AccessId, CancelReason, Engine, Event, EventSink, FirmId, Limits, Member, Order, Party,
    Refusal, Restriction, Standing,
};

impl Engine {
    /// An access's latest terms, even if it has been revoked since: its orders and trades outlive it.
    pub fn ever_admitted(&self, access: AccessId) -> Option<&Member> {
        self.desk.members.ever_admitted(access)
    }

    pub(super) fn restrict(
        &mut self,
        party: Party,
        restriction: Restriction,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let members = &mut self.desk.members;
        let firm = members.firm_of_party(party)?;
        let standing = match restriction {
            Restriction::Suspend => Standing::Suspended,
            Restriction::Kill => Standing::Killed,
            Restriction::ClosingOnly => Standing::ClosingOnly,
            Restriction::Reinstate => Standing::Free,
            Restriction::Cap(cap) => {
                members.control(firm, party).cap = cap;
                return Ok(());
            }
            Restriction::CancelOrders => {
                self.kill_everywhere(firm, CancelReason::Operator, events, |order| {
                    party.owns(order)
                });
                return Ok(());
            }
        };
        let before = std::mem::replace(&mut members.control(firm, party).standing, standing);
        events.emit(Event::Standing(members.id(firm), party, before, standing));

        let sponsored = self.sponsored(|_| true);
        self.kill_everywhere(firm, CancelReason::Killed, events, |order| {
            let suspends = standing == Standing::Suspended && sponsored.contains(&order.access);
            party.owns(order) && (standing == Standing::Killed || suspends)
        });
        Ok(())
    }

    pub(super) fn limit(
        &mut self,
        access: AccessId,
        sponsor: Option<FirmId>,
        limits: Limits,
    ) -> Result<(), Refusal> {
        let member = self.member(access).ok_or(Refusal::UnknownAccess)?;
        require(sponsor.is_none() || sponsor == member.sponsor, Refusal::NotSponsor)?;
        self.desk.members.admit(&Member { limits, ..member.clone() })
    }

    /// A sponsor that cannot watch its accesses cannot answer for them.
    #[cold]
    pub(crate) fn lose_drop_copy(
        &mut self,
        sponsor: FirmId,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let unwatched = self.sponsored(|member| member.sponsor == Some(sponsor));
        unwatched
            .into_iter()
            .try_for_each(|access| self.restrict(Party::Access(access), Restriction::Kill, events))
    }

    pub(crate) fn sponsored(&self, chosen: impl Fn(&Member) -> bool) -> BTreeSet<AccessId> {
        let members =
            self.desk.members.all().filter(|member| member.sponsor.is_some() && chosen(member));
        members.map(|member| member.access).collect()
    }

    pub(crate) fn kill_everywhere(
        &mut self,
        firm: FirmSlot,
        reason: CancelReason,
        events: &mut impl EventSink,
        doomed: impl Fn(&Order) -> bool,
    ) {
        self.everywhere(events, |at| at.kill_of_firm(firm, reason, &doomed));
    }
}
