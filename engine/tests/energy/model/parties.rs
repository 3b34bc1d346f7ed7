//! Who may trade what, and with whom (M3, M6, T2 to T4).

use recinto_engine::*;

use super::{Model, Verdict, require};
use crate::setting::{FIRMS, SYMBOLS};

impl Model {
    pub(crate) fn member(&self, access: AccessId) -> &Member {
        &self.members[access.0 as usize - 1]
    }

    pub(crate) fn same_firm(&self, a: AccessId, b: AccessId) -> bool {
        self.member(a).firm == self.member(b).firm
    }

    pub(crate) fn avoid_each_other(&self, a: AccessId, b: AccessId) -> bool {
        self.is_unacceptable(self.member(a).firm, self.member(b).firm)
    }

    pub(super) fn is_unacceptable(&self, a: FirmId, b: FirmId) -> bool {
        self.lists.contains(&(a, b)) || self.lists.contains(&(b, a))
    }

    pub(super) fn is_barred_as_own(&self, a: AccessId, b: AccessId) -> bool {
        self.rules.counterparties.own_orders != OwnOrders::Trade && self.same_firm(a, b)
    }

    pub(super) fn may_meet(&self, a: AccessId, b: AccessId) -> bool {
        !self.is_barred_as_own(a, b) && !self.avoid_each_other(a, b)
    }

    /// None where orders need no cover.
    pub(super) fn account_of(&self, access: AccessId) -> Option<usize> {
        self.account_named(self.member(access).account_name())
    }

    pub(super) fn account_named(&self, name: AccountName) -> Option<usize> {
        self.accounts.iter().position(|account| account.terms.name == name)
    }

    pub(super) fn check_role(&self, access: AccessId) -> Verdict {
        require(self.member(access).role == Role::General, Refusal::ViewerOnly)
    }

    pub(super) fn check_profile(&self, access: AccessId, side: Side) -> Verdict {
        let is_producer = self.member(access).profile == Some(Profile::Producer);
        require(!is_producer || side == Side::Sell, Refusal::ProducersOnlySell)
    }

    pub(super) fn check_party(&self, access: AccessId, book: usize, side: Side) -> Verdict {
        self.check_role(access)?;
        self.check_profile(access, side)?;
        let Some(account) = self.account_of(access) else { return Ok(()) };
        let terms = self.accounts[account].terms;
        require(terms.active, Refusal::AccountInactive)?;
        let symbols = &self.rules.cover.as_ref().unwrap().individuals_may_sell;
        let is_for_anyone = side == Side::Sell && symbols.iter().any(|it| it == SYMBOLS[book]);
        require(terms.holder != Holder::Individual || is_for_anyone, Refusal::IndividualsOnlySell)
    }

    pub(super) fn avoid(&mut self, access: AccessId, other: FirmId, is_listed: bool) -> Verdict {
        self.check_role(access)?;
        let firm = self.member(access).firm;
        require(!self.in_session, Refusal::SessionOpen)?;
        require(other != firm || !is_listed, Refusal::BadCounterparty)?;
        let mut lists = self.lists.clone();
        lists.retain(|&pair| pair != (firm, other));
        lists.extend(is_listed.then_some((firm, other)));
        let acceptable = FIRMS - 1 - lists.iter().filter(|pair| pair.0 == firm).count();
        let least = usize::from(self.rules.counterparties.least_acceptable);
        require(acceptable >= least, Refusal::TooFewAcceptable)?;
        self.lists = lists;
        Ok(())
    }
}
