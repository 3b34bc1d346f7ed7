//! A copy of the live orders, kept from events.
//!
//! The engine shows only how a whole command left an order, and a trade names little more than its
//! orders' ids. Reports need each order in full, before and after each event.

use hashbrown::HashMap;
use recinto_engine::{
    Activation, CancelReason, Command, Engine, Event, Order, OrderId, Quantity, Side, Trade,
};

use super::run::Step;

/// What one event did to one order.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub(super) what: What<'a>,
    /// The order as it was, unless it is new.
    pub(super) before: Option<Order>,
    /// The order as it is. Nothing remains of one that is gone.
    pub(super) after: Order,
}

#[derive(Clone, Copy)]
pub(super) enum What<'a> {
    Entered,
    Modified,
    Activated(Activation),
    Adopted,
    Parked,
    Traded(&'a Trade),
    Cancelled(CancelReason),
}

/// By id and side, since the two sides of a cross share an id.
#[derive(Debug, Default, PartialEq)]
pub(super) struct LiveOrders(HashMap<(OrderId, Side), Order>);

impl LiveOrders {
    pub(super) fn of(engine: &Engine) -> Self {
        let orders = engine.markets().flat_map(|market| {
            let public = Side::BOTH.into_iter().flat_map(|side| market.orders(side));
            public.chain(market.waiting_orders())
        });
        Self(orders.map(|order| ((order.id, order.side), order)).collect())
    }

    /// Follows one of a step's events, which changes two orders at most.
    pub(super) fn follow<'a>(
        &mut self,
        step: &Step,
        event: &'a Event,
    ) -> impl Iterator<Item = Change<'a>> + use<'a> {
        let only = |what, order| [Some((what, order)), None];
        let outcomes = match (event, step.command) {
            (&Event::Accepted(buy), Some(Command::Cross(cross))) => {
                let mut sell = buy;
                (sell.side, sell.attribution) = (Side::Sell, cross.seller);
                [buy, sell].map(|order| Some((What::Entered, order)))
            }
            (&Event::Accepted(order), _) => only(What::Entered, order),
            (&Event::Modified(order), _) => only(What::Modified, order),
            (&Event::Activated(order, why), _) => only(What::Activated(why), order),
            (&Event::Parked(order), _) => only(What::Parked, order),
            (&Event::Adopted(order), _) => only(What::Adopted, order),
            (&Event::Cancelled(mut order, why), _) => {
                (order.remaining, order.hidden) = (Quantity::ZERO, Quantity::ZERO);
                only(What::Cancelled(why), order)
            }
            (Event::Trade(trade), _) if !trade.by_operator && !trade.kind.is_off_book() => {
                Side::BOTH.map(|side| Some((What::Traded(trade), self.filled(trade, side)?)))
            }
            _ => [None, None],
        };
        let changes = outcomes.map(|outcome| {
            outcome.map(|(what, after)| Change { what, before: self.replace(after), after })
        });
        changes.into_iter().flatten()
    }

    fn filled(&self, trade: &Trade, side: Side) -> Option<Order> {
        let fill = trade.fill(side);
        let mut order = *self.0.get(&(fill.order, side))?;
        let (shown, peak) = (order.shown().0, order.conditions.peak.0);
        let shown = match trade.quantity.0.checked_sub(shown) {
            None => shown - trade.quantity.0,
            // An incoming iceberg runs through its peaks. A resting one's next is an event of its own.
            Some(beyond) if trade.aggressor == Some(side) && peak > 0 => peak - beyond % peak,
            Some(_) => 0,
        };
        order.remaining = fill.remaining;
        order.hidden = Quantity(fill.remaining.0.saturating_sub(shown));
        Some(order)
    }

    fn replace(&mut self, order: Order) -> Option<Order> {
        let key = (order.id, order.side);
        if order.remaining.is_zero() { self.0.remove(&key) } else { self.0.insert(key, order) }
    }
}
