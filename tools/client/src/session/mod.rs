//! Order entry.

mod link;
mod order;
mod reply;

use std::net::ToSocketAddrs;
use std::time::{Duration, Instant, SystemTime};

use link::Link;
pub use order::{Order, Ticket};
use recinto_codec::field::{Text, U64};
use recinto_codec::order_entry::{
    AccountType, CancelReplace, CancelRequest, Heartbeat, Logon, Logout, LogoutReason, MassCancel,
    Mechanism, NewOrder, OrderOptions, ReplaceOptions, ShortCodes, TradingCapacity,
};
use recinto_codec::{BytesMut, Message};
use reply::Inbound;
pub use reply::Reply;

use crate::Error;

const PATIENCE: Duration = Duration::from_secs(10);
const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;

/// Who logs on.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Login {
    /// The `logicalAccessID`.
    pub access: u32,
    /// The `firmID`.
    pub firm: String,
    /// The `oEPartitionID`.
    pub partition: u16,
    /// The `msgSeqNum` of the last reply received, if it is known.
    pub last_seen: Option<u32>,
    /// The short code of the trader or algorithm that decides on and executes the orders.
    pub trader: i32,
}

impl Login {
    /// An access of a firm, on partition 0.
    pub fn new(access: u32, firm: &str) -> Self {
        Self { access, firm: firm.to_owned(), partition: 0, last_seen: None, trader: 1 }
    }
}

/// A member's connection to a venue. Its orders are for the firm's own account.
///
/// Requests are queued, and leave together at the next [`flush`](Self::flush) or
/// [`receive`](Self::receive). Call `receive` at least once a heartbeat interval.
#[derive(Debug)]
pub struct Session {
    link: Link,
    firm: Text<8>,
    trader: i32,
    /// The access, in the high half of every `clientOrderID`.
    id_base: i64,
    last_sent: u32,
    last_seen: Option<u32>,
}

impl Session {
    /// Connects and logs on.
    pub fn connect(address: impl ToSocketAddrs, login: &Login) -> Result<Self, Error> {
        let mut link = Link::connect(address)?;
        Logon {
            logical_access_id: login.access.into(),
            oe_partition_id: login.partition.into(),
            last_msg_seq_num: login.last_seen.into(),
            software_provider: "recinto".into(),
            queueing_indicator: 1.into(),
        }
        .encode(&mut link.outbox);
        let Some(Inbound::Welcome(ack)) = link.receive(PATIENCE, Inbound::read)? else {
            return Err(Error::Silent);
        };
        let Login { trader, last_seen, .. } = *login;
        let (firm, last_sent) = (login.firm.as_str().into(), ack.last_cl_msg_seq_num.raw());
        let id_base = i64::from(login.access) << 32;
        Ok(Self { link, firm, trader, id_base, last_sent, last_seen })
    }

    /// The `clMsgSeqNum` of the latest request. Just after a logon, of the last that the venue took.
    pub fn last_sent(&self) -> u32 {
        self.last_sent
    }

    /// The `msgSeqNum` of the latest reply.
    pub fn last_seen(&self) -> Option<u32> {
        self.last_seen
    }

    /// Enters an order. Its `clientOrderID` is in the ticket.
    pub fn enter(&mut self, order: &Order) -> Ticket {
        let id = self.next_id();
        let codes = ShortCodes {
            investment_decision_w_firm_short_code: self.trader.into(),
            ..Default::default()
        };
        NewOrder {
            cl_msg_seq_num: self.last_sent.into(),
            firm_id: self.firm,
            sending_time: now(),
            client_order_id: id.into(),
            symbol_index: order.instrument.into(),
            emm: ORDER_BOOK,
            order_side: order.side,
            order_type: order.order_type,
            time_in_force: order.validity,
            order_px: order.price.into(),
            order_qty: order.quantity.into(),
            execution_within_firm_short_code: self.trader.into(),
            trading_capacity: TradingCapacity::OWN_ACCOUNT,
            account_type: AccountType::HOUSE,
            execution_instruction: order.instruction,
            ..NewOrder::default()
        }
        .encoder(&mut self.link.outbox)
        .group([codes])
        .group(Some(order.options).filter(|options| *options != OrderOptions::default()))
        .finish();
        Ticket { id, order: *order }
    }

    /// Gives an order a new total and limit. Returns the request's `clientOrderID`.
    pub fn replace(&mut self, ticket: &Ticket, quantity: u64, price: Option<i64>) -> i64 {
        let (id, order) = (self.next_id(), &ticket.order);
        let options = ReplaceOptions {
            stop_px: order.options.stop_px,
            disclosed_qty: order.options.disclosed_qty,
            order_expiration_time: order.options.order_expiration_time,
            order_expiration_date: order.options.order_expiration_date,
            stop_triggered_time_in_force: order.options.stop_triggered_time_in_force,
            ..ReplaceOptions::default()
        };
        CancelReplace {
            cl_msg_seq_num: self.last_sent.into(),
            firm_id: self.firm,
            sending_time: now(),
            execution_within_firm_short_code: self.trader.into(),
            client_order_id: id.into(),
            orig_client_order_id: ticket.id.into(),
            order_px: price.into(),
            order_qty: quantity.into(),
            symbol_index: order.instrument.into(),
            emm: ORDER_BOOK,
            order_side: order.side,
            order_type: order.order_type,
            time_in_force: order.validity,
            execution_instruction: order.instruction,
            ..CancelReplace::default()
        }
        .encoder(&mut self.link.outbox)
        .group(Some(options).filter(|options| *options != ReplaceOptions::default()))
        .finish();
        id
    }

    /// Cancels an order. Returns the request's `clientOrderID`.
    pub fn cancel(&mut self, ticket: &Ticket) -> i64 {
        let (id, order) = (self.next_id(), &ticket.order);
        CancelRequest {
            cl_msg_seq_num: self.last_sent.into(),
            firm_id: self.firm,
            sending_time: now(),
            execution_within_firm_short_code: self.trader.into(),
            client_order_id: id.into(),
            orig_client_order_id: ticket.id.into(),
            symbol_index: order.instrument.into(),
            emm: ORDER_BOOK,
            order_side: order.side,
            order_type: order.order_type,
            ..CancelRequest::default()
        }
        .encode(&mut self.link.outbox);
        id
    }

    /// Cancels all of the firm's orders in an instrument. Returns the request's `clientOrderID`.
    pub fn cancel_all(&mut self, instrument: u32) -> i64 {
        let id = self.next_id();
        MassCancel {
            cl_msg_seq_num: self.last_sent.into(),
            firm_id: self.firm,
            sending_time: now(),
            execution_within_firm_short_code: self.trader.into(),
            client_order_id: id.into(),
            symbol_index: instrument.into(),
            ..MassCancel::default()
        }
        .encode(&mut self.link.outbox);
        id
    }

    /// Sends a request of the caller's own making, which is given its `clMsgSeqNum`.
    pub fn send(&mut self, encode: impl FnOnce(u32, &mut BytesMut)) {
        self.next_id();
        encode(self.last_sent, &mut self.link.outbox);
    }

    /// Sends as much as the socket takes without waiting, and tells how many bytes are left.
    pub fn flush(&mut self) -> Result<usize, Error> {
        self.link.flush()?;
        Ok(self.link.outbox.len())
    }

    /// The next reply, or `None` if there is none within `timeout`, which may be zero.
    pub fn receive(&mut self, mut timeout: Duration) -> Result<Option<Reply>, Error> {
        let deadline = (!timeout.is_zero()).then(|| Instant::now().checked_add(timeout)).flatten();
        while let Some(inbound) = self.link.receive(timeout, Inbound::read)? {
            match inbound {
                Inbound::Numbered(number, reply) => {
                    self.last_seen = Some(number);
                    if reply.is_some() {
                        return Ok(reply);
                    }
                }
                Inbound::Unnumbered(reply) => return Ok(Some(reply)),
                Inbound::Probe => Heartbeat {}.encode(&mut self.link.outbox),
                Inbound::Welcome(_) | Inbound::Other => {}
            }
            timeout = deadline.map_or(timeout, |at| at.saturating_duration_since(Instant::now()));
        }
        Ok(None)
    }

    /// Logs out, and waits until the venue has carried out every request and closed the connection.
    pub fn logout(mut self) -> Result<(), Error> {
        Logout { log_out_reason_code: LogoutReason::REGULAR }.encode(&mut self.link.outbox);
        loop {
            match self.receive(PATIENCE) {
                Ok(Some(_)) => {}
                Ok(None) => return Err(Error::Silent),
                Err(Error::Closed) => return Ok(()),
                Err(error) => return Err(error),
            }
        }
    }

    /// Takes a sequence number. Ids made from it are unique among the firm's accesses.
    fn next_id(&mut self) -> i64 {
        self.last_sent = self.last_sent.wrapping_add(1);
        self.id_base | i64::from(self.last_sent)
    }
}

fn now() -> U64 {
    SystemTime::UNIX_EPOCH.elapsed().ok().map(|since| since.as_nanos() as u64).into()
}
