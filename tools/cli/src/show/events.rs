//! The engine's events in words.

use std::fmt::Display;

use recinto_engine::{ClientOrderId, Engine, Event, InstrumentId, Order, OrderId};

use super::{Dialect, Line};

/// Tells the events of one command.
pub(crate) struct Narrator<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) engine: &'a Engine,
    /// What to call an order.
    pub(crate) name: &'a dyn Fn(OrderId, ClientOrderId) -> String,
    /// The order and the instrument that the command is about, for a refusal to name.
    pub(crate) subject: Option<&'a str>,
    pub(crate) symbol: Option<&'a str>,
}

impl Narrator<'_> {
    /// Changes to the public book go untold: they follow from the rest.
    pub(crate) fn tell(&self, event: &Event) -> Option<Line> {
        Some(match event {
            Event::Accepted(order) => self.about("accepted", order).with_order(order, self.dialect),
            Event::Modified(order) => self.about("modified", order).with_order(order, self.dialect),
            Event::Rejected { reason, order } => self.rejection(*order, reason.code(), reason),
            Event::Cancelled(order, reason) => self
                .about("cancelled", order)
                .with("quantity", order.remaining.0)
                .with("reason", reason.to_string()),
            Event::Trade(trade) => self
                .line("trade", trade.instrument)
                .with("price", self.dialect.price(trade.price))
                .with("quantity", trade.quantity.0)
                .with("buy", (self.name)(trade.buy.order, trade.buy.client_id))
                .with("sell", (self.name)(trade.sell.order, trade.sell.client_id))
                .with("trade", trade.id.0),
            _ => return None,
        })
    }

    pub(crate) fn rejection(
        &self,
        assigned: Option<OrderId>,
        code: u16,
        reason: impl Display,
    ) -> Line {
        let id = self.subject.map(str::to_owned).or(assigned.map(|id| id.to_string()));
        Line::new("rejected", self.symbol)
            .with("id", id)
            .with("code", code)
            .with("reason", reason.to_string())
    }

    fn about(&self, event: &'static str, order: &Order) -> Line {
        self.line(event, order.instrument).with("id", (self.name)(order.id, order.client_id))
    }

    fn line(&self, event: &'static str, instrument: InstrumentId) -> Line {
        Line::new(event, self.engine.market(instrument).map(|market| &*market.instrument().symbol))
    }
}
