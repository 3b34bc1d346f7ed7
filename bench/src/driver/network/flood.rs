//! A member that sends as fast as its socket takes it.
//!
//! It has to cost its driver less than it costs the venue, so it repeats one batch that is encoded
//! once, and looks only at the type of each answer.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use recinto_client::codec::order_entry::{
    AccountType, Ack, CancelRequest, Fill, InstrumentSynchronizationList, Kill, Logon, LogonAck,
    Mechanism, NewOrder, ShortCodes, TradingCapacity,
};
use recinto_client::codec::{BytesMut, Frame, Message};
use recinto_client::{OrderType, Side, TimeInForce};

use super::echo::attempt;
use super::member::{INSTRUMENT, MIDDLE, TICK};
use super::open_loop::PATIENCE;
use super::server::firm;

const READ_BYTES: usize = 256 << 10;

/// What a flood sends. Each batch leaves the book as it found it.
#[derive(Clone, Copy)]
pub(super) enum Habit {
    /// A bid that nobody will sell to, and its cancellation.
    Flicker,
    /// 500 quotes on 100 levels, 25 pairs of orders that trade, and the quotes' cancellations.
    Market,
}

pub(super) struct Flood {
    stream: TcpStream,
    batch: Vec<u8>,
    requests_per_batch: usize,
    buffer: Vec<u8>,
    /// How much of the buffer is the start of a frame.
    unread: usize,
    sent_bytes: usize,
    answered: usize,
}

impl Flood {
    /// Logs on with an access that has not been used today.
    pub(super) fn log_on(address: SocketAddr, access: u32, habit: Habit) -> Result<Self> {
        let mut stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.write_all(&encoded(&Logon {
            logical_access_id: access.into(),
            oe_partition_id: 0.into(),
            queueing_indicator: 1.into(),
            ..Logon::default()
        }))?;
        expect::<LogonAck>(&mut stream)?;
        expect::<InstrumentSynchronizationList>(&mut stream)?;
        stream.set_nonblocking(true)?;
        let requests = habit.batch(access);
        let (batch, requests_per_batch) = (requests.concat(), requests.len());
        let (buffer, (unread, sent_bytes, answered)) = (vec![0; READ_BYTES], Default::default());
        Ok(Self { stream, batch, requests_per_batch, buffer, unread, sent_bytes, answered })
    }

    /// Writes once. Tells whether the socket is full.
    pub(super) fn push(&mut self) -> Result<bool> {
        let rest = &self.batch[self.sent_bytes % self.batch.len()..];
        let written = attempt(self.stream.write(rest))?.unwrap_or(0);
        self.sent_bytes += written;
        Ok(written < rest.len())
    }

    /// Reads once. Every request must have had the answer that was meant.
    pub(super) fn drain(&mut self) -> Result<()> {
        let end = match attempt(self.stream.read(&mut self.buffer[self.unread..]))? {
            Some(0) => bail!("the venue dropped the flooding member, which was reading"),
            bytes => self.unread + bytes.unwrap_or(0),
        };
        let mut at = 0;
        while let Some(frame) = Frame::split(&self.buffer[at..end])? {
            match frame.template() {
                Some(Ack::TEMPLATE | Kill::TEMPLATE) => self.answered += 1,
                Some(Fill::TEMPLATE) => {}
                other => bail!("the flood was answered with a message of template {other:?}"),
            }
            at += frame.bytes().len();
        }
        self.buffer.copy_within(at..end, 0);
        self.unread = end - at;
        Ok(())
    }

    pub(super) fn answered(&self) -> usize {
        self.answered
    }

    /// The requests of the batches that it has begun to send.
    pub(super) fn begun(&self) -> usize {
        self.sent_bytes.div_ceil(self.batch.len()) * self.requests_per_batch
    }

    /// Completes the batch, and waits for every answer.
    pub(super) fn finish(&mut self) -> Result<()> {
        let (expected, began) = (self.begun(), Instant::now());
        while self.answered < expected && began.elapsed() < PATIENCE {
            if !self.sent_bytes.is_multiple_of(self.batch.len()) {
                self.push()?;
            }
            self.drain()?;
        }
        let answered = self.answered;
        ensure!(answered == expected, "the flood had {answered} answers, not {expected}");
        Ok(())
    }
}

impl Habit {
    /// The venue checks no `clMsgSeqNum`, so a batch can be sent again as it is.
    fn batch(self, access: u32) -> Vec<Vec<u8>> {
        let pair = |name: i64, side: Side, price: i64| order_and_cancel(access, name, side, price);
        if let Self::Flicker = self {
            return (0..512).flat_map(|_| pair(1, Side::BUY, MIDDLE / 2)).collect();
        }
        let (mut random, mut batch, mut cancels) = (fastrand::Rng::with_seed(1), vec![], vec![]);
        for name in 1..=500 {
            let (side, away) = if random.bool() { (Side::BUY, -TICK) } else { (Side::SELL, TICK) };
            let [order, cancel] = pair(name, side, MIDDLE + random.i64(1..=50) * away);
            batch.push(order);
            cancels.push(cancel);
            if name % 20 == 0 {
                let trade = [Side::BUY, Side::SELL].map(|side| pair(-name, side, MIDDLE));
                batch.extend(trade.map(|[order, _]| order));
            }
        }
        random.shuffle(&mut cancels);
        [batch, cancels].concat()
    }
}

fn order_and_cancel(access: u32, name: i64, order_side: Side, price: i64) -> [Vec<u8>; 2] {
    let (one, mut out) = (1.into(), BytesMut::new());
    let order = NewOrder {
        cl_msg_seq_num: 1.into(),
        firm_id: firm(access).as_str().into(),
        client_order_id: name.into(),
        symbol_index: INSTRUMENT.into(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        order_side,
        order_type: OrderType::LIMIT,
        time_in_force: TimeInForce::DAY,
        order_px: price.into(),
        order_qty: 1.into(),
        execution_within_firm_short_code: one,
        trading_capacity: TradingCapacity::OWN_ACCOUNT,
        account_type: AccountType::HOUSE,
        ..NewOrder::default()
    };
    let codes = ShortCodes { investment_decision_w_firm_short_code: one, ..ShortCodes::default() };
    order.encoder(&mut out).group([codes]).finish();
    let cancel = CancelRequest {
        cl_msg_seq_num: 2.into(),
        firm_id: order.firm_id,
        execution_within_firm_short_code: one,
        client_order_id: 0.into(),
        orig_client_order_id: order.client_order_id,
        symbol_index: order.symbol_index,
        emm: order.emm,
        order_side,
        order_type: order.order_type,
        ..CancelRequest::default()
    };
    [out.into(), encoded(&cancel).into()]
}

fn encoded(message: &impl Message) -> BytesMut {
    let mut out = BytesMut::new();
    message.encode(&mut out);
    out
}

fn expect<M: Message>(stream: &mut TcpStream) -> Result<()> {
    let mut bytes = vec![0; 2];
    stream.read_exact(&mut bytes)?;
    bytes.resize(Frame::claimed_length(&bytes).unwrap_or(0).max(2), 0);
    stream.read_exact(&mut bytes[2..])?;
    let fits = Frame::split(&bytes)?.is_some_and(|frame| frame.is::<M>());
    ensure!(fits, "the venue did not accept the logon of a flooding member");
    Ok(())
}
