//! Answers to a request as a whole: `Reject`, `MassCancelAck` and `OwnershipRequestAck`.

use recinto_codec::Message;
use recinto_codec::field::{Text, U8, U32, U64};
use recinto_codec::order_entry::{
    AccountType, BreachedCollar, CollarType, MassCancelAck, Mechanism, OwnershipRequestAck, Reject,
};
use recinto_engine::{Detail, OrderId, Side};

use super::Replies;
use crate::request::{Claim, Filters, Subject};
use crate::{Fault, Request};

/// Error codes from here on are technical: the request is not taken to have reached a book.
const FIRST_TECHNICAL_CODE: u16 = 3000;

/// What a reject adds: the end of the range that a price passed, or how much cover is missing.
fn breach(detail: Detail) -> Option<BreachedCollar> {
    let (collar_rej_type, number) = match detail {
        Detail::Warning { side: Side::Buy, bound, .. } => (CollarType::LOW_DYNAMIC, bound.units()),
        Detail::Warning { bound, .. } => (CollarType::HIGH_DYNAMIC, bound.units()),
        Detail::Cash(missing) => (CollarType::default(), missing.0),
        Detail::Certificates(missing) => (CollarType::default(), missing.0.cast_signed()),
        _ => return None,
    };
    Some(BreachedCollar { collar_rej_type, breached_collar_price: number.into() })
}

impl Replies<'_> {
    pub(super) fn reject(
        &mut self,
        request: &Request,
        code: u16,
        assigned: Option<OrderId>,
        detail: Option<Detail>,
    ) {
        let echo = &request.echo;
        if let Subject::Declaration(operation) = echo.subject {
            return self.reject_declaration(request, operation, code);
        }
        let mut stamps = self.solicited(request);
        let technical = code >= FIRST_TECHNICAL_CODE;
        if technical {
            stamps.applied = U64::NULL;
        }
        let order_id = match detail {
            Some(Detail::Warning { order, .. }) => order.0.into(),
            _ if request.is_new_order() => assigned.filter(|_| !technical).map(|id| id.0).into(),
            _ => echo.subject.names().0,
        };
        self.send(request.access, |msg_seq_num, firm, out| {
            stamped!(Reject {
                msg_seq_num,
                firm_id: if request.fault == Some(Fault::Firm) { Text::default() } else { firm },
                client_order_id: stamps.client_order_id,
                order_id,
                symbol_index: echo.symbol_index,
                emm: if echo.emm.is_known() { echo.emm } else { Mechanism::default() },
                rejected_message: U8::NULL,
                error_code: code.into(),
                rejected_message_id: request.template.into(),
                ack_qualifiers: stamps.qualifiers()
            } by stamps)
            .encoder(out)
            .group(detail.and_then(breach))
            .finish();
        });
    }

    /// A request about many orders is acknowledged before and after the news of each.
    #[inline]
    pub(super) fn bracket(&mut self, request: &Request, affected: impl FnOnce() -> i32) {
        match request.echo.subject {
            Subject::Orders(filters) => self.mass_cancel_ack(request, filters, affected()),
            Subject::Claim(claim) => self.ownership_ack(request, claim, affected()),
            _ => {}
        }
    }

    fn ownership_ack(&mut self, request: &Request, claim: Claim, affected: i32) {
        self.send(request.access, |msg_seq_num, firm_id, out| {
            OwnershipRequestAck {
                msg_seq_num,
                firm_id,
                client_order_id: request.echo.client_order_id,
                order_id: claim.order_id,
                symbol_index: request.echo.symbol_index,
                logical_access_id: claim.access,
                oe_partition_id: claim.partition,
                total_affected_orders: affected.into(),
                order_category: claim.category,
            }
            .encode(out);
        });
    }

    fn mass_cancel_ack(&mut self, request: &Request, filters: Filters, affected: i32) {
        let stamps = self.solicited(request);
        self.send(request.access, |msg_seq_num, firm_id, out| {
            stamped!(MassCancelAck {
                msg_seq_num,
                firm_id,
                client_order_id: stamps.client_order_id,
                total_affected_orders: affected.into(),
                symbol_index: request.echo.symbol_index,
                emm: request.echo.emm,
                instrument_group_code: filters.group,
                order_side: filters.side,
                logical_access_id: filters.access,
                oe_partition_id: filters.partition,
                contract_id: U32::NULL,
                maturity: Text::default(),
                account_type: AccountType::default(),
                option_type: U8::NULL,
                ack_qualifiers: stamps.qualifiers(),
                order_category: filters.category,
                target_execution_within_firm_short_code: filters.execution
            } by stamps)
            .encode(out);
        });
    }
}
