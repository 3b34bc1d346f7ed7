//! Entering, changing, parking and activating orders (P3 to P5, M4, M5).

use recinto_engine::*;

use super::ranges::Held;
use super::{Model, Order, Verdict, require};
use crate::setting::TICKS;

impl Model {
    pub(super) fn enter(&mut self, order: Order, is_confirmed: bool) -> Verdict {
        self.check_terms(&order)?;
        self.check_entry(&order)?;
        if !is_confirmed {
            self.warn(&order, Held::Entry)?;
        }
        self.place(order);
        self.release_stops(order.book);
        Ok(())
    }

    pub(super) fn enter_parked(&mut self, order: Order) -> Verdict {
        require(self.rules.orders.parking, Refusal::NotOffered)?;
        self.check_terms(&order)?;
        require(self.is_in_trading_range(&order), Refusal::OutsideRange)?;
        self.keep(Order { parked: true, ..order });
        Ok(())
    }

    pub(super) fn park(&mut self, target: &Target) -> Verdict {
        let order = self.take_over(target)?;
        require(!order.parked, Refusal::AlreadyParked)?;
        self.note("parked");
        self.books[order.book].triggered.retain(|&id| id != order.id);
        self.keep(Order { parked: true, ..order });
        Ok(())
    }

    pub(super) fn activate(&mut self, target: &Target, is_confirmed: bool) -> Verdict {
        let order = Order { parked: false, ..self.take_over(target)? };
        require(self.live(order.id).unwrap().parked, Refusal::NotParked)?;
        self.check_terms(&order)?;
        self.check_entry(&order)?;
        if !is_confirmed {
            self.warn(&order, Held::Activation)?;
        }
        self.note("activated");
        self.place(order);
        self.release_stops(order.book);
        Ok(())
    }

    pub(super) fn modify(&mut self, change: &Modify) -> Verdict {
        self.change(change, false)
    }

    pub(super) fn change(&mut self, change: &Modify, is_confirmed: bool) -> Verdict {
        let old = self.take_over(&change.target)?;
        let (price, quantity) = (change.price.map(Price::units), change.quantity.0 as i64);
        let new = Order { price, quantity, left: old.left + quantity - old.quantity, ..old };
        require(new.left > 0, Refusal::QuantityAlreadyFilled)?;
        let stop = change.conditions.stop.map(Price::units);
        require(stop == old.stop, Refusal::UnexpectedCondition)?;
        self.check_terms(&new)?;
        let may_keep = self.rules.orders.priority_on_change == PriorityOnChange::KeepOnDecrease;
        let keeps_priority = may_keep && new.price == old.price && new.quantity <= old.quantity;
        if old.parked {
            require(keeps_priority || self.is_in_trading_range(&new), Refusal::OutsideRange)?;
            self.keep(new);
            return Ok(());
        }
        self.check_entry(&new)?;
        if !is_confirmed && new.price != old.price {
            self.warn(&new, Held::Change(*change))?;
        }
        if keeps_priority {
            self.note("change kept priority");
            self.keep(new);
        } else {
            self.note("change lost priority");
            self.note_if(stop.is_some(), "stop lost priority");
            self.place(new);
            self.release_stops(new.book);
        }
        Ok(())
    }

    pub(super) fn adopt(&mut self, target: &Target) -> Verdict {
        self.keep(self.take_over(target)?);
        self.note("adopted");
        Ok(())
    }

    pub(super) fn adopt_all(&mut self, heir: AccessId, book: usize, former: AccessId) -> Verdict {
        self.check_role(heir)?;
        require(self.same_firm(heir, former), Refusal::OtherFirmsAccess)?;
        require(self.account_of(heir) == self.account_of(former), Refusal::OtherAccount)?;
        let theirs = self.orders.iter_mut().filter(|it| (it.access, it.book) == (former, book));
        theirs.for_each(|order| order.access = heir);
        Ok(())
    }

    /// An order, with the sender as its owner.
    fn take_over(&self, target: &Target) -> Verdict<Order> {
        self.pass_to(target.access, self.find(target)?)
    }

    pub(super) fn pass_to(&self, access: AccessId, order: Order) -> Verdict<Order> {
        require(self.account_of(access) == self.account_of(order.access), Refusal::OtherAccount)?;
        Ok(Order { access, ..order })
    }

    /// What even a parked order must satisfy.
    fn check_terms(&self, order: &Order) -> Verdict {
        let rules = &self.rules.orders;
        self.check_party(order.access, order.book, order.side)?;
        require(order.quantity > 0, Refusal::ZeroQuantity)?;
        for price in order.price.into_iter().chain(order.stop) {
            require(price > 0 || self.rules.prices.negative, Refusal::PriceOutOfRange)?;
            require(price % TICKS[order.book] == 0, Refusal::OffTick)?;
        }
        if order.price.is_none() {
            require(rules.types.contains(&OrderType::Market), Refusal::TypeNotOffered)?;
            let offered = rules.unpriced_validities.as_ref().unwrap_or(&rules.validities);
            require(offered.contains(&order.validity), Refusal::NeedsLimit)?;
        }
        require(!order.is_triggered_by(self.books[order.book].last), Refusal::StopReached)?;
        match order.validity {
            Validity::Auction => require(order.stop.is_none(), Refusal::ValidityClash),
            Validity::Gtt => require(order.until > self.now, Refusal::BadExpiry),
            Validity::Gtd => require(order.until.date() >= self.date, Refusal::BadExpiry),
            _ => Ok(()),
        }
    }

    /// What depends on the state of the market and of the account.
    fn check_entry(&mut self, order: &Order) -> Verdict {
        match self.phase(order.book) {
            Phase::Continuous => {}
            Phase::Call => require(!order.validity.is_immediate(), Refusal::NotInThisPhase)?,
            _ => return Err(Refusal::MarketClosed),
        }
        require(self.is_in_trading_range(order), Refusal::OutsideRange)?;
        let sweep = self.sweep(order);
        if order.price.is_none() {
            let refuses = self.rules.counterparties.own_orders == OwnOrders::StopOrRefuse;
            require(!(refuses && sweep.meets_own), Refusal::MeetsOwnOrder)?;
            let needs_price = self.rules.orders.market_remainder == MarketRemainder::Limit
                && !order.validity.is_immediate();
            let finds_any = !sweep.fills.is_empty() || sweep.meets_own;
            require(!needs_price || finds_any, Refusal::NoOppositePrice)?;
        }
        self.check_cover(order)?;
        require(order.validity != Validity::Fok || sweep.left == 0, Refusal::CannotFill)
    }
}
