//! Entering, changing and ending orders.

use recinto_client::Intent;
use recinto_engine::{
    Detail, Event, NewOrder, Order, OrderId, OrderRef, Price, Quantity, Side, Target,
};
use serde_json::json;

use super::ticket::Listing;
use super::{Seat, screen, wire};
use crate::console::form::{NOT_OFFERED, quantity};
use crate::console::http::{Answer, Call, Problem, Reply, Rows};

pub(in crate::console) fn enter(call: &Call, seat: Seat) -> Answer {
    let listing = Listing::named(call, seat)?;
    let (order, is_parked) = (listing.order(&call.form, seat)?, call.form.is_ticked("parked"));
    if !call.form.is_confirmed() {
        let question =
            if is_parked { "Park this order, outside the book?" } else { "Send this order?" };
        return Reply::confirm(question, summary(call, seat, &listing, &order)?);
    }
    let terms = wire::ticket(&order).order;
    carry_out(
        call,
        seat,
        &listing,
        if is_parked { Intent::EnterParked(terms) } else { Intent::Enter(terms) },
    )
}

pub(in crate::console) fn change(call: &Call, seat: Seat) -> Answer {
    let (form, listing) = (&call.form, Listing::named(call, seat)?);
    let mut order = own_order(call, seat, &listing)?;
    if order.conditions.self_trade.is_some() || order.conditions.self_trade_id.is_some() {
        return Err(Problem::refused(
            "a change from here would erase the order's terms on self-trades",
        ));
    }
    let total = form.required("quantity", quantity);
    let price = order.price.map(|_| listing.price(form, "price"));
    let stop = order.conditions.stop.map(|_| listing.price(form, "stop"));
    let (filled, total) = (order.filled(), total?);
    (order.price, order.conditions.stop) = (price.transpose()?, stop.transpose()?);
    (order.quantity, order.remaining) = (total, total - filled.min(total));
    if !form.is_confirmed() {
        return Reply::confirm(
            format!("Change order {}?", order.id),
            summary(call, seat, &listing, &order)?,
        );
    }
    carry_out(call, seat, &listing, Intent::Replace(wire::ticket(&order)))
}

/// Cancels an order, parks it or activates it.
pub(in crate::console) fn act(call: &Call, seat: Seat) -> Answer {
    let listing = Listing::named(call, seat)?;
    let order = own_order(call, seat, &listing)?;
    let (verb, intent) = match (call.form.text("action"), wire::ticket(&order)) {
        (Some("cancel"), ticket) => ("Cancel", Intent::Cancel(ticket)),
        (Some("park"), ticket) => ("Park", Intent::Park(ticket)),
        (Some("activate"), ticket) => ("Activate", Intent::Activate(ticket)),
        _ => return Err(call.form.fault("action", NOT_OFFERED)),
    };
    if !call.form.is_confirmed() {
        return Reply::confirm(
            format!("{verb} order {}?", order.id),
            summary(call, seat, &listing, &order)?,
        );
    }
    carry_out(call, seat, &listing, intent)
}

/// Goes ahead with what drew a warning. The engine knows whose that was, and on what terms.
pub(in crate::console) fn insist(call: &Call, seat: Seat) -> Answer {
    let listing = Listing::named(call, seat)?;
    let any = NewOrder::market(seat.access, listing.instrument.index, Side::Buy, Quantity::ZERO);
    let ticket = wire::ticket(&Order::new(OrderId(call.form.id("id")?), &any));
    carry_out(call, seat, &listing, Intent::Confirm(ticket))
}

/// Another's order is answered for as one that does not exist.
fn own_order(call: &Call, seat: Seat, listing: &Listing) -> Result<Order, Problem> {
    let name = OrderRef::Id(OrderId(call.form.id("id")?));
    let target = Target::new(seat.access, listing.instrument.index, name);
    call.look(move |sight| {
        let order = sight.engine.order(&target).ok().filter(|order| seat.owns(order, sight.engine));
        order
            .ok_or_else(|| Problem::refused("you have no such live order; it may have just traded"))
    })
}

/// Its terms, and what its remainder is worth.
fn summary(call: &Call, seat: Seat, listing: &Listing, order: &Order) -> Result<Rows, Problem> {
    let mut rows = listing.terms(order);
    rows.extend(
        (!order.filled().is_zero()).then(|| ("Already traded", order.filled().to_string())),
    );
    let fills = match order.price.or(order.conditions.stop) {
        Some(price) => vec![(price, order.remaining)],
        None => {
            let fills = sweep(call, seat, *order)?;
            let found: u64 = fills.iter().map(|(_, quantity)| quantity.0).sum();
            rows.push(("On show now, and valued below", found.to_string()));
            fills
        }
    };
    rows.extend(listing.worth(order.side, &fills));
    Ok(rows)
}

/// What an order with no limit would meet, as far as its member can see.
fn sweep(call: &Call, seat: Seat, order: Order) -> Result<Vec<(Price, Quantity)>, Problem> {
    call.look(move |sight| {
        let (mut wanted, market) = (order.remaining, sight.engine.market(order.instrument));
        let resting = market
            .into_iter()
            .flat_map(|it| screen::visible(sight, seat, it, order.side.opposite()));
        let fills = resting.filter_map(|(it, _)| Some((it.price?, it.shown()))).map_while(
            |(price, shown)| {
                let quantity = shown.min(wanted);
                wanted -= quantity;
                (!quantity.is_zero()).then_some((price, quantity))
            },
        );
        Ok(fills.collect())
    })
}

fn carry_out(call: &Call, seat: Seat, listing: &Listing, intent: Intent) -> Answer {
    let events = seat.request(call, intent)?;
    if let Some(&Event::Rejected {
        detail: Some(Detail::Warning { order, side, bound, until }),
        ..
    }) = events.last()
    {
        let beyond = if side == Side::Buy { "below" } else { "above" };
        let (bound, until) = (listing.dialect.price(bound), listing.dialect.local(until));
        let warning = format!(
            "The price is {beyond} the reasonable range, which ends at {bound}. Nothing is done unless you insist by {}.",
            until.strftime("%T")
        );
        return Reply::json(json!({ "warning": warning, "id": order.to_string() }));
    }
    Reply::done(outcome(&events))
}

/// What became of the order that a request was about, which is the first that its events name.
fn outcome(events: &[Event]) -> String {
    let subject = events.iter().enumerate().find_map(|(at, event)| match event {
        Event::Accepted(order) if !order.parked => Some((at, order, "accepted")),
        Event::Accepted(order) | Event::Parked(order) => Some((at, order, "parked")),
        Event::Modified(order) => Some((at, order, "changed")),
        Event::Activated(order, _) => Some((at, order, "active")),
        Event::Cancelled(order, _) => Some((at, order, "cancelled")),
        _ => None,
    });
    let Some((at, order, state)) = subject else { return "Done.".to_owned() };
    let (mut traded, mut ending) = (0, String::new());
    for event in &events[at + 1..] {
        match event {
            Event::Trade(trade) if trade.fill(order.side).order == order.id => {
                traded += trade.quantity.0
            }
            Event::Cancelled(rest, why) if rest.id == order.id => {
                ending = format!(" {} not executed: {why}.", rest.remaining);
            }
            _ => {}
        }
    }
    let traded = if traded > 0 { format!(" {traded} traded.") } else { String::new() };
    format!("Order {} is {state}.{traded}{ending}", order.id)
}
