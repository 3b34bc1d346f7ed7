//! Entering an order.

use super::Matcher;
use super::guards::Asked;
use super::waiting::IN_TURN;
use crate::book::{Rank, Shelf};
use crate::members::{FirmSlot, Sender};
use crate::refusal::require;
use crate::{
    Activation, CancelReason, Event, EventSink, MarketRemainder, NewOrder, Order, OrderId,
    OwnOrders, Phase, Priority, Quantity, Refusal, Validity,
};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(crate) fn enter(&mut self, id: OrderId, new: &NewOrder) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(new.access)?;
        let order = Order::new(id, new);
        let Some(rank) = self.rank_in_lane(&order).filter(|_| new.min_quantity.is_zero()) else {
            std::hint::cold_path();
            return self.aside().enter_unusual(Order::new(id, new), sender, new.min_quantity);
        };
        let order = self.accept(order, sender, Asked::Entry(Quantity::ZERO))?;
        self.place_ordinary(order, sender.firm, rank);
        Ok(())
    }

    #[inline(never)]
    fn enter_unusual(
        &mut self,
        mut order: Order,
        sender: Sender,
        minimum: Quantity,
    ) -> Result<(), Refusal> {
        self.check_offered(&order)?;
        self.check_open()?;
        self.complete(&mut order)?;
        self.admit(order, sender, Asked::Entry(minimum))
    }

    /// Admits an order that was completed a while ago.
    pub(super) fn readmit(
        &mut self,
        order: Order,
        sender: Sender,
        asked: Asked,
    ) -> Result<(), Refusal> {
        self.check_open()?;
        let has_expired =
            order.validity == Validity::Gtt && order.conditions.until <= self.desk.now;
        require(!has_expired, Refusal::BadExpiry)?;
        if order.conditions.stop.is_some() {
            self.check_stop(&order)?;
        }
        self.admit(order, sender, asked)
    }

    /// Checks a complete order against the market as it is now, and places it.
    fn admit(&mut self, mut order: Order, sender: Sender, asked: Asked) -> Result<(), Refusal> {
        self.fit_to_phase(&mut order)?;
        let rank = self.check_terms(&order)?;
        self.steer_lane(&order);
        order.show_peak();
        let minimum = if let Asked::Entry(minimum) = asked { minimum } else { Quantity::ZERO };
        self.check_prospects(&order, sender.firm, rank, minimum)?;
        if asked == Asked::Activation {
            self.vet(&mut order, sender, asked)?;
            order.priority = self.desk.next_priority();
            self.market.book.find_any(order.id).map(|slot| self.take(slot));
            self.events.emit(Event::Activated(order, Activation::Unparked));
        } else {
            order = self.accept(order, sender, asked)?;
        }
        self.place(order, sender.firm, rank, None);
        Ok(())
    }

    /// Checks what an order, or the rulebook, requires of the orders that it would meet.
    fn check_prospects(
        &self,
        order: &Order,
        firm: FirmSlot,
        rank: Rank,
        minimum: Quantity,
    ) -> Result<(), Refusal> {
        let phase = self.market.status.phase;
        let waits = order.conditions.stop.is_some() || order.validity.is_for_auction();
        let preview =
            |remaining| self.preview(&Order { remaining, account: None, ..*order }, firm, rank);
        if !minimum.is_zero() {
            require(self.desk.policy.min_quantity, Refusal::NotOffered)?;
            require(minimum <= order.quantity && !waits, Refusal::BadMinimum)?;
            require(!phase.is_call(), Refusal::NotInThisPhase)?;
            require(preview(minimum).quantity == minimum, Refusal::MinimumNotMet)?;
        }
        if order.validity == Validity::Fok {
            require(preview(order.remaining).quantity == order.remaining, Refusal::CannotFill)?;
        }
        let needs_price = self.prices_remainder(order);
        let shuns_own = self.desk.counterparties.own_orders == OwnOrders::StopOrRefuse;
        if order.price.is_none()
            && !waits
            && phase == Phase::Continuous
            && (needs_price || shuns_own)
        {
            let seen = preview(order.remaining);
            require(!(shuns_own && seen.meets_own), Refusal::MeetsOwnOrder)?;
            require(
                !needs_price || seen.last_price.is_some() || seen.meets_own,
                Refusal::NoOppositePrice,
            )?;
        }
        Ok(())
    }

    /// Whether what is left of an order after it has met the book takes the price of its last fill.
    #[inline]
    fn prices_remainder(&self, order: &Order) -> bool {
        order.price.is_none()
            && self.desk.policy.market_remainder == MarketRemainder::Limit
            && !order.validity.is_immediate()
    }

    #[inline(always)]
    pub(super) fn accept(
        &mut self,
        mut order: Order,
        sender: Sender,
        asked: Asked,
    ) -> Result<Order, Refusal> {
        let room = self.check_room(sender.firm, order.weight());
        room.or_else(|full| require(order.validity.is_immediate(), full))?;
        self.vet(&mut order, sender, asked)?;
        order.priority = self.desk.next_priority();
        self.events.emit(Event::Accepted(order));
        Ok(order)
    }

    /// [`Self::place`], with a short cut for the commonest order of all: one that only rests.
    #[inline(always)]
    fn place_ordinary(&mut self, order: Order, firm: FirmSlot, rank: Rank) {
        if self.market.book.reaches(order.side.opposite(), rank.reach()) {
            self.aside().place(order, firm, rank, None);
        } else {
            self.dispose(&order, firm, rank, None);
        }
    }

    /// Sends an order that is not in the book wherever it now belongs, and follows up.
    #[inline(never)]
    pub(super) fn place(
        &mut self,
        order: Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.watch_expiry(&order);
        if order.parked {
            self.shelve(&order, firm, Shelf::PARKED, IN_TURN);
        } else if let Some(trigger) = order.conditions.stop {
            self.shelve(
                &order,
                firm,
                Shelf::stops(order.side),
                self.stop_rank(order.side, trigger),
            );
        } else if let Some(queue) = self.dormant_queue(&order) {
            self.shelve(&order, firm, Shelf::DORMANT, queue);
        } else {
            self.execute(order, firm, rank, replaces);
        }
        self.settle_fully();
    }

    /// Trades an order as far as the phase lets it, then rests or cancels what is left.
    pub(super) fn execute(
        &mut self,
        mut order: Order,
        firm: FirmSlot,
        rank: Rank,
        replaces: Option<Priority>,
    ) {
        self.market.has_auction_orders |= order.validity.is_for_auction();
        let (phase, before) = (self.market.status.phase, order.remaining);
        let stopped = match phase {
            Phase::Continuous => self.sweep(&mut order, firm, rank),
            Phase::TradingAtLast => self.sweep_at_last(&mut order, firm, rank),
            _ => None,
        };
        let breach = stopped.and_then(|stopped| stopped.threshold());
        match stopped.and_then(|stopped| stopped.cancels(self.desk.controls.reaction)) {
            Some(reason) => self.events.emit(Event::Cancelled(order, reason)),
            None if order.remaining.is_zero() => {}
            None if phase == Phase::Continuous && self.prices_remainder(&order) => {
                self.rest_at_last_fill(order, firm, order.remaining < before, replaces);
            }
            None => self.dispose(&order, firm, rank, replaces),
        }
        if let Some(threshold) = breach {
            self.halt(threshold);
        }
    }

    #[cold]
    fn rest_at_last_fill(
        &mut self,
        mut order: Order,
        firm: FirmSlot,
        has_traded: bool,
        replaces: Option<Priority>,
    ) {
        if !has_traded {
            return self.events.emit(Event::Cancelled(order, CancelReason::NothingOpposite));
        }
        order.price = Some(self.market.references.last);
        self.events.emit(Event::Activated(order, Activation::Priced));
        self.rest(&order, firm, self.market.rank(&order), replaces);
    }

    #[inline(always)]
    fn dispose(&mut self, order: &Order, firm: FirmSlot, rank: Rank, replaces: Option<Priority>) {
        if order.validity.is_immediate() {
            self.events.emit(Event::Cancelled(*order, CancelReason::ImmediateRemainder));
        } else {
            self.rest(order, firm, rank, replaces);
        }
    }
}
