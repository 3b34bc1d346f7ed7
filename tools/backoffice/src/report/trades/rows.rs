//! The reports that have a row for each trade.

use std::io;

use super::deal::{Deal, Fate, Party};
use super::tape::Tape;
use super::{Layout, trade_code};
use crate::report::row::{Cell, Column, Row, Today, columns};
use crate::report::run::Page;

/// What is told of each trade.
#[derive(Clone, Copy)]
pub(in crate::report) enum Listing {
    Trading,
    Clearing,
    /// Only what the public may know, of the trades on the book that stand.
    Anonymous,
}

impl Layout for Listing {
    fn columns(&self) -> &'static [Column] {
        match self {
            Self::Trading => Traded::COLUMNS,
            Self::Clearing => Cleared::COLUMNS,
            Self::Anonymous => Logged::COLUMNS,
        }
    }

    fn write(&mut self, today: &Today, tape: &mut Tape, page: &mut Page) -> io::Result<()> {
        for deal in tape.drain()? {
            let deal = &deal?;
            let (fate, is_provisional) = (tape.fate(deal), tape.is_provisional(deal));
            match self {
                Self::Trading => {
                    let (filter, is_open) = (page.filter, !page.filter.is_discreet);
                    let [buyer, seller] = [&deal.buyer, &deal.seller].map(|party| {
                        Some(party).filter(|it| is_open || filter.takes_firm(Some(it.firm)))
                    });
                    let mended_by = fate.and_then(|fate| fate.by.as_deref()).filter(|_| is_open);
                    page.push_for(
                        today,
                        &Traded { deal, buyer, seller, fate, mended_by, is_provisional },
                    )?;
                }
                _ if deal.id.is_none() => {}
                Self::Clearing => page.push_for(today, &Cleared { deal, fate })?,
                Self::Anonymous if fate.is_some() || deal.origin.is_off_book() => {}
                Self::Anonymous => page.push_for(today, &Logged { deal, is_provisional })?,
            }
        }
        Ok(())
    }
}

struct Traded<'a> {
    deal: &'a Deal,
    buyer: Option<&'a Party>,
    seller: Option<&'a Party>,
    fate: Option<&'a Fate>,
    mended_by: Option<&'a str>,
    is_provisional: bool,
}

struct Cleared<'a> {
    deal: &'a Deal,
    fate: Option<&'a Fate>,
}

struct Logged<'a> {
    deal: &'a Deal,
    is_provisional: bool,
}

pub(super) fn status(fate: Option<&Fate>) -> &'static str {
    match fate {
        None => "stands",
        Some(Fate { replaced_by: None, .. }) => "cancelled",
        Some(Fate { replaced_by: Some(_), .. }) => "corrected",
    }
}

fn client_id(party: &Party) -> Option<Cell> {
    party.order.map(|_| Cell::text(party.client_id))
}

columns! { |row: Traded<'_>, today|
    #[detail] day: today.date(today.day),
    time: today.time(row.deal.time),
    symbol: row.deal.symbol.as_str(),
    #[detail] isin: row.deal.isin,
    trade: row.deal.id,
    #[detail] trade_code: row.deal.id.map(|id| trade_code(row.deal.instrument, id)),
    kind: row.deal.kind.as_str(),
    status: status(row.fate),
    price: today.price(row.deal.id.and(Some(row.deal.price))),
    quantity: row.deal.id.and(Some(row.deal.quantity)),
    value: row.deal.value,
    #[detail] currency: row.deal.currency,
    #[detail] aggressor: row.deal.aggressor.map(Cell::text),
    buyer: row.buyer.map(|party| party.firm),
    #[detail] buyer_access: row.buyer.map(|party| party.access),
    #[detail] buyer_order: row.buyer.map(|party| party.order),
    #[detail] buyer_client_order_id: row.buyer.and_then(client_id),
    seller: row.seller.map(|party| party.firm),
    #[detail] seller_access: row.seller.map(|party| party.access),
    #[detail] seller_order: row.seller.map(|party| party.order),
    #[detail] seller_client_order_id: row.seller.and_then(client_id),
    amends: row.deal.amends,
    #[detail] replaced_by: row.fate.and_then(|fate| fate.replaced_by).map(|it| it.id),
    #[detail] mended_at: row.fate.map(|fate| today.time(fate.time)),
    #[detail] mended_by: row.mended_by,
    #[detail] command: row.deal.sequence,
    #[detail] vat: row.deal.vat,
    #[detail] payment: Cell::text(row.deal.payment),
    #[detail] provisional: row.is_provisional,
    #[detail] buyer_account: row.buyer.map(|party| party.account),
    #[detail] seller_account: row.seller.map(|party| party.account),
}

columns! { |row: Cleared<'_>, today|
    day: today.date(today.day),
    #[detail] time: today.time(row.deal.time),
    symbol: row.deal.symbol.as_str(),
    #[detail] isin: row.deal.isin,
    trade: row.deal.id,
    #[detail] trade_code: row.deal.id.map(|id| trade_code(row.deal.instrument, id)),
    status: status(row.fate),
    price: today.price(row.deal.price),
    quantity: row.deal.quantity,
    value: row.deal.value,
    #[detail] currency: row.deal.currency,
    buyer: row.deal.buyer.firm,
    #[detail] buyer_clearer: row.deal.buyer.clearer,
    seller: row.deal.seller.firm,
    #[detail] seller_clearer: row.deal.seller.clearer,
    clearing_house: row.deal.clearing_house,
    settlement_date: row.deal.settles.filter(|_| row.fate.is_none()).map(|day| today.date(day)),
    #[detail] amends: row.deal.amends,
}

columns! { |row: Logged<'_>, today|
    #[detail] day: today.date(today.day),
    time: today.time(row.deal.time),
    symbol: row.deal.symbol.as_str(),
    #[detail] isin: row.deal.isin,
    trade: row.deal.id,
    kind: row.deal.kind.as_str(),
    price: today.price(row.deal.price),
    quantity: row.deal.quantity,
    value: row.deal.value,
    #[detail] currency: row.deal.currency,
    provisional: row.is_provisional,
}
