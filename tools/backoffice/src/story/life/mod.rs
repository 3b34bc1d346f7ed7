//! One order's life, step by step.

mod reasons;
mod refusals;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;

use recinto_engine::{
    AccessId, Activation, CancelReason, ClientOrderId, Command, Date, Engine, Event, FirmId,
    InstrumentId, Invoice, InvoiceState, Order, OrderId, PhaseCause, Side, Timestamp, Trade,
    TradeId,
};
use recinto_gateway::{Applied, Cause, Dialect, timed};

use super::Line;

/// Either name of an order.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Wanted {
    /// The venue's.
    Id(OrderId),
    /// A firm's, which several of its orders may have had.
    Client(FirmId, ClientOrderId),
}

impl Wanted {
    fn is(self, id: Option<OrderId>, client: ClientOrderId, owner: AccessId, at: &Engine) -> bool {
        match self {
            Self::Id(wanted) => id == Some(wanted),
            Self::Client(firm, wanted) => client == wanted && at.firm_of(owner) == Some(firm),
        }
    }

    fn is_order(self, order: &Order, engine: &Engine) -> bool {
        self.is(Some(order.id), order.client_id, order.access, engine)
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => write!(f, "order {id}"),
            Self::Client(firm, id) => write!(f, "order of firm {firm} with client id {id}"),
        }
    }
}

/// Picks out of a replay all that happens to an order, or to each that shares a client id.
#[derive(Debug)]
pub struct Biographer {
    wanted: Wanted,
    /// As each last stood.
    live: BTreeMap<OrderId, Order>,
    /// The latest to end, which a late request may yet name.
    ended: Option<Order>,
    /// The latest entry that was held up by a warning, which a confirmation may yet name.
    warned: Option<Order>,
    /// The order's trades whose invoices are open, each with the order's side.
    locked: BTreeMap<(InstrumentId, Date, TradeId), (OrderId, Side)>,
}

/// A command, with what it takes to put it into words.
#[derive(Clone, Copy)]
struct Scene<'a> {
    cause: &'a Cause,
    command: Option<&'a Command>,
    events: &'a [Event],
    engine: &'a Engine,
    dialect: &'a Dialect,
    /// The time of the event in hand, and whether it is part of an uncrossing.
    time: Timestamp,
    in_auction: bool,
}

impl Scene<'_> {
    fn line(self, event: &str, instrument: Option<InstrumentId>, id: Option<OrderId>) -> Line {
        let market = instrument.and_then(|instrument| self.engine.market(instrument));
        Line::new(event, market.map(|market| &*market.instrument().symbol))
            .with("id", id.map(|id| id.to_string()))
    }

    fn about(self, event: &str, order: &Order) -> Line {
        self.line(event, Some(order.instrument), Some(order.id))
    }

    fn firm(self, access: AccessId) -> Option<String> {
        self.engine.firm_of(access).map(String::from)
    }
}

impl Biographer {
    /// The order may be live in `engine` already.
    pub fn new(wanted: Wanted, engine: &Engine) -> Self {
        let orders = engine.markets().flat_map(|market| {
            let public = Side::BOTH.into_iter().flat_map(|side| market.orders(side));
            public.chain(market.waiting_orders())
        });
        let live = orders.filter(|order| wanted.is_order(order, engine));
        let live = live.map(|order| (order.id, order)).collect();
        Self { wanted, live, ended: None, warned: None, locked: BTreeMap::new() }
    }

    /// The steps that a command brings, each with its time.
    pub fn follow(&mut self, applied: &Applied, dialect: &Dialect) -> Vec<(Timestamp, Line)> {
        let Applied { time, cause, command, events, engine, .. } = *applied;
        self.narrate(Scene { cause, command, events, engine, dialect, time, in_auction: false })
    }

    fn narrate(&mut self, start: Scene) -> Vec<(Timestamp, Line)> {
        let (mut scene, mut steps, dialect) = (start, Vec::new(), start.dialect);
        // An invoice opens just after its trade, and if the trade is busted, ends just after that.
        let mut previous = None;
        // The order that is meeting the book, and so would be the one to halt it.
        let mut incoming = None;
        for (time, event) in timed(start.events, start.time) {
            let mut tell = |line| steps.push((time, line));
            scene.time = time;
            match event {
                Event::Accepted(order)
                | Event::Modified(order)
                | Event::Activated(order, Activation::Triggered) => incoming = Some(order),
                Event::Uncrossing(..) => scene.in_auction = true,
                Event::Status(status) => {
                    scene.in_auction = false;
                    let halted = [PhaseCause::StaticThreshold, PhaseCause::DynamicThreshold];
                    if let Some(order) = incoming.take()
                        && halted.contains(&status.cause)
                        && self.wanted.is_order(order, scene.engine)
                    {
                        let line = scene.about("halted", order).with_status(status, dialect);
                        tell(line.with("reason", reasons::HALTED));
                    }
                }
                _ => {}
            }
            match event {
                Event::Trade(trade) | Event::Busted(trade, _) => Side::BOTH
                    .into_iter()
                    .filter_map(|side| self.fill(event, trade, side, scene))
                    .for_each(tell),
                Event::Invoice(invoice, state) => match previous {
                    Some(&Event::Trade(trade)) if *state == InvoiceState::Opened => {
                        self.lock(invoice, &trade, scene)
                    }
                    Some(Event::Busted(..)) => drop(self.invoice(invoice, *state, scene)),
                    _ => self.invoice(invoice, *state, scene).into_iter().for_each(tell),
                },
                _ => self.step(event, scene).into_iter().for_each(tell),
            }
            previous = Some(event);
        }
        steps.extend(self.refusal(start).map(|line| (start.time, line)));
        steps
    }

    /// A line for each of them that is live.
    pub fn still_open(&self, engine: &Engine, dialect: &Dialect) -> impl Iterator<Item = Line> {
        self.live.values().filter_map(move |order| {
            let line =
                Line::open(order, &engine.market(order.instrument)?.instrument().symbol, dialect);
            Some(line.with_some("parked", order.parked.then_some(true)))
        })
    }

    fn step(&mut self, event: &Event, scene: Scene) -> Option<Line> {
        let Scene { cause, engine, dialect, .. } = scene;
        let order = match event {
            Event::Accepted(order)
            | Event::Modified(order)
            | Event::Cancelled(order, _)
            | Event::Activated(order, _)
            | Event::Adopted(order)
            | Event::Parked(order)
            | Event::Carried { order, .. } => order,
            Event::Declaration(declared, state) => {
                let id = Some(declared.id);
                return self.wanted.is(id, declared.client_id, declared.access, engine).then(
                    || {
                        (scene.line("declaration", Some(declared.instrument), id))
                            .with("state", state.to_string())
                            .with("reason", reasons::declaration(*state))
                    },
                );
            }
            _ => return None,
        };
        if !self.wanted.is_order(order, engine) {
            return None;
        }
        let before = self.live.insert(order.id, *order).unwrap_or(*order);
        let (line, reason) = match *event {
            Event::Accepted(_) => {
                let line = scene.about("accepted", order).with_order(order, dialect);
                let line = line.with_some("parked", order.parked.then_some(true));
                let reason = reasons::confirmed(reasons::entry(order, scene), scene);
                (line.with("firm", scene.firm(order.access)), reason)
            }
            // Its acceptance has said so.
            Event::Parked(_) if before.parked => return None,
            Event::Parked(_) => {
                let line = scene.about("parked", order).with("remaining", order.remaining.0);
                (line, reasons::PARKED.into())
            }
            Event::Modified(_) => {
                let priority = if order.priority == before.priority { "kept" } else { "lost" };
                let line = scene.about("modified", order).with_order(order, dialect);
                let reason = reasons::confirmed(reasons::change(&before, order), scene);
                (line.with_some("priority", (!order.parked).then_some(priority)), reason)
            }
            Event::Cancelled(_, why) => {
                self.ended = self.live.remove(&order.id);
                let event = if why == CancelReason::Expired { "expired" } else { "cancelled" };
                let line = scene.about(event, order).with("quantity", order.remaining.0);
                (line, reasons::ending(order, why, scene))
            }
            Event::Activated(_, why) => {
                let line = (scene.about(&why.to_string(), order))
                    .with("price", order.price.map(|price| dialect.price(price)))
                    .with("shown", order.shown().0);
                (line, reasons::activation(&before, why, scene))
            }
            Event::Adopted(_) => (
                scene.about("adopted", order).with("access", order.access.0),
                reasons::ADOPTED.into(),
            ),
            _ => {
                let line = scene.about("carried", order).with("remaining", order.remaining.0);
                (line, reasons::carrying(cause).into())
            }
        };
        Some(line.with("reason", reason))
    }

    fn fill(&mut self, event: &Event, trade: &Trade, side: Side, scene: Scene) -> Option<Line> {
        let (own, other) = (trade.fill(side), trade.fill(side.opposite()));
        if !self.wanted.is(Some(own.order), own.client_id, own.access, scene.engine) {
            return None;
        }
        let stands = matches!(event, Event::Trade(_));
        if let Some(order) = self.live.get_mut(&own.order).filter(|_| stands) {
            order.remaining = own.remaining;
            if own.remaining.is_zero() {
                self.ended = self.live.remove(&own.order);
            }
        }
        let (name, reason) = match stands {
            true => ("filled", reasons::fill(trade, side, scene)),
            false => ("busted", reasons::bust(scene.cause)),
        };
        let line = (scene.line(name, Some(trade.instrument), Some(own.order)))
            .with("side", side.to_string())
            .with("price", scene.dialect.price(trade.price))
            .with("quantity", trade.quantity.0)
            .with_some("remaining", stands.then_some(own.remaining.0))
            .with("trade", trade.id.0)
            .with("counterpart", other.order.to_string())
            .with("counterpart_firm", scene.firm(other.access));
        Some(line.with("reason", reason))
    }

    fn lock(&mut self, invoice: &Invoice, trade: &Trade, scene: Scene) {
        for (side, own) in Side::BOTH.map(|side| (side, trade.fill(side))) {
            if self.wanted.is(Some(own.order), own.client_id, own.access, scene.engine) {
                self.locked
                    .insert((invoice.instrument, invoice.date, invoice.trade), (own.order, side));
            }
        }
    }

    /// The end of the invoice of one of the order's locked trades.
    fn invoice(&mut self, invoice: &Invoice, state: InvoiceState, scene: Scene) -> Option<Line> {
        let (event, reason) = reasons::invoice(state)?;
        let (order, side) =
            self.locked.remove(&(invoice.instrument, invoice.date, invoice.trade))?;
        let line = (scene.line(event, Some(invoice.instrument), Some(order)))
            .with("side", side.to_string())
            .with("price", scene.dialect.price(invoice.price))
            .with("quantity", invoice.quantity.0)
            .with("trade", invoice.trade.0)
            .with("invoice", invoice.id);
        Some(line.with("reason", reason))
    }
}
