//! Sales to a public administration (T6).

use recinto_engine::*;

use super::{Model, Verdict, require};

#[derive(Clone, Copy)]
pub(crate) struct Invoice {
    pub(crate) id: u64,
    pub(crate) book: usize,
    pub(crate) buyer: usize,
    pub(crate) seller: usize,
    pub(crate) quantity: i64,
    pub(crate) amount: i64,
    session: u16,
    /// The dates that the buyer's confirmation, the seller's and the documents count on.
    heard: [Option<u16>; 3],
}

impl Model {
    pub(super) fn needs_invoice(&self, buyer: usize, seller: usize) -> bool {
        self.rules.invoices.is_some()
            && buyer != seller
            && self.accounts[buyer].terms.holder == Holder::PublicAdministration
            && !self.accounts[seller].terms.foreign
    }

    pub(super) fn open_invoice(
        &mut self,
        book: usize,
        [buyer, seller]: [usize; 2],
        quantity: i64,
        amount: i64,
    ) -> u64 {
        self.numbers += 1;
        let (id, session, heard) = (self.numbers, self.date.0, [None; 3]);
        self.invoices.push(Invoice { id, book, buyer, seller, quantity, amount, session, heard });
        id
    }

    /// Takes an account's confirmation or, with none, the documents.
    pub(super) fn confirm_invoice(&mut self, id: u64, account: Option<usize>) -> Verdict {
        let invoice =
            self.invoices.iter_mut().find(|it| it.id == id).ok_or(Refusal::UnknownInvoice)?;
        let senders = [Some(invoice.buyer), Some(invoice.seller), None];
        let which = senders.iter().position(|&it| it == account).ok_or(Refusal::UnknownInvoice)?;
        require(invoice.heard[which].is_none(), Refusal::AlreadyConfirmed)?;
        invoice.heard[which] = Some(self.counts_on);
        self.note_if(self.counts_on > self.now.date().0, "confirmed after the cutoff");
        Ok(())
    }

    pub(super) fn dawn(&mut self, today: u16) {
        self.counts_on = today;
        let wait = self.rules.invoices.unwrap().wait_days;
        for place in (0..self.invoices.len()).rev() {
            let Invoice { heard, session, .. } = self.invoices[place];
            let [buyer, seller, documents] = heard.map(|date| date.filter(|&date| date < today));
            let has_waited = |date: u16| today > date + wait;
            let (case, state) = match (buyer, seller, documents) {
                (Some(_), Some(_), _) => ("paid on both", InvoiceState::Paid),
                (Some(date), None, _) if has_waited(date) => {
                    ("paid on the buyer's", InvoiceState::Paid)
                }
                (None, Some(date), Some(_)) if has_waited(date) => {
                    ("paid on the seller's", InvoiceState::Paid)
                }
                (None, None, _) | (None, _, None) if has_waited(session) => {
                    ("invoice cancelled", InvoiceState::Cancelled)
                }
                _ => continue,
            };
            self.note(case);
            self.close_invoice(place, state);
        }
    }

    pub(super) fn close_invoice(&mut self, place: usize, state: InvoiceState) {
        let Invoice { id, book, buyer, seller, quantity, amount, .. } = self.invoices.remove(place);
        let is_paid = state == InvoiceState::Paid;
        self.accounts[if is_paid { seller } else { buyer }].deposit += amount;
        self.accounts[if is_paid { buyer } else { seller }].held[book] += quantity;
        let record = self.books[book].trades.iter().find(|it| it.invoice == Some(id));
        if let Some(number) = record.filter(|_| !is_paid).map(|it| it.traded.number) {
            self.books[book].strike(number, &self.rules);
        }
        self.outcome.invoices.push((id, state));
    }
}
