//! An order to send, and the ticket by which to refer to it later.

use recinto_codec::order_entry::{
    ExecutionInstruction, OrderOptions, OrderType, Side, TimeInForce, TriggeredTimeInForce,
};

/// The terms of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// The `symbolIndex`.
    pub instrument: u32,
    /// Buying or selling.
    pub side: Side,
    /// How it is priced.
    pub order_type: OrderType,
    /// How much.
    pub quantity: u64,
    /// Its limit, if its type has one.
    pub price: Option<i64>,
    /// How long it lives.
    pub validity: TimeInForce,
    /// How it is to be handled.
    pub instruction: ExecutionInstruction,
    /// Its trigger, peak, minimum and expiry, as far as it has them.
    pub options: OrderOptions,
}

impl Order {
    /// A market order for the day.
    pub fn market(instrument: u32, side: Side, quantity: u64) -> Self {
        Self {
            instrument,
            side,
            order_type: OrderType::MARKET,
            quantity,
            price: None,
            validity: TimeInForce::DAY,
            instruction: ExecutionInstruction::default(),
            options: OrderOptions::default(),
        }
    }

    /// A limit order for the day.
    pub fn limit(instrument: u32, side: Side, quantity: u64, price: i64) -> Self {
        let market = Self::market(instrument, side, quantity);
        Self { order_type: OrderType::LIMIT, price: Some(price), ..market }
    }

    /// The same order, hidden until a trade reaches `trigger`, and then valid for the day.
    #[must_use]
    pub fn stop(mut self, trigger: i64) -> Self {
        self.order_type =
            if self.price.is_some() { OrderType::STOP_LIMIT } else { OrderType::STOP_MARKET };
        self.options.stop_px = trigger.into();
        self.options.stop_triggered_time_in_force = TriggeredTimeInForce::DAY;
        self
    }

    /// The same limit order, showing only so much at a time.
    #[must_use]
    pub fn iceberg(mut self, peak: u64) -> Self {
        (self.order_type, self.options.disclosed_qty) = (OrderType::ICEBERG, peak.into());
        self
    }

    /// The same order with another validity.
    #[must_use]
    pub fn valid(self, validity: TimeInForce) -> Self {
        Self { validity, ..self }
    }

    /// The same order, opted out of cancel on disconnect.
    #[must_use]
    pub fn persistent(self) -> Self {
        let instruction = self.instruction | ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT;
        Self { instruction, ..self }
    }

    /// The same stop order once it has triggered, when the venue knows it by its plain type.
    pub(in crate::session) fn triggered(mut self) -> Self {
        self.order_type = if self.price.is_some() { OrderType::LIMIT } else { OrderType::MARKET };
        self.options.stop_px = None.into();
        self.validity = match std::mem::take(&mut self.options.stop_triggered_time_in_force) {
            TriggeredTimeInForce::DAY => TimeInForce::DAY,
            TriggeredTimeInForce::GOOD_TILL_CANCEL => TimeInForce::GOOD_TILL_CANCEL,
            TriggeredTimeInForce::IMMEDIATE_OR_CANCEL => TimeInForce::IMMEDIATE_OR_CANCEL,
            TriggeredTimeInForce::GOOD_TILL_DATE => TimeInForce::GOOD_TILL_DATE,
            _ => self.validity,
        };
        if self.validity != TimeInForce::GOOD_TILL_DATE {
            self.options.order_expiration_date = None.into();
        }
        if self.validity != TimeInForce::GOOD_TILL_TIME {
            self.options.order_expiration_time = None.into();
        }
        self
    }
}

/// An order that has been sent. It can be changed or cancelled before it is acknowledged, and from
/// any session of the firm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ticket {
    /// Its `clientOrderID`, or an id made for it if the venue never told this session that.
    pub id: i64,
    /// The venue's `orderID`, if it had been acknowledged when the ticket was written.
    pub order_id: Option<u64>,
    /// Its terms when the ticket was written.
    pub order: Order,
}

impl Ticket {
    /// The ticket of the order that was entered with this `clientOrderID`.
    pub fn new(id: i64, order: Order) -> Self {
        Self { id, order_id: None, order }
    }
}
