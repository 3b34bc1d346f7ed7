//! Random commands: mostly sound, and now and then wrong in one way or several.

use fastrand::Rng;
use recinto_engine::*;

use super::Model;
use super::book::Book;
use super::entry::Entry;
use super::faults::has_limit;
use super::setting::{ACCESSES, Listing, SECOND_NS, firm, short_day};
use crate::venue::admit;

/// What a flow is like.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// How many ticks from the listing's reference price a limit may stray.
    pub(super) width: i64,
    /// How many live orders a book reaches before cancellations take over.
    pub(super) depth: usize,
    /// Whether the operator starts calls.
    pub(super) calls: bool,
    /// One order in so many is keen to trade.
    pub(super) keen_one_in: u32,
}

pub(super) struct Flow {
    rng: Rng,
    shape: Shape,
}

impl Flow {
    pub(super) fn new(seed: u64, shape: Shape) -> Self {
        Self { rng: Rng::with_seed(seed), shape }
    }

    /// The next command and its time. It looks at the model so as to aim at orders that are live.
    pub(super) fn next(&mut self, model: &Model) -> (Timestamp, Command) {
        let is_over = model.books.iter().all(|book| book.agenda.is_empty());
        if let Some(day) = &model.day
            && is_over
            && self.one_in(4)
        {
            let next = short_day(Date(day.date.0 + self.rng.u16(1..=2)));
            return (next.begins, Instruction::Schedule(next).into());
        }
        let now = Timestamp(model.now.0 + self.rng.u64(..2 * SECOND_NS));
        (now, self.command(model, now))
    }

    fn command(&mut self, model: &Model, now: Timestamp) -> Command {
        let book = self.pick(&model.books);
        let live = book.live().count();
        let victim = book.live().nth(self.rng.usize(..live.max(1)));
        match (self.rng.u32(..200), victim) {
            (0, _) => self.admission(model).into(),
            (1..3, _) => Command::MassCancel(self.mass_cancel(&book.listing)),
            (3..10, _) => self.intervention(book, now).map_or(Command::Tick, Command::from),
            (10..20, Some(order)) => Command::Cancel(Cancel(self.target(model, order))),
            (20..60, Some(order)) => Command::Modify(self.modify(model, book, order)),
            (_, Some(order)) if live > self.shape.depth => {
                Command::Cancel(Cancel(self.target(model, order)))
            }
            _ => Command::New(self.new_order(model, book)),
        }
    }

    fn new_order(&mut self, model: &Model, book: &Book) -> NewOrder {
        let side = *self.pick(&Side::BOTH);
        let keen = self.one_in(self.shape.keen_one_in);
        let order_type = match self.rng.u32(..20) {
            0..2 if keen => OrderType::Market,
            2 if keen => OrderType::MarketToLimit,
            3 => OrderType::Stop,
            4..6 => OrderType::StopLimit,
            6..10 => OrderType::Iceberg,
            _ => OrderType::Limit,
        };
        let (quantity, validity) = (self.quantity(&book.listing), self.validity());
        let minimum = if self.one_in(20) { self.rng.u64(1..=4) } else { 0 };
        let mut new = NewOrder {
            persistent: false,
            access: self.access(),
            instrument: self.instrument(book.listing.index),
            client_id: ClientOrderId(self.rng.i64(-8..8)),
            side,
            order_type,
            price: self.limit(book, side, has_limit(order_type), keen),
            quantity,
            validity,
            min_quantity: Quantity(minimum * book.listing.lot),
            conditions: Conditions::default(),
            attribution: Attribution { execution: self.rng.i32(0..3), ..Attribution::default() },
        };
        new.conditions = self.conditions(model, book, &Entry::new(OrderId(0), &new));
        new
    }

    fn modify(&mut self, model: &Model, book: &Book, order: &Entry) -> Modify {
        let keen = self.one_in(self.shape.keen_one_in);
        let price = self.limit(book, order.side, order.price.is_some(), keen);
        let quantity = self.quantity(&book.listing);
        let validity = if self.one_in(8) { self.validity() } else { order.validity };
        let conditions = self.conditions(model, book, &Entry { validity, ..*order });
        Modify {
            persistent: false,
            target: self.target(model, order),
            price: if self.one_in(2) { order.price } else { price },
            quantity: if self.one_in(4) { Quantity(order.quantity) } else { quantity },
            validity,
            conditions: if self.one_in(2) {
                Conditions { until: conditions.until, ..order.conditions }
            } else {
                conditions
            },
        }
    }

    /// Conditions that usually suit the order's type and validity.
    fn conditions(&mut self, model: &Model, book: &Book, order: &Entry) -> Conditions {
        let (listing, last) = (&book.listing, book.last_price.units());
        let ahead = self.rng.i64(0..=4) * listing.tick_at(last);
        let trigger =
            self.price(listing, if order.side == Side::Buy { last + ahead } else { last - ahead });
        let peak = listing.lot * self.rng.u64(1..=3) + u64::from(self.one_in(100));
        let is_iceberg = (order.order_type == OrderType::Iceberg) != self.one_in(100);
        let modes = [SelfTrade::Resting, SelfTrade::Incoming, SelfTrade::Both];
        Conditions {
            stop: (order.is_stop() != self.one_in(100)).then_some(trigger),
            peak: Quantity(if is_iceberg { peak } else { 0 }),
            until: match order.validity {
                Validity::Gtd => Date(model.now.date().0 + self.rng.u16(..6) - 1).midnight(),
                Validity::Gtt => Timestamp(model.now.0 + self.rng.u64(..60 * SECOND_NS)),
                _ => Timestamp(self.one_in(200).into()),
            },
            self_trade_id: self.one_in(4).then(|| self.rng.u16(..2)),
            self_trade: self.one_in(5).then(|| *self.pick(&modes)),
            triggered_validity: None,
        }
    }

    fn target(&mut self, model: &Model, order: &Entry) -> Target {
        Target {
            access: if self.one_in(6) { self.access() } else { order.access },
            instrument: self.instrument(order.instrument),
            order: match self.rng.u32(..20) {
                0 => OrderRef::Id(OrderId(model.last_id().0 ^ self.rng.u64(..64) << 16)),
                1..5 => OrderRef::Client(order.client_id),
                _ => OrderRef::Id(order.id),
            },
            side: self.one_in(20).then(|| *self.pick(&Side::BOTH)),
            order_type: self.one_in(20).then(|| *self.pick(&[OrderType::Limit, order.order_type])),
        }
    }

    fn mass_cancel(&mut self, listing: &Listing) -> MassCancel {
        MassCancel {
            access: self.access(),
            scope: match self.rng.u32(..10) {
                0 => Scope::Group("??".parse().unwrap()),
                1..5 => Scope::Group(listing.group.parse().unwrap()),
                _ => Scope::Instrument(self.instrument(listing.index)),
            },
            side: self.one_in(2).then(|| *self.pick(&Side::BOTH)),
            owner: self.one_in(3).then(|| self.access()),
            execution: self.one_in(3).then(|| self.rng.i32(0..3)),
        }
    }

    /// Starts a call or ends a halt, if `now` falls between the opening and the closing call.
    fn intervention(&mut self, book: &Book, now: Timestamp) -> Option<Instruction> {
        let in_session = book.period == Period::Standard
            && book.phase != Phase::Closed
            && book.agenda.first().is_none_or(|&(begins, _)| now < begins);
        let intervention = match book.phase {
            _ if !self.shape.calls || !in_session => return None,
            Phase::Call => Intervention::Resume,
            _ if self.one_in(4) => Intervention::Call,
            Phase::Reserved | Phase::Paused => Intervention::Resume,
            _ => return None,
        };
        Some(Instruction::Intervene(Scope::Instrument(book.listing.index), intervention))
    }

    /// Revokes an access, or admits again the one that is revoked.
    fn admission(&mut self, model: &Model) -> Instruction {
        match model.revoked[..] {
            [revoked, ..] => admit(revoked, firm(revoked).unwrap()),
            [] => Instruction::Revoke(self.pick(&ACCESSES).0),
        }
    }

    fn limit(&mut self, book: &Book, side: Side, is_due: bool, keen: bool) -> Option<Price> {
        let Book { listing, phase, last_price, .. } = book;
        // Most limits lean away from the other side, so that the book gains depth.
        let keenest = if keen { -self.shape.width / 2 } else { 1 };
        let away = self.rng.i64(keenest..=self.shape.width) * listing.tick_at(listing.reference);
        let near = match side {
            _ if *phase == Phase::TradingAtLast && !self.one_in(5) => last_price.units(),
            Side::Buy => listing.reference - away,
            Side::Sell => listing.reference + away,
        };
        let price = self.price(listing, near);
        (is_due != self.one_in(100)).then_some(price)
    }

    /// Usually the valid price at or below `near`.
    fn price(&mut self, listing: &Listing, near: i64) -> Price {
        let valid = listing.floor(near.max(listing.tick_at(0)));
        Price::new(match self.rng.u32(..200) {
            0 => *self.pick(&[i64::MIN, -valid, 0, i64::MAX]),
            1 => valid + 1,
            2 => valid - 1,
            _ => valid,
        })
    }

    fn quantity(&mut self, listing: &Listing) -> Quantity {
        Quantity(match self.rng.u32(..100) {
            0 => *self.pick(&[0, u64::MAX]),
            1 => self.rng.u64(1..=10 * listing.lot),
            2 => listing.lot * self.rng.u64(1..=200),
            3..8 => listing.lot * self.rng.u64(1..=30),
            _ => listing.lot * self.rng.u64(1..=10),
        })
    }

    fn validity(&mut self) -> Validity {
        use Validity::*;
        if self.one_in(3) {
            *self.pick(&[Ioc, Ioc, Fok, Fok, Gtc, Gtd, Gtt, Auction, Close])
        } else {
            Day
        }
    }

    fn access(&mut self) -> AccessId {
        if self.one_in(100) { AccessId(999) } else { self.pick(&ACCESSES).0 }
    }

    /// Usually `intended`; otherwise an instrument that is not listed.
    fn instrument(&mut self, intended: InstrumentId) -> InstrumentId {
        if self.one_in(100) { InstrumentId(7) } else { intended }
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.rng.usize(..items.len())]
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }
}
