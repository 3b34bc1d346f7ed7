//! The columns of the two reports on trades.

use super::deal::{Deal, Fate, Party};
use super::trade_code;
use crate::report::row::{Cell, columns};

pub(super) struct Traded<'a> {
    pub(super) deal: &'a Deal,
    pub(super) fate: Option<&'a Fate>,
}

pub(super) struct Cleared<'a> {
    pub(super) deal: &'a Deal,
    pub(super) fate: Option<&'a Fate>,
}

fn status(fate: Option<&Fate>) -> &'static str {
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
    value: today.amount(row.deal.value()),
    #[detail] currency: row.deal.currency,
    #[detail] aggressor: row.deal.aggressor.map(Cell::text),
    buyer: row.deal.buyer.firm,
    #[detail] buyer_access: row.deal.buyer.access,
    #[detail] buyer_order: row.deal.buyer.order,
    #[detail] buyer_client_order_id: client_id(&row.deal.buyer),
    seller: row.deal.seller.firm,
    #[detail] seller_access: row.deal.seller.access,
    #[detail] seller_order: row.deal.seller.order,
    #[detail] seller_client_order_id: client_id(&row.deal.seller),
    amends: row.deal.amends,
    #[detail] replaced_by: row.fate.and_then(|fate| fate.replaced_by),
    #[detail] mended_at: row.fate.map(|fate| today.time(fate.time)),
    #[detail] mended_by: row.fate.and_then(|fate| fate.by.as_deref()),
    #[detail] command: row.deal.sequence,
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
    value: today.amount(row.deal.value()),
    #[detail] currency: row.deal.currency,
    buyer: row.deal.buyer.firm,
    #[detail] buyer_clearer: row.deal.buyer.clearer,
    seller: row.deal.seller.firm,
    #[detail] seller_clearer: row.deal.seller.clearer,
    clearing_house: row.deal.clearing_house,
    settlement_date: row.deal.settles.filter(|_| row.fate.is_none()).map(|day| today.date(day)),
    #[detail] amends: row.deal.amends,
}
