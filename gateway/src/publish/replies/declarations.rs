//! News of a pre-agreed trade.

use bytes::BytesMut;
use recinto_codec::Message;
use recinto_codec::field::Text;
use recinto_codec::order_entry::{
    DeclarationEntryAck, DeclarationEntryReject, DeclarationNotice, DeclarationStatus, Mechanism,
    OperationType, Side,
};
use recinto_engine::{Declaration, DeclarationState, FirmId};

use super::Replies;
use crate::Request;
use crate::publish::trade;
use crate::request::vocabulary::wire_side;

const PLAIN: OperationType = OperationType::TRADE_OUTSIDE_THE_BOOK;

impl Replies<'_> {
    pub(super) fn declaration(
        &mut self,
        declaration: &Declaration,
        state: DeclarationState,
        request: Option<&Request>,
    ) {
        // Who hears: the access that declared, and the other firm, which has not.
        let (status, own, other) = match state {
            DeclarationState::Accepted => return self.accept_declaration(declaration),
            DeclarationState::Waiting => (DeclarationStatus::WAITING, false, true),
            DeclarationState::Filled => (DeclarationStatus::FILLED, true, false),
            DeclarationState::Refused => (DeclarationStatus::REFUSED, true, true),
            DeclarationState::Withdrawn => (DeclarationStatus::CANCELLED, true, true),
            DeclarationState::Expired => (DeclarationStatus::EXPIRATION, true, true),
            DeclarationState::CancellationAsked => {
                (DeclarationStatus::PENDING_CANCELLATION, true, false)
            }
            DeclarationState::Confirmed => (DeclarationStatus::CONFIRMED, true, false),
            DeclarationState::Uncovered => (DeclarationStatus::ELIMINATION, true, false),
            DeclarationState::Changed => (DeclarationStatus::RESTATED, true, false),
            _ => (DeclarationStatus::CANCELLED, true, false),
        };
        let blank = DeclarationNotice {
            declaration_id: declaration.id.0.into(),
            declaration_status: status,
            operation_type: PLAIN,
            symbol_index: declaration.instrument.0.into(),
            emm: Mechanism::OFF_BOOK,
            side: declaration.side.map_or(Side::CROSS, wire_side),
            quantity: declaration.quantity.0.into(),
            price: declaration.price.units().into(),
            settlement_flag: u8::from(declaration.cleared).into(),
            trade_time: (state == DeclarationState::Filled).then_some(self.time.0).into(),
            trade_unique_identifier: declaration
                .trade
                .map(|id| trade::code(declaration.instrument, id))
                .unwrap_or_default(),
            ..DeclarationNotice::default()
        };
        let notice = |against: FirmId, client_id: Option<i64>| {
            move |msg_seq_num, firm_id, out: &mut BytesMut| {
                let (client_order_id, entering_counterparty) =
                    (client_id.into(), Text(against.bytes()));
                DeclarationNotice {
                    msg_seq_num,
                    firm_id,
                    client_order_id,
                    entering_counterparty,
                    ..blank
                }
                .encode(out);
            }
        };
        if own {
            let write = notice(declaration.counterparty, Some(declaration.client_id.0));
            self.send(declaration.access, write);
            // A colleague who acted on it is answered too.
            let colleague = request.map(|request| request.access).filter(|&access| {
                access != declaration.access
                    && self.roster.of_firm(declaration.firm).contains(&access)
            });
            colleague.into_iter().for_each(|access| self.send(access, write));
        }
        if other {
            self.send_to_firm(declaration.counterparty, notice(declaration.firm, None));
        }
    }

    fn accept_declaration(&mut self, declaration: &Declaration) {
        self.send(declaration.access, |msg_seq_num, firm_id, out| {
            DeclarationEntryAck {
                msg_seq_num,
                firm_id,
                declaration_id: declaration.id.0.into(),
                client_order_id: declaration.client_id.0.into(),
                symbol_index: declaration.instrument.0.into(),
                emm: Mechanism::OFF_BOOK,
                operation_type: PLAIN,
                ..DeclarationEntryAck::default()
            }
            .encode(out);
        });
    }

    pub(super) fn reject_declaration(
        &mut self,
        request: &Request,
        operation_type: OperationType,
        code: u16,
    ) {
        self.send(request.access, |msg_seq_num, firm_id, out| {
            DeclarationEntryReject {
                msg_seq_num,
                firm_id,
                client_order_id: request.echo.client_order_id,
                symbol_index: request.echo.symbol_index,
                emm: if request.echo.emm.is_known() {
                    request.echo.emm
                } else {
                    Mechanism::default()
                },
                operation_type,
                error_code: code.into(),
                rejected_message_id: request.template.into(),
                ..DeclarationEntryReject::default()
            }
            .encode(out);
        });
    }
}
