//! The types that cross the C boundary.

use std::ffi::{c_int, c_void};

/// A new order, or new terms for one: the ABI lays both out alike.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C)]
pub struct Order {
    /// The stream's name for the order.
    pub id: u64,
    /// The message's position in the stream.
    pub sequence: u64,
    /// In ticks.
    pub price: i64,
    /// In a change, the new remainder.
    pub quantity: u32,
    /// 0 buys and 1 sells.
    pub side: u8,
    /// 1 if a new order is immediate or cancel.
    pub ioc: u8,
    /// Zero.
    pub reserved: [u8; 2],
}

/// A cancellation.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Cancel {
    /// The stream's name for the order.
    pub id: u64,
    /// The message's position in the stream.
    pub sequence: u64,
}

/// One thing that a message caused.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C)]
pub struct Report {
    /// One of the constants below.
    pub kind: u8,
    /// The order's side.
    pub side: u8,
    /// Zero.
    pub reserved_1: [u8; 6],
    /// The position of the message.
    pub sequence: u64,
    /// The order that it is about.
    pub id: u64,
    /// In ticks.
    pub price: i64,
    /// Of the order or the trade.
    pub quantity: u32,
    /// Zero.
    pub reserved_2: u32,
    /// A trade's resting order.
    pub maker: u64,
    /// A trade's incoming order.
    pub taker: u64,
    /// Zero.
    pub reserved_3: u64,
}

impl Report {
    /// An order is accepted.
    pub const ORDER_ACK: u8 = 0;
    /// Two orders traded.
    pub const TRADE: u8 = 1;
    /// An order, or an immediate one's remainder, is cancelled.
    pub const CANCEL_ACK: u8 = 2;
    /// An order is changed.
    pub const MODIFY_ACK: u8 = 3;
    /// The order to cancel is not resting.
    pub const CANCEL_REJECT: u8 = 4;
    /// The order to change is not resting.
    pub const MODIFY_REJECT: u8 = 5;
}

/// Takes a report into a sink, and returns 0 if that is full.
pub type Push = unsafe extern "C" fn(sink: *mut c_void, report: *const Report) -> c_int;

/// The functions of the queue that reports go to. An engine calls only `push`.
#[derive(Debug)]
#[repr(C)]
pub struct Transport {
    /// Makes a sink.
    pub create: unsafe extern "C" fn(capacity: u32) -> *mut c_void,
    /// Adds a report.
    pub push: Push,
    /// Takes reports out.
    pub drain: unsafe extern "C" fn(sink: *mut c_void, out: *mut Report, most: u32) -> u32,
    /// Publishes buffered reports.
    pub flush: unsafe extern "C" fn(sink: *mut c_void),
    /// Frees a sink.
    pub destroy: unsafe extern "C" fn(sink: *mut c_void),
}

/// The functions by which an engine is driven.
#[derive(Debug, Clone, Copy)]
pub struct EntryPoints {
    /// `engine_init`
    pub init: unsafe extern "C" fn(seed: u64, transport: *const Transport, sink: *mut c_void),
    /// `engine_on_new_order`
    pub new_order: unsafe extern "C" fn(*const Order),
    /// `engine_on_cancel`
    pub cancel: unsafe extern "C" fn(*const Cancel),
    /// `engine_on_modify`
    pub modify: unsafe extern "C" fn(*const Order),
    /// `engine_flush`
    pub flush: unsafe extern "C" fn(),
    /// `engine_shutdown`
    pub shutdown: unsafe extern "C" fn(),
}

const _: () =
    assert!(size_of::<Order>() == 32 && size_of::<Cancel>() == 16 && size_of::<Report>() == 64);
