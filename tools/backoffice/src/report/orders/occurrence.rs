//! The engine's events as those of RTS 24.

use recinto_codec::Message;
use recinto_codec::order_entry::{CancelReplace, CancelRequest, NewOrder};
use recinto_engine::{
    AccessId, Activation, Cancel, CancelReason, Clearing, Command, Cross, Event, InstrumentId,
    Modify, Order, Quantity, Trade,
};
use recinto_gateway::Cause;

use crate::report::live_orders::{Change, What};
use crate::report::run::Step;

/// What a record is about. The default is nothing.
#[derive(Default)]
pub(super) struct Occurrence<'a> {
    pub(super) instrument: Option<InstrumentId>,
    pub(super) access: Option<AccessId>,
    /// Its code in RTS 24, unless it happened to an instrument.
    pub(super) event: Option<&'static str>,
    pub(super) order: Option<Order>,
    pub(super) min_quantity: Option<Quantity>,
    pub(super) trade: Option<&'a Trade>,
    pub(super) indicative: Option<Clearing>,
    pub(super) reason: Option<String>,
}

impl<'a> Occurrence<'a> {
    fn to(order: Order, event: &'static str) -> Self {
        let (instrument, access) = (Some(order.instrument), Some(order.access));
        Self { instrument, access, event: Some(event), order: Some(order), ..Self::default() }
    }

    pub(super) fn in_market(instrument: InstrumentId, reason: impl ToString) -> Self {
        Self { instrument: Some(instrument), reason: Some(reason.to_string()), ..Self::default() }
    }

    pub(super) fn of(
        Change { what, after, .. }: Change<'a>,
        command: Option<&Command>,
    ) -> Option<Self> {
        let because = |event, why: &dyn ToString| Self {
            reason: Some(why.to_string()),
            ..Self::to(after, event)
        };
        Some(match what {
            What::Entered => Self { min_quantity: minimum(command), ..Self::to(after, "NEWO") },
            What::Modified => Self::to(after, "REME"),
            What::Activated(Activation::Triggered) => Self::to(after, "TRIG"),
            What::Activated(why @ Activation::Awakened) => because("CHMO", &why),
            What::Activated(why) => because("REMA", &why),
            What::Traded(trade) => {
                let event = if after.remaining.is_zero() { "FILL" } else { "PARF" };
                Self { trade: Some(trade), ..Self::to(after, event) }
            }
            What::Cancelled(why @ (CancelReason::Requested | CancelReason::MassCancel)) => {
                because("CAME", &why)
            }
            What::Cancelled(why @ (CancelReason::Expired | CancelReason::ImmediateRemainder)) => {
                because("EXPI", &why)
            }
            What::Cancelled(why) => because("CAMO", &why),
            // The order stays with its firm, and none of its fields changes.
            What::Adopted => return None,
        })
    }

    /// The entry, change or cancellation that a step refused, with all that is known of its order.
    pub(super) fn refused(step: &Step) -> Option<Self> {
        let request = if let Cause::Request(request) = step.cause { Some(request) } else { None };
        let (reason, id) = match step.events {
            [Event::Rejected { reason, order, detail }] => (reason.explain(*detail), *order),
            _ => (request?.fault?.to_string(), None),
        };
        let unknown =
            |access| Self { access: Some(access), event: Some("REMO"), ..Self::default() };
        let (refused, prefix) = match step.command {
            Some(Command::New(new) | Command::Cross(Cross { buy: new, .. })) => {
                let mut order = Order::new(id.unwrap_or_default(), new);
                order.remaining = Quantity::ZERO;
                (Self { min_quantity: minimum(step.command), ..Self::to(order, "REMO") }, "")
            }
            Some(
                command
                @ (Command::Modify(Modify { target, .. }) | Command::Cancel(Cancel(target))),
            ) => {
                let (instrument, order) = (Some(target.instrument), step.engine.order(target).ok());
                let is_change = matches!(command, Command::Modify(_));
                let prefix = if is_change { "change refused: " } else { "cancellation refused: " };
                (Self { instrument, order: order.copied(), ..unknown(target.access) }, prefix)
            }
            _ => {
                let on_orders =
                    [NewOrder::TEMPLATE, CancelReplace::TEMPLATE, CancelRequest::TEMPLATE];
                (unknown(request.filter(|it| on_orders.contains(&it.template))?.access), "")
            }
        };
        Some(Self { reason: Some(format!("{prefix}{reason}")), ..refused })
    }
}

/// How much a new order had to trade at once, if it said.
fn minimum(command: Option<&Command>) -> Option<Quantity> {
    let Command::New(new) = command? else { return None };
    Some(new.min_quantity).filter(|least| !least.is_zero())
}
