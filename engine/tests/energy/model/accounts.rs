//! Cash and certificates that enter or leave the venue (C4, P2, M7, T5).

use recinto_engine::*;

use super::{Model, Order, Verdict, require};
use crate::setting::book_of;

#[derive(Clone)]
pub(crate) struct Account {
    pub(crate) terms: AccountTerms,
    pub(crate) deposit: i64,
    pub(crate) held: [i64; 2],
    refund: Refund,
    was_stated: bool,
    /// What the next load adds to its cash and to its holdings.
    pending: (i64, [i64; 2]),
}

impl Account {
    pub(super) fn new(terms: AccountTerms) -> Self {
        let (deposit, held, refund, was_stated, pending) = Default::default();
        Self { terms, deposit, held, refund, was_stated, pending }
    }
}

impl Model {
    pub(super) fn state_balances(&mut self, statement: &Statement) {
        let index = self.account_named(statement.account).unwrap();
        let account = &mut self.accounts[index];
        if let Some(deposit) = statement.deposit {
            account.pending.0 = deposit.0 - account.deposit;
        }
        for &(instrument, quantity) in &statement.holdings {
            let book = book_of(instrument);
            account.pending.1[book] = quantity.0 as i64 - account.held[book];
        }
        let is_first = !std::mem::replace(&mut account.was_stated, true);
        if is_first || (self.loads_between_sessions() && !self.in_session) {
            self.load(index);
        } else {
            self.note("load waited");
        }
    }

    pub(super) fn loads_between_sessions(&self) -> bool {
        self.rules.cover.as_ref().is_some_and(|cover| cover.loads.is_empty())
    }

    pub(super) fn load(&mut self, index: usize) {
        let account = &mut self.accounts[index];
        let (cash, certificates) = std::mem::take(&mut account.pending);
        let falls_short = account.deposit + cash < 0;
        account.deposit = (account.deposit + cash).max(0);
        account.held = [0, 1].map(|book| (account.held[book] + certificates[book]).max(0));
        self.note_if(falls_short, "load stopped at zero");
        self.cancel_uncovered(index);
    }

    fn cancel_uncovered(&mut self, account: usize) {
        let mut orders: Vec<Order> =
            Side::BOTH.iter().flat_map(|&side| self.covered(account, side)).copied().collect();
        orders.sort_by_key(|order| order.priority);
        for order in orders.into_iter().rev() {
            let free = |model: &Self| match order.side {
                Side::Buy => model.free_cash(account),
                Side::Sell => model.free_certificates(account, order.book),
            };
            let with_it = free(self);
            self.remove(order.id);
            let without_it = free(self);
            self.keep(order);
            self.note_if(with_it < 0 && without_it == with_it, "buy spared by blocked cash");
            if with_it < 0 && without_it > with_it {
                self.cancel_where(CancelReason::NoCover, |it| it.id == order.id);
            }
        }
    }

    pub(super) fn set_terms(&mut self, terms: AccountTerms) {
        let account = self.account_named(terms.name).unwrap();
        self.accounts[account].terms = terms;
        if !terms.active {
            let orders = Side::BOTH.iter().flat_map(|&side| self.covered(account, side));
            let ids: Vec<_> = orders.map(|order| order.id).collect();
            self.cancel_where(CancelReason::Operator, |order| ids.contains(&order.id));
        }
        self.cancel_uncovered(account);
    }

    pub(super) fn request(&mut self, access: AccessId, request: AccountRequest) -> Verdict {
        self.check_role(access)?;
        let account = self.account_of(access).unwrap();
        match request {
            AccountRequest::TopUp(amount) => {
                require(amount.0 > 0, Refusal::AmountOutOfRange)?;
                self.numbers += 1;
                self.top_ups.push((self.numbers, account, amount.0));
            }
            AccountRequest::Refund(refund) => {
                let offered = &self.rules.cover.as_ref().unwrap().refunds;
                require(offered.contains(&refund.parts().0), Refusal::NotOffered)?;
                self.accounts[account].refund = refund;
            }
            AccountRequest::ConfirmInvoice(id) => self.confirm_invoice(id, Some(account))?,
            _ => unreachable!("{request:?} is not modelled"),
        }
        Ok(())
    }

    pub(super) fn answer_top_up(&mut self, id: u64, is_valid: bool) -> Verdict {
        let place = self.top_ups.iter().position(|it| it.0 == id).ok_or(Refusal::UnknownTopUp)?;
        let (_, account, amount) = self.top_ups.remove(place);
        if is_valid {
            self.note("top-up");
            self.accounts[account].deposit += amount;
        }
        Ok(())
    }

    pub(super) fn refund(&mut self, account: usize) {
        let free = self.free_cash(account);
        let amount = match self.accounts[account].refund {
            Refund::All => free,
            Refund::Amount(amount) => free.min(amount.0),
            Refund::Above(kept) => (free - kept.0).max(0),
            _ => 0,
        };
        self.note_if(amount > 0, "refund");
        self.accounts[account].deposit -= amount;
    }
}
