//! A script's rows as the engine's commands, and its names for orders.

use std::collections::HashMap;

use recinto_engine::{
    AccessId, Attribution, Cancel, ClientOrderId, Command, Conditions, Cross, Declaration,
    DeclarationAction, DeclarationState, Declare, Detail, Engine, Event, InstrumentId, Modify,
    NewOrder, Order, OrderId, OrderRef, OrderType, Refusal, Side, Target, Timestamp, Validity,
};
use recinto_gateway::Dialect;

use super::rows::{Action, OnDisconnect, ScriptRow};

/// An order or a declaration that the venue accepted, or warned of.
#[derive(Debug, Clone, Copy)]
pub(super) struct Known {
    pub(super) id: OrderId,
    pub(super) instrument: InstrumentId,
    access: AccessId,
    /// Its latest terms, if it is a declaration.
    declared: Option<Declaration>,
}

impl Known {
    fn is_live(&self, engine: &Engine) -> bool {
        engine.order(&Target::new(self.access, self.instrument, OrderRef::Id(self.id))).is_ok()
    }
}

#[derive(Default)]
pub(super) struct Orders<'a> {
    /// The script's name for each order, whose client id is its position here, from 1.
    names: Vec<&'a str>,
    /// What was accepted under each name, oldest first.
    known: HashMap<&'a str, Vec<Known>>,
}

impl<'a> Orders<'a> {
    pub(super) fn name(&self, client_id: ClientOrderId) -> Option<&'a str> {
        self.names.get(usize::try_from(client_id.0 - 1).ok()?).copied()
    }

    pub(super) fn latest(&self, name: &str) -> Option<Known> {
        self.known.get(name)?.last().copied()
    }

    pub(super) fn note(&mut self, command: &Command, event: &Event) {
        let (client_id, known) = match (*event, command) {
            (Event::Accepted(Order { id, client_id, instrument, access, .. }), _)
            | (
                Event::Rejected { detail: Some(Detail::Warning { order: id, .. }), .. },
                &Command::New(NewOrder { client_id, instrument, access, .. }),
            ) => (client_id, Known { id, instrument, access, declared: None }),
            (
                Event::Declaration(new, DeclarationState::Accepted | DeclarationState::Changed),
                _,
            ) => {
                let Declaration { id, client_id, instrument, access, .. } = new;
                (client_id, Known { id, instrument, access, declared: Some(new) })
            }
            _ => return,
        };
        self.name(client_id)
            .into_iter()
            .for_each(|name| self.known.entry(name).or_default().push(known));
    }

    /// The latest order of the row's name, preferring one that the row's firm has in its instrument.
    pub(super) fn recall(&self, row: &ScriptRow, engine: &Engine) -> Option<Known> {
        let firm = |access: AccessId| engine.member(access).map(|member| member.firm);
        let instrument = instrument(row, engine).ok();
        let fitting = self.known.get(&*row.id)?.iter().rfind(|order| {
            row.access.is_none_or(|access| firm(access) == firm(order.access))
                && instrument.is_none_or(|instrument| instrument == order.instrument)
        });
        fitting.copied().or(self.latest(&row.id))
    }

    /// The command of a row that a member sends.
    pub(super) fn command(
        &mut self,
        row: &'a ScriptRow,
        engine: &Engine,
        dialect: &Dialect,
    ) -> Result<Command, Refusal> {
        let parks_new = row.action == Action::Park
            && row.quantity.is_some()
            && self.recall(row, engine).is_none_or(|it| !it.is_live(engine));
        if parks_new || matches!(row.action, Action::New | Action::Cross | Action::Declare) {
            self.names.push(&row.id);
            return entry(row, ClientOrderId(self.names.len() as i64), engine, dialect);
        }
        let known = self.recall(row, engine).ok_or(Refusal::UnknownOrder)?;
        let access = row.access.unwrap_or(known.access);
        let instrument =
            if row.symbol.is_some() { instrument(row, engine)? } else { known.instrument };
        let target =
            Target { side: row.side, ..Target::new(access, instrument, OrderRef::Id(known.id)) };
        let amend = |action| Ok(Command::Amend(access, instrument, known.id, action));
        let has_traded = || {
            let mut trades =
                engine.market(instrument).into_iter().flat_map(|market| market.trades());
            trades.any(|trade| [trade.buy.order, trade.sell.order].contains(&known.id))
        };
        match (row.action, known.declared) {
            (Action::Refuse, _) => amend(DeclarationAction::Refuse),
            (Action::Cancel, Some(_)) if has_traded() => amend(DeclarationAction::CancelTrade),
            (Action::Cancel, Some(_)) => amend(DeclarationAction::Withdraw),
            (Action::Modify, Some(old)) => amend(DeclarationAction::Change(
                row.quantity.unwrap_or(old.quantity),
                row.price?.unwrap_or(old.price),
            )),
            (Action::Confirm, Some(Declaration { firm, side, quantity, price, cleared, .. })) => {
                self.names.push(&row.id);
                Ok(Command::Declare(Declare {
                    access,
                    instrument,
                    client_id: ClientOrderId(self.names.len() as i64),
                    against: side.map(|side| (side.opposite(), firm)),
                    quantity,
                    price,
                    cleared,
                    attribution: Attribution::default(),
                }))
            }
            (Action::Cancel, None) => Ok(Command::Cancel(Cancel(target))),
            (Action::Confirm, None) => Ok(Command::Confirm(target)),
            (Action::Park, _) => Ok(Command::Park(target)),
            (Action::Activate, _) => Ok(Command::Activate(target)),
            _ => change(row, target, &engine.order(&target)?, dialect).map(Command::Modify),
        }
    }
}

pub(super) fn instrument(row: &ScriptRow, engine: &Engine) -> Result<InstrumentId, Refusal> {
    let market = row.symbol.as_deref().and_then(|symbol| engine.market_by_symbol(symbol));
    market.map(|market| market.instrument().index).ok_or(Refusal::UnknownInstrument)
}

fn entry(
    row: &ScriptRow,
    client_id: ClientOrderId,
    engine: &Engine,
    dialect: &Dialect,
) -> Result<Command, Refusal> {
    let (access, quantity) =
        (row.access.ok_or(Refusal::UnknownAccess)?, row.quantity.unwrap_or_default());
    let validity = row.validity.unwrap_or(Validity::Day);
    let order = NewOrder {
        client_id,
        order_type: row.order_type.unwrap_or(OrderType::Limit),
        price: row.price?,
        validity,
        persistent: row.on_disconnect == Some(OnDisconnect::Keep),
        min_quantity: row.min_quantity.unwrap_or_default(),
        conditions: conditions(row, validity, Conditions::default(), dialect)?,
        attribution: Attribution {
            execution: row.trader.unwrap_or(0),
            client: row.client,
            ..Attribution::default()
        },
        ..NewOrder::market(
            access,
            instrument(row, engine)?,
            row.side.unwrap_or(Side::Buy),
            quantity,
        )
    };
    Ok(match row.action {
        Action::Cross => Command::Cross(Cross { buy: order, seller: order.attribution }),
        Action::Declare => Command::Declare(Declare {
            access,
            instrument: order.instrument,
            client_id,
            against: match (row.side, row.counterparty) {
                (None, None) => None,
                (side, firm) => Some(side.zip(firm).ok_or(Refusal::BadCounterparty)?),
            },
            quantity,
            price: order.price.ok_or(Refusal::MissingPrice)?,
            cleared: row.cleared,
            attribution: order.attribution,
        }),
        Action::Park => Command::NewParked(order),
        _ => Command::New(order),
    })
}

/// What the row leaves empty stays as it is. A type cannot change, so any that it gives must be the order's.
fn change(
    row: &ScriptRow,
    target: Target,
    order: &Order,
    dialect: &Dialect,
) -> Result<Modify, Refusal> {
    let validity = row.validity.unwrap_or(order.validity);
    let keeps_expiry =
        validity == order.validity && matches!(validity, Validity::Gtd | Validity::Gtt);
    let until = if keeps_expiry { order.conditions.until } else { Timestamp(0) };
    Ok(Modify {
        target: Target { order_type: row.order_type, ..target },
        price: row.price?.or(order.price),
        quantity: row.quantity.unwrap_or(order.quantity),
        validity,
        persistent: row.on_disconnect.map_or(order.persistent, |fate| fate == OnDisconnect::Keep),
        conditions: conditions(row, validity, Conditions { until, ..order.conditions }, dialect)?,
    })
}

fn conditions(
    row: &ScriptRow,
    validity: Validity,
    old: Conditions,
    dialect: &Dialect,
) -> Result<Conditions, Refusal> {
    let until = row.until.map(|time| {
        if validity == Validity::Gtd { dialect.date_at(time).midnight() } else { time }
    });
    Ok(Conditions {
        stop: row.stop?.or(old.stop),
        peak: row.peak.unwrap_or(old.peak),
        until: until.unwrap_or(old.until),
        self_trade: row.self_trade.or(old.self_trade),
        self_trade_id: row.self_trade_id.or(old.self_trade_id),
        ..old
    })
}
