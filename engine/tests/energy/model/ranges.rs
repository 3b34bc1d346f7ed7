//! Price ranges, warnings and the circuit breaker (V2 to V6).

use recinto_engine::*;

use super::{Model, Order, Verdict, require};
use crate::calendar::SECOND;
use crate::setting::MARGINS;

/// What a warning holds up.
#[derive(Clone, Copy)]
pub(super) enum Held {
    Entry,
    Change(Modify),
    Activation,
}

#[derive(Clone, Copy)]
pub(crate) struct Warning {
    pub(crate) order: Order,
    held: Held,
    until: Timestamp,
}

impl Model {
    /// How far the reasonable range (0) or the trading range (1) reaches.
    pub(crate) fn margin(&self, book: usize, range: usize) -> i64 {
        let (percent, least) = MARGINS[range];
        (self.books[book].reference.abs() * percent / 100).max(least)
    }

    pub(super) fn is_in_trading_range(&self, order: &Order) -> bool {
        let Some(price) = order.price.filter(|_| self.rules.ranges.is_some()) else { return true };
        (price - self.books[order.book].reference).abs() <= self.margin(order.book, 1)
    }

    pub(super) fn warn(&mut self, order: &Order, held: Held) -> Verdict {
        let Some((ranges, price)) = self.rules.ranges.zip(order.price) else { return Ok(()) };
        let above = price - self.books[order.book].reference;
        let distance = if order.side == Side::Buy { -above } else { above };
        if distance <= self.margin(order.book, 0) {
            return Ok(());
        }
        self.note_if(matches!(held, Held::Change(_)), "change warned of");
        let until = Timestamp(self.now.0 + u64::from(ranges.confirm_s) * SECOND);
        self.warnings.retain(|warning| warning.order.id != order.id);
        self.warnings.push(Warning { order: *order, held, until });
        Err(Refusal::NeedsConfirmation)
    }

    pub(super) fn confirm(&mut self, target: &Target) -> Verdict {
        self.check_role(target.access)?;
        let named =
            self.warnings.iter().find(|it| OrderRef::Id(OrderId(it.order.id)) == target.order);
        let Warning { order, held, until } = *named.ok_or(Refusal::UnknownWarning)?;
        require(self.same_firm(order.access, target.access), Refusal::UnknownWarning)?;
        self.note_if(self.now > until, "warning lapsed");
        require(self.now <= until, Refusal::UnknownWarning)?;
        let order = self.pass_to(target.access, order)?;
        match held {
            Held::Entry => self.enter(order, true),
            Held::Change(mut change) => {
                change.target = *target;
                self.change(&change, true)
            }
            Held::Activation => self.activate(target, true),
        }?;
        self.note("warning confirmed");
        self.warnings.retain(|warning| warning.order.id != order.id);
        Ok(())
    }

    pub(super) fn centre_ranges(&mut self, book: usize, reference: i64) {
        self.books[book].reference = reference;
        let outside = self.orders.iter().filter(|it| !it.parked && !self.is_in_trading_range(it));
        let ids: Vec<_> = outside.map(|order| order.id).collect();
        let any = self.cancel_where(CancelReason::OutsideRange, |order| ids.contains(&order.id));
        self.note_if(any, "range left an order outside");
    }

    pub(super) fn break_circuit(
        &mut self,
        book: usize,
        seconds: u32,
        reference: Option<Price>,
    ) -> Verdict {
        require((1..=self.rules.controls.longest_break_s).contains(&seconds), Refusal::BadBreak)?;
        self.note_if(self.phase(book) == Phase::Paused, "break during a break");
        require(self.phase(book) == Phase::Continuous, Refusal::BadBreak)?;
        self.cancel_where(CancelReason::CircuitBreaker, |order| {
            order.book == book && !order.parked
        });
        self.warnings.retain(|warning| warning.order.book != book);
        self.books[book].paused_until = Some(Timestamp(self.now.0 + u64::from(seconds) * SECOND));
        if let Some(reference) = reference {
            self.books[book].last = reference.units();
            self.centre_ranges(book, reference.units());
        }
        Ok(())
    }
}
