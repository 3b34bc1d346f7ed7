//! Copies of what befalls an order: `DCLongOrder` and `DCShortOrderReject`.

use recinto_codec::Message;
use recinto_codec::drop_copy::{
    Conditions, DCLongOrder, DCShortOrderReject, FixedTerms, OrderEventType, OriginalCodes,
};
use recinto_codec::order_entry::{
    CancelReplace, CancelRequest, CollarBreachConfirmation, ExecutionInstruction, Mechanism,
    Side as WireSide,
};
use recinto_codec::own::ParkingRequest;
use recinto_engine::{AccessId, Activation, Event, Order, SelfTrade, Side, Trade, Validity};
use zerocopy::transmute;

use super::Copier;
use crate::Request;
use crate::calendar::{civil, instant};
use crate::publish::{order, trade};
use crate::request::vocabulary::{wire_order_type, wire_price, wire_side, wire_validity};

impl Copier<'_> {
    /// Keeps an order's terms for as long as its owner is watched, and tells whether it is.
    #[inline]
    pub(super) fn remember(&mut self, order: &Order) -> bool {
        let is_watched = self.roster.watchers(order.access, |_| true).next().is_some();
        match is_watched {
            true => self.orders.insert(order.id, *order),
            false => self.orders.remove(&order.id),
        };
        is_watched
    }

    #[inline]
    pub(super) fn order_event(&mut self, event: &Event) {
        let (order, order_event_type) = match event {
            Event::Accepted(order) => (order, OrderEventType::NEW),
            Event::Modified(order) => (order, OrderEventType::MODIFY),
            Event::Cancelled(order, _) => (order, OrderEventType::CANCEL),
            Event::Adopted(order) => (order, OrderEventType::OWNERSHIP_REQUEST),
            Event::Carried { order, .. } => (order, OrderEventType::GTC_GTD_RELOAD),
            Event::Activated(order, Activation::Triggered) => (order, OrderEventType::TRIGGER),
            Event::Activated(order, Activation::Refilled) => (order, OrderEventType::REFILL),
            Event::Activated(order, Activation::Priced) => (order, OrderEventType::MTL),
            Event::Activated(order, _) => (order, OrderEventType::VFA_VFC),
            Event::Parked(order) => (order, OrderEventType::PARKED),
            _ => return,
        };
        if !self.remember(order) {
            return;
        }
        let mut copy = DCLongOrder {
            order_event_type,
            ack_type: order::ack_type(event, self.request),
            ..self.state_of(order)
        };
        match event {
            Event::Cancelled(_, reason) => {
                self.orders.remove(&order.id);
                (copy.kill_reason, copy.leaves_qty) = (order::kill_reason(*reason), 0.into());
                copy.displayed_qty = 0.into();
            }
            Event::Accepted(_) | Event::Modified(_) => {
                copy.ack_phase = self.roster.phase(order.instrument);
                if self.request.is_some_and(|request| request.is_cross) {
                    (copy.order_side, copy.cross_order_indicator) = (WireSide::CROSS, 1.into());
                }
            }
            _ => {}
        }
        self.send_order(order.access, copy, Some(order));
    }

    /// One side of a trade on the book.
    pub(super) fn fill(&mut self, trade: &Trade, side: Side) {
        let fill = trade.fill(side);
        let order = self.orders.get_mut(&fill.order).map(|order| {
            order.remaining = fill.remaining;
            order.hidden = order.hidden.min(fill.remaining);
            *order
        });
        let known = order.map_or(self.blank(fill.access), |order| self.state_of(&order));
        let copy = DCLongOrder {
            order_event_type: OrderEventType::FILL,
            order_id: fill.order.0.into(),
            client_order_id: fill.client_id.0.into(),
            symbol_index: trade.instrument.0.into(),
            order_side: wire_side(side),
            execution_id: trade.id.0.into(),
            execution_phase: trade::phase(trade),
            last_shares: trade.quantity.0.into(),
            last_traded_px: trade.price.units().into(),
            leaves_qty: fill.remaining.0.into(),
            trade_qualifier: trade::qualifier(trade, side),
            trade_time: self.time,
            trade_type: trade::kind(trade),
            trade_unique_identifier: trade::code(trade.instrument, trade.id),
            ..known
        };
        self.send_order(fill.access, copy, order.as_ref());
    }

    pub(super) fn reject(&mut self, request: &Request, code: u16) {
        let changes = [
            CancelReplace::TEMPLATE,
            CancelRequest::TEMPLATE,
            CollarBreachConfirmation::TEMPLATE,
            ParkingRequest::TEMPLATE,
        ];
        if !request.is_new_order() && !changes.contains(&request.template) {
            return;
        }
        let copy = DCShortOrderReject {
            produce_time: self.time,
            consume_time: self.now,
            order_event_type: OrderEventType::REJECT,
            book_in: self.time,
            book_out_time: self.time,
            client_order_id: request.echo.client_order_id,
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            event_id: self.event_id,
            firm_id: self.roster.firm(request.access),
            oeg_in_from_member: self.arrived,
            oeg_out_time_to_me: self.arrived,
            order_id: request.echo.subject.names().0,
            symbol_index: request.echo.symbol_index,
            error_code: code.into(),
            oe_session_id: self.session(request.access),
            ..DCShortOrderReject::default()
        };
        self.send(
            request.access,
            |takes| takes.orders,
            |msg_seq_num, out| {
                DCShortOrderReject { msg_seq_num, ..copy }.encode(out);
            },
        );
    }

    fn blank(&self, access: AccessId) -> DCLongOrder {
        // The times of a request are shown only to those who watch its sender.
        let arrived = self.request.filter(|request| request.access == access).map(|_| self.arrived);
        DCLongOrder {
            produce_time: self.time,
            consume_time: self.now,
            book_in: self.time,
            book_out_time: self.time,
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            event_id: self.event_id,
            firm_id: self.roster.firm(access),
            oe_session_id: self.session(access),
            oeg_in_from_member: arrived.unwrap_or_default(),
            oeg_out_time_to_me: arrived.unwrap_or_default(),
            ..DCLongOrder::default()
        }
    }

    fn state_of(&self, order: &Order) -> DCLongOrder {
        use ExecutionInstruction as Asked;
        let self_trade = match order.conditions.self_trade {
            Some(SelfTrade::Resting) => Asked::STP_RESTING,
            Some(SelfTrade::Incoming) => Asked::STP_INCOMING,
            Some(SelfTrade::Both) => Asked::STP_BOTH,
            None => Asked::default(),
        };
        DCLongOrder {
            account_type_internal: transmute!(order.attribution.account_type),
            client_order_id: order.client_id.0.into(),
            execution_instruction: self_trade
                .with_if(order.persistent, Asked::DISABLED_CANCEL_ON_DISCONNECT),
            mifid_indicators: transmute!(order.attribution.flags),
            order_id: order.id.0.into(),
            order_priority: order.priority.0.into(),
            order_px: wire_price(order.price),
            order_qty: order.quantity.0.into(),
            order_side: wire_side(order.side),
            order_type: wire_order_type(order.order_type),
            stp_id: order.conditions.self_trade_id.into(),
            symbol_index: order.instrument.0.into(),
            time_in_force: wire_validity(order.validity),
            displayed_qty: order.shown().0.into(),
            leaves_qty: order.remaining.0.into(),
            ..self.blank(order.access)
        }
    }

    fn send_order(&mut self, about: AccessId, copy: DCLongOrder, order: Option<&Order>) {
        self.send(
            about,
            |takes| takes.orders,
            |msg_seq_num, out| {
                let attribution = order.map(|order| order.attribution);
                DCLongOrder { msg_seq_num, ..copy }
                    .encoder(out)
                    .group(order.map(conditions).filter(|terms| *terms != Conditions::default()))
                    .group(attribution.map(|behind| FixedTerms {
                        trading_capacity: transmute!(behind.capacity),
                        ..FixedTerms::default()
                    }))
                    .group(attribution.map(|behind| OriginalCodes {
                        original_client_id_short_code: behind.client.into(),
                        original_exec_w_firm_short_code: behind.execution.into(),
                        original_invest_decis_w_firm_short_code: behind.decision.into(),
                        ..OriginalCodes::default()
                    }))
                    .finish();
            },
        );
    }
}

fn conditions(order: &Order) -> Conditions {
    let recinto_engine::Conditions { stop, peak, until, triggered_validity, .. } = order.conditions;
    let (date, time) = (civil(until.date()), jiff::tz::Offset::UTC.to_datetime(instant(until)));
    let digits = |parts: &[i8]| parts.iter().fold(0, |number, &part| number * 100 + part as u32);
    Conditions {
        stop_px: wire_price(stop),
        disclosed_qty: Some(peak.0).filter(|&peak| peak > 0).into(),
        order_expiration_time: (order.validity == Validity::Gtt)
            .then(|| digits(&[time.hour(), time.minute(), time.second()]))
            .into(),
        order_expiration_date: [Some(order.validity), triggered_validity]
            .contains(&Some(Validity::Gtd))
            .then(|| digits(&[date.month(), date.day()]) as u16)
            .into(),
        ..Conditions::default()
    }
}
