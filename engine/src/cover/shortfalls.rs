//! A seller who, by the registrar's correction, sold certificates that it did not have.
//!
//! The buyer gives them up for a claim, and the seller's proceeds are blocked. Those pay for whatever
//! the seller next buys of the instrument, which goes to the buyer until the claim is met.

use serde::{Deserialize, Serialize};
use strum::Display;

use super::{Account, AccountId, Money};
use crate::matching::Matcher;
use crate::refusal::require;
use crate::{
    AccountName, Date, Engine, Event, EventSink, InstrumentId, Payment, Posting, PostingKind,
    Quantity, Refusal, Side, Trade, TradeId,
};

/// A trade whose clearing is suspended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shortfall {
    /// What was traded.
    pub instrument: InstrumentId,
    /// The trading day.
    pub date: Date,
    /// The trade's number on that day.
    pub trade: TradeId,
    /// Who is owed.
    pub buyer: AccountName,
    /// Who owes.
    pub seller: AccountName,
    /// How many certificates.
    pub missing: Quantity,
    /// What is left of the buyer's payment.
    pub blocked: Money,
    /// Whether a later session, or day of deals, has ended without their being bought.
    pub is_overdue: bool,
}

/// What has become of a [`Shortfall`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ShortfallState {
    /// The operator has just suspended the trade's clearing.
    Opened = 0,
    /// It is still open: some has been bought, it is overdue, or a statement lists it.
    Open = 1,
    /// All is delivered, and the seller has whatever was still blocked.
    Cleared = 2,
}

/// An account's shortfalls in one instrument, oldest first.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Debt {
    instrument: InstrumentId,
    shortfalls: Vec<Shortfall>,
    /// What the account's buys of that instrument commit.
    #[serde(skip)]
    pub(super) bidding: Money,
}

impl Debt {
    pub(super) fn blocked(&self) -> Money {
        self.shortfalls.iter().map(|shortfall| shortfall.blocked).sum()
    }

    /// How much of that counts as cover when buying this instrument, or else any other.
    pub(super) fn backing(&self, buying: Option<InstrumentId>) -> Money {
        if buying == Some(self.instrument) {
            self.blocked()
        } else {
            self.blocked().min(self.bidding)
        }
    }
}

impl Account {
    /// What it owes of each sale whose clearing is suspended.
    pub fn shortfalls(&self) -> impl Iterator<Item = &Shortfall> {
        self.debts.iter().flat_map(|debt| &debt.shortfalls)
    }

    /// Whether blocked cash alone covers its buys of an instrument.
    pub(super) fn bids_within_blocked(&self, instrument: InstrumentId) -> bool {
        self.debts
            .iter()
            .any(|debt| debt.instrument == instrument && debt.bidding <= debt.blocked())
    }

    #[inline]
    pub(super) fn debt_mut(&mut self, instrument: InstrumentId) -> Option<&mut Debt> {
        self.debts.iter_mut().find(|debt| debt.instrument == instrument)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// `is_earlier` names a trade of the trading day before this one.
    pub(crate) fn suspend_clearing(
        &mut self,
        id: TradeId,
        is_earlier: bool,
        missing: Quantity,
    ) -> Result<(), Refusal> {
        let (date, tape) = self.market.tape_of(is_earlier);
        let print = *tape.get(id).ok_or(Refusal::UnknownTrade)?;
        let trade = print.trade;
        let [buyer, seller] = trade.accounts().ok_or(Refusal::NotOffered)?;
        let is_plain = trade.payment == Payment::Direct && buyer != seller;
        require(is_plain && !print.is_suspended, Refusal::TradeNotCleared)?;
        require(!missing.is_zero(), Refusal::ZeroQuantity)?;
        require(missing <= trade.quantity, Refusal::QuantityTooLarge)?;
        let blocked = self.desk.ledger.cost(&trade);
        self.check_certificates(buyer, missing)?;
        self.check_cash(seller, blocked, None)?;
        // Cash that is blocked for other sales makes some available, but cannot be blocked again.
        require(blocked <= self.desk.ledger[seller].deposit, Refusal::NoCash)?;

        self.market.tape_of(is_earlier).1.suspend(id);
        self.post(buyer, PostingKind::Correction, -missing.0.cast_signed());
        self.credit(seller, -blocked, 0);
        let (ledger, instrument) = (&mut self.desk.ledger, trade.instrument);
        let [buyer_name, seller_name] = [buyer, seller].map(|id| ledger[id].terms.name);
        let shortfall = Shortfall {
            instrument,
            date,
            trade: id,
            buyer: buyer_name,
            seller: seller_name,
            missing,
            blocked,
            is_overdue: false,
        };
        let book = &self.market.book;
        let bids = book.all().map(|slot| book.order(slot)).filter(|order| {
            (order.account, order.side, order.parked) == (Some(seller), Side::Buy, false)
        });
        let bidding = bids.map(|order| ledger.committed_by(seller, &order)).sum();
        match ledger[seller].debt_mut(instrument) {
            Some(debt) => debt.shortfalls.push(shortfall),
            None => {
                ledger[seller].debts.push(Debt { instrument, shortfalls: vec![shortfall], bidding })
            }
        }
        self.events.emit(Event::Shortfall(shortfall, ShortfallState::Opened));
        Ok(())
    }

    /// Whether an account has certificates of this instrument to buy in.
    pub(crate) fn owes(&self, id: AccountId) -> bool {
        self.desk.ledger[id].shortfalls().any(|it| it.instrument == self.market.instrument.index)
    }

    /// Puts blocked cash toward a purchase that has been paid for, and passes on what it bought.
    #[cold]
    pub(super) fn buy_in(&mut self, trade: &Trade, debtor: AccountId) {
        let mut unpaid = self.desk.ledger.cost(trade);
        let Some(debt) = self.desk.ledger[debtor].debt_mut(trade.instrument) else { return };
        let mut shortfalls = std::mem::take(&mut debt.shortfalls);
        let is_deliverable = trade.payment != Payment::Locked;
        let mut bought = if is_deliverable { trade.quantity } else { Quantity::ZERO };
        shortfalls.retain_mut(|shortfall| {
            let (before, delivered) = (*shortfall, bought.min(shortfall.missing));
            (bought, shortfall.missing) = (bought - delivered, shortfall.missing - delivered);
            let (paid, is_met) = (unpaid.min(shortfall.blocked), shortfall.missing.is_zero());
            let freed = if is_met { shortfall.blocked } else { paid };
            (unpaid, shortfall.blocked) = (unpaid - paid, shortfall.blocked - freed);
            self.credit(debtor, freed, 0);
            if let Ok(claimant) = self.desk.ledger.find(shortfall.buyer) {
                self.post(debtor, PostingKind::Delivery, -delivered.0.cast_signed());
                self.post(claimant, PostingKind::Delivery, delivered.0.cast_signed());
            }
            if *shortfall != before {
                let state = if is_met { ShortfallState::Cleared } else { ShortfallState::Open };
                self.events.emit(Event::Shortfall(*shortfall, state));
            }
            !is_met
        });
        let account = &mut self.desk.ledger[debtor];
        account.debt_mut(trade.instrument).into_iter().for_each(|debt| {
            debt.shortfalls = std::mem::take(&mut shortfalls);
        });
        account.debts.retain(|debt| !debt.shortfalls.is_empty());
    }

    /// Changes a holding other than by a trade.
    pub(super) fn post(&mut self, id: AccountId, kind: PostingKind, quantity: i64) {
        if quantity != 0 {
            self.credit(id, Money::ZERO, quantity);
            let account = self.desk.ledger[id].terms.name;
            let certificates = Some((self.market.instrument.index, quantity));
            self.events.emit(Event::Posted(Posting {
                account,
                kind,
                cash: Money::ZERO,
                certificates,
            }));
        }
    }
}

impl Engine {
    /// A session or a day of deals has ended, the last in which earlier shortfalls were to be met.
    pub(crate) fn mark_overdue(&mut self, events: &mut impl EventSink) {
        let today = self.desk.today();
        let debts = self.desk.ledger.accounts.iter_mut().flat_map(|account| &mut account.debts);
        for shortfall in debts.flat_map(|debt| &mut debt.shortfalls) {
            if shortfall.date < today && !std::mem::replace(&mut shortfall.is_overdue, true) {
                events.emit(Event::Shortfall(*shortfall, ShortfallState::Open));
            }
        }
    }
}
