//! The trading screen.

use recinto_engine::{Market, Order, Payment, Scope, Side};
use serde_json::{Value, json};

use super::{Seat, account};
use crate::console::annals::Print;
use crate::console::http::{Answer, Call};
use crate::console::sight::{MAX_SCANNED, Sight, joined};
use crate::report::Refusal;

const BOOK_ROWS: usize = 30;
const MAX_ORDERS: usize = 200;

pub(in crate::console) fn live(call: &Call, seat: Seat) -> Answer {
    let [symbol, filter] = ["symbol", "filter"].map(|name| call.form.verbatim(name).to_owned());
    seat.live(move |sight, seat| {
        let market =
            sight.engine.market_by_symbol(&symbol).or_else(|| sight.engine.markets().next());
        let dealings = sight.annals.dealings.get(&seat.holder());
        let fills = dealings.iter().flat_map(|it| it.fills.iter());
        let refusals = dealings.iter().flat_map(|it| it.refusals.iter());
        Ok(json!({
            "instruments": sight.listed(&filter, |market| quotes(sight, seat, market)),
            "market": market.map(|market| sight.statistics(market)),
            "book": market.map(|market| Side::BOTH.map(|side| book(sight, seat, market, side))),
            "orders": orders(sight, seat),
            "trades": Vec::from_iter(fills.map(|(side, print)| fill(sight, *side, print))),
            "refused": Vec::from_iter(refusals.map(|it| refusal(sight, it))),
            "position": account::position(sight, seat),
            "notices": notices(sight),
        }))
    })
}

/// The orders of one side that a member may see, each with whether it is its firm's.
pub(super) fn visible(
    sight: &Sight,
    seat: Seat,
    market: &Market,
    side: Side,
) -> impl Iterator<Item = (Order, bool)> {
    let orders = market.orders(side).take(MAX_SCANNED);
    orders.filter_map(move |order| Some((order, sight.engine.sight_of(seat.access, order.access)?)))
}

fn quotes(sight: &Sight, seat: Seat, market: &Market) -> Value {
    let [bid, offer] = Side::BOTH.map(|side| {
        sight.price(visible(sight, seat, market, side).find_map(|(order, _)| order.price))
    });
    let instrument = market.instrument();
    json!({ "symbol": instrument.symbol, "name": instrument.name, "bid": bid, "offer": offer })
}

fn book(sight: &Sight, seat: Seat, market: &Market, side: Side) -> Vec<Value> {
    let row = |(order, is_own): (Order, bool)| {
        json!({
            "key": order.priority.0.to_string(), "price": sight.price(order.price),
            "quantity": order.shown(), "own": is_own,
            "id": seat.owns(&order, sight.engine).then(|| order.id.to_string()),
        })
    };
    visible(sight, seat, market, side).take(BOOK_ROWS).map(row).collect()
}

fn orders(sight: &Sight, seat: Seat) -> Value {
    let of_firm = sight.engine.orders_of(seat.firm).take(MAX_SCANNED);
    let mut orders = Vec::from_iter(of_firm.filter(|order| seat.owns(order, sight.engine)));
    orders.sort_unstable_by_key(|order| std::cmp::Reverse(order.id));
    let rows = Vec::from_iter(orders.iter().take(MAX_ORDERS).map(|order| sight.order(order)));
    json!({ "total": orders.len(), "rows": rows })
}

fn fill(sight: &Sight, side: Side, print: &Print) -> Value {
    let trade = &print.trade;
    let value =
        sight.engine.rulebook().map(|it| it.value(trade.price, trade.quantity)).unwrap_or_default();
    let own = json!({
        "side": side, "order": trade.fill(side).order.to_string(), "value": value.to_string(),
        "total": (value + trade.vat).to_string(), "locked": trade.payment == Payment::Locked,
    });
    joined(sight.print(print), own)
}

fn refusal(sight: &Sight, refusal: &Refusal) -> Value {
    json!({
        "time": sight.time(refusal.time), "symbol": refusal.instrument.and_then(|it| sight.symbol(it)),
        "side": refusal.order.map(|order| order.side), "outcome": refusal.outcome,
        "price": sight.price(refusal.terms.and_then(|(price, _)| price)),
        "quantity": refusal.terms.map(|(_, quantity)| quantity), "executed": refusal.executed,
        "reason": refusal.reason,
    })
}

fn notices(sight: &Sight) -> Vec<Value> {
    let notices = sight.annals.notices.iter().map(|(time, scope, text)| {
        let about = match scope {
            Scope::Instrument(index) => sight.symbol(*index).map(str::to_owned),
            Scope::Group(group) => Some(format!("group {group}")),
            _ => None,
        };
        json!({ "time": sight.time(*time), "about": about, "text": text })
    });
    notices.collect()
}
