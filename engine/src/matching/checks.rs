//! What an order must satisfy, on entry and on every change.

use super::Matcher;
use crate::book::Rank;
use crate::members::FirmSlot;
use crate::ticks::Tick;
use crate::{Order, OrderType, Price, Quantity, Refusal};

impl<S> Matcher<'_, S> {
    /// Checks an order's terms, and returns where it ranks.
    #[inline(always)]
    pub(super) fn check_terms(&self, order: &Order) -> Result<Rank, Refusal> {
        let policy = &self.desk.policy;
        require(policy.offers_type(order.order_type), Refusal::TypeNotOffered)?;
        require(policy.offers_validity(order.validity), Refusal::ValidityNotOffered)?;
        self.check_quantity(order.quantity)?;
        let limit = match (order.order_type, order.price) {
            (OrderType::Limit, Some(price)) => Some(self.check_price(price)?),
            (OrderType::Limit, None) => return Err(Refusal::MissingPrice),
            (OrderType::Market, Some(_)) => return Err(Refusal::UnexpectedPrice),
            (OrderType::Market, None) => None,
        };
        let value = order.price.unwrap_or(self.market.last_price).times(order.quantity);
        require(value <= policy.max_value, Refusal::ValueTooLarge)?;
        Ok(Rank::of(order.side, limit))
    }

    /// Checks that one more order may rest.
    #[inline(always)]
    pub(super) fn check_room(&self, firm: FirmSlot) -> Result<(), Refusal> {
        let (of_firm, of_venue) = self.desk.members.open_orders(firm);
        require(of_firm < self.desk.policy.max_open_per_firm, Refusal::FirmFull)?;
        require(of_venue < self.desk.policy.max_open, Refusal::VenueFull)
    }

    #[inline(always)]
    fn check_quantity(&self, quantity: Quantity) -> Result<(), Refusal> {
        let lot = self.market.instrument.lot.0;
        require(!quantity.is_zero(), Refusal::ZeroQuantity)?;
        require(quantity <= self.desk.policy.max_quantity, Refusal::QuantityTooLarge)?;
        // Most lots are one, and a division is slow.
        require(lot <= 1 || quantity.0.is_multiple_of(lot), Refusal::OffLot)
    }

    #[inline(always)]
    fn check_price(&self, price: Price) -> Result<Tick, Refusal> {
        require((Price::new(1)..=Price::MAX).contains(&price), Refusal::PriceOutOfRange)?;
        self.market.instrument.ticks.tick(price).ok_or(Refusal::OffTick)
    }
}

#[inline(always)]
pub(super) fn require(holds: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if holds {
        return Ok(());
    }
    std::hint::cold_path();
    Err(otherwise)
}
