//! Each side's confirmation of each trade, with what its invoice needs.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use recinto_engine::{Date, Engine, FirmId, Side};

use super::deal::{Deal, Fate, Party};
use super::rows::status;
use super::tape::Tape;
use super::{Layout, trade_code};
use crate::report::Error;
use crate::report::parties::{Particulars, Parties};
use crate::report::row::{Cell, Column, Row, Today, columns};
use crate::report::run::Page;

pub(in crate::report) struct Confirmations {
    parties: Parties,
    unnamed: BTreeSet<FirmId>,
    /// The day whose session the journal ends in.
    in_session: Option<Date>,
}

impl Confirmations {
    pub(in crate::report) fn new(venue: &Path) -> Result<Self, Error> {
        Ok(Self {
            parties: Parties::with_registered(venue)?,
            unnamed: BTreeSet::new(),
            in_session: None,
        })
    }
}

impl Layout for Confirmations {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn break_off(&mut self, engine: &Engine, day: Date) {
        self.in_session = engine.is_in_session().then_some(day);
    }

    fn write(&mut self, today: &Today, tape: &mut Tape, page: &mut Page) -> io::Result<()> {
        let is_secret = self.in_session == Some(today.day);
        for deal in tape.drain()? {
            let deal = &deal?;
            // Those who agreed a trade between themselves know each other already.
            if deal.id.is_none() || is_secret && !deal.is_declared() {
                continue;
            }
            for (side, own, other) in
                [(Side::Sell, &deal.seller, &deal.buyer), (Side::Buy, &deal.buyer, &deal.seller)]
            {
                if !page.filter.takes_firm(Some(own.firm)) {
                    continue;
                }
                let [own, other] = [own, other].map(|party| {
                    let particulars = self.parties.get(party.firm);
                    self.unnamed.extend(particulars.is_none().then_some(party.firm));
                    Named { party, particulars }
                });
                let (fate, invoice) = (tape.fate(deal), tape.invoice(deal));
                let is_provisional = tape.is_provisional(deal);
                let line = Line { deal, side, own, other, fate, invoice, is_provisional };
                page.push_for(today, &line)?;
            }
        }
        if is_secret {
            let day = today.dialect.date(today.day);
            page.warn(format!("the session of {day} is confirmed only once it has ended"));
        }
        Ok(())
    }

    fn finish(&mut self, page: &mut Page) {
        if !self.unnamed.is_empty() {
            let firms = Vec::from_iter(self.unnamed.iter().map(FirmId::as_str)).join(", ");
            page.warn(format!("parties.csv has no row for {firms}"));
        }
    }
}

struct Named<'a> {
    party: &'a Party,
    particulars: Option<&'a Particulars>,
}

impl Named<'_> {
    fn name(&self) -> Option<&str> {
        Some(&self.particulars?.name)
    }

    fn address(&self) -> Option<&str> {
        self.particulars?.address.as_deref()
    }

    fn vat_number(&self) -> Option<&str> {
        self.particulars?.vat_number.as_deref()
    }
}

struct Line<'a> {
    deal: &'a Deal,
    side: Side,
    own: Named<'a>,
    other: Named<'a>,
    fate: Option<&'a Fate>,
    invoice: Option<u64>,
    is_provisional: bool,
}

columns! { |line: Line<'_>, today|
    day: today.date(today.day),
    #[detail] time: today.time(line.deal.time),
    firm: line.own.party.firm,
    confirms: if line.side == Side::Sell { "sale" } else { "purchase" },
    symbol: line.deal.symbol.as_str(),
    #[detail] isin: line.deal.isin,
    trade: line.deal.id,
    #[detail] trade_code: line.deal.id.map(|id| trade_code(line.deal.instrument, id)),
    status: if line.is_provisional { "provisional" } else { status(line.fate) },
    price: today.price(line.deal.price),
    quantity: line.deal.quantity,
    value: line.deal.value,
    vat_rate: line.deal.vat.map(|_| Cell::fixed(line.deal.vat_basis_points.into(), 2)),
    vat: line.deal.vat,
    total: line.deal.value.plus(line.deal.vat.unwrap_or_default()),
    #[detail] currency: line.deal.currency,
    #[detail] payment: Cell::text(line.deal.payment),
    #[detail] invoice: line.invoice,
    #[detail] amends: line.deal.amends,
    #[detail] account: line.own.party.account,
    #[detail] order: line.own.party.order,
    #[detail] name: line.own.name(),
    #[detail] address: line.own.address(),
    #[detail] vat_number: line.own.vat_number(),
    counterparty: line.other.party.firm,
    counterparty_name: line.other.name(),
    #[detail] counterparty_address: line.other.address(),
    #[detail] counterparty_vat_number: line.other.vat_number(),
}
