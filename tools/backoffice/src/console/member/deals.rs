//! Trades that are agreed off the book: one firm declares, and the other declares the opposite.

use recinto_client::codec::order_entry::DeclarationAction;
use recinto_client::{Deal, Intent};
use recinto_engine::{Declaration, DeclarationState, Event, FirmId, Side};
use serde_json::{Value, json};

use super::ticket::Listing;
use super::{Seat, wire};
use crate::console::form::{NOT_OFFERED, quantity};
use crate::console::http::{Answer, Call, Reply};
use crate::console::sight::Sight;

const MAX_ROWS: usize = 500;

pub(in crate::console) fn live(_: &Call, seat: Seat) -> Answer {
    seat.live(|sight, Seat { firm, .. }| {
        let open = sight.annals.open_deals.values().rev().filter(|(deal, state)| {
            deal.firm == firm || deal.counterparty == firm && *state == DeclarationState::Waiting
        });
        let ended = sight.annals.ended_deals.get(&firm).into_iter().flat_map(|it| it.iter());
        let rows =
            open.chain(ended).take(MAX_ROWS).map(|(deal, state)| row(sight, firm, deal, *state));
        Ok(json!({ "deals": Vec::from_iter(rows) }))
    })
}

/// A declaration from the side of `firm`, whoever made it.
fn row(sight: &Sight, firm: FirmId, deal: &Declaration, state: DeclarationState) -> Value {
    let is_own = deal.firm == firm;
    let (side, other) = match is_own {
        true => (deal.side, deal.counterparty),
        false => (deal.side.map(Side::opposite), deal.firm),
    };
    json!({
        "id": deal.id.to_string(), "symbol": sight.symbol(deal.instrument), "own": is_own, "side": side,
        "counterparty": other, "quantity": deal.quantity, "price": sight.price(deal.price),
        "cleared": deal.cleared, "state": state.to_string(),
    })
}

pub(in crate::console) fn declare(call: &Call, seat: Seat) -> Answer {
    let (form, listing) = (&call.form, Listing::named(call, seat)?);
    let (side, other) = (form.choice("side"), form.required("counterparty", FirmId::padded));
    let (quantity, price) = (form.required("quantity", quantity), listing.price(form, "price"));
    let (side, other, quantity, price) = (side?, other?, quantity?, price?);
    let is_cleared = form.is_ticked("cleared");
    if !form.is_confirmed() {
        let mut rows = listing.rows(side, quantity, Some(price));
        let payment = if is_cleared { "through the venue" } else { "between the parties" };
        rows.extend([("Counterparty", other.to_string()), ("Payment", payment.to_owned())]);
        rows.extend(listing.worth(side, &[(price, quantity)]));
        return Reply::confirm("Declare this deal?", rows);
    }
    let mut deal =
        Deal::new(listing.index(), wire::side(side), quantity.0, price.units(), other.as_str());
    deal.cleared = is_cleared;
    outcome(&seat.request(call, Intent::Declare(deal))?)
}

pub(in crate::console) fn amend(call: &Call, seat: Seat) -> Answer {
    let (form, listing) = (&call.form, Listing::named(call, seat)?);
    let (instrument, declaration) = (listing.index(), form.id("id")?);
    let mut rows = vec![("Deal", format!("{declaration}"))];
    let end = |action| Intent::EndDeal { instrument, declaration, action };
    let (question, intent) = match form.text("action") {
        Some("withdraw") => ("Withdraw this deal?", end(DeclarationAction::CANCELLATION)),
        Some("refuse") => ("Refuse this deal?", end(DeclarationAction::REFUSAL)),
        Some("change") => {
            let (quantity, price) =
                (form.required("quantity", quantity), listing.price(form, "price"));
            let (quantity, price) = (quantity?.0, price?);
            rows.extend([
                ("Quantity", quantity.to_string()),
                ("Price", listing.dialect.price(price)),
            ]);
            let price = price.units();
            ("Change this deal?", Intent::ChangeDeal { instrument, declaration, quantity, price })
        }
        _ => return Err(form.fault("action", NOT_OFFERED)),
    };
    match form.is_confirmed() {
        true => outcome(&seat.request(call, intent)?),
        false => Reply::confirm(question, rows),
    }
}

fn outcome(events: &[Event]) -> Answer {
    let state = events.iter().rev().find_map(|event| match event {
        Event::Declaration(_, state) => Some(state),
        _ => None,
    });
    Reply::done(state.map_or("Done.".to_owned(), |state| format!("The deal is {state}.")))
}
