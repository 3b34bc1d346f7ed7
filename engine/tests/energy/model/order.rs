//! Live orders, and their queues.

use recinto_engine::*;

use super::{Model, Verdict};
use crate::setting::book_of;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Order {
    pub(crate) id: u64,
    pub(crate) access: AccessId,
    pub(crate) book: usize,
    pub(crate) side: Side,
    pub(crate) price: Option<i64>,
    pub(crate) quantity: i64,
    pub(crate) left: i64,
    pub(crate) validity: Validity,
    pub(crate) until: Timestamp,
    /// Its trigger, until it enters the book.
    pub(crate) stop: Option<i64>,
    pub(crate) parked: bool,
    /// Whether it is for an auction, and came when there was no call.
    pub(super) dormant: bool,
    pub(crate) priority: u64,
}

impl Order {
    pub(super) fn new(id: u64, new: &NewOrder) -> Self {
        Self {
            id,
            access: new.access,
            book: book_of(new.instrument),
            side: new.side,
            price: new.price.map(Price::units),
            quantity: new.quantity.0 as i64,
            left: new.quantity.0 as i64,
            validity: new.validity,
            until: new.conditions.until,
            stop: new.conditions.stop.map(Price::units),
            parked: false,
            dormant: false,
            priority: 0,
        }
    }

    pub(crate) fn is_public(&self) -> bool {
        !self.parked && !self.dormant && self.stop.is_none()
    }

    /// The limit of an order that has one, as all that rest do.
    pub(super) fn limit(&self) -> i64 {
        self.price.unwrap()
    }

    pub(super) fn reaches(&self, price: i64) -> bool {
        self.price.is_none_or(
            |limit| if self.side == Side::Buy { price <= limit } else { price >= limit },
        )
    }

    pub(super) fn is_triggered_by(&self, price: i64) -> bool {
        self.stop
            .is_some_and(|stop| if self.side == Side::Buy { price >= stop } else { price <= stop })
    }
}

impl Model {
    /// One side of a book, by price and then time.
    pub(crate) fn queue(&self, book: usize, side: Side) -> Vec<Order> {
        let mut queue = self.orders.clone();
        queue.retain(|order| order.book == book && order.side == side && order.is_public());
        let sign = if side == Side::Buy { -1 } else { 1 };
        queue.sort_by_key(|order| (sign * order.limit(), order.priority));
        queue
    }

    pub(super) fn live(&self, id: u64) -> Option<Order> {
        self.orders.iter().find(|order| order.id == id).copied()
    }

    /// The order that a member may act on.
    pub(super) fn find(&self, target: &Target) -> Verdict<Order> {
        self.check_role(target.access)?;
        let OrderRef::Id(id) = target.order else { unreachable!("client ids are not modelled") };
        let order = self.live(id.0).filter(|order| self.same_firm(order.access, target.access));
        order.ok_or(Refusal::UnknownOrder)
    }

    pub(super) fn remove(&mut self, id: u64) {
        self.orders.retain(|order| order.id != id);
    }

    /// Keeps an order in place of its earlier self, unless nothing is left of it.
    pub(super) fn keep(&mut self, order: Order) {
        self.remove(order.id);
        self.orders.extend(Some(order).filter(|order| order.left > 0));
    }

    /// Returns whether there were any.
    pub(super) fn cancel_where(
        &mut self,
        reason: CancelReason,
        test: impl Fn(&Order) -> bool,
    ) -> bool {
        let before = self.orders.len();
        let ended = self.orders.extract_if(.., |order| test(order));
        self.outcome.cancelled.extend(ended.map(|order| (order.id, order.left, reason)));
        self.orders.len() < before
    }
}
