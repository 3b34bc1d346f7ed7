//! Busts, and sellers' shortfalls (C2, P8).

use recinto_engine::*;

use super::trades::Record;
use super::{Book, Model, Verdict, require};

#[derive(Clone, Copy)]
pub(crate) struct Shortfall {
    pub(crate) book: usize,
    pub(crate) seller: usize,
    pub(crate) missing: i64,
    pub(crate) blocked: i64,
    buyer: usize,
}

impl Model {
    fn standing(&mut self, book: usize, id: TradeId, is_earlier: bool) -> Verdict<&mut Record> {
        let Book { trades, earlier, .. } = &mut self.books[book];
        let trades = if is_earlier { earlier } else { trades };
        let record = trades.get_mut(id.0 as usize - 1).filter(|record| record.stands);
        let record = record.ok_or(Refusal::UnknownTrade)?;
        require(!record.is_suspended, Refusal::TradeNotCleared)?;
        Ok(record)
    }

    fn parties(&self, record: &Record) -> [Option<usize>; 2] {
        record.traded.accesses.map(|access| self.account_of(AccessId(access)))
    }

    pub(super) fn bust(&mut self, book: usize, id: TradeId) -> Verdict {
        let record = *self.standing(book, id, false)?;
        let quantity = record.traded.quantity;
        if let Some(invoice) = record.invoice {
            let open = self
                .invoices
                .iter()
                .position(|it| it.id == invoice)
                .ok_or(Refusal::UnknownTrade)?;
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
        self.note_if(record.traded.price == self.books[book].reference, "bust at the reference");
        self.books[book].strike(id.0, &self.rules);
        Ok(())
    }

    pub(super) fn suspend_clearing(
        &mut self,
        book: usize,
        id: TradeId,
        is_earlier: bool,
        missing: i64,
    ) -> Verdict {
        let record = *self.standing(book, id, is_earlier)?;
        let [Some(buyer), Some(seller)] = self.parties(&record) else {
            return Err(Refusal::NotOffered);
        };
        require(
            record.traded.payment == Payment::Direct && buyer != seller,
            Refusal::TradeNotCleared,
        )?;
        require(missing <= record.traded.quantity, Refusal::QuantityTooLarge)?;
        require(self.free_cash(seller) >= record.paid, Refusal::NoCash)?;
        require(self.free_certificates(buyer, book) >= missing, Refusal::NoCertificates)?;
        self.note("shortfall");
        self.accounts[seller].deposit -= record.paid;
        self.accounts[buyer].held[book] -= missing;
        self.standing(book, id, is_earlier)?.is_suspended = true;
        self.shortfalls.push(Shortfall { book, seller, missing, blocked: record.paid, buyer });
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
