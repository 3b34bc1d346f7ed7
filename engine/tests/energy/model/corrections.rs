//! Busts, and sellers' shortfalls (C2, P8).

use recinto_engine::*;

use super::trades::Record;
use super::{Model, Verdict, require};

#[derive(Clone, Copy)]
pub(crate) struct Shortfall {
    pub(crate) book: usize,
    pub(crate) seller: usize,
    pub(crate) missing: i64,
    pub(crate) blocked: i64,
    buyer: usize,
    /// The trading day and the number of its trade.
    trade: (Date, TradeId),
}

impl Model {
    fn standing(&self, book: usize, id: TradeId, is_earlier: bool) -> Verdict<(Record, Date)> {
        let trades = if is_earlier { &self.books[book].earlier } else { &self.books[book].trades };
        let record = trades.get(id.0 as usize - 1).filter(|record| record.stands);
        let record = *record.ok_or(Refusal::UnknownTrade)?;
        let date = if is_earlier { self.earlier_date } else { self.date };
        let is_suspended =
            self.shortfalls.iter().any(|it| (it.book, it.trade) == (book, (date, id)));
        require(!is_suspended, Refusal::TradeNotCleared)?;
        Ok((record, date))
    }

    fn parties(&self, record: &Record) -> [Option<usize>; 2] {
        record.traded.accesses.map(|access| self.account_of(AccessId(access)))
    }

    pub(super) fn bust(&mut self, book: usize, id: TradeId) -> Verdict {
        let (record, _) = self.standing(book, id, false)?;
        let quantity = record.traded.quantity;
        if let Some(open) = self.invoices.iter().position(|it| Some(it.id) == record.invoice) {
            self.close_invoice(open, InvoiceState::Cancelled);
        } else if let [Some(buyer), Some(seller)] = self.parties(&record)
            && buyer != seller
        {
            let overdraws = self.free_cash(seller) < record.paid
                || self.free_certificates(buyer, book) < quantity;
            self.note_if(overdraws, "bust would overdraw");
            require(!overdraws, Refusal::NoCash)?;
            self.accounts[seller].deposit -= record.paid;
            self.accounts[buyer].deposit += record.paid;
            self.accounts[buyer].held[book] -= quantity;
            self.accounts[seller].held[book] += quantity;
        }
        self.note("bust");
        self.books[book].trades[id.0 as usize - 1].stands = false;
        Ok(())
    }

    pub(super) fn suspend_clearing(
        &mut self,
        book: usize,
        id: TradeId,
        is_earlier: bool,
        missing: i64,
    ) -> Verdict {
        let (record, date) = self.standing(book, id, is_earlier)?;
        let [Some(buyer), Some(seller)] = self.parties(&record) else {
            return Err(Refusal::NotOffered);
        };
        require(record.traded.payment == Payment::Direct, Refusal::TradeNotCleared)?;
        require(missing <= record.traded.quantity, Refusal::QuantityTooLarge)?;
        require(self.free_cash(seller) >= record.paid, Refusal::NoCash)?;
        require(self.free_certificates(buyer, book) >= missing, Refusal::NoCertificates)?;
        self.note("shortfall");
        self.accounts[seller].deposit -= record.paid;
        self.accounts[buyer].held[book] -= missing;
        let (blocked, trade) = (record.paid, (date, id));
        self.shortfalls.push(Shortfall { book, seller, missing, blocked, buyer, trade });
        Ok(())
    }

    /// Makes good what an account has just paid from its blocked cash, and passes on what it got.
    pub(super) fn buy_in(&mut self, account: usize, book: usize, mut bought: i64, mut paid: i64) {
        let mut shortfalls = std::mem::take(&mut self.shortfalls);
        for debt in shortfalls.iter_mut().filter(|it| (it.seller, it.book) == (account, book)) {
            let (cash, delivered) = (paid.min(debt.blocked), bought.min(debt.missing));
            (paid, bought) = (paid - cash, bought - delivered);
            debt.blocked -= cash;
            debt.missing -= delivered;
            self.accounts[account].deposit +=
                cash + if debt.missing == 0 { debt.blocked } else { 0 };
            self.accounts[account].held[book] -= delivered;
            self.accounts[debt.buyer].held[book] += delivered;
            self.note_if(cash > 0, "blocked cash paid");
            self.note_if(debt.missing == 0, "shortfall cleared");
        }
        shortfalls.retain(|debt| debt.missing > 0);
        self.shortfalls = shortfalls;
    }
}
