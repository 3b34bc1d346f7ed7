//! `OpenOrderRequest` and `OwnershipRequest`.

use recinto_codec::Decoded;
use recinto_codec::field::{I64, U16, U32, U64};
use recinto_codec::order_entry::{OpenOrderRequest, OrderCategory, OwnershipRequest};
use recinto_engine::{AccessId, Adopt, Command};

use super::cancels::{check_sender, named, subject};
use super::vocabulary::instrument;
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

/// What an ownership request names, which both of its acknowledgements repeat.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Claim {
    pub(crate) order_id: U64,
    /// Null unless the order was named by it.
    pub(crate) orig_client_order_id: I64,
    pub(crate) access: U32,
    pub(crate) partition: U16,
    pub(crate) category: OrderCategory,
}

impl Offered for OpenOrderRequest {
    fn echo(&self, opening: Opening) -> Echo {
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        check_sender(self.execution_within_firm_short_code, self.order_category)?;
        Ok(Command::Inquire(named(access, &self.echo(Opening::default()))?))
    }
}

impl Offered for OwnershipRequest {
    fn echo(&self, opening: Opening) -> Echo {
        let (order_id, orig_client_order_id) =
            subject(self.order_id, self.orig_client_order_id).names();
        let subject = Subject::Claim(Claim {
            order_id,
            orig_client_order_id,
            access: self.logical_access_id,
            partition: self.oe_partition_id,
            category: self.order_category,
        });
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        check_sender(self.execution_within_firm_short_code, self.order_category)?;
        let from = self.logical_access_id.get().map(AccessId);
        require(from.is_some() || self.oe_partition_id.get().is_none(), Fault::Partition)?;
        let instrument = instrument(self.symbol_index, self.emm)?;
        Ok(Command::Adopt(match (named(access, &self.echo(Opening::default())), from) {
            (Err(Fault::NoOrder), Some(from)) => Adopt::All { access, instrument, from },
            (target, _) => Adopt::Order(target?),
        }))
    }
}
