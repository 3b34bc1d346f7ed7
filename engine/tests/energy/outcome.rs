//! What one command did, in terms that both the engine and the model can give.

use recinto_engine::*;

use crate::setting::book_of;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Traded {
    pub(crate) book: usize,
    pub(crate) number: u32,
    /// The buyer's and the seller's; none for a deal.
    pub(crate) orders: Option<[u64; 2]>,
    pub(crate) accesses: [u32; 2],
    pub(crate) price: i64,
    pub(crate) quantity: i64,
    pub(crate) vat: i64,
    pub(crate) payment: Payment,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) trades: Vec<Traded>,
    /// Each order, what was left of it, and why it ended.
    pub(crate) cancelled: Vec<(u64, i64, CancelReason)>,
    /// Those that were paid or cancelled.
    pub(crate) invoices: Vec<(u64, InvoiceState)>,
}

impl Outcome {
    pub(crate) fn of(events: &[Event]) -> Self {
        let mut outcome = Self::default();
        for event in events {
            match *event {
                Event::Trade(trade) => outcome.trades.push(Traded {
                    book: book_of(trade.instrument),
                    number: trade.id.0,
                    orders: (!trade.kind.is_off_book())
                        .then_some([trade.buy.order.0, trade.sell.order.0]),
                    accesses: [trade.buy.access.0, trade.sell.access.0],
                    price: trade.price.units(),
                    quantity: trade.quantity.0 as i64,
                    vat: trade.vat.0,
                    payment: trade.payment,
                }),
                Event::Cancelled(order, reason) => {
                    outcome.cancelled.push((order.id.0, order.remaining.0 as i64, reason));
                }
                Event::Invoice(invoice, state @ (InvoiceState::Paid | InvoiceState::Cancelled)) => {
                    outcome.invoices.push((invoice.id, state));
                }
                _ => {}
            }
        }
        outcome.sorted()
    }

    /// No rule says in what order things that end together are reported.
    pub(crate) fn sorted(mut self) -> Self {
        self.cancelled.sort_by_key(|&(id, ..)| id);
        self.invoices.sort_by_key(|&(id, _)| id);
        self
    }
}

/// The two things that the rules leave to the engine, and so all that the model learns from it.
#[derive(Default)]
pub(crate) struct Hints {
    /// The name of a new order or declaration.
    pub(crate) id: u64,
    /// Each book's fixing price, which is heeded only where the rule draws lots.
    pub(crate) drawn: [Option<i64>; 2],
}

impl Hints {
    pub(crate) fn of(events: &[Event]) -> Self {
        let mut hints = Self::default();
        for event in events {
            match *event {
                Event::Accepted(Order { id, .. })
                | Event::Parked(Order { id, .. })
                | Event::Rejected { order: Some(id), .. }
                | Event::Declaration(Declaration { id, .. }, DeclarationState::Accepted) => {
                    hints.id = id.0;
                }
                Event::Uncrossing(instrument, _, Some(clearing)) => {
                    hints.drawn[book_of(instrument)] = Some(clearing.price.units());
                }
                _ => {}
            }
        }
        hints
    }
}
