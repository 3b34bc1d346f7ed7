//! What live orders commit, and whether an account can commit more.

use super::{Account, AccountId, Holder, Ledger, Money};
use crate::book::Rank;
use crate::matching::Matcher;
use crate::members::FirmSlot;
use crate::refusal::{found, require};
use crate::{
    AccessId, Detail, InstrumentId, MarketRemainder, Order, Phase, Price, Quantity, Refusal, Side,
};

impl Account {
    /// What a further buy may cost: one of this instrument, or else of any.
    #[inline]
    pub(super) fn available(&self, instrument: Option<InstrumentId>) -> Money {
        let blocked = self.debts.iter().map(|debt| debt.backing(instrument));
        self.deposit - self.committed + blocked.sum()
    }
}

impl Ledger {
    #[inline]
    pub(crate) fn commitment(&self, id: AccountId, limit: Price, quantity: Quantity) -> Money {
        self.tariff.commitment(limit, quantity, self.rate(id))
    }

    /// Checks that an access may take over orders that are on this account, if they are on any.
    pub(crate) fn check_heir(
        &self,
        heir: AccessId,
        account: Option<AccountId>,
    ) -> Result<(), Refusal> {
        require(account.is_none() || account == self.of(heir), Refusal::OtherAccount)
    }

    /// What a live buy commits.
    #[inline]
    pub(super) fn committed_by(&self, id: AccountId, order: &Order) -> Money {
        order.price.map_or(Money::ZERO, |limit| self.commitment(id, limit, order.remaining))
    }
}

impl<S> Matcher<'_, S> {
    /// Counts an order that enters the book against its account, if it has one.
    #[inline(always)]
    pub(crate) fn commit(&mut self, order: &Order) {
        self.count_commitment(order, true);
    }

    /// Undoes that.
    #[inline(always)]
    pub(crate) fn release(&mut self, order: &Order) {
        self.count_commitment(order, false);
    }

    #[inline(always)]
    fn count_commitment(&mut self, order: &Order, enters: bool) {
        if let Some(id) = order.account
            && !order.parked
        {
            self.aside().count_for(id, order.side, order.price, order.remaining, enters);
        }
    }

    #[inline(never)]
    fn count_for(
        &mut self,
        id: AccountId,
        side: Side,
        limit: Option<Price>,
        quantity: Quantity,
        enters: bool,
    ) {
        if side == Side::Sell {
            let committed = &mut self.market.holding_mut(id).committed;
            *committed = if enters { *committed + quantity } else { *committed - quantity };
            return;
        }
        let (ledger, instrument) = (&mut self.desk.ledger, self.market.instrument.index);
        let amount = limit.map_or(Money::ZERO, |limit| ledger.commitment(id, limit, quantity));
        let (account, change) = (&mut ledger[id], if enters { amount } else { -amount });
        account.committed += change;
        if let Some(debt) = account.debt_mut(instrument) {
            debt.bidding += change;
        }
    }

    /// The account of an access, if it may trade this instrument on this side.
    #[inline]
    pub(crate) fn permitted_account(
        &self,
        access: AccessId,
        side: Side,
    ) -> Result<AccountId, Refusal> {
        let id = found(self.desk.ledger.of(access), Refusal::UnknownAccount)?;
        let terms = &self.desk.ledger[id].terms;
        require(terms.active, Refusal::AccountInactive)?;
        if terms.holder == Holder::Individual {
            let mut open = self.desk.cover.iter().flat_map(|cover| &cover.individuals_may_sell);
            let is_open = open.any(|symbol| *symbol == self.market.instrument.symbol);
            require(is_open && side == Side::Sell, Refusal::IndividualsOnlySell)?;
        }
        Ok(id)
    }

    /// Checks that an order is covered, once what it `replaces` is released. Returns its account.
    #[inline]
    pub(crate) fn check_cover(
        &mut self,
        order: &Order,
        firm: FirmSlot,
        replaces: Option<&Order>,
    ) -> Result<AccountId, Refusal> {
        let id = self.permitted_account(order.access, order.side)?;
        require(order.account.is_none_or(|own| own == id), Refusal::OtherAccount)?;
        if order.parked {
            return Ok(id);
        }
        if order.side == Side::Sell {
            let freed = replaces.map_or(Quantity::ZERO, |old| old.remaining);
            self.check_certificates(id, order.remaining - freed.min(order.remaining))?;
            return Ok(id);
        }
        let ledger = &self.desk.ledger;
        let cost = match order.price {
            Some(limit) => ledger.commitment(id, limit, order.remaining),
            None => self.cost_at_market(id, order, firm)?,
        };
        let freed = replaces.map_or(Money::ZERO, |old| ledger.committed_by(id, old));
        self.check_cash(id, cost - freed, Some(self.market.instrument.index))?;
        Ok(id)
    }

    /// What a buy with no limit would pay now, with what its remainder would commit.
    #[cold]
    fn cost_at_market(
        &self,
        id: AccountId,
        order: &Order,
        firm: FirmSlot,
    ) -> Result<Money, Refusal> {
        let rests = !order.validity.is_immediate();
        let waits = order.conditions.stop.is_some()
            || order.validity.is_for_auction()
            || self.market.status.phase != Phase::Continuous
            || rests && self.desk.policy.market_remainder == MarketRemainder::Market;
        require(!waits, Refusal::NeedsLimit)?;
        let seen = self.preview(&Order { account: Some(id), ..*order }, firm, Rank::MARKET);
        let limit = seen.last_price.filter(|_| rests && !seen.meets_own);
        let left = order.remaining - seen.quantity;
        Ok(seen.cost
            + limit.map_or(Money::ZERO, |limit| self.desk.ledger.commitment(id, limit, left)))
    }

    #[inline]
    pub(super) fn check_cash(
        &mut self,
        id: AccountId,
        cost: Money,
        instrument: Option<InstrumentId>,
    ) -> Result<(), Refusal> {
        let missing = cost - self.desk.ledger[id].available(instrument);
        require(missing <= Money::ZERO, Refusal::NoCash)
            .inspect_err(|_| self.desk.detail = Some(Detail::Cash(missing)))
    }

    #[inline]
    pub(super) fn check_certificates(
        &mut self,
        id: AccountId,
        quantity: Quantity,
    ) -> Result<(), Refusal> {
        let available = self.market.holding(id).available();
        require(quantity <= available, Refusal::NoCertificates)
            .inspect_err(|_| self.desk.detail = Some(Detail::Certificates(quantity - available)))
    }
}
