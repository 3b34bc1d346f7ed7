//! Random commands: mostly sound, and now and then wrong in one way or several.

use fastrand::Rng;
use recinto_engine::*;

use super::Model;
use super::book::Listing;
use super::outcome::Entry;
use crate::venue::admit;

pub(super) struct Flow {
    rng: Rng,
    /// How many ticks from the reference price a limit may stray.
    width: i64,
}

impl Flow {
    pub(super) fn new(seed: u64, width: i64) -> Self {
        Self { rng: Rng::with_seed(seed), width }
    }

    /// The next command. It looks at the model so as to aim at orders that are live.
    pub(super) fn command(&mut self, model: &Model) -> Command {
        let book = self.pick(&model.books);
        let victim = (!book.orders.is_empty()).then(|| self.pick(&book.orders));
        match (self.rng.u32(..200), victim) {
            (0, _) => self.instruction(model).into(),
            (1..3, _) => Command::MassCancel(self.mass_cancel(model, &book.listing)),
            (3..23, Some(order)) => Command::Cancel(Cancel(self.target(model, order))),
            (23..70, Some(order)) => Command::Modify(self.modify(model, &book.listing, order)),
            _ => Command::New(self.new_order(model, &book.listing)),
        }
    }

    fn new_order(&mut self, model: &Model, listing: &Listing) -> NewOrder {
        let side = *self.pick(&Side::BOTH);
        let order_type = if self.one_in(8) { OrderType::Market } else { OrderType::Limit };
        NewOrder {
            access: self.access(model),
            instrument: self.instrument(listing.index),
            client_id: ClientOrderId(self.rng.i64(-8..8)),
            side,
            order_type,
            price: self.price(listing, side, order_type),
            quantity: self.quantity(listing),
            validity: self.validity(5),
            min_quantity: Quantity::ZERO,
            conditions: Conditions::default(),
            attribution: Attribution { execution: self.rng.i32(0..3), ..Attribution::default() },
        }
    }

    fn modify(&mut self, model: &Model, listing: &Listing, order: &Entry) -> Modify {
        let price = self.price(listing, order.side, order.order_type);
        let quantity = self.quantity(listing);
        Modify {
            target: self.target(model, order),
            price: if self.one_in(2) { order.price } else { price },
            quantity: if self.one_in(4) { Quantity(order.quantity) } else { quantity },
            validity: self.validity(40),
            conditions: Conditions::default(),
        }
    }

    fn target(&mut self, model: &Model, order: &Entry) -> Target {
        Target {
            access: if self.one_in(4) { self.access(model) } else { order.access },
            instrument: self.instrument(order.instrument),
            order: match self.rng.u32(..10) {
                0 => OrderRef::Id(OrderId(self.rng.u64(..=model.new_orders + 1) << 16)),
                1..4 => OrderRef::Client(order.client_id),
                _ => OrderRef::Id(order.id),
            },
            side: self.one_in(10).then(|| *self.pick(&Side::BOTH)),
            order_type: self.one_in(10).then(|| *self.pick(&[OrderType::Limit, OrderType::Market])),
        }
    }

    fn mass_cancel(&mut self, model: &Model, listing: &Listing) -> MassCancel {
        MassCancel {
            access: self.access(model),
            scope: match self.rng.u32(..10) {
                0 => Scope::Group("??".parse().unwrap()),
                1..5 => Scope::Group(listing.group.parse().unwrap()),
                _ => Scope::Instrument(self.instrument(listing.index)),
            },
            side: self.one_in(2).then(|| *self.pick(&Side::BOTH)),
            owner: self.one_in(3).then(|| self.access(model)),
            execution: self.one_in(3).then(|| self.rng.i32(0..3)),
        }
    }

    /// Revokes an access, or admits again the one that is revoked.
    fn instruction(&mut self, model: &Model) -> Instruction {
        match model.accesses.iter().find(|access| !access.admitted) {
            Some(revoked) => admit(revoked.id, revoked.firm),
            None => Instruction::Revoke(self.pick(&model.accesses).id),
        }
    }

    fn price(&mut self, listing: &Listing, side: Side, order_type: OrderType) -> Option<Price> {
        // Most limits lean away from the other side, so that the book gains depth.
        let away = self.rng.i64(-self.width / 2..=self.width) * listing.tick_at(listing.reference);
        let near = listing.reference + if side == Side::Buy { -away } else { away };
        let valid = listing.floor(near.max(listing.tick_at(0)));
        let units = match self.rng.u32(..100) {
            0 => *self.pick(&[i64::MIN, -valid, 0, Price::MAX.units(), i64::MAX]),
            1 => valid + 1,
            2 => valid - 1,
            _ => valid,
        };
        let priced = (order_type == OrderType::Limit) != self.one_in(100);
        priced.then_some(Price::new(units))
    }

    fn quantity(&mut self, listing: &Listing) -> Quantity {
        Quantity(match self.rng.u32(..100) {
            0 => *self.pick(&[0, u64::MAX]),
            1 => self.rng.u64(1..=10 * listing.lot),
            2..7 => listing.lot * self.rng.u64(1..=200),
            _ => listing.lot * self.rng.u64(1..=10),
        })
    }

    fn validity(&mut self, immediate_one_in: u32) -> Validity {
        let immediate = *self.pick(&[Validity::Ioc, Validity::Fok]);
        if self.one_in(immediate_one_in) { immediate } else { Validity::Day }
    }

    fn access(&mut self, model: &Model) -> AccessId {
        if self.one_in(100) { AccessId(999) } else { self.pick(&model.accesses).id }
    }

    /// Usually `intended`; otherwise another instrument, which may not be listed.
    fn instrument(&mut self, intended: InstrumentId) -> InstrumentId {
        if self.one_in(50) { InstrumentId(self.rng.u32(..8)) } else { intended }
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.rng.usize(..items.len())]
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }
}
