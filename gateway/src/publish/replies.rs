//! The private messages that a command causes, in the order that Optiq sends them.

use bytes::BytesMut;
use recinto_codec::Message;
use recinto_codec::field::{I64, Text, U8, U32, U64};
use recinto_codec::order_entry::{
    AccountType, Ack, AckPhase, AckQualifiers, AckType, ExecutionPhase, Fill,
    InstrumentSynchronizationList, Kill, KillReason, LogonAck, MassCancelAck, Mechanism, NewOrder,
    Reject, SynchronizedInstrument, TradeQualifier, TradeType,
};
use recinto_engine::{AccessId, CancelReason, Event, Order, OrderId, Side, Timestamp, Trade};

use super::{Feed, Mailboxes, Sessions, is_first, trade_code};
use crate::request::vocabulary::{wire_price, wire_side};
use crate::request::{Echo, Subject};
use crate::session::EXCHANGE_ID;
use crate::state::Step;
use crate::{Fault, Request};

const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;
/// Error codes from here on are technical: the request is not taken to have reached a book.
const FIRST_TECHNICAL_CODE: u16 = 3000;

/// A reply with the timestamps that most replies share, and the other fields as given.
macro_rules! stamped {
    ($message:ident { $($fields:tt)* } by $stamps:expr) => {
        $message {
            $($fields)*,
            sending_time: $stamps.sending_time,
            oeg_in_from_member: $stamps.arrived,
            oeg_out_time_to_me: $stamps.arrived,
            book_in: $stamps.applied,
            book_out_time: $stamps.applied,
            oeg_in_from_me: $stamps.now,
            oeg_out_to_member: $stamps.now,
        }
    };
}

/// The path of a request through the venue, and the names that it used.
#[derive(Clone, Copy, Default)]
struct Stamps {
    sending_time: U64,
    arrived: U64,
    applied: U64,
    now: U64,
    client_order_id: I64,
    orig_client_order_id: I64,
}

impl Stamps {
    fn qualifiers(&self) -> AckQualifiers {
        let by_client_id = self.orig_client_order_id.get().is_some();
        AckQualifiers::default().with_if(by_client_id, AckQualifiers::REQUEST_WITH_CLIENT_ORDER_ID)
    }
}

pub(super) struct Replies<'a, M> {
    pub(super) sessions: &'a mut Sessions,
    pub(super) mailboxes: &'a mut M,
    pub(super) step: &'a Step,
    pub(super) now: Timestamp,
}

impl<M: Mailboxes> Replies<'_, M> {
    /// Acknowledges a logon, and on the first one lists the instruments.
    pub(super) fn welcome(&mut self, access: AccessId, feed: &Feed) {
        let numbers = self.sessions.numbers(access);
        if let Some(out) = self.mailboxes.mailbox(access) {
            LogonAck { exchange_id: EXCHANGE_ID, last_cl_msg_seq_num: numbers.received.into() }
                .encode(out);
        }
        if numbers.sent > 0 {
            return;
        }
        let oeg_out_to_member = self.now.0.into();
        for part in feed.instruments().chunks(254) {
            let entry =
                |index: u32| SynchronizedInstrument { symbol_index: index.into(), emm: ORDER_BOOK };
            self.send(access, |msg_seq_num, _, out| {
                let resynchronization_id = 1.into();
                InstrumentSynchronizationList {
                    msg_seq_num,
                    oeg_out_to_member,
                    resynchronization_id,
                }
                .encoder(out)
                .group(part.iter().map(|index| entry(index.0)))
                .finish();
            });
        }
    }

    pub(super) fn answer(&mut self, request: &Request, events: &[Event]) {
        if let Some(number) = request.echo.opening.cl_msg_seq_num.get() {
            self.sessions.get_mut(request.access).numbers.received = number;
        }
        match (request.fault, events) {
            (Some(fault), _) => self.reject(request, fault.code(), None),
            (_, [Event::Rejected { reason, order }]) => self.reject(request, reason.code(), *order),
            _ => {
                self.mass_cancel_ack(request, || -1);
                self.report(request, events);
                let kills = events.iter().filter(|event| matches!(event, Event::Cancelled(..)));
                self.mass_cancel_ack(request, || kills.count() as i32);
            }
        }
    }

    fn report(&mut self, request: &Request, events: &[Event]) {
        let solicited = self.solicited(&request.echo);
        let traded = || events.iter().any(|event| matches!(event, Event::Trade(_)));
        for event in events {
            match event {
                Event::Accepted(order) => self.ack(order, AckType::NEW_ORDER, solicited, traded()),
                Event::Modified(order) => self.ack(order, AckType::REPLACE, solicited, traded()),
                Event::Cancelled(order, reason @ CancelReason::Requested) => {
                    self.kill(request.access, order, *reason, solicited);
                }
                Event::Cancelled(order, reason) => {
                    self.kill(order.access, order, *reason, self.unsolicited());
                }
                Event::Trade(trade) => {
                    self.fill(trade, trade.aggressor);
                    self.fill(trade, trade.aggressor.opposite());
                }
                _ => {}
            }
        }
    }

    fn unsolicited(&self) -> Stamps {
        Stamps { applied: self.step.time.0.into(), now: self.now.0.into(), ..Stamps::default() }
    }

    fn solicited(&self, echo: &Echo) -> Stamps {
        Stamps {
            sending_time: echo.opening.sending_time,
            arrived: self.step.arrived.0.into(),
            client_order_id: echo.client_order_id,
            orig_client_order_id: match echo.subject {
                Subject::Order { orig_client_order_id, .. } => orig_client_order_id,
                _ => I64::NULL,
            },
            ..self.unsolicited()
        }
    }

    /// Gives a reply its number, and has it written if the access is connected.
    #[inline]
    fn send(&mut self, access: AccessId, write: impl FnOnce(U32, Text<8>, &mut BytesMut)) {
        let session = self.sessions.get_mut(access);
        session.numbers.sent = session.numbers.sent.wrapping_add(1);
        if let Some(out) = self.mailboxes.mailbox(access) {
            write(session.numbers.sent.into(), session.firm, out);
        }
    }

    fn ack(&mut self, order: &Order, ack_type: AckType, stamps: Stamps, traded: bool) {
        let ack_qualifiers = (stamps.qualifiers() | AckQualifiers::UPON_ENTRY_FLAG_ENABLED)
            .with_if(traded, AckQualifiers::EXECUTED_UPON_ENTRY);
        self.send(order.access, |msg_seq_num, firm_id, out| {
            stamped!(Ack {
                msg_seq_num,
                firm_id,
                client_order_id: stamps.client_order_id,
                orig_client_order_id: stamps.orig_client_order_id,
                symbol_index: order.instrument.0.into(),
                emm: ORDER_BOOK,
                order_side: wire_side(order.side),
                ack_type,
                ack_phase: AckPhase::CONTINUOUS,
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

    fn fill(&mut self, trade: &Trade, side: Side) {
        let (fill, stamps) = (trade.fill(side), self.unsolicited());
        let role = if side == trade.aggressor {
            TradeQualifier::AGGRESSIVE
        } else {
            TradeQualifier::PASSIVE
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
                emm: ORDER_BOOK,
                order_side: wire_side(side),
                trade_type: TradeType::CONVENTIONAL,
                trade_qualifier: role.with_if(is_first(trade), TradeQualifier::FIRST_TRADE_PRICE),
                order_id: fill.order.0.into(),
                last_traded_px: trade.price.units().into(),
                last_shares: trade.quantity.0.into(),
                leaves_qty: fill.remaining.0.into(),
                execution_id: trade.id.0.into(),
                execution_phase: ExecutionPhase::CONTINUOUS,
                trade_unique_identifier: trade_code(trade),
                ..Fill::default()
            }
            .encode(out);
        });
    }

    fn kill(&mut self, to: AccessId, order: &Order, reason: CancelReason, stamps: Stamps) {
        let kill_reason = match reason {
            CancelReason::ImmediateRemainder => KillReason::IOC,
            _ => KillReason::CANCELLED_BY_CLIENT,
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

    fn reject(&mut self, request: &Request, code: u16, assigned: Option<OrderId>) {
        let echo = &request.echo;
        let mut stamps = self.solicited(echo);
        let technical = code >= FIRST_TECHNICAL_CODE;
        if technical {
            stamps.applied = U64::NULL;
        }
        let order_id = match echo.subject {
            Subject::Order { order_id, .. } => order_id,
            _ if technical || request.template != NewOrder::TEMPLATE => U64::NULL,
            _ => assigned.map(|id| id.0).into(),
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
            .encode(out);
        });
    }

    /// Does nothing unless the request is a mass cancel.
    fn mass_cancel_ack(&mut self, request: &Request, affected: impl FnOnce() -> i32) {
        let Subject::Orders(filters) = request.echo.subject else { return };
        let stamps = self.solicited(&request.echo);
        self.send(request.access, |msg_seq_num, firm_id, out| {
            stamped!(MassCancelAck {
                msg_seq_num,
                firm_id,
                client_order_id: stamps.client_order_id,
                total_affected_orders: affected().into(),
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
