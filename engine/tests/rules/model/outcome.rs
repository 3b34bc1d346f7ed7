//! Orders and events in a form that the model can build and the engine's can be turned into.
//!
//! Priority numbers are left out: the rules fix the order of a queue, not how it is numbered.

use recinto_engine::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Entry {
    pub(super) id: OrderId,
    pub(super) client_id: ClientOrderId,
    pub(super) access: AccessId,
    pub(super) instrument: InstrumentId,
    pub(super) side: Side,
    pub(super) order_type: OrderType,
    pub(super) price: Option<Price>,
    pub(super) quantity: u64,
    pub(super) filled: u64,
    pub(super) validity: Validity,
    pub(super) attribution: Attribution,
}

impl Entry {
    pub(super) fn new(id: OrderId, new: &NewOrder) -> Self {
        Self {
            id,
            client_id: new.client_id,
            access: new.access,
            instrument: new.instrument,
            side: new.side,
            order_type: new.order_type,
            price: new.price,
            quantity: new.quantity.0,
            filled: 0,
            validity: new.validity,
            attribution: new.attribution,
        }
    }

    pub(super) fn remaining(&self) -> u64 {
        self.quantity - self.filled
    }

    pub(super) fn party(&self) -> Party {
        let Self { id, client_id, access, .. } = *self;
        Party { id, client_id, access, remaining: self.remaining() }
    }
}

impl From<Order> for Entry {
    fn from(order: Order) -> Self {
        Self {
            id: order.id,
            client_id: order.client_id,
            access: order.access,
            instrument: order.instrument,
            side: order.side,
            order_type: order.order_type,
            price: order.price,
            quantity: order.quantity.0,
            filled: order.filled().0,
            validity: order.validity,
            attribution: order.attribution,
        }
    }
}

/// One side of a trade.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Party {
    id: OrderId,
    client_id: ClientOrderId,
    access: AccessId,
    remaining: u64,
}

impl From<&Fill> for Party {
    fn from(fill: &Fill) -> Self {
        let Fill { order, client_id, access, remaining, .. } = *fill;
        Self { id: order, client_id, access, remaining: remaining.0 }
    }
}

/// What members hear of a command that was not refused.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Accepted(Entry),
    Modified(Entry),
    Cancelled(Entry, CancelReason),
    Trade {
        instrument: InstrumentId,
        id: TradeId,
        price: Price,
        quantity: u64,
        aggressor: Side,
        incoming: Party,
        resting: Party,
    },
}

impl Outcome {
    /// An event's counterpart, unless it is a change to the public book.
    pub(super) fn of(event: &Event) -> Option<Self> {
        Some(match *event {
            Event::Accepted(order) => Self::Accepted(order.into()),
            Event::Modified(order) => Self::Modified(order.into()),
            Event::Cancelled(order, reason) => Self::Cancelled(order.into(), reason),
            Event::Trade(trade) => Self::Trade {
                instrument: trade.instrument,
                id: trade.id,
                price: trade.price,
                quantity: trade.quantity.0,
                aggressor: trade.aggressor.unwrap(),
                incoming: trade.fill(trade.aggressor.unwrap()).into(),
                resting: trade.fill(trade.aggressor.unwrap().opposite()).into(),
            },
            Event::Book(_) => return None,
            other => panic!("the model did not expect {other:?}"),
        })
    }
}
