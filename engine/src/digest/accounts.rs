//! The words of the events about accounts.

use super::{Digest, lead, price};
use crate::{
    AccountName, Date, Funds, Holding, InstrumentId, Invoice, InvoiceState, Money, Posting,
    Shortfall, ShortfallState, TopUp, TopUpState,
};

impl Digest {
    pub(super) fn funds(&mut self, funds: &Funds) {
        let (kind, amount) = funds.refund.parts();
        self.account([31, kind as u8], InstrumentId(0), funds.account);
        let Funds { deposit, committed, available, locked, blocked, .. } = *funds;
        self.words(
            [deposit, committed, available, locked, blocked, amount.unwrap_or_default()].map(cents),
        );
    }

    pub(super) fn holding(&mut self, name: AccountName, of: InstrumentId, holding: &Holding) {
        self.account([32, 0], of, name);
        self.words([holding.held.0, holding.committed.0, holding.locked.0]);
    }

    pub(super) fn posting(&mut self, posting: &Posting) {
        let (instrument, quantity) = posting.certificates.unwrap_or_default();
        self.account([33, posting.kind as u8], instrument, posting.account);
        self.words([cents(posting.cash), quantity.cast_unsigned()]);
    }

    pub(super) fn top_up(&mut self, top_up: &TopUp, state: TopUpState) {
        self.account([34, state as u8], InstrumentId(0), top_up.account);
        self.words([top_up.id, cents(top_up.amount)]);
    }

    pub(super) fn invoice(&mut self, it: &Invoice, state: InvoiceState) {
        for party in [it.buyer, it.seller] {
            self.account([35, state as u8], it.instrument, party);
        }
        self.words([
            it.id,
            it.trade.0.into(),
            price(Some(it.price)),
            it.quantity.0,
            cents(it.amount),
        ]);
        self.words(
            [Some(it.date), it.buyer_confirmed, it.seller_confirmed, it.documented].map(date),
        );
    }

    pub(super) fn shortfall(&mut self, it: &Shortfall, state: ShortfallState) {
        for party in [it.buyer, it.seller] {
            self.account([36, state as u8], it.instrument, party);
        }
        let (day, is_overdue) = (date(Some(it.date)), it.is_overdue.into());
        self.words([day, it.trade.0.into(), it.missing.0, cents(it.blocked), is_overdue]);
    }

    fn account(&mut self, [tag, detail]: [u8; 2], instrument: InstrumentId, name: AccountName) {
        let name = u128::from_le_bytes(name.bytes());
        self.words([
            lead([tag, detail, 0, 0], instrument),
            name as u64,
            (name >> u64::BITS) as u64,
        ]);
    }
}

fn cents(amount: Money) -> u64 {
    amount.0.cast_unsigned()
}

fn date(date: Option<Date>) -> u64 {
    date.map_or(u64::MAX, |date| date.0.into())
}
