//! The private messages that a command causes, in the order that Optiq sends them.

use bytes::BytesMut;
use recinto_codec::Message;
use recinto_codec::field::{I64, Text, U32, U64};
use recinto_codec::order_entry::{
    AckQualifiers, AckType, InstrumentSynchronizationList, LogonAck, Mechanism,
    SynchronizedInstrument,
};
use recinto_engine::{AccessId, Activation, CancelReason, Event, FirmId, OrderType, Timestamp};

use super::{Feed, Mailboxes, Sessions};
use crate::Request;
use crate::request::{Echo, Subject};
use crate::session::EXCHANGE_ID;

const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;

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

mod declarations;
mod orders;
mod requests;
mod supervision;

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
    /// When the gateway had the command.
    pub(super) arrived: Timestamp,
    /// When the events happened.
    pub(super) time: Timestamp,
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
                self.report(Some(request), events);
                let kills = events.iter().filter(|event| matches!(event, Event::Cancelled(..)));
                self.mass_cancel_ack(request, || kills.count() as i32);
            }
        }
    }

    /// Tells each member what the events mean for it.
    pub(super) fn report(&mut self, request: Option<&Request>, events: &[Event]) {
        for event in events {
            match (event, request) {
                (Event::Accepted(order) | Event::Modified(order), Some(request)) => {
                    let ack_type = match event {
                        _ if request.wants_iceberg && order.order_type != OrderType::Iceberg => {
                            AckType::ICEBERG_TO_LIMIT
                        }
                        Event::Accepted(_) => AckType::NEW_ORDER,
                        _ => AckType::REPLACE,
                    };
                    self.ack(order, ack_type, Some((request, events)));
                }
                (Event::Activated(order, why), _) => {
                    let ack_type = match why {
                        Activation::Triggered => AckType::STOP_TRIGGERED,
                        Activation::Refilled => AckType::REFILLED_ICEBERG,
                        Activation::Priced => AckType::MTL_SECOND,
                        _ => AckType::VFU_VFC_TRIGGERED,
                    };
                    self.ack(order, ack_type, None);
                }
                (Event::Cancelled(order, reason @ CancelReason::Requested), Some(request)) => {
                    self.kill(request.access, order, *reason, self.solicited(&request.echo));
                }
                (Event::Cancelled(order, reason), _) => {
                    self.kill(order.access, order, *reason, self.unsolicited())
                }
                (Event::Trade(trade), _) => self.fills(trade),
                (Event::Busted(trade, _), _) => self.busts(trade),
                (Event::Declaration(declaration, state), _) => {
                    self.declaration(declaration, *state, request)
                }
                (Event::Standing(firm, party, before, now), _) => {
                    self.notify(*firm, *party, *before, *now)
                }
                (Event::Status(status), _) => self.sessions.note_phase(status),
                (Event::Clock(time), _) => self.time = *time,
                _ => {}
            }
        }
    }

    fn unsolicited(&self) -> Stamps {
        Stamps { applied: self.time.0.into(), now: self.now.0.into(), ..Stamps::default() }
    }

    fn solicited(&self, echo: &Echo) -> Stamps {
        Stamps {
            sending_time: echo.opening.sending_time,
            arrived: self.arrived.0.into(),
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

    /// Sends the same reply to each of a firm's accesses.
    fn send_to_firm(&mut self, firm: FirmId, write: impl Fn(U32, Text<8>, &mut BytesMut)) {
        for access in self.sessions.of_firm(firm) {
            self.send(access, &write);
        }
    }
}
