//! What an order must satisfy, on entry and on every change.

use super::Matcher;
use crate::book::Rank;
use crate::members::FirmSlot;
use crate::refusal::{found, require};
use crate::ticks::Tick;
use crate::{
    Conditions, Date, Order, OrderType, Phase, Price, Quantity, Refusal, Side, SmallIceberg,
    Timestamp, Validity,
};

impl<S> Matcher<'_, S> {
    /// Checks an order's terms, and returns where it ranks in the public book.
    #[inline(always)]
    pub(crate) fn check_terms(&self, order: &Order) -> Result<Rank, Refusal> {
        self.check_quantity(order.quantity)?;
        let limit = match order.price {
            // No collar reaches beyond the range of prices.
            Some(price) if self.market.references.collar.contains(price) => {
                Some(found(self.market.instrument.ticks.tick(price), Refusal::OffTick)?)
            }
            Some(price) => {
                std::hint::cold_path();
                let has_ranges = self.market.references.has_ranges();
                let outside =
                    if has_ranges { Refusal::OutsideRange } else { Refusal::OutsideCollar };
                return self.check_price(price).and(Err(outside));
            }
            None => None,
        };
        require(self.value(order) <= self.desk.policy.max_value, Refusal::ValueTooLarge)?;
        Ok(Rank::of(order.side, limit))
    }

    /// An order without a limit is valued at its trigger, or else at the last price.
    #[inline(always)]
    pub(super) fn value(&self, order: &Order) -> i128 {
        let price = order.price.or(order.conditions.stop).unwrap_or(self.market.references.last);
        (u128::from(price.units().unsigned_abs()) * u128::from(order.quantity.0)).cast_signed()
    }

    #[inline(always)]
    pub(super) fn check_offered(&self, order: &Order) -> Result<(), Refusal> {
        require(self.desk.policy.offers_type(order.order_type), Refusal::TypeNotOffered)?;
        require(self.desk.policy.offers_validity(order.validity), Refusal::ValidityNotOffered)
    }

    pub(crate) fn check_open(&self) -> Result<(), Refusal> {
        match self.market.status.phase {
            Phase::Closed => Err(Refusal::MarketClosed),
            Phase::Suspended => Err(Refusal::InstrumentSuspended),
            Phase::Paused | Phase::CancelOnly => Err(Refusal::CancelOnly),
            Phase::Continuous | Phase::Call | Phase::Reserved | Phase::TradingAtLast => Ok(()),
        }
    }

    /// Checks the one phase that takes not even a cancellation.
    #[inline(always)]
    pub(crate) fn check_not_suspended(&self) -> Result<(), Refusal> {
        require(self.market.status.phase != Phase::Suspended, Refusal::InstrumentSuspended)
    }

    /// Checks that an order has what its type and validity need, and nothing else. Where the rules
    /// supply a term or change one, does so.
    pub(super) fn complete(&self, order: &mut Order) -> Result<(), Refusal> {
        let Conditions { stop, peak, triggered_validity, .. } = order.conditions;
        let (needs_price, is_stop) = match order.order_type {
            OrderType::Limit | OrderType::Iceberg => (true, false),
            OrderType::Market | OrderType::MarketToLimit => (false, false),
            OrderType::Stop => (false, true),
            OrderType::StopLimit => (true, true),
        };
        let is_iceberg = order.order_type == OrderType::Iceberg;
        require(order.price.is_some() || !needs_price, Refusal::MissingPrice)?;
        require(order.price.is_none() || needs_price, Refusal::UnexpectedPrice)?;
        let policy = &self.desk.policy;
        let on_entry =
            triggered_validity.filter(|_| policy.immediate_stops).unwrap_or(order.validity);
        require(needs_price || policy.offers_unpriced(on_entry), Refusal::NeedsLimit)?;
        if is_stop && policy.immediate_stops && order.validity.is_immediate() {
            require(triggered_validity.is_none(), Refusal::ValidityClash)?;
            let is_in_call = self.market.status.phase.is_call();
            require(order.parked || !is_in_call, Refusal::NotInThisPhase)?;
            order.conditions.triggered_validity =
                Some(std::mem::replace(&mut order.validity, Validity::Day));
        }
        require(
            is_stop || stop.is_none() && triggered_validity.is_none(),
            Refusal::UnexpectedCondition,
        )?;
        require(is_iceberg || peak.is_zero(), Refusal::UnexpectedCondition)?;
        self.complete_expiry(order)?;
        if is_stop {
            self.check_stop(order)?;
        }
        if is_iceberg {
            self.complete_iceberg(order)?;
        }
        Ok(())
    }

    fn complete_expiry(&self, order: &mut Order) -> Result<(), Refusal> {
        let (given, today, until) = (*order, self.desk.today(), &mut order.conditions.until);
        let last_date = Date(today.0.saturating_add(self.desk.policy.max_days)).midnight();
        let has = |validity| given.has_validity(validity);
        if has(Validity::Gtt) {
            return require(*until > self.desk.now, Refusal::BadExpiry);
        }
        if has(Validity::Gtd) {
            *until = until.date().midnight();
            return require((today.midnight()..=last_date).contains(until), Refusal::BadExpiry);
        }
        require(*until == Timestamp(0), Refusal::UnexpectedCondition)?;
        if has(Validity::Gtc) {
            *until = last_date;
        }
        Ok(())
    }

    pub(super) fn check_stop(&self, order: &Order) -> Result<(), Refusal> {
        let trigger = order.conditions.stop.ok_or(Refusal::MissingStop)?;
        self.check_price(trigger)?;
        require(
            !order.validity.is_immediate() && !order.validity.is_for_auction(),
            Refusal::ValidityClash,
        )?;
        if let Some(later) = order.conditions.triggered_validity {
            require(self.desk.policy.offers_validity(later), Refusal::ValidityNotOffered)?;
            // An order has one expiry, so a time and a date cannot both apply.
            let dated = later.outlives_the_day() && order.validity != Validity::Gtt;
            require(
                dated
                    || matches!(later, Validity::Day | Validity::Ioc)
                    || later == Validity::Fok && self.desk.policy.immediate_stops,
                Refusal::ValidityClash,
            )?;
        }
        let last = self.market.references.last;
        require(
            if order.side == Side::Buy { last < trigger } else { last > trigger },
            Refusal::StopReached,
        )
    }

    fn complete_iceberg(&self, order: &mut Order) -> Result<(), Refusal> {
        let peak = order.conditions.peak;
        require(!peak.is_zero(), Refusal::MissingPeak)?;
        require(
            peak <= order.quantity && peak.0.is_multiple_of(self.market.instrument.lot.0),
            Refusal::BadPeak,
        )?;
        if self.value(order) < self.desk.policy.iceberg_min_value {
            require(
                self.desk.policy.small_iceberg == SmallIceberg::Limit,
                Refusal::IcebergTooSmall,
            )?;
            (order.order_type, order.conditions.peak) = (OrderType::Limit, Quantity::ZERO);
        }
        Ok(())
    }

    /// Checks that the phase takes the order, and gives it any price that the phase decides.
    pub(super) fn fit_to_phase(&self, order: &mut Order) -> Result<(), Refusal> {
        match self.market.status.phase {
            Phase::TradingAtLast => {
                let waits = order.conditions.stop.is_some() || order.validity.is_for_auction();
                require(!waits, Refusal::NotInThisPhase)?;
                let price = self.market.last_on_tick();
                if order.order_type == OrderType::Market {
                    order.order_type = OrderType::MarketToLimit;
                }
                require(*order.price.get_or_insert(price) == price, Refusal::NotAtLastPrice)
            }
            Phase::Continuous
                if order.order_type == OrderType::MarketToLimit && order.price.is_none() =>
            {
                if !order.validity.is_for_auction() {
                    let (book, firm) =
                        (&self.market.book, self.desk.members.firm_behind(order.access));
                    let mut opposite = book.within(order.side.opposite(), Rank::LAST);
                    let opposite = opposite.find(|&slot| !self.avoids(firm, book.firm(slot)));
                    order.price =
                        Some(self.price_of(opposite.ok_or(Refusal::NoOppositePrice)?, None));
                }
                Ok(())
            }
            Phase::Continuous => Ok(()),
            _ => require(!order.validity.is_immediate(), Refusal::NotInThisPhase),
        }
    }

    /// Checks that so many more orders may rest.
    #[inline(always)]
    pub(super) fn check_room(&self, firm: FirmSlot, orders: u64) -> Result<(), Refusal> {
        let (of_firm, of_venue) = self.desk.members.open_orders(firm);
        require(of_firm + orders <= self.desk.policy.max_open_per_firm, Refusal::FirmFull)?;
        require(of_venue + orders <= self.desk.policy.max_open, Refusal::VenueFull)
    }

    #[inline(always)]
    pub(crate) fn check_quantity(&self, quantity: Quantity) -> Result<(), Refusal> {
        require(!quantity.is_zero(), Refusal::ZeroQuantity)?;
        require(quantity <= self.desk.policy.max_quantity, Refusal::QuantityTooLarge)?;
        require(quantity.0.is_multiple_of(self.market.instrument.lot.0), Refusal::OffLot)
    }

    #[inline(always)]
    pub(crate) fn check_price(&self, price: Price) -> Result<Tick, Refusal> {
        require(self.market.references.allowed.contains(price), Refusal::PriceOutOfRange)?;
        found(self.market.instrument.ticks.tick(price), Refusal::OffTick)
    }
}
