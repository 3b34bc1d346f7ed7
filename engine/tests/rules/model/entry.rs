//! An order, in a form that the model can build and the engine's can be turned into.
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
    /// What is left of an iceberg's peak, or of any other order.
    pub(super) shown: u64,
    pub(super) validity: Validity,
    pub(super) conditions: Conditions,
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
            shown: 0,
            validity: new.validity,
            conditions: new.conditions,
            attribution: new.attribution,
        }
    }

    pub(super) fn remaining(&self) -> u64 {
        self.quantity - self.filled
    }

    /// The most that it shows at once.
    pub(super) fn peak(&self) -> u64 {
        if self.conditions.peak.is_zero() { self.quantity } else { self.conditions.peak.0 }
    }

    pub(super) fn with_fresh_peak(self) -> Self {
        Self { shown: self.peak().min(self.remaining()), ..self }
    }

    /// How many open orders it counts as.
    pub(super) fn weight(&self) -> u64 {
        self.quantity.div_ceil(self.peak().max(1))
    }

    pub(super) fn accepts(&self, price: Price) -> bool {
        self.price.is_none_or(|limit| match self.side {
            Side::Buy => price <= limit,
            Side::Sell => price >= limit,
        })
    }

    /// A market-to-limit order that has its price counts as a limit order.
    pub(super) fn present_type(&self) -> OrderType {
        match (self.order_type, self.price) {
            (OrderType::MarketToLimit, Some(_)) => OrderType::Limit,
            (entered, _) => entered,
        }
    }

    pub(super) fn is_stop(&self) -> bool {
        matches!(self.order_type, OrderType::Stop | OrderType::StopLimit)
    }

    /// Whether it has a trigger that a trade at this price reaches.
    pub(super) fn is_reached_by(&self, price: Price) -> bool {
        self.conditions.stop.is_some_and(|trigger| match self.side {
            Side::Buy => price >= trigger,
            Side::Sell => price <= trigger,
        })
    }

    pub(super) fn is_immediate(&self) -> bool {
        matches!(self.validity, Validity::Ioc | Validity::Fok)
    }

    pub(super) fn is_for_auction(&self) -> bool {
        matches!(self.validity, Validity::Auction | Validity::Close)
    }

    pub(super) fn outlives_the_day(&self) -> bool {
        matches!(self.validity, Validity::Gtc | Validity::Gtd)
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
            shown: order.shown().0,
            validity: order.validity,
            conditions: order.conditions,
            attribution: order.attribution,
        }
    }
}
