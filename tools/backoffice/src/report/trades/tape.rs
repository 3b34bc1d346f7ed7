//! One day's trades. They wait on disk, and only mendings and invoices are kept in memory.

use std::collections::BTreeSet;
use std::io;

use hashbrown::HashMap;
use recinto_engine::{InstrumentId, Invoice, InvoiceState, Price, Timestamp, Trade, TradeId};

use super::deal::{Deal, Fate, Replacement};
use super::spool::Spool;
use crate::report::value::Value;

#[derive(Default)]
pub(super) struct Tape {
    spool: Spool<Deal>,
    fates: HashMap<(InstrumentId, TradeId), Fate>,
    invoices: HashMap<(InstrumentId, TradeId), u64>,
    open: BTreeSet<u64>,
}

impl Tape {
    pub(super) fn push(&mut self, deal: &Deal) -> io::Result<()> {
        self.spool.push(deal)
    }

    /// Empties it of trades, oldest first. What became of them can still be asked.
    pub(super) fn drain(&mut self) -> io::Result<impl Iterator<Item = io::Result<Deal>> + use<>> {
        self.spool.drain()
    }

    pub(super) fn bust(&mut self, trade: &Trade, fate: Fate) {
        self.fates.insert((trade.instrument, trade.id), fate);
    }

    /// Notes that a remedy takes the place of a trade, if that one no longer stands.
    pub(super) fn replace(&mut self, original: TradeId, remedy: &Deal) {
        if let Some(fate) = self.fates.get_mut(&(remedy.instrument, original)) {
            let Deal { price, value, .. } = *remedy;
            fate.replaced_by = remedy.id.map(|id| Replacement { id, price, value });
        }
    }

    pub(super) fn open_invoice(&mut self, invoice: &Invoice) {
        self.invoices.insert((invoice.instrument, invoice.trade), invoice.id);
        self.open.insert(invoice.id);
    }

    /// It ignores another day's.
    pub(super) fn close_invoice(&mut self, invoice: &Invoice, end: InvoiceState, time: Timestamp) {
        if self.open.remove(&invoice.id) && end == InvoiceState::Cancelled {
            let by = Some("its unconfirmed invoice".to_owned());
            // If the operator cancelled the trade first, that is what ended it.
            let fate = self.fates.entry((invoice.instrument, invoice.trade));
            fate.or_insert(Fate { time, by, replaced_by: None });
        }
    }

    pub(super) fn has_open_invoices(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn fate(&self, deal: &Deal) -> Option<&Fate> {
        self.fates.get(&(deal.instrument, deal.id?))
    }

    pub(super) fn invoice(&self, deal: &Deal) -> Option<u64> {
        self.invoices.get(&(deal.instrument, deal.id?)).copied()
    }

    /// Whether it may yet be cancelled for want of a confirmation.
    pub(super) fn is_provisional(&self, deal: &Deal) -> bool {
        self.invoice(deal).is_some_and(|number| self.open.contains(&number))
    }

    /// The price and the value that a trade counts at in the day's figures. A corrected one counts
    /// in its own place, at its last correction, so that the order of the trades stays as it was.
    pub(super) fn counts_at(&self, deal: &Deal) -> Option<(Price, Value)> {
        let id = deal.id.filter(|_| deal.amends.is_none())?;
        let mut latest = Replacement { id, price: deal.price, value: deal.value };
        while let Some(fate) = self.fates.get(&(deal.instrument, latest.id)) {
            latest = fate.replaced_by?;
        }
        Some((latest.price, latest.value))
    }
}
