//! `CancelRequest` and `MassCancel`.

use recinto_codec::Decoded;
use recinto_codec::field::{I32, I64, Text, U16, U32, U64};
use recinto_codec::order_entry::{self as wire, CancelRequest, Mechanism, OrderCategory};
use recinto_engine::{
    AccessId, Cancel, ClientOrderId, Command, InstrumentId, MassCancel, OrderId, OrderRef, Refusal,
    Scope, Target,
};

use super::vocabulary::{instrument, order_type, side};
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

/// The filters of a mass cancel, which both of its acknowledgements repeat.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Filters {
    pub(crate) group: Text<2>,
    pub(crate) side: wire::Side,
    pub(crate) access: U32,
    pub(crate) partition: U16,
    pub(crate) category: OrderCategory,
    pub(crate) execution: I32,
}

/// The venue's name for an order wins over the member's.
#[inline(always)]
pub(super) fn subject(order_id: U64, orig_client_order_id: I64) -> Subject {
    let used = if order_id.get().is_none() { orig_client_order_id } else { I64::NULL };
    Subject::Order { order_id, orig_client_order_id: used }
}

/// The order that a request names, of whatever side and type.
#[inline(always)]
pub(super) fn named(access: AccessId, echo: &Echo) -> Result<Target, Fault> {
    let (order_id, orig_client_order_id) = echo.subject.names();
    let by_id = order_id.get().map(|id| OrderRef::Id(OrderId(id)));
    let by_client_id = orig_client_order_id.get().map(|id| OrderRef::Client(ClientOrderId(id)));
    let instrument = instrument(echo.symbol_index, echo.emm)?;
    Ok(Target::new(access, instrument, by_id.or(by_client_id).ok_or(Fault::NoOrder)?))
}

#[inline(always)]
pub(super) fn target(
    access: AccessId,
    echo: &Echo,
    wire_side: wire::Side,
    wire_type: wire::OrderType,
) -> Result<Target, Unfit> {
    let named = named(access, echo)?;
    Ok(Target {
        side: Some(side(wire_side)?),
        order_type: Some(order_type(wire_type).map_err(|unfit| match unfit {
            Unfit::Declined(_) => Refusal::UnknownOrder.into(),
            faulty => faulty,
        })?),
        ..named
    })
}

#[inline(always)]
pub(super) fn check_sender(execution: I32, category: OrderCategory) -> Result<(), Fault> {
    require(execution.get().is_some(), Fault::NoExecutionCode)?;
    require(category.is_null() || category == OrderCategory::LIT, Fault::OrderCategory)
}

impl Offered for CancelRequest {
    #[inline(always)]
    fn echo(&self, opening: Opening) -> Echo {
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    #[inline(always)]
    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        check_sender(self.execution_within_firm_short_code, self.order_category)?;
        let echo = self.echo(Opening::default());
        Ok(Command::Cancel(Cancel(target(access, &echo, self.order_side, self.order_type)?)))
    }
}

impl Offered for wire::MassCancel {
    fn echo(&self, opening: Opening) -> Echo {
        let subject = Subject::Orders(Filters {
            group: self.instrument_group_code,
            side: self.order_side,
            access: self.logical_access_id,
            partition: self.oe_partition_id,
            category: self.order_category,
            execution: self.target_execution_within_firm_short_code,
        });
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        check_sender(self.execution_within_firm_short_code, self.order_category)?;
        require(self.emm.is_null() || self.emm == Mechanism::CENTRAL_ORDER_BOOK, Fault::Mechanism)?;
        let owner = self.logical_access_id.get().map(AccessId);
        require(owner.is_some() || self.oe_partition_id.get().is_none(), Fault::Partition)?;
        let group = || self.instrument_group_code.get()?.parse().ok().map(Scope::Group);
        let one = self.symbol_index.get().map(|index| Scope::Instrument(InstrumentId(index)));
        let mass_cancel = MassCancel {
            access,
            scope: one.or_else(group).ok_or(Fault::NoInstrument)?,
            side: (!self.order_side.is_null()).then(|| side(self.order_side)).transpose()?,
            owner,
            execution: self.target_execution_within_firm_short_code.get(),
        };
        // These filter derivatives. Ignoring one would cancel more than was asked.
        let unfiltered = self.contract_id.get().is_none()
            && self.maturity.get().is_none()
            && self.account_type.is_null()
            && self.option_type.get().is_none();
        require(unfiltered, Refusal::NotOffered)?;
        Ok(Command::MassCancel(mass_cancel))
    }
}
