//! An order to send, and the ticket by which to refer to it later.

use recinto_codec::order_entry::{ExecutionInstruction, OrderType, Side, TimeInForce};

/// The terms of an order.
#[derive(Debug, Clone, Copy)]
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
        }
    }

    /// A limit order for the day.
    pub fn limit(instrument: u32, side: Side, quantity: u64, price: i64) -> Self {
        let market = Self::market(instrument, side, quantity);
        Self { order_type: OrderType::LIMIT, price: Some(price), ..market }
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
}

/// An order that has been sent. It can be changed or cancelled before it is acknowledged, and from
/// any session of the firm.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Ticket {
    /// Its `clientOrderID`.
    pub id: i64,
    /// Its terms on entry.
    pub order: Order,
}
