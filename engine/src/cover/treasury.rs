//! Cash and certificates that enter or leave the venue: the registrar's statements, and refunds.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use strum::Display;

use super::money::WHOLE;
use super::{Account, AccountId, AccountTerms, Money};
use crate::book::Slot;
use crate::matching::Matcher;
use crate::refusal::require;
use crate::{
    AccountName, CancelReason, Engine, Event, EventSink, InstrumentId, Order, OrderRules, Quantity,
    Refusal, Side,
};

/// What the registrar says that an account has now. What it leaves out stays as it is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    /// The account.
    pub account: AccountName,
    /// Its deposit.
    pub deposit: Option<Money>,
    /// Its certificates, apart from any that are locked.
    pub holdings: Vec<(InstrumentId, Quantity)>,
}

impl Statement {
    /// The most certificates that it may give an account of one instrument.
    pub const MAX_QUANTITY: Quantity = Quantity(OrderRules::MOST_QUANTITY);
}

/// A statement that waits to be loaded, as its difference from the balances when it was given, so
/// that no trade made in the meantime is lost.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Adjustment {
    cash: Money,
    certificates: BTreeMap<InstrumentId, i64>,
}

impl Account {
    /// What the registrar's latest statement will change when it is loaded.
    pub fn awaited(&self) -> impl Iterator<Item = Posting> {
        let (account, kind) = (self.terms.name, PostingKind::Load);
        let posting = move |cash, certificates| Posting { account, kind, cash, certificates };
        let Adjustment { cash, certificates } = &self.adjustment;
        let changes = certificates.iter().filter(|&(_, &change)| change != 0);
        (*cash != Money::ZERO)
            .then(|| posting(*cash, None))
            .into_iter()
            .chain(changes.map(move |(&of, &change)| posting(Money::ZERO, Some((of, change)))))
    }
}

/// A change to an account that is not a trade's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Posting {
    /// The account.
    pub account: AccountName,
    /// Why.
    pub kind: PostingKind,
    /// What its deposit gains.
    pub cash: Money,
    /// What it gains of an instrument.
    pub certificates: Option<(InstrumentId, i64)>,
}

/// The reason for a [`Posting`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum PostingKind {
    /// The registrar's statement.
    Load = 0,
    /// A top-up that the operator has validated.
    TopUp = 1,
    /// The standing instruction, after a session.
    Refund = 2,
    /// Certificates that were bought turn out not to have existed.
    Correction = 3,
    /// Their seller has bought others, which pass to the buyer.
    Delivery = 4,
}

impl Engine {
    pub(crate) fn set_terms(
        &mut self,
        terms: &AccountTerms,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        require(self.desk.cover.is_some(), Refusal::NotOffered)?;
        require(u64::from(terms.vat_basis_points) <= WHOLE, Refusal::AmountOutOfRange)?;
        let id = self.desk.ledger.open(terms.name)?;
        let before = self.desk.ledger[id].terms;
        if before == *terms || !self.desk.members.has_open_orders() {
            self.desk.ledger[id].terms = *terms;
            return Ok(());
        }
        // What an order commits depends on the terms.
        let orders = self.orders_on(id);
        self.for_orders(&orders, events, |at, order, _| at.release(order));
        self.desk.ledger[id].terms = *terms;
        self.for_orders(&orders, events, |at, order, _| at.commit(order));
        self.for_orders(&orders, events, |at, order, slot| {
            if at.permitted_account(order.access, order.side).is_err() {
                at.kill(slot, CancelReason::Operator);
            }
        });
        self.cancel_uncovered(id, events);
        Ok(())
    }

    /// An account's first statement counts at once. A later one waits for the rulebook's next time
    /// of loading or, if it has none, until no session is under way.
    pub(crate) fn take_statement(
        &mut self,
        statement: &Statement,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let has_times = !self.desk.cover.as_ref().ok_or(Refusal::NotOffered)?.loads.is_empty();
        statement.deposit.map(|deposit| self.check_amount(deposit)).transpose()?;
        for &(instrument, quantity) in &statement.holdings {
            require(self.ever_listed(instrument).is_some(), Refusal::UnknownInstrument)?;
            require(quantity <= Statement::MAX_QUANTITY, Refusal::QuantityTooLarge)?;
        }
        let id = self.desk.ledger.open(statement.account)?;
        for &(instrument, quantity) in &statement.holdings {
            let held = self.ever_listed(instrument).map_or(0, |market| market.holding(id).held.0);
            let change = quantity.0.cast_signed() - held.cast_signed();
            self.desk.ledger[id].adjustment.certificates.insert(instrument, change);
        }
        let account = &mut self.desk.ledger[id];
        if let Some(deposit) = statement.deposit {
            account.adjustment.cash = deposit - account.deposit;
        }
        if !std::mem::replace(&mut account.was_loaded, true) || !has_times && !self.is_in_session()
        {
            self.load(id, events);
        }
        Ok(())
    }

    /// Checks that so much more cash may enter the venue.
    pub(super) fn check_amount(&self, amount: Money) -> Result<(), Refusal> {
        let has_room = self.desk.ledger.cash + amount < Money(Money::BEYOND.0 / 4);
        require(amount.is_in_range() && has_room, Refusal::AmountOutOfRange)
    }

    pub(crate) fn load_balances(&mut self, events: &mut impl EventSink) {
        self.desk.ledger.ids().for_each(|id| self.load(id, events));
    }

    fn load(&mut self, id: AccountId, events: &mut impl EventSink) {
        let account = &mut self.desk.ledger[id];
        let Adjustment { cash, certificates } = std::mem::take(&mut account.adjustment);
        let cash = cash.max(-account.deposit);
        self.post_cash(id, PostingKind::Load, cash, events);
        let mut is_poorer = cash < Money::ZERO;
        for (instrument, change) in certificates {
            is_poorer |= change < 0;
            self.even_if_delisted(instrument, events, |at| {
                let held = at.market.holding(id).held.0.cast_signed();
                at.post(id, PostingKind::Load, change.max(-held));
            });
        }
        if is_poorer && self.desk.members.has_open_orders() {
            self.cancel_uncovered(id, events);
        }
    }

    pub(super) fn post_cash(
        &mut self,
        id: AccountId,
        kind: PostingKind,
        cash: Money,
        events: &mut impl EventSink,
    ) {
        if cash != Money::ZERO {
            let ledger = &mut self.desk.ledger;
            ledger.cash += cash;
            ledger[id].deposit += cash;
            let account = ledger[id].terms.name;
            events.emit(Event::Posted(Posting { account, kind, cash, certificates: None }));
        }
    }

    /// Cancels an account's newest orders, until the rest are covered. A buy that takes nothing
    /// from the deposit stays, since cancelling it would not help.
    fn cancel_uncovered(&mut self, id: AccountId, events: &mut impl EventSink) {
        let orders = self.orders_on(id);
        self.for_orders(&orders, events, |at, order, slot| {
            let (account, holding) = (&at.desk.ledger[id], at.market.holding(id));
            let is_short = match order.side {
                Side::Buy => {
                    account.available(None) < Money::ZERO
                        && !account.bids_within_blocked(order.instrument)
                        && at.desk.ledger.committed_by(id, order) > Money::ZERO
                }
                Side::Sell => holding.committed > holding.held,
            };
            if is_short {
                at.kill(slot, CancelReason::NoCover);
            }
        });
        self.everywhere(events, |at| at.settle_fully());
    }

    /// The market and the slot of each of an account's orders that needs cover, newest first.
    fn orders_on(&self, id: AccountId) -> Vec<(usize, Slot)> {
        let everyones =
            self.markets.iter().flat_map(|it| it.book.all().map(|slot| (it.position, slot)));
        let order = |&(at, slot): &(usize, Slot)| self.markets[at].book.order(slot);
        let mut own: Vec<_> =
            everyones.filter(|it| order(it).account == Some(id) && !order(it).parked).collect();
        own.sort_unstable_by_key(|it| Reverse(order(it).priority));
        own
    }

    fn for_orders<S: EventSink>(
        &mut self,
        orders: &[(usize, Slot)],
        events: &mut S,
        act: impl Fn(&mut Matcher<S>, &Order, Slot),
    ) {
        for &(at, slot) in orders {
            let order = self.markets[at].book.order(slot);
            act(
                &mut Matcher { desk: &mut self.desk, market: &mut self.markets[at], events },
                &order,
                slot,
            );
        }
    }

    /// Follows each standing instruction, once the last instrument has closed.
    pub(crate) fn end_session(&mut self, events: &mut impl EventSink) {
        let Some(cover) = &self.desk.cover else { return };
        if cover.loads.is_empty() {
            self.load_balances(events);
        }
        for id in self.desk.ledger.ids() {
            let account = &self.desk.ledger[id];
            let refund = account.refund.of(account.available(None).min(account.deposit));
            self.post_cash(id, PostingKind::Refund, -refund, events);
        }
        self.mark_overdue(events);
    }
}
