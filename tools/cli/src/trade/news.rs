//! News of deals, of the account and of a private book, as lines of output.

use recinto_client::codec::field::I64;
use recinto_client::codec::order_entry::DeclarationNotice;
use recinto_client::codec::own::{self, Flag, Funds, Invoice, Posting, Shortfall};
use recinto_client::{Reply, Seen, Side, Trader};
use recinto_engine::{Money, RefundKind};
use serde_json::json;

use super::entry::Entry;
use super::listing::Listing;
use super::reasons::plain;

pub(super) fn refund_kind(kind: RefundKind) -> own::RefundKind {
    match kind {
        RefundKind::All => own::RefundKind::ALL,
        RefundKind::Amount => own::RefundKind::AMOUNT,
        RefundKind::Above => own::RefundKind::ABOVE,
        _ => own::RefundKind::KEEP,
    }
}

fn money(field: I64) -> String {
    Money(field.raw()).to_string()
}

pub(super) fn tell(reply: &Reply, listing: &Listing) -> Option<Entry> {
    Some(match reply {
        Reply::DeclarationEntryAck(ack) => {
            let id = ack.declaration_id.raw().to_string();
            Entry::new("declared", format!("id {id}"), json!({ "id": id }))
        }
        Reply::DeclarationNotice(notice) => declaration(notice, listing),
        Reply::Funds(it) => funds(it),
        Reply::Holding(it) => {
            let symbol = listing.symbol(it.symbol_index.raw());
            let [held, committed, locked] = [it.held, it.committed, it.locked].map(|it| it.raw());
            Entry::new(
                "holding",
                format!("{held} {symbol}, {committed} committed, {locked} locked"),
                json!({ "symbol": symbol, "held": held, "committed": committed, "locked": locked }),
            )
        }
        Reply::TopUp(it) => {
            let (id, amount, status) = (it.top_up_id.raw(), money(it.amount), plain(it.status));
            let fields = json!({ "id": id, "amount": amount, "status": status });
            Entry::new("top_up", format!("{id}: {amount}, {status}"), fields)
        }
        Reply::Posting(it) => posting(it, listing),
        Reply::Invoice(it) => invoice(it, listing),
        Reply::Shortfall(it) => shortfall(it, listing),
        Reply::Counterparty(it) => {
            let event = if it.unacceptable == Flag::YES { "avoids" } else { "accepts" };
            let firm = it.counterparty.get().unwrap_or_default();
            Entry::new(event, firm, json!({ "firm": firm }))
        }
        _ => return None,
    })
}

/// Offers from the worst to the best, then bids from the best, as a ladder has them.
pub(super) fn view(trader: &Trader, instrument: u32, listing: &Listing) -> Vec<Entry> {
    let entry = |side: Side, &Seen { price, quantity, is_own, .. }| {
        let (side, symbol) = (plain(side), listing.symbol(instrument));
        let price = price.map(|price| listing.price(price));
        let (limit, whose) = (price.as_deref().unwrap_or("the market"), ["", ", ours"]);
        Entry::new(
            "seen",
            format!("{side} {quantity} {symbol} at {limit}{}", whose[usize::from(is_own)]),
            json!({
                "symbol": symbol, "side": side, "quantity": quantity, "price": price, "own": is_own,
            }),
        )
    };
    let of = |side| {
        let orders = trader.view(instrument).into_iter().flat_map(|view| view.orders(side));
        orders.map(|seen| entry(side, seen)).collect::<Vec<_>>()
    };
    of(Side::SELL).into_iter().rev().chain(of(Side::BUY)).collect()
}

fn declaration(notice: &DeclarationNotice, listing: &Listing) -> Entry {
    let (id, status) = (notice.declaration_id.raw().to_string(), plain(notice.declaration_status));
    let (symbol, side) = (listing.symbol(notice.symbol_index.raw()), plain(notice.side));
    let (quantity, price) = (notice.quantity.raw(), listing.price(notice.price.raw()));
    let firm = notice.entering_counterparty.get().unwrap_or_default();
    // The side is the declarer's, and only the declarer is given its client order id.
    let is_own = notice.client_order_id.get().is_some();
    let terms = format!("{side} {quantity} {symbol} at {price}");
    let terms = if is_own { format!("{terms} with {firm}") } else { format!("{firm} to {terms}") };
    Entry::new(
        "declaration",
        format!("{id}: {terms}, {status}"),
        json!({
            "symbol": symbol, "id": id, "side": side, "quantity": quantity, "price": price,
            "counterparty": firm, "own": is_own, "status": status,
        }),
    )
}

fn funds(it: &Funds) -> Entry {
    let [deposit, committed, available, locked, blocked] =
        [it.deposit, it.committed, it.available, it.locked, it.blocked].map(money);
    let amount = it.refund_amount.get().map(|_| format!(" {}", money(it.refund_amount)));
    let refund = plain(it.refund_kind) + &amount.unwrap_or_default();
    Entry::new(
        "funds",
        format!(
            "deposit {deposit}, {committed} committed, {available} available, {locked} locked, \
             {blocked} blocked; refund: {refund}"
        ),
        json!({
            "account": it.account.get(), "deposit": deposit, "committed": committed,
            "available": available, "locked": locked, "blocked": blocked, "refund": refund,
        }),
    )
}

fn posting(it: &Posting, listing: &Listing) -> Entry {
    let (kind, amount) = (plain(it.kind), money(it.amount));
    match it.symbol_index.get().map(|index| (listing.symbol(index), it.quantity.raw())) {
        Some((symbol, quantity)) => Entry::new(
            "posted",
            format!("{kind}: {quantity} {symbol}"),
            json!({ "kind": kind, "symbol": symbol, "quantity": quantity }),
        ),
        None => Entry::new(
            "posted",
            format!("{kind}: {amount}"),
            json!({ "kind": kind, "amount": amount }),
        ),
    }
}

fn invoice(it: &Invoice, listing: &Listing) -> Entry {
    let (id, symbol) = (it.invoice_id.raw(), listing.symbol(it.symbol_index.raw()));
    let (side, quantity, amount) = (plain(it.side), it.quantity.raw(), money(it.amount));
    let status = plain(it.status);
    let confirmations = [("buyer", it.buyer_confirmed), ("seller", it.seller_confirmed)];
    let confirmed: Vec<_> =
        confirmations.iter().filter(|(_, on)| on.get().is_some()).map(|&(by, _)| by).collect();
    let by: String = confirmed.iter().map(|by| format!(", confirmed by the {by}")).collect();
    Entry::new(
        "invoice",
        format!("{id}: {side} {quantity} {symbol} for {amount}, {status}{by}"),
        json!({
            "symbol": symbol, "id": id, "side": side, "quantity": quantity, "amount": amount,
            "status": status, "confirmed": confirmed,
        }),
    )
}

fn shortfall(it: &Shortfall, listing: &Listing) -> Entry {
    let (symbol, trade) = (listing.symbol(it.symbol_index.raw()), it.execution_id.raw());
    let (missing, blocked, status) = (it.missing.raw(), money(it.blocked), plain(it.status));
    Entry::new(
        "shortfall",
        format!("trade {trade}: {missing} {symbol} missing, {blocked} blocked, {status}"),
        json!({
            "symbol": symbol, "trade": trade, "side": plain(it.side), "missing": missing,
            "blocked": blocked, "overdue": it.overdue == Flag::YES, "status": status,
        }),
    )
}
