//! The engine's events as those of RTS 24.

use recinto_engine::{
    AccessId, Activation, CancelReason, Clearing, Command, InstrumentId, Order, Quantity, Trade,
};

use crate::report::live_orders::{Change, What};
use crate::report::rejection::{Asked, Rejection};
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
        Change { what, before, after }: Change<'a>,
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
            What::Activated(why @ Activation::Unparked) => because("CHME", &why),
            // One that is entered parked has only just had its record.
            What::Parked if before.is_some_and(|order| order.parked) => return None,
            What::Parked => because("CHME", &"parked"),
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

    /// The request that a step refused, or held up with a warning.
    pub(super) fn refused(step: &Step) -> Option<Self> {
        let Rejection { asked, access, instrument, order, reason, is_warning, .. } =
            Rejection::of(step)?;
        let reason = match asked {
            _ if is_warning => format!("{asked} held for confirmation: {reason}"),
            Asked::Entry => reason,
            _ => format!("{asked} refused: {reason}"),
        };
        Some(Self {
            instrument,
            access: Some(access),
            event: Some("REMO"),
            order,
            min_quantity: minimum(step.command),
            reason: Some(reason),
            ..Self::default()
        })
    }
}

/// How much a new order had to trade at once, if it said.
fn minimum(command: Option<&Command>) -> Option<Quantity> {
    let Command::New(new) = command? else { return None };
    Some(new.min_quantity).filter(|least| !least.is_zero())
}
