//! Playing a script through an engine of its own.

use std::collections::HashMap;

use anyhow::Result;
use recinto_engine::{
    AccessId, Cancel, ClientOrderId, Command, Engine, Event, InstrumentId, Modify, NewOrder,
    OrderRef, OrderType, Refusal, Target, Timestamp, Validity,
};
use recinto_gateway::VenueFolder;

use super::rows::{Action, ScriptRow};
use crate::show::{Dialect, Narrator, Output};

pub(crate) struct Player<'a> {
    engine: Engine,
    dialect: Dialect,
    /// The script's name for each order, whose client id is its position here.
    names: Vec<&'a str>,
    /// The orders that were accepted under each name, oldest first.
    orders: HashMap<&'a str, Vec<Target>>,
    output: &'a mut Output,
}

impl<'a> Player<'a> {
    pub(crate) fn new(folder: &VenueFolder, start: Timestamp, output: &'a mut Output) -> Self {
        let mut engine = Engine::new();
        for instruction in folder.instructions_for(&engine) {
            engine.apply(start, &instruction.into(), &mut Vec::new());
        }
        let dialect = Dialect::of(engine.rulebook());
        Self { engine, dialect, names: Vec::new(), orders: HashMap::new(), output }
    }

    pub(crate) fn play(&mut self, row: &'a ScriptRow) -> Result<()> {
        let known = self.recall(row);
        let command = match row.action {
            Action::New => self.new_order(row).map(Command::New),
            Action::Modify => self.modify(row, known).map(Command::Modify),
            Action::Cancel => self.target(row, known).map(Cancel).map(Command::Cancel),
            Action::Wait => return Ok(()),
        };
        let mut events = Vec::new();
        self.engine.apply(row.time, &command.unwrap_or_else(Command::Decline), &mut events);

        let market = known.and_then(|target| self.engine.market(target.instrument));
        let narrator = Narrator {
            dialect: &self.dialect,
            engine: &self.engine,
            name: &|_, client_id| self.names[client_id.0 as usize].to_owned(),
            subject: Some(&row.id),
            symbol: row.symbol.as_deref().or(market.map(|market| &*market.instrument().symbol)),
        };
        for event in &events {
            if let Event::Accepted(order) = event {
                let target = Target::new(order.access, order.instrument, OrderRef::Id(order.id));
                self.orders.entry(&row.id).or_default().push(target);
            }
            if let Some(line) = narrator.tell(event) {
                line.print(&self.dialect, row.time, self.output)?;
            }
        }
        Ok(())
    }

    /// The latest order of this name, preferring one that the row's firm has in its instrument.
    fn recall(&self, row: &ScriptRow) -> Option<Target> {
        let firm = |access: AccessId| self.engine.member(access).map(|member| member.firm);
        let instrument = self.instrument(row).ok();
        let namesakes = self.orders.get(&*row.id)?;
        let fitting = namesakes.iter().rfind(|order| {
            row.access.is_none_or(|access| firm(access) == firm(order.access))
                && instrument.is_none_or(|instrument| instrument == order.instrument)
        });
        fitting.or(namesakes.last()).copied()
    }

    fn instrument(&self, row: &ScriptRow) -> Result<InstrumentId, Refusal> {
        let market = row.symbol.as_deref().and_then(|symbol| self.engine.market_by_symbol(symbol));
        market.map(|market| market.instrument().index).ok_or(Refusal::UnknownInstrument)
    }

    fn new_order(&mut self, row: &'a ScriptRow) -> Result<NewOrder, Refusal> {
        let (Some(access), Some(side), Some(quantity)) = (row.access, row.side, row.quantity)
        else {
            unreachable!("the script's reader requires these of a new order");
        };
        self.names.push(&row.id);
        Ok(NewOrder {
            client_id: ClientOrderId(self.names.len() as i64 - 1),
            order_type: row.order_type.unwrap_or(OrderType::Limit),
            price: row.price?,
            validity: row.validity.unwrap_or(Validity::Day),
            ..NewOrder::market(access, self.instrument(row)?, side, quantity)
        })
    }

    fn target(&self, row: &ScriptRow, known: Option<Target>) -> Result<Target, Refusal> {
        let known = known.ok_or(Refusal::UnknownOrder)?;
        Ok(Target {
            access: row.access.unwrap_or(known.access),
            instrument: if row.symbol.is_some() { self.instrument(row)? } else { known.instrument },
            side: row.side,
            ..known
        })
    }

    /// What the row leaves empty stays as it is.
    fn modify(&self, row: &ScriptRow, known: Option<Target>) -> Result<Modify, Refusal> {
        let target = self.target(row, known)?;
        let order = self.engine.order(&target)?;
        let modify =
            Modify::new(target, row.quantity.unwrap_or(order.quantity), row.price?.or(order.price));
        Ok(Modify { validity: row.validity.unwrap_or(order.validity), ..modify })
    }
}
