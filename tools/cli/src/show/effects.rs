//! What a journalled command did, in words.

use anyhow::Result;
use recinto_engine::{Command, Event, OrderId, OrderRef};
use recinto_gateway::{Applied, Cause, Dialect, timed};

use super::{Narrator, Output, Print};
use crate::history::Selection;

pub(crate) fn print_events(
    selection: &Selection,
    applied: &Applied,
    dialect: &Dialect,
    output: &mut Output,
) -> Result<()> {
    let Applied { sequence, time, cause, command, events, engine, .. } = *applied;
    if !selection.has_begun(sequence, time) {
        return Ok(());
    }
    let named = match command {
        Some(Command::Modify(modify)) => Some(modify.target),
        Some(Command::Cancel(cancel)) => Some(cancel.0),
        Some(Command::Park(target) | Command::Activate(target) | Command::Confirm(target)) => {
            Some(*target)
        }
        _ => None,
    };
    let is_refused = matches!(events.last(), Some(Event::Rejected { .. }));
    let subject = named.filter(|_| is_refused).and_then(|target| match target.order {
        OrderRef::Id(id) => Some(id.to_string()),
        OrderRef::Client(_) => engine.order(&target).ok().map(|order| order.id.to_string()),
    });
    let market = match command {
        Some(Command::New(new) | Command::NewParked(new)) => engine.market(new.instrument),
        _ => named.and_then(|target| engine.market(target.instrument)),
    };
    let fault = if let Cause::Request(request) = cause { request.fault } else { None };
    let narrator = Narrator {
        dialect,
        engine,
        name: &|id: OrderId, _| id.to_string(),
        subject: subject.as_deref(),
        symbol: market.map(|market| &*market.instrument().symbol),
    };
    let own = match (fault, command) {
        (Some(fault), _) => Some(narrator.rejection(None, fault.code(), fault)),
        (_, Some(Command::Instruct(instruction))) if !is_refused => {
            Narrator::of_instruction(instruction, engine, dialect)
        }
        _ => None,
    };
    let own = own.filter(|_| selection.takes_command(applied)).map(|line| (time, line));
    let taken = timed(events, time).filter(|&(time, event)| match event {
        Event::Rejected { .. } => selection.takes_command(applied),
        _ => selection.has_begun(sequence, time) && selection.takes_event(event, engine),
    });
    let told = taken.filter_map(|(time, event)| Some((time, narrator.tell(event)?)));
    for (time, line) in own.into_iter().chain(told) {
        line.with("sequence", sequence).print(dialect, time, output)?;
    }
    Ok(())
}
