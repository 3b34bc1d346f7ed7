//! One order's life, step by step.

mod reasons;

use std::collections::BTreeMap;
use std::fmt;

use recinto_engine::{
    AccessId, Activation, CancelReason, ClientOrderId, Command, Engine, Event, FirmId, Instruction,
    InstrumentId, Order, OrderId, OrderRef, PhaseCause, Side, Timestamp, Trade,
};
use recinto_gateway::{Applied, Cause, Dialect, timed};

use super::Line;

/// Either name of an order.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Wanted {
    Id(OrderId),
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
pub(crate) struct Biographer {
    wanted: Wanted,
    /// As each last stood.
    live: BTreeMap<OrderId, Order>,
    /// The latest to end, which a late request may yet name.
    ended: Option<Order>,
}

/// A command, with what it takes to put it into words.
#[derive(Clone, Copy)]
struct Scene<'a> {
    applied: &'a Applied<'a>,
    dialect: &'a Dialect,
    /// The time of the event in hand, and whether it is part of an uncrossing.
    time: Timestamp,
    in_auction: bool,
}

impl Scene<'_> {
    fn line(self, event: &str, instrument: Option<InstrumentId>, id: Option<OrderId>) -> Line {
        let market = instrument.and_then(|instrument| self.applied.engine.market(instrument));
        Line::new(event, market.map(|market| &*market.instrument().symbol))
            .with("id", id.map(|id| id.to_string()))
    }

    fn about(self, event: &str, order: &Order) -> Line {
        self.line(event, Some(order.instrument), Some(order.id))
    }

    fn firm(self, access: AccessId) -> Option<String> {
        self.applied.engine.firm_of(access).map(String::from)
    }
}

impl Biographer {
    /// The order may be live in `engine` already.
    pub(crate) fn new(wanted: Wanted, engine: &Engine) -> Self {
        let orders = engine.markets().flat_map(|market| {
            let public = Side::BOTH.into_iter().flat_map(|side| market.orders(side));
            public.chain(market.waiting_orders())
        });
        let live = orders.filter(|order| wanted.is_order(order, engine));
        Self { wanted, live: live.map(|order| (order.id, *order)).collect(), ended: None }
    }

    /// The steps that a command brings, each with its time.
    pub(crate) fn follow(
        &mut self,
        applied: &Applied,
        dialect: &Dialect,
    ) -> Vec<(Timestamp, Line)> {
        let mut scene = Scene { applied, dialect, time: applied.time, in_auction: false };
        let mut steps = Vec::from_iter(self.refusal(scene).map(|line| (applied.time, line)));
        // The order that is meeting the book, and so would be the one to halt it.
        let mut incoming = None;
        for (time, event) in timed(applied.events, applied.time) {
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
                        && self.wanted.is_order(order, applied.engine)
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
                _ => self.step(event, scene).into_iter().for_each(tell),
            }
        }
        steps
    }

    pub(crate) fn still_open(
        &self,
        engine: &Engine,
        dialect: &Dialect,
    ) -> impl Iterator<Item = Line> {
        self.live.values().filter_map(move |order| {
            Some(Line::open(order, &engine.market(order.instrument)?.instrument().symbol, dialect))
        })
    }

    fn step(&mut self, event: &Event, scene: Scene) -> Option<Line> {
        let Scene { applied, dialect, .. } = scene;
        let order = match event {
            Event::Accepted(order)
            | Event::Modified(order)
            | Event::Cancelled(order, _)
            | Event::Activated(order, _)
            | Event::Adopted(order)
            | Event::Carried { order, .. } => order,
            Event::Declaration(declared, state) => {
                let (id, engine) = (Some(declared.id), applied.engine);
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
        if !self.wanted.is_order(order, applied.engine) {
            return None;
        }
        let before = self.live.insert(order.id, *order).unwrap_or(*order);
        let (line, reason) = match *event {
            Event::Accepted(_) => {
                let line = scene.about("accepted", order).with_order(order, dialect);
                (line.with("firm", scene.firm(order.access)), reasons::entry(order, dialect))
            }
            Event::Modified(_) => {
                let priority = if order.priority == before.priority { "kept" } else { "lost" };
                let line = scene.about("modified", order).with_order(order, dialect);
                (line.with("priority", priority), reasons::change(&before, order))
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
                (line, reasons::activation(&before, why, dialect))
            }
            Event::Adopted(_) => (
                scene.about("adopted", order).with("access", order.access.0),
                reasons::ADOPTED.into(),
            ),
            _ => {
                let line = scene.about("carried", order).with("remaining", order.remaining.0);
                (line, reasons::carrying(applied.cause).into())
            }
        };
        Some(line.with("reason", reason))
    }

    fn fill(&mut self, event: &Event, trade: &Trade, side: Side, scene: Scene) -> Option<Line> {
        let (own, other) = (trade.fill(side), trade.fill(side.opposite()));
        if !self.wanted.is(Some(own.order), own.client_id, own.access, scene.applied.engine) {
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
            true => ("filled", reasons::fill(trade, side, scene.applied.cause)),
            false => ("busted", reasons::bust(scene.applied.cause)),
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

    /// The refusal of a request that would have entered the order, or that names it.
    fn refusal(&self, scene: Scene) -> Option<Line> {
        let Applied { cause, command, events, engine, .. } = *scene.applied;
        let (code, reason, assigned) = match (cause, events.last()) {
            (Cause::Request(request), _) if let Some(fault) = request.fault => {
                (fault.code(), fault.to_string(), None)
            }
            (_, Some(&Event::Rejected { reason, order, .. })) => {
                (reason.code(), reason.to_string(), order)
            }
            _ => return None,
        };
        let line = match (cause, command) {
            (Cause::Request(request), _) => {
                let (instrument, access) = (request.instrument(), request.access);
                let id = match request.enters() {
                    Some(name) => {
                        self.wanted.is(assigned, name, access, engine).then_some(assigned)?
                    }
                    None => Some(self.named(
                        request.target()?,
                        instrument,
                        engine.firm_of(access),
                        engine,
                    )?),
                };
                let line = scene.line("rejected", instrument, id).with("request", request.verb());
                line.with("access", access.0)
            }
            (_, Some(Command::Instruct(instruction))) => {
                let Instruction::CancelOrder(id) = **instruction else { return None };
                let id = self.named(OrderRef::Id(id), None, None, engine)?;
                scene.line("rejected", None, Some(id)).with("request", "operator_cancel")
            }
            _ => return None,
        };
        Some(line.with("code", code).with("reason", reason))
    }

    /// Which of the orders being followed a firm means by a name.
    fn named(
        &self,
        name: OrderRef,
        instrument: Option<InstrumentId>,
        firm: Option<FirmId>,
        engine: &Engine,
    ) -> Option<OrderId> {
        if let (Wanted::Id(wanted), OrderRef::Id(id)) = (self.wanted, name) {
            return (id == wanted).then_some(id);
        }
        let fits = |order: &&Order| match name {
            OrderRef::Id(id) => order.id == id,
            OrderRef::Client(id) => {
                (order.client_id, Some(order.instrument)) == (id, instrument)
                    && engine.firm_of(order.access) == firm
            }
        };
        self.live.values().chain(&self.ended).find(fits).map(|order| order.id)
    }
}
