//! A member's deposit, holdings and invoices.

use recinto_client::Intent;
use recinto_engine::{Event, Money, Refund, RefundKind};
use serde_json::{Value, json};

use super::{Seat, wire};
use crate::console::form::money;
use crate::console::http::{Answer, Call, Reply};
use crate::console::registration::fields;
use crate::console::sight::{Sight, joined};

/// The lines of its statement. Neither side of a trade is told who the other is.
fn statement(sight: &Sight, seat: Seat) -> Vec<Value> {
    let mut events = Vec::new();
    if let Some((id, _)) = sight.engine.account(seat.account) {
        sight.engine.state_account(id, &mut events);
    }
    events.iter().filter_map(|event| news(sight, seat, event)).collect()
}

fn news(sight: &Sight, seat: Seat, event: &Event) -> Option<Value> {
    let mut line = sight.dialect.account_news(event, sight.engine)?;
    let fields = line.as_object_mut()?;
    if let [Some(buyer), _] = ["buyer", "seller"].map(|party| fields.shift_remove(party)) {
        let side = if buyer == seat.account.as_str() { "buy" } else { "sell" };
        fields.insert("side".to_owned(), side.into());
    }
    Some(line)
}

fn of_kind<'a>(lines: &'a [Value], event: &str) -> Vec<&'a Value> {
    lines.iter().filter(|line| line["event"] == event).collect()
}

/// Its cash and its certificates, where orders need cover.
pub(super) fn position(sight: &Sight, seat: Seat) -> Option<Value> {
    let lines = statement(sight, seat);
    Some(
        json!({ "funds": of_kind(&lines, "funds").first()?, "holdings": of_kind(&lines, "holding") }),
    )
}

pub(in crate::console) fn live(_: &Call, seat: Seat) -> Answer {
    seat.live(|sight, seat| {
        let lines = statement(sight, seat);
        let movements =
            sight.annals.movements.get(&seat.account).into_iter().flat_map(|it| it.iter());
        let movements = movements.filter_map(|(time, event)| {
            Some(joined(news(sight, seat, event)?, json!({ "time": sight.time(*time) })))
        });
        Ok(json!({
            "position": position(sight, seat),
            "top_ups": of_kind(&lines, "top_up"),
            "invoices": of_kind(&lines, "invoice"),
            "shortfalls": of_kind(&lines, "shortfall"),
            "movements": Vec::from_iter(movements),
        }))
    })
}

/// Where to pay, and what it registered.
pub(in crate::console) fn details(call: &Call, seat: Seat) -> Answer {
    let registry = &call.context.registry;
    let profile = registry.registration(seat.access.0)?.filter(|it| it.firm() == Some(seat.firm));
    let participant = profile.and_then(|it| it.participant).map(|id| registry.registration(id));
    let rows =
        participant.transpose()?.flatten().map(|it| fields::rows(fields::of(&it), &it.details));
    Reply::json(json!({ "pay_to": call.context.settings.bank_details, "rows": rows }))
}

pub(in crate::console) fn top_up(call: &Call, seat: Seat) -> Answer {
    let amount = call.form.required("amount", money)?;
    if amount == Money::ZERO {
        return Err(call.form.fault("amount", "write an amount above 0"));
    }
    if !call.form.is_confirmed() {
        let rows = vec![("Account", seat.account.to_string()), ("Amount", amount.to_string())];
        return Reply::confirm("Tell the operator of this transfer?", rows);
    }
    seat.request(call, Intent::TopUp(amount.0))?;
    Reply::done(format!("The top-up of {amount} counts once the operator has validated it."))
}

pub(in crate::console) fn refund(call: &Call, seat: Seat) -> Answer {
    let kind: RefundKind = call.form.choice("kind")?;
    let needs_amount = Refund::new(kind, None).is_none();
    let amount = needs_amount.then(|| call.form.required("amount", money)).transpose()?;
    seat.request(call, Intent::Refund(wire::refund_kind(kind), amount.map(|amount| amount.0)))?;
    Reply::done("The standing instruction is saved.")
}

pub(in crate::console) fn confirm_invoice(call: &Call, seat: Seat) -> Answer {
    let number: u64 = call.form.id("number")?;
    if !call.form.is_confirmed() {
        return Reply::confirm(
            "Confirm this invoice? That cannot be withdrawn.",
            vec![("Invoice", number.to_string())],
        );
    }
    seat.request(call, Intent::ConfirmInvoice(number))?;
    Reply::done(format!("Invoice {number} is confirmed."))
}
