//! Making a recorded command mean the same in a run that has gone another way.
//!
//! Every new order takes an id, accepted or not, so those agree in both runs. Trades' numbers do
//! not, and a member's own name for an order may fit an older one that is still alive in only one.

use recinto_engine::{
    Activation, Adopt, Cancel, CancelReason, Command, Engine, Event, InstrumentId, Modify,
    OrderRef, Trade, TradeId,
};

use super::comparison::Identity;
use crate::Applied;

/// The same command, naming by the venue's id the order that it reached.
pub(super) fn pinned(command: &Command, events: &[Event]) -> Command {
    let mut command = command.clone();
    if let Command::Modify(Modify { target, .. })
    | Command::Cancel(Cancel(target))
    | Command::Inquire(target)
    | Command::Park(target)
    | Command::Activate(target)
    | Command::Adopt(Adopt::Order(target)) = &mut command
    {
        let reached = events.iter().find_map(|event| match event {
            Event::Modified(order)
            | Event::Cancelled(order, CancelReason::Requested)
            | Event::Found(order)
            | Event::Parked(order)
            | Event::Activated(order, Activation::Unparked)
            | Event::Adopted(order) => Some(OrderRef::Id(order.id)),
            _ => None,
        });
        target.order = reached.unwrap_or(target.order);
    }
    command
}

/// The number in `supposed` of the trade that a recorded correction mended, if it has that trade.
pub(super) fn same_trade(
    (instrument, id): (InstrumentId, TradeId),
    applied: &Applied,
    supposed: &Engine,
) -> Option<TradeId> {
    let busted = applied.events.iter().filter_map(|event| match event {
        Event::Busted(trade, _) => Some(trade),
        _ => None,
    });
    let mut recorded = busted.chain(applied.engine.market(instrument)?.trades());
    let identity = Identity::of_trade(recorded.find(|trade| trade.id == id)?);
    let alike = |trade: &&Trade| Identity::of_trade(trade) == identity;
    let candidates = supposed.market(instrument)?.trades().filter(alike);
    candidates.map(|trade| trade.id).min_by_key(|candidate| candidate.0.abs_diff(id.0))
}
