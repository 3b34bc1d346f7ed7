//! Copies of a declaration's life.

use recinto_codec::Message;
use recinto_codec::drop_copy::{
    DCDeclarationNew, DCShortDeclarationCancel, DCShortDeclarationFill, DeclarationEventType,
    DeclarationKillReason,
};
use recinto_codec::field::Text;
use recinto_codec::order_entry::{DeclarationStatus, Mechanism, OperationType, Side, TradeType};
use recinto_engine::{Declaration, DeclarationState};

use super::Copier;
use crate::request::vocabulary::wire_side;

/// Sends a message with the fields that all three share, and the others as given.
macro_rules! copy {
    ($copier:ident, $of:ident, $message:ident { $($fields:tt)* }) => {{
        let copy = $message {
            produce_time: $copier.time,
            consume_time: $copier.now,
            book_in: $copier.time,
            book_out_time: $copier.time,
            event_id: $copier.event_id,
            firm_id: Text($of.firm.bytes()),
            client_order_id: $of.client_id.0.into(),
            emm: Mechanism::OFF_BOOK,
            declaration_id: $of.id.0.into(),
            symbol_index: $of.instrument.0.into(),
            $($fields)*
            ..$message::default()
        };
        $copier.send($of.access, |takes| takes.declarations, |msg_seq_num, out| {
            $message { msg_seq_num, ..copy }.encode(out)
        })
    }};
}

impl Copier<'_> {
    /// The cancellation of its trade is copied as that of any other.
    pub(super) fn declaration(&mut self, it: &Declaration, state: DeclarationState) {
        use {DeclarationEventType as Is, DeclarationKillReason as Why};
        let (side, operation_type) =
            (it.side.map_or(Side::CROSS, wire_side), OperationType::TRADE_OUTSIDE_THE_BOOK);
        let (price, quantity) = (it.price.units().into(), it.quantity.0.into());
        let (entering_counterparty, oe_session_id) =
            (Text(it.counterparty.bytes()), self.session(it.access));
        let cross_order_indicator = u8::from(it.side.is_none()).into();
        let (declaration_event_type, declaration_kill_reason) = match state {
            DeclarationState::Accepted
            | DeclarationState::Changed
            | DeclarationState::Confirmed => {
                let (declaration_event_type, declaration_status) = match state {
                    DeclarationState::Changed => (Is::NEW, DeclarationStatus::RESTATED),
                    DeclarationState::Confirmed => (Is::CONFIRMED, DeclarationStatus::CONFIRMED),
                    _ => (Is::NEW, DeclarationStatus::WAITING),
                };
                return copy!(
                    self,
                    it,
                    DCDeclarationNew {
                        declaration_event_type,
                        declaration_status,
                        oe_session_id,
                        price,
                        quantity,
                        side,
                        operation_type,
                        cross_order_indicator,
                        entering_counterparty,
                        clearing_firm_id: self.roster.clearer(it.access),
                    }
                );
            }
            DeclarationState::Filled => {
                return copy!(
                    self,
                    it,
                    DCShortDeclarationFill {
                        declaration_event_type: Is::MATCHED,
                        declaration_status: DeclarationStatus::FILLED,
                        price,
                        quantity,
                        side,
                        operation_type,
                        cross_order_indicator,
                        entering_counterparty,
                        clearing_firm_id: self.roster.clearer(it.access),
                        trade_time: self.time,
                        trade_type: TradeType::OUT_OF_MARKET,
                        oe_partition_id: self.partition.into(),
                        logical_access_id: it.access.0.into(),
                    }
                );
            }
            DeclarationState::Withdrawn => (Is::CANCELED, Why::BY_ENTERING_FIRM),
            DeclarationState::Refused => (Is::REFUSED, Why::REFUSED),
            DeclarationState::Expired => (Is::EXPIRED, Why::EXPIRED),
            DeclarationState::Uncovered => (Is::ELIMINATED, Why::ELIMINATED),
            _ => return,
        };
        copy!(
            self,
            it,
            DCShortDeclarationCancel {
                declaration_event_type,
                declaration_kill_reason,
                oe_session_id,
            }
        )
    }
}
