//! News of an order: `Ack`, `Fill` and `Kill`.

use recinto_codec::Message;
use recinto_codec::field::I64;
use recinto_codec::order_entry::{
    self as wire, Ack, AckPhase, AckQualifiers, AckType, ExecutionPhase, Fill, Kill, KillReason,
};
use recinto_engine::{AccessId, CancelReason, Event, Order, Phase, Side, Trade, TradeKind};

use super::{ORDER_BOOK, Replies, Stamps};
use crate::Request;
use crate::publish::{Mailboxes, trade};
use crate::request::vocabulary::{wire_price, wire_side};

impl<M: Mailboxes> Replies<'_, M> {
    /// `asked` is the request that this answers, if any, with all that it caused.
    pub(super) fn ack(
        &mut self,
        order: &Order,
        ack_type: AckType,
        asked: Option<(&Request, &[Event])>,
    ) {
        let stamps = asked.map_or(self.unsolicited(), |(request, _)| self.solicited(&request.echo));
        let trades = |event: &Event| matches!(event, Event::Trade(trade) if trade.fill(order.side).order == order.id);
        let ack_qualifiers = stamps
            .qualifiers()
            .with_if(asked.is_some(), AckQualifiers::UPON_ENTRY_FLAG_ENABLED)
            .with_if(
                asked.is_some_and(|(_, events)| events.iter().any(trades)),
                AckQualifiers::EXECUTED_UPON_ENTRY,
            );
        let is_cross = asked.is_some_and(|(request, _)| request.is_cross);
        let ack_phase = match self.sessions.phase(order.instrument) {
            Phase::Continuous => AckPhase::CONTINUOUS,
            Phase::Call => AckPhase::CALL,
            Phase::Reserved => AckPhase::RESERVED,
            Phase::TradingAtLast => AckPhase::TRADING_AT_LAST,
            Phase::Closed => AckPhase::CLOSED,
            Phase::Suspended => AckPhase::SUSPENDED,
            _ => AckPhase::HALT,
        };
        self.send(order.access, |msg_seq_num, firm_id, out| {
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
        });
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
        let execution_phase = match trade.kind {
            kind if kind.is_auction() => ExecutionPhase::UNCROSSING,
            TradeKind::AtLast => ExecutionPhase::TRADING_AT_LAST,
            _ => ExecutionPhase::CONTINUOUS,
        };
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
                execution_phase,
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
        let kill_reason = match reason {
            CancelReason::ImmediateRemainder => KillReason::IOC,
            CancelReason::Requested | CancelReason::MassCancel => KillReason::CANCELLED_BY_CLIENT,
            CancelReason::Expired => KillReason::EXPIRED,
            CancelReason::SelfTrade => KillReason::STP,
            CancelReason::NoAuctionPrice => KillReason::MTL_IN_EMPTY_BOOK,
            CancelReason::Threshold => KillReason::STATIC_COLLARS,
            CancelReason::CorporateEvent => KillReason::CORPORATE_EVENT,
            CancelReason::Killed => KillReason::KILL_COMMAND,
            CancelReason::Disconnected => KillReason::CANCEL_ON_DISCONNECT,
            _ => KillReason::CANCELLED_BY_MARKET_OPERATIONS,
        };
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
