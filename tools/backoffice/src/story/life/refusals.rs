//! The requests about an order that were refused, or held up by a warning.

use recinto_engine::{
    Cancel, Command, Detail, Engine, Event, FirmId, Instruction, InstrumentId, Modify, Order,
    OrderId, OrderRef, Target,
};
use recinto_gateway::Cause;

use super::{Biographer, Line, Scene, Wanted};

impl Biographer {
    /// The refusal of a request that would have entered the order, or that names it.
    pub(super) fn refusal(&mut self, scene: Scene) -> Option<Line> {
        let (code, reason, assigned, detail) = match (scene.cause, scene.events.last()) {
            (Cause::Request(request), _) if let Some(fault) = request.fault => {
                (fault.code(), fault.to_string(), None, None)
            }
            (_, Some(&Event::Rejected { reason, order, detail })) => {
                (reason.code(), reason.explain(detail), order, detail)
            }
            _ => return None,
        };
        let line = match detail {
            Some(Detail::Warning { order, bound, until, .. }) => {
                let line = self.request("warned", assigned, scene)?;
                if let Some(Command::New(new)) = scene.command {
                    self.warned = Some(Order::new(order, new));
                }
                let dialect = scene.dialect;
                line.with("bound", dialect.price(bound)).with("until", dialect.time(until))
            }
            _ => self.request("rejected", assigned, scene)?,
        };
        Some(line.with("code", code).with("reason", reason))
    }

    /// What was asked and by whom, if it was about the order. `assigned` is the id that it used up.
    fn request(&self, event: &str, assigned: Option<OrderId>, scene: Scene) -> Option<Line> {
        let engine = scene.engine;
        let entering = |verb, instrument, client_id, access| {
            let is_wanted = self.wanted.is(assigned, client_id, access, engine);
            is_wanted.then_some((verb, instrument, assigned, Some(access)))
        };
        let naming = |verb, instrument, name, access| {
            let id = self.named(name, instrument, engine.firm_of(access), engine)?;
            Some((verb, instrument, Some(id), Some(access)))
        };
        let aimed = |verb, it: &Target| naming(verb, Some(it.instrument), it.order, it.access);
        let (verb, instrument, id, access) = match (scene.command, scene.cause) {
            (Some(Command::New(new) | Command::NewParked(new)), _) => {
                entering("new", Some(new.instrument), new.client_id, new.access)
            }
            (Some(Command::Modify(Modify { target, .. })), _) => aimed("modify", target),
            (Some(Command::Cancel(Cancel(target))), _) => aimed("cancel", target),
            (Some(Command::Park(target)), _) => aimed("park", target),
            (Some(Command::Activate(target)), _) => aimed("activate", target),
            (Some(Command::Confirm(target)), _) => aimed("confirm", target),
            (_, Cause::Request(request)) => {
                let (verb, instrument) = (request.verb(), request.instrument());
                match request.enters() {
                    Some(name) => entering(verb, instrument, name, request.access),
                    None => naming(verb, instrument, request.target()?, request.access),
                }
            }
            (Some(Command::Instruct(instruction)), _) => {
                let Instruction::CancelOrder(id) = **instruction else { return None };
                let id = self.named(OrderRef::Id(id), None, None, engine)?;
                Some(("operator_cancel", None, Some(id), None))
            }
            _ => None,
        }?;
        let line = scene.line(event, instrument, id).with("request", verb);
        Some(line.with_some("access", access.map(|access| access.0)))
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
        let mut known = self.live.values().chain(&self.warned).chain(&self.ended);
        known.find(fits).map(|order| order.id)
    }
}
