//! The private messages that a command causes, in the order that Optiq sends them.

use bytes::BytesMut;
use recinto_codec::Message;
use recinto_codec::field::{I64, Text, U32, U64};
use recinto_codec::order_entry::{
    AckQualifiers, AckType, InstrumentSynchronizationList, Mechanism, SynchronizedInstrument,
};
use recinto_codec::own::RequestAck;
use recinto_engine::{AccessId, Activation, CancelReason, Event, FirmId, Timestamp};

use super::{Feed, Roster, order};
use crate::Request;
use crate::reply_log::ReplyLog;
use crate::request::Subject;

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

/// Sends one of our own messages, with the fields that all of them share and the others as given.
macro_rules! tell {
    ($replies:ident, $to:expr, $message:ident { $($fields:tt)* }) => {{
        let event_time = $replies.time.0.into();
        $replies.send($to, |msg_seq_num, firm_id, out| {
            $message { msg_seq_num, firm_id, event_time, $($fields)* }.encode(out);
        })
    }};
}

mod accounts;
mod declarations;
mod orders;
mod requests;
mod supervision;
mod views;

/// The path of a request through the venue, and the names that it used.
#[derive(Clone, Copy, Default)]
struct Stamps {
    sending_time: U64,
    arrived: U64,
    applied: U64,
    now: U64,
    client_order_id: I64,
    orig_client_order_id: I64,
    queued: bool,
}

impl Stamps {
    fn qualifiers(&self) -> AckQualifiers {
        let by_client_id = self.orig_client_order_id.get().is_some();
        AckQualifiers::default()
            .with_if(by_client_id, AckQualifiers::REQUEST_WITH_CLIENT_ORDER_ID)
            .with_if(self.queued, AckQualifiers::QUEUE)
    }
}

pub(super) struct Replies<'a> {
    pub(super) roster: &'a mut Roster,
    pub(super) log: &'a mut ReplyLog,
    /// When the gateway had the command.
    pub(super) arrived: Timestamp,
    /// When the events happened.
    pub(super) time: Timestamp,
    pub(super) now: Timestamp,
}

impl Replies<'_> {
    /// Lists the instruments, if this is the day's first logon to order entry.
    pub(super) fn welcome(&mut self, access: AccessId, feed: &Feed) {
        if !self.log.note_logon(access) || self.roster.is_drop_copy(access) {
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
        let is_in_session = !request.by_console;
        if let Some(number) = request.echo.opening.cl_msg_seq_num.get().filter(|_| is_in_session) {
            self.log.note_request(request.access, number);
        }
        if let Some(code) = request.error_code(events) {
            return match *events {
                [Event::Rejected { order, detail, .. }] => {
                    self.reject(request, code, order, detail)
                }
                _ => self.reject(request, code, None, None),
            };
        }
        if is_in_session && let Subject::Account = request.echo.subject {
            self.roster.listen(request.access);
        }
        self.bracket(request, || -1);
        self.report(Some(request), events);
        let affected = |event: &&Event| matches!(event, Event::Cancelled(..) | Event::Adopted(_));
        self.bracket(request, || events.iter().filter(affected).count() as i32);
        if let Subject::Account | Subject::Other = request.echo.subject {
            tell!(
                self,
                request.access,
                RequestAck { client_order_id: request.echo.client_order_id }
            );
        }
    }

    /// Tells each member what the events mean for it.
    pub(super) fn report(&mut self, request: Option<&Request>, events: &[Event]) {
        for event in events {
            match (event, request) {
                (
                    Event::Accepted(it)
                    | Event::Modified(it)
                    | Event::Found(it)
                    | Event::Activated(it, Activation::Unparked),
                    Some(asked),
                ) => self.ack(it, order::ack_type(event, request), Some((asked, events))),
                (Event::Adopted(it), Some(asked)) => {
                    self.ack(it, AckType::OWNERSHIP_REQUEST, Some((asked, events)));
                    if it.parked {
                        self.ack(it, AckType::PARKED, None);
                    }
                }
                // A new order's request has had its answer already.
                (Event::Parked(it), _) => {
                    let asked = request.filter(|request| !request.is_new_order());
                    self.ack(it, AckType::PARKED, asked.map(|asked| (asked, events)));
                }
                (Event::Activated(it, _), _) => self.ack(it, order::ack_type(event, None), None),
                (Event::Cancelled(order, reason @ CancelReason::Requested), Some(request)) => {
                    self.kill(request.access, order, *reason, self.solicited(request));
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
                (Event::Status(status), _) => self.roster.note_phase(status),
                (Event::Clock(time), _) => self.time = *time,
                (Event::Book(_), _) => {}
                (Event::Viewed(viewer, view), _) => self.view(*viewer, view),
                (other, _) => self.account_news(other, request),
            }
        }
    }

    fn unsolicited(&self) -> Stamps {
        Stamps { applied: self.time.0.into(), now: self.now.0.into(), ..Stamps::default() }
    }

    fn solicited(&self, Request { echo, queued, .. }: &Request) -> Stamps {
        Stamps {
            sending_time: echo.opening.sending_time,
            arrived: self.arrived.0.into(),
            client_order_id: echo.client_order_id,
            orig_client_order_id: echo.subject.names().1,
            queued: *queued,
            ..self.unsolicited()
        }
    }

    /// Gives a reply its number and its firm.
    #[inline]
    fn send(&mut self, access: AccessId, write: impl FnOnce(U32, Text<8>, &mut BytesMut)) {
        let firm = self.roster.firm(access);
        self.log.append(access, |number, out| write(number.into(), firm, out));
    }

    /// Sends the same reply to each of a firm's accesses.
    fn send_to_firm(&mut self, firm: FirmId, write: impl Fn(U32, Text<8>, &mut BytesMut)) {
        for access in self.roster.of_firm(firm) {
            self.send(access, &write);
        }
    }
}
