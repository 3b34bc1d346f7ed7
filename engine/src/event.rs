//! What the engine reports.

use strum::Display;

use crate::{
    AccessId, ClientOrderId, InstrumentId, Order, OrderId, Price, Priority, Quantity, Refusal,
    Side, TradeId,
};

/// Something that a command caused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An order passed every check. This comes before any of its trades.
    Accepted(Order),
    /// An order has new terms. This comes before any trade that they cause.
    Modified(Order),
    /// The command was refused, and changed nothing else.
    Rejected {
        /// Why.
        reason: Refusal,
        /// The id that a refused new order used up.
        order: Option<OrderId>,
    },
    /// What remained of an order is gone.
    Cancelled(Order, CancelReason),
    /// Two orders traded.
    Trade(Trade),
    /// The public book changed.
    Book(BookChange),
}

/// Why an order ended without trading in full.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum CancelReason {
    /// Its firm cancelled it.
    #[strum(to_string = "cancelled by the member")]
    Requested = 0,
    /// Its firm cancelled it among others.
    #[strum(to_string = "cancelled by the member's mass cancel")]
    MassCancel = 1,
    /// It was immediate or cancel.
    #[strum(to_string = "the remainder of an immediate-or-cancel order")]
    ImmediateRemainder = 2,
}

/// A trade.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trade {
    /// What was traded.
    pub instrument: InstrumentId,
    /// Its number, from 1.
    pub id: TradeId,
    /// At what price.
    pub price: Price,
    /// How much.
    pub quantity: Quantity,
    /// The side of the incoming order.
    pub aggressor: Side,
    /// The buyer's part.
    pub buy: Fill,
    /// The seller's part.
    pub sell: Fill,
}

impl Trade {
    /// One side's part.
    #[inline]
    pub fn fill(&self, side: Side) -> &Fill {
        match side {
            Side::Buy => &self.buy,
            Side::Sell => &self.sell,
        }
    }
}

/// One order's part in a [`Trade`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fill {
    /// The order.
    pub order: OrderId,
    /// The member's name for it.
    pub client_id: ClientOrderId,
    /// The access that owns it.
    pub access: AccessId,
    /// What is left of it after this trade.
    pub remaining: Quantity,
}

impl Fill {
    #[inline]
    pub(crate) fn of(order: &Order) -> Self {
        let Order { id, client_id, access, remaining, .. } = *order;
        Self { order: id, client_id, access, remaining }
    }
}

/// What the public sees of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quote {
    /// The book that it is in.
    pub instrument: InstrumentId,
    /// Its side.
    pub side: Side,
    /// Its limit; none for a market order.
    pub price: Option<Price>,
    /// Its place in time, and its only public name.
    pub priority: Priority,
    /// The quantity on show.
    pub quantity: Quantity,
}

/// A change to the public book. Applied in order, these rebuild it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BookChange {
    /// An order appeared.
    Added {
        /// The order.
        quote: Quote,
        /// Its former priority, if the same command removed it under that one.
        replaces: Option<Priority>,
    },
    /// An order shrank and kept its place.
    Reduced {
        /// The order as it is now.
        quote: Quote,
        /// How much less it shows.
        by: Quantity,
    },
    /// An order, as it last showed, is gone.
    Removed(Quote),
}

/// Where events go. The engine is generic over this, so a sink pays only for what it reads.
pub trait EventSink {
    /// Takes the next event.
    fn emit(&mut self, event: Event);
}

impl EventSink for Vec<Event> {
    #[inline]
    fn emit(&mut self, event: Event) {
        self.push(event);
    }
}
