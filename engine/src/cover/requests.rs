//! What a member can ask of its account, and the operator's answer to a top-up.

use serde::{Deserialize, Serialize};
use strum::Display;

use super::{AccountId, Holding, Money, PostingKind, Refund};
use crate::refusal::require;
use crate::{
    AccessId, AccountName, Engine, Event, EventSink, InvoiceState, Refusal, ShortfallState,
};

const MAX_TOP_UPS_WAITING: usize = 100;

/// A request about an account.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AccountRequest {
    /// Asks for its holdings, top-ups, invoices and shortfalls, and last of all its funds. A member
    /// is first told which firms it avoids.
    Statement,
    /// Says that so much has been paid in. It counts once the operator has validated it.
    TopUp(Money),
    /// Changes the standing instruction.
    Refund(Refund),
    /// Confirms that an invoice has been sent, or received. It cannot be withdrawn.
    ConfirmInvoice(u64),
}

/// Cash that a member says it has paid in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TopUp {
    /// The venue's number for it.
    pub id: u64,
    /// The account.
    pub account: AccountName,
    /// How much.
    pub amount: Money,
}

/// What has become of a [`TopUp`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum TopUpState {
    /// It waits for the operator.
    Waiting = 0,
    /// It is in the deposit.
    Validated = 1,
    /// The operator has turned it down.
    Refused = 2,
}

impl Engine {
    /// A member's request about the account that it trades on. A viewer may only ask for a statement.
    pub(crate) fn ask_of_own_account(
        &mut self,
        access: AccessId,
        request: AccountRequest,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let firm = self.desk.members.onlooker(access)?;
        require(self.desk.cover.is_some(), Refusal::NotOffered)?;
        let id = self.desk.ledger.of(access).ok_or(Refusal::UnknownAccount)?;
        if request == AccountRequest::Statement {
            let firm = self.desk.members.id(firm);
            self.avoided_by(firm)
                .iter()
                .for_each(|&other| events.emit(Event::Avoids(firm, other, true)));
        } else {
            self.desk.members.sender(access)?;
        }
        self.ask_of_account(id, request, events)
    }

    pub(crate) fn ask_of_account(
        &mut self,
        id: AccountId,
        request: AccountRequest,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let account = self.desk.ledger[id].terms.name;
        match request {
            AccountRequest::Statement => self.state_account(id, events),
            AccountRequest::TopUp(amount) => {
                require(amount > Money::ZERO, Refusal::AmountOutOfRange)?;
                self.check_amount(amount)?;
                let ledger = &mut self.desk.ledger;
                require(ledger[id].top_ups.len() < MAX_TOP_UPS_WAITING, Refusal::TooManyTopUps)?;
                let top_up = TopUp { id: ledger.next_number(), account, amount };
                ledger[id].top_ups.push(top_up);
                events.emit(Event::TopUp(top_up, TopUpState::Waiting));
            }
            AccountRequest::Refund(refund) => {
                let (kind, amount) = refund.parts();
                let is_offered = self.desk.cover.iter().any(|cover| cover.refunds.contains(&kind));
                require(is_offered, Refusal::NotOffered)?;
                require(amount.is_none_or(Money::is_in_range), Refusal::AmountOutOfRange)?;
                self.desk.ledger[id].refund = refund;
                events.emit(Event::Funds(self.desk.ledger[id].funds()));
            }
            AccountRequest::ConfirmInvoice(invoice) => {
                self.confirm_invoice(invoice, Some(account), events)?;
            }
        }
        Ok(())
    }

    /// Reports what [`AccountRequest::Statement`] does, without being a command.
    pub fn state_account(&self, id: AccountId, events: &mut impl EventSink) {
        let Some(account) = self.account_by_id(id) else { return };
        let is_party = |parties: [AccountName; 2]| parties.contains(&account.terms.name);
        for market in self.markets().filter(|market| market.holding(id) != Holding::default()) {
            events.emit(Event::Holding(
                account.terms.name,
                market.instrument.index,
                market.holding(id),
            ));
        }
        account.top_ups.iter().for_each(|&it| events.emit(Event::TopUp(it, TopUpState::Waiting)));
        for &invoice in self.invoices().filter(|it| is_party([it.buyer, it.seller])) {
            events.emit(Event::Invoice(invoice, InvoiceState::Open));
        }
        let shortfalls = self.accounts().flat_map(|(_, debtor)| debtor.shortfalls());
        for &shortfall in shortfalls.filter(|it| is_party([it.buyer, it.seller])) {
            events.emit(Event::Shortfall(shortfall, ShortfallState::Open));
        }
        events.emit(Event::Funds(account.funds()));
    }

    pub(crate) fn decide_top_up(
        &mut self,
        number: u64,
        is_valid: bool,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let (id, top_up) = (self.accounts())
            .find_map(|(id, it)| Some((id, *it.top_ups.iter().find(|it| it.id == number)?)))
            .ok_or(Refusal::UnknownTopUp)?;
        let (state, cash) = match is_valid {
            true => (TopUpState::Validated, top_up.amount),
            false => (TopUpState::Refused, Money::ZERO),
        };
        self.check_amount(cash)?;
        self.desk.ledger[id].top_ups.retain(|other| other.id != number);
        events.emit(Event::TopUp(top_up, state));
        self.post_cash(id, PostingKind::TopUp, cash, events);
        Ok(())
    }
}
