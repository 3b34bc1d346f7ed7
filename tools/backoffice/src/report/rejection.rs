//! A refused request about an order, with all that is known of that order.

use recinto_codec::Message;
use recinto_codec::order_entry::{CancelReplace, CancelRequest, DeclarationEntry, NewOrder};
use recinto_engine::{
    AccessId, Cancel, Command, Cross, Detail, Event, InstrumentId, Modify, Order, Quantity, Target,
};
use recinto_gateway::Cause;
use strum::Display;

use super::run::Step;

/// What a member wanted done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
pub(super) enum Asked {
    Entry,
    Change,
    Cancellation,
    Parking,
    Activation,
    Confirmation,
}

pub(super) struct Rejection {
    pub(super) asked: Asked,
    pub(super) access: AccessId,
    pub(super) instrument: Option<InstrumentId>,
    /// The one that it would have entered, of which nothing remains, or else the live one that it named.
    pub(super) order: Option<Order>,
    pub(super) code: u16,
    pub(super) reason: String,
    /// Whether the member can still have it done, by confirming it.
    pub(super) is_warning: bool,
}

impl Rejection {
    pub(super) fn of(step: &Step) -> Option<Self> {
        let request = if let Cause::Request(request) = step.cause { Some(request) } else { None };
        let (code, reason, id, detail) = match step.events.last() {
            Some(&Event::Rejected { reason, order, detail }) => {
                (reason.code(), reason.explain(detail), order, detail)
            }
            _ => request?.fault.map(|fault| (fault.code(), fault.to_string(), None, None))?,
        };
        let named = |asked, target: &Target| {
            (asked, target.access, Some(target.instrument), step.engine.order(target).ok())
        };
        let (asked, access, instrument, order) = match step.command {
            Some(
                Command::New(new)
                | Command::NewParked(new)
                | Command::Cross(Cross { buy: new, .. }),
            ) => {
                let mut order = Order::new(id.unwrap_or_default(), new);
                order.remaining = Quantity::ZERO;
                (Asked::Entry, new.access, Some(new.instrument), Some(order))
            }
            Some(Command::Modify(Modify { target, .. })) => named(Asked::Change, target),
            Some(Command::Cancel(Cancel(target))) => named(Asked::Cancellation, target),
            Some(Command::Park(target)) => named(Asked::Parking, target),
            Some(Command::Activate(target)) => named(Asked::Activation, target),
            Some(Command::Confirm(target)) => named(Asked::Confirmation, target),
            _ => {
                let request = request?;
                let asked = match request.template {
                    NewOrder::TEMPLATE => Asked::Entry,
                    CancelReplace::TEMPLATE => Asked::Change,
                    CancelRequest::TEMPLATE => Asked::Cancellation,
                    DeclarationEntry::TEMPLATE => return None,
                    _ => request.enters().map(|_| Asked::Entry)?,
                };
                (asked, request.access, request.instrument(), None)
            }
        };
        let is_warning = matches!(detail, Some(Detail::Warning { .. }));
        Some(Self { asked, access, instrument, order, code, reason, is_warning })
    }
}
