//! The engine's events in words.

use std::fmt::Display;

use recinto_engine::{
    AccessId, BookChange, ClientOrderId, Correction, Declaration, Detail, Engine, Event,
    Instruction, InstrumentId, Intervention, Order, OrderId, Payment, Scope, Timestamp, Trade,
    View,
};
use recinto_gateway::{Dialect, timed};
use serde_json::json;

use super::Line;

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
    /// Each event that is worth telling, with the time at which it happened.
    pub(crate) fn tell_all(
        &self,
        events: &[Event],
        time: Timestamp,
    ) -> impl Iterator<Item = (Timestamp, Line)> {
        timed(events, time).filter_map(|(time, event)| Some((time, self.tell(event)?)))
    }

    /// An instruction that has no event to speak for it.
    pub(crate) fn of_instruction(
        instruction: &Instruction,
        engine: &Engine,
        dialect: &Dialect,
    ) -> Option<Line> {
        let symbol =
            |instrument| engine.market(instrument).map(|market| &*market.instrument().symbol);
        match instruction {
            Instruction::Intervene(scope, Intervention::Notice(text)) => {
                let about = if let Scope::Instrument(instrument) = scope {
                    symbol(*instrument)
                } else {
                    None
                };
                Some(Line::new("notice", about).with("text", &**text))
            }
            Instruction::Correct(instrument, trade, Correction::Cash(payer, amount)) => {
                let line = Line::new("cash", symbol(*instrument)).with("trade", trade.0);
                Some(line.with("payer", payer.to_string()).with("amount", dialect.price(*amount)))
            }
            _ => None,
        }
    }

    /// Changes to the public book and to the bands go untold: they follow from the rest.
    pub(super) fn tell(&self, event: &Event) -> Option<Line> {
        let price = |price| self.dialect.price(price);
        Some(match event {
            Event::Accepted(order) => self.about("accepted", order).with_order(order, self.dialect),
            Event::Modified(order) => self.about("modified", order).with_order(order, self.dialect),
            Event::Rejected {
                reason,
                detail: Some(Detail::Warning { order, bound, until, .. }),
                ..
            } => Line::new("warning", self.symbol)
                .with("id", self.subject.map_or(order.to_string(), str::to_owned))
                .with("reason", reason.to_string())
                .with("bound", price(*bound))
                .with("until", self.dialect.time(*until)),
            Event::Rejected { reason, order, detail } => {
                self.rejection(*order, reason.code(), reason.explain(*detail))
            }
            Event::Parked(order) => self.about("parked", order),
            Event::Viewed(viewer, View::Change { change, is_own }) => {
                self.seen(*viewer, change, *is_own)
            }
            Event::Cancelled(order, reason) => self
                .about("cancelled", order)
                .with("quantity", order.remaining.0)
                .with("reason", reason.to_string()),
            Event::Trade(trade) => self.trade("trade", trade),
            Event::Busted(trade, _) => self.trade("busted", trade),
            Event::Activated(order, why) => {
                self.about(&why.to_string(), order).with("price", order.price.map(price))
            }
            Event::Status(status) => {
                self.line("phase", status.instrument).with_status(status, self.dialect)
            }
            Event::Indicative(instrument, clearing) => self
                .line("indicative", *instrument)
                .with("price", clearing.map(|clearing| price(clearing.price)))
                .with("quantity", clearing.map_or(0, |clearing| clearing.quantity.0))
                .with("imbalance", clearing.map_or(0, |clearing| clearing.imbalance.0))
                .with(
                    "surplus",
                    clearing.and_then(|clearing| clearing.surplus).map(|side| side.to_string()),
                ),
            Event::CloseAdjusted(instrument, close) => {
                self.line("reference", *instrument).with("price", price(*close))
            }
            Event::Summary(summary) => self
                .line("summary", summary.instrument)
                .with("closing_price", price(summary.closing_price))
                .with("average_price", summary.average_price.map(price))
                .with("volume", summary.volume.0)
                .with("trades", summary.trades)
                .with_some("provisional", summary.is_provisional.then_some(true)),
            Event::Declaration(Declaration { id, client_id, instrument, .. }, state) => self
                .line("declaration", *instrument)
                .with("id", (self.name)(*id, *client_id))
                .with("state", state.to_string()),
            Event::Standing(firm, party, _, standing) => Line::new("standing", None)
                .with("firm", firm.as_str())
                .with("party", json!(party))
                .with("standing", standing.to_string()),
            other => Line::from_object(self.dialect.account_news(other, self.engine)?),
        })
    }

    /// A change to the book, as one access is shown it.
    fn seen(&self, viewer: AccessId, change: &BookChange, is_own: bool) -> Line {
        let (quote, left) = match *change {
            BookChange::Added { quote, .. } | BookChange::Reduced { quote, .. } => {
                (quote, quote.quantity.0)
            }
            BookChange::Removed(quote) => (quote, 0),
        };
        self.line("seen", quote.instrument)
            .with("access", viewer.0)
            .with("side", quote.side.to_string())
            .with("price", quote.price.map(|price| self.dialect.price(price)))
            .with("quantity", left)
            .with("own", is_own)
    }

    fn trade(&self, event: &str, trade: &Trade) -> Line {
        let covered = self.engine.rulebook().filter(|rulebook| rulebook.cover.is_some());
        self.line(event, trade.instrument)
            .with("price", self.dialect.price(trade.price))
            .with("quantity", trade.quantity.0)
            .with("buy", (self.name)(trade.buy.order, trade.buy.client_id))
            .with("sell", (self.name)(trade.sell.order, trade.sell.client_id))
            .with("trade", trade.id.0)
            .with("kind", trade.kind.to_string())
            .with_some("value", covered.map(|it| it.value(trade.price, trade.quantity).to_string()))
            .with_some("vat", covered.map(|_| trade.vat.to_string()))
            .with_some(
                "payment",
                (trade.payment != Payment::Direct).then(|| trade.payment.to_string()),
            )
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

    fn about(&self, event: &str, order: &Order) -> Line {
        self.line(event, order.instrument).with("id", (self.name)(order.id, order.client_id))
    }

    fn line(&self, event: &str, instrument: InstrumentId) -> Line {
        Line::new(event, self.engine.market(instrument).map(|market| &*market.instrument().symbol))
    }
}
