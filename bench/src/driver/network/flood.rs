//! A member that enters an order and cancels it, over and over, as fast as its socket takes them.
//!
//! It has to cost its driver less than it costs the venue, so it sends one batch that is encoded
//! once, and knows its answers by their length alone.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use recinto_client::codec::order_entry::{
    AccountType, Ack, CancelRequest, InstrumentSynchronizationList, Kill, Logon, LogonAck,
    Mechanism, NewOrder, ShortCodes, TradingCapacity,
};
use recinto_client::codec::{BytesMut, Frame, Message};
use recinto_client::{OrderType, Side, TimeInForce};

use crate::network::echo::attempt;
use crate::network::member::{INSTRUMENT, MIDDLE};
use crate::network::open_loop::PATIENCE;
use crate::network::server::firm;

const PAIRS_PER_BATCH: usize = 512;
const READ_BYTES: usize = 256 << 10;

pub(super) struct Flood {
    stream: TcpStream,
    batch: Vec<u8>,
    /// The length of the answers to one order and its cancellation.
    answer_bytes: usize,
    buffer: Vec<u8>,
    sent_bytes: usize,
    received_bytes: usize,
}

impl Flood {
    /// Logs on with an access that has not been used today.
    pub(super) fn log_on(address: SocketAddr, access: u32) -> Result<Self> {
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
        Ok(Self {
            stream,
            batch: pair(access).repeat(PAIRS_PER_BATCH),
            answer_bytes: encoded(&Ack::default()).len() + encoded(&Kill::default()).len(),
            buffer: vec![0; READ_BYTES],
            sent_bytes: 0,
            received_bytes: 0,
        })
    }

    /// Writes once. Tells whether the socket is full.
    pub(super) fn push(&mut self) -> Result<bool> {
        let rest = &self.batch[self.sent_bytes % self.batch.len()..];
        let written = attempt(self.stream.write(rest))?.unwrap_or(0);
        self.sent_bytes += written;
        Ok(written < rest.len())
    }

    /// Reads once.
    pub(super) fn drain(&mut self) -> Result<()> {
        match attempt(self.stream.read(&mut self.buffer))? {
            Some(0) => bail!("the venue dropped the flooding member, which was reading"),
            bytes => self.received_bytes += bytes.unwrap_or(0),
        }
        Ok(())
    }

    pub(super) fn answered(&self) -> usize {
        self.received_bytes / self.answer_bytes * 2
    }

    /// Completes the batch, and checks that every request had the answer that was meant.
    pub(super) fn finish(mut self) -> Result<()> {
        let batches = self.sent_bytes.div_ceil(self.batch.len());
        let (expected, began) = (batches * PAIRS_PER_BATCH * self.answer_bytes, Instant::now());
        while self.received_bytes < expected && began.elapsed() < PATIENCE {
            if self.sent_bytes < batches * self.batch.len() {
                self.push()?;
            }
            self.drain()?;
        }
        let received = self.received_bytes;
        ensure!(received == expected, "the flood had {received} bytes of answers, not {expected}");
        Ok(())
    }
}

/// A bid that nobody will sell to, and its cancellation. The venue checks no `clMsgSeqNum`.
fn pair(access: u32) -> BytesMut {
    let (one, mut out) = (1.into(), BytesMut::new());
    let order = NewOrder {
        cl_msg_seq_num: 1.into(),
        firm_id: firm(access).as_str().into(),
        client_order_id: 1.into(),
        symbol_index: INSTRUMENT.into(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        order_side: Side::BUY,
        order_type: OrderType::LIMIT,
        time_in_force: TimeInForce::DAY,
        order_px: (MIDDLE / 2).into(),
        order_qty: 1.into(),
        execution_within_firm_short_code: one,
        trading_capacity: TradingCapacity::OWN_ACCOUNT,
        account_type: AccountType::HOUSE,
        ..NewOrder::default()
    };
    let codes = ShortCodes { investment_decision_w_firm_short_code: one, ..ShortCodes::default() };
    order.encoder(&mut out).group([codes]).finish();
    CancelRequest {
        cl_msg_seq_num: 2.into(),
        firm_id: order.firm_id,
        execution_within_firm_short_code: one,
        client_order_id: 2.into(),
        orig_client_order_id: order.client_order_id,
        symbol_index: order.symbol_index,
        emm: order.emm,
        order_side: order.order_side,
        order_type: order.order_type,
        ..CancelRequest::default()
    }
    .encode(&mut out);
    out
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
