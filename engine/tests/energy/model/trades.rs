//! What a trade does to its two accounts (C2, C3, T6).

use recinto_engine::*;

use super::Model;
use crate::outcome::Traded;

#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub(crate) traded: Traded,
    /// The cash that went through the venue.
    pub(super) paid: i64,
    pub(super) invoice: Option<u64>,
    pub(super) stands: bool,
    pub(super) is_suspended: bool,
}

impl Model {
    pub(super) fn trade(
        &mut self,
        book: usize,
        orders: Option<[u64; 2]>,
        accesses: [AccessId; 2],
        (price, quantity): (i64, i64),
        is_cleared: bool,
    ) {
        let number = self.books[book].trades.len() as u32 + 1;
        let (mut payment, mut paid, mut vat, mut invoice) = (Payment::Direct, 0, 0, None);
        if let [Some(buyer), Some(seller)] = accesses.map(|access| self.account_of(access)) {
            let value;
            (value, vat) = self.cost(buyer, seller, price, quantity);
            paid = if is_cleared { value + vat } else { 0 };
            self.accounts[buyer].deposit -= paid;
            self.accounts[seller].held[book] -= quantity;
            if is_cleared && self.needs_invoice(buyer, seller) {
                payment = Payment::Locked;
                invoice = Some(self.open_invoice(book, [buyer, seller], quantity, paid));
                self.buy_in(buyer, book, 0, paid);
            } else {
                payment = if is_cleared { Payment::Direct } else { Payment::Outside };
                self.accounts[seller].deposit += paid;
                self.accounts[buyer].held[book] += quantity;
                if buyer != seller {
                    self.buy_in(buyer, book, quantity, paid);
                }
            }
        }
        let accesses = accesses.map(|access| access.0);
        let traded = Traded { book, number, orders, accesses, price, quantity, vat, payment };
        self.books[book].trades.push(Record {
            traded,
            paid,
            invoice,
            stands: true,
            is_suspended: false,
        });
        self.outcome.trades.push(traded);
    }
}
