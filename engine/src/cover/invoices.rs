//! Sales to a public administration, which stay locked until their invoice is confirmed.

use serde::{Deserialize, Serialize};
use strum::Display;

use super::{AccountId, Money};
use crate::matching::Matcher;
use crate::refusal::require;
use crate::{
    AccountName, Date, Engine, Event, EventSink, InstrumentId, InvoiceRules, Price, Quantity,
    Refusal, Trade, TradeId,
};

/// A trade whose proceeds and certificates are locked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Invoice {
    /// The venue's number for it.
    pub id: u64,
    /// What was traded.
    pub instrument: InstrumentId,
    /// The day of the session.
    pub date: Date,
    /// The trade's number on that day.
    pub trade: TradeId,
    /// Who bought.
    pub buyer: AccountName,
    /// Who sold.
    pub seller: AccountName,
    /// At what price.
    pub price: Price,
    /// How much.
    pub quantity: Quantity,
    /// Its value with VAT.
    pub amount: Money,
    /// The date that the buyer's confirmation counts on, once it is given.
    pub buyer_confirmed: Option<Date>,
    /// The same for the seller's.
    pub seller_confirmed: Option<Date>,
    /// The same for the seller's documents.
    pub documented: Option<Date>,
}

/// What has become of an [`Invoice`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum InvoiceState {
    /// Its trade has just been made.
    Opened = 0,
    /// It is still open: a confirmation or documents have come, or a statement lists it.
    Open = 1,
    /// The proceeds and the certificates are free.
    Paid = 2,
    /// They have gone back, and the trade is void.
    Cancelled = 3,
}

impl Invoice {
    /// How it ends unless more is heard, and the date at whose end it does.
    fn outcome(&self, rules: &InvoiceRules) -> (Date, InvoiceState) {
        let waited = |date: Date| Date(date.0.saturating_add(rules.wait_days));
        let lapses = waited(self.date);
        let in_time = |date: Option<Date>| date.filter(|&date| date <= lapses);
        let (buyer, seller) = (self.buyer_confirmed, self.seller_confirmed);
        let buyer_alone = in_time(buyer).map(waited);
        let seller_alone = in_time(seller).and(in_time(self.documented)).and(seller).map(waited);
        let first = buyer_alone.into_iter().chain(seller_alone).min();
        let both = buyer.zip(seller).map(|(buyer, seller)| buyer.max(seller));
        match both.filter(|&both| both <= first.unwrap_or(lapses)).or(first) {
            Some(date) => (date, InvoiceState::Paid),
            None => (lapses, InvoiceState::Cancelled),
        }
    }
}

impl<S> Matcher<'_, S> {
    /// The open invoice of one of the day's trades.
    pub(super) fn invoice_of(&self, trade: &Trade) -> Option<u64> {
        let name = (trade.instrument, self.market.date, trade.id);
        let mut open = self.desk.ledger.invoices.values().rev();
        open.find(|it| (it.instrument, it.date, it.trade) == name).map(|invoice| invoice.id)
    }

    /// Whether any of the day's trades may yet be cancelled for want of a confirmation.
    pub(crate) fn is_provisional(&self) -> bool {
        let day = (self.market.instrument.index, self.market.date);
        self.desk.ledger.invoices.values().any(|it| (it.instrument, it.date) == day)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    pub(super) fn open_invoice(&mut self, trade: &Trade, [buyer, seller]: [AccountId; 2]) {
        let ledger = &mut self.desk.ledger;
        let invoice = Invoice {
            id: ledger.next_number(),
            instrument: trade.instrument,
            date: self.market.date,
            trade: trade.id,
            buyer: ledger[buyer].terms.name,
            seller: ledger[seller].terms.name,
            price: trade.price,
            quantity: trade.quantity,
            amount: ledger.cost(trade),
            buyer_confirmed: None,
            seller_confirmed: None,
            documented: None,
        };
        ledger[seller].locked += invoice.amount;
        self.market.holding_mut(buyer).locked += invoice.quantity;
        ledger.invoices.insert(invoice.id, invoice);
        self.events.emit(Event::Invoice(invoice, InvoiceState::Opened));
    }

    pub(super) fn close_invoice(&mut self, id: u64, state: InvoiceState) {
        let ledger = &mut self.desk.ledger;
        let Some(invoice) = ledger.invoices.remove(&id) else { return };
        let (Ok(buyer), Ok(seller)) = (ledger.find(invoice.buyer), ledger.find(invoice.seller))
        else {
            return;
        };
        ledger[seller].locked -= invoice.amount;
        self.market.holding_mut(buyer).locked -= invoice.quantity;
        let (payee, owner) =
            if state == InvoiceState::Paid { (seller, buyer) } else { (buyer, seller) };
        self.credit(payee, invoice.amount, 0);
        self.credit(owner, Money::ZERO, invoice.quantity.0.cast_signed());
        self.events.emit(Event::Invoice(invoice, state));
    }
}

impl Engine {
    /// The invoices that are open, oldest first.
    pub fn invoices(&self) -> impl Iterator<Item = &Invoice> {
        self.desk.ledger.invoices.values()
    }

    /// Takes a party's confirmation or, if none is named, the seller's documents.
    pub(crate) fn confirm_invoice(
        &mut self,
        id: u64,
        party: Option<AccountName>,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let today = self.desk.ledger.counts_on;
        let invoice = self.desk.ledger.invoices.get_mut(&id).ok_or(Refusal::UnknownInvoice)?;
        let date = match party {
            None => &mut invoice.documented,
            Some(name) if name == invoice.buyer => &mut invoice.buyer_confirmed,
            Some(name) if name == invoice.seller => &mut invoice.seller_confirmed,
            Some(_) => return Err(Refusal::UnknownInvoice),
        };
        require(date.is_none(), Refusal::AlreadyConfirmed)?;
        *date = Some(today);
        events.emit(Event::Invoice(*invoice, InvoiceState::Open));
        Ok(())
    }

    /// From now on, confirmations count on the day after `date`.
    pub(crate) fn cut_off(&mut self, date: Date) {
        self.desk.ledger.counts_on = Date(date.0.saturating_add(1));
    }

    /// Pays or cancels the invoices whose time ran out before `date` began.
    pub(crate) fn review_invoices(&mut self, date: Date, events: &mut impl EventSink) {
        self.desk.ledger.counts_on = date;
        let Some(rules) = self.desk.invoices.as_ref() else { return };
        let outcomes = self.invoices().map(|it| (it.id, it.instrument, it.outcome(rules)));
        for (id, instrument, (_, state)) in
            outcomes.filter(|&(.., (ends, _))| ends < date).collect::<Vec<_>>()
        {
            self.even_if_delisted(instrument, events, |at| at.close_invoice(id, state));
        }
    }
}
