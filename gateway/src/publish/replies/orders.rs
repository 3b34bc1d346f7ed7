//! News of an order: `Ack`, `Fill` and `Kill`.

use recinto_codec::Message;
use recinto_codec::field::I64;
use recinto_codec::order_entry::{self as wire, Ack, AckQualifiers, AckType, Fill, Kill};
use recinto_engine::{AccessId, CancelReason, Event, Order, Side, Trade, TradeKind};

use super::{ORDER_BOOK, Replies, Stamps};
use crate::Request;
use crate::publish::{order, trade};
use crate::request::vocabulary::{wire_price, wire_side};

impl Replies<'_> {
    /// `asked` is the request that this answers, if any, with all that it caused.
    pub(super) fn ack(
        &mut self,
        order: &Order,
        ack_type: AckType,
        asked: Option<(&Request, &[Event])>,
    ) {
        let stamps = asked.map_or(self.unsolicited(), |(request, _)| self.solicited(request));
        let trades = |event: &Event| matches!(event, Event::Trade(trade) if trade.fill(order.side).order == order.id);
        let enters = asked.is_some()
            && !order.parked
            && !matches!(ack_type, AckType::OPEN_ORDER_REQUEST | AckType::OWNERSHIP_REQUEST);
        let ack_qualifiers =
            stamps.qualifiers().with_if(enters, AckQualifiers::UPON_ENTRY_FLAG_ENABLED).with_if(
                enters && asked.is_some_and(|(_, events)| events.iter().any(trades)),
                AckQualifiers::EXECUTED_UPON_ENTRY,
            );
        let is_cross = asked.is_some_and(|(request, _)| request.is_cross);
        let ack_phase = self.roster.phase(order.instrument);
        self.send(
            asked.map_or(order.access, |(request, _)| request.access),
            |msg_seq_num, firm_id, out| {
                stamped!(Ack {
                msg_seq_num,
                firm_id,
                client_order_id: stamps.client_order_id,
                orig_client_order_id: stamps.orig_client_order_id,
                symbol_index: order.instrument.0.into(),
                emm: ORDER_BOOK,
                order_side: if is_cross { wire::Side::CROSS } else { wire_side(order.side) },
                ack_type,
                ack_phase,
                order_id: order.id.0.into(),
                order_priority: order.priority.0.into(),
                order_px: wire_price(order.price),
                order_qty: order.quantity.0.into(),
                order_tolerable_price: I64::NULL,
                ack_qualifiers
            } by stamps)
                .encode(out);
            },
        );
    }

    /// The incoming order hears first, or else the buyer. A declared trade has notices instead.
    pub(super) fn fills(&mut self, trade: &Trade) {
        if trade.kind != TradeKind::Declared || trade.by_operator {
            let first = trade.aggressor.unwrap_or(Side::Buy);
            self.fill(trade, first);
            self.fill(trade, first.opposite());
        }
    }

    fn fill(&mut self, trade: &Trade, side: Side) {
        let (fill, stamps) = (trade.fill(side), self.unsolicited());
        self.send(fill.access, |msg_seq_num, firm_id, out| {
            Fill {
                msg_seq_num,
                firm_id,
                trade_time: stamps.applied,
                book_out_time: stamps.applied,
                oeg_in_from_me: stamps.now,
                oeg_out_to_member: stamps.now,
                symbol_index: trade.instrument.0.into(),
                emm: trade::mechanism(trade),
                order_side: wire_side(side),
                trade_type: trade::kind(trade),
                trade_qualifier: trade::qualifier(trade, side),
                order_id: fill.order.0.into(),
                last_traded_px: trade.price.units().into(),
                last_shares: trade.quantity.0.into(),
                leaves_qty: fill.remaining.0.into(),
                execution_id: trade.id.0.into(),
                execution_phase: trade::phase(trade),
                trade_unique_identifier: trade::code(trade.instrument, trade.id),
                ..Fill::default()
            }
            .encode(out);
        });
    }

    pub(super) fn kill(
        &mut self,
        to: AccessId,
        order: &Order,
        reason: CancelReason,
        stamps: Stamps,
    ) {
        let kill_reason = order::kill_reason(reason);
        self.send(to, |msg_seq_num, firm_id, out| {
            stamped!(Kill {
                msg_seq_num,
                firm_id,
                client_order_id: stamps.client_order_id,
                orig_client_order_id: stamps.orig_client_order_id,
                order_id: order.id.0.into(),
                symbol_index: order.instrument.0.into(),
                emm: ORDER_BOOK,
                kill_reason,
                ack_qualifiers: stamps.qualifiers()
            } by stamps)
            .encode(out);
        });
    }
}
