//! The other firms, and which of them a member will not trade with.

use std::collections::BTreeMap;

use recinto_client::Intent;
use recinto_engine::FirmId;
use serde_json::json;

use super::Seat;
use crate::console::http::{Answer, Call, Reply};
use crate::report::Parties;

/// It is empty unless the market gives members a reason to name each other.
pub(in crate::console) fn list(call: &Call, seat: Seat) -> Answer {
    let (firms, clock) = call.look(move |sight| {
        let rulebook = sight.rulebook()?;
        let is_open = rulebook.counterparties.may_avoid || rulebook.orders.declarations;
        let traders =
            sight.engine.members().filter(|it| is_open && it.can_trade()).map(|it| it.firm);
        let avoided = sight.engine.avoided_by(seat.firm);
        let others = traders.chain(avoided.iter().copied()).filter(|&firm| firm != seat.firm);
        Ok((BTreeMap::from_iter(others.map(|firm| (firm, avoided.contains(&firm)))), sight.clock()))
    })?;
    let parties = Parties::with_registered(&call.context.folder)?;
    let rows = firms.into_iter().map(|(firm, is_avoided)| {
        json!({ "firm": firm, "name": parties.get(firm).map(|it| &it.name), "avoided": is_avoided })
    });
    Reply::json(json!({ "firms": Vec::from_iter(rows), "clock": clock }))
}

pub(in crate::console) fn mark(call: &Call, seat: Seat) -> Answer {
    let (firm, is_avoided) =
        (call.form.required("firm", FirmId::padded)?, call.form.is_ticked("avoided"));
    seat.request(call, Intent::Avoid(firm.as_str().into(), is_avoided))?;
    Reply::done(format!(
        "{firm} is now {}.",
        if is_avoided { "unacceptable" } else { "acceptable" }
    ))
}
