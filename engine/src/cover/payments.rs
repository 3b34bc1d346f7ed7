//! What a trade does to its two accounts, and how that is undone.

use std::collections::BTreeMap;

use super::{AccountId, Holder, Ledger, Money};
use crate::matching::Matcher;
use crate::refusal::require;
use crate::{EventSink, InvoiceState, Payment, Price, Quantity, Refusal, Trade};

impl Trade {
    /// The buyer's account and the seller's, where orders need cover.
    #[inline]
    pub(crate) fn accounts(&self) -> Option<[AccountId; 2]> {
        Some([self.buy.account?, self.sell.account?])
    }
}

impl Ledger {
    /// The value of a fill between a buyer and a seller, and the VAT on it.
    #[inline]
    pub(crate) fn charge(
        &self,
        accounts: [AccountId; 2],
        price: Price,
        quantity: Quantity,
    ) -> (Money, Money) {
        let value = self.tariff.value(price, quantity);
        (value, value.vat(self.rate_between(accounts)))
    }

    #[inline]
    pub(super) fn rate_between(&self, [buyer, seller]: [AccountId; 2]) -> u16 {
        let terms = &self[seller].terms;
        if terms.exempt || terms.holder == Holder::Individual { 0 } else { self.rate(buyer) }
    }

    /// The cash that a trade moves through the venue.
    #[inline]
    pub(super) fn cost(&self, trade: &Trade) -> Money {
        match trade.payment {
            Payment::Outside => Money::ZERO,
            _ => self.tariff.value(trade.price, trade.quantity) + trade.vat,
        }
    }
}

impl<S> Matcher<'_, S> {
    /// Works out a trade's VAT, and whether its payment is locked.
    #[inline]
    pub(crate) fn assess(&self, mut trade: Trade) -> Trade {
        let Some(accounts @ [buyer, seller]) = trade.accounts() else { return trade };
        let ledger = &self.desk.ledger;
        trade.vat = ledger.charge(accounts, trade.price, trade.quantity).1;
        if trade.payment != Payment::Outside {
            let awaits_invoice = self.desk.invoices.is_some()
                && ledger[buyer].terms.holder == Holder::PublicAdministration
                && !ledger[seller].terms.foreign
                && buyer != seller;
            trade.payment = if awaits_invoice { Payment::Locked } else { Payment::Direct };
        }
        trade
    }

    /// Checks that both sides may make a trade away from the book, from what they have not committed.
    pub(crate) fn check_trade(&mut self, trade: Trade) -> Result<(), Refusal> {
        let trade = self.assess(trade);
        let Some([buyer, seller]) = trade.accounts() else { return Ok(()) };
        for side in crate::Side::BOTH {
            self.permitted_account(trade.fill(side).access, side)?;
        }
        self.check_certificates(seller, trade.quantity)?;
        self.check_cash(buyer, self.desk.ledger.cost(&trade), Some(trade.instrument))
    }

    /// Checks that undoing one trade and making another would overdraw nobody.
    pub(crate) fn check_mending(
        &mut self,
        undone: Option<&Trade>,
        made: Option<Trade>,
    ) -> Result<(), Refusal> {
        if let Some(locked) = undone.filter(|trade| trade.payment == Payment::Locked) {
            return require(self.invoice_of(locked).is_some(), Refusal::UnknownTrade);
        }
        let mut owed = BTreeMap::<AccountId, (Money, i64)>::new();
        let legs = [undone.map(|&trade| (trade, -1)), made.map(|trade| (self.assess(trade), 1))];
        for (trade, sign) in legs.into_iter().flatten() {
            let Some([buyer, seller]) = trade.accounts() else { continue };
            let cash = Money(sign * self.desk.ledger.cost(&trade).0);
            let quantity = sign * trade.quantity.0.cast_signed();
            let is_usable = i64::from(trade.payment != Payment::Locked);
            for (id, cash, quantity) in [
                (buyer, cash, -quantity * is_usable),
                (seller, Money(-cash.0 * is_usable), quantity),
            ] {
                let total = owed.entry(id).or_default();
                *total = (total.0 + cash, total.1 + quantity);
            }
        }
        owed.into_iter().try_for_each(|(id, (cash, quantity))| {
            self.check_cash(id, cash, None)?;
            self.check_certificates(id, Quantity(quantity.max(0).cast_unsigned()))
        })
    }

    /// Adds to what an account can pay with and sell. In the midst of mending a trade, a holding
    /// may pass below zero and come back.
    #[inline]
    pub(super) fn credit(&mut self, id: AccountId, cash: Money, quantity: i64) {
        self.desk.ledger[id].deposit += cash;
        let held = &mut self.market.holding_mut(id).held;
        held.0 = held.0.wrapping_add_signed(quantity);
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Moves an assessed trade's cash and certificates.
    #[inline(never)]
    pub(crate) fn pay(&mut self, trade: &Trade, [buyer, seller]: [AccountId; 2]) {
        let (cost, quantity) = (self.desk.ledger.cost(trade), trade.quantity.0.cast_signed());
        if trade.payment == Payment::Locked {
            self.credit(buyer, -cost, 0);
            self.credit(seller, Money::ZERO, -quantity);
            self.open_invoice(trade, [buyer, seller]);
        } else {
            self.credit(buyer, -cost, quantity);
            self.credit(seller, cost, -quantity);
        }
        if !self.desk.ledger[buyer].debts.is_empty() && buyer != seller && !trade.by_operator {
            self.buy_in(trade, buyer);
        }
    }

    /// Gives them back, once [`Self::check_mending`] has allowed it.
    pub(crate) fn repay(&mut self, trade: &Trade) {
        let Some([buyer, seller]) = trade.accounts() else { return };
        if trade.payment != Payment::Locked {
            let (cost, quantity) = (self.desk.ledger.cost(trade), trade.quantity.0.cast_signed());
            self.credit(buyer, cost, -quantity);
            self.credit(seller, -cost, quantity);
        } else if let Some(invoice) = self.invoice_of(trade) {
            self.close_invoice(invoice, InvoiceState::Cancelled);
        }
    }
}
