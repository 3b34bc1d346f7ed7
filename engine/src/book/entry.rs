//! An order as the slab holds it.

use super::index::{ClientName, place};
use super::{LevelId, Shelf};
use crate::members::FirmSlot;
use crate::{
    AccessId, AccountId, Attribution, ClientOrderId, Conditions, InstrumentId, Order, OrderId,
    OrderType, Price, Priority, Quantity, Side, Validity,
};

/// What every order has. What matching reads comes first, and what regulation adds comes last.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub(super) struct Entry {
    pub(super) id: OrderId,
    client_id: ClientOrderId,
    pub(super) price: Option<Price>,
    pub(super) remaining: Quantity,
    pub(super) level: LevelId,
    pub(super) firm: FirmSlot,
    pub(super) shelf: Shelf,
    /// Where the index keeps its name while it is young.
    pub(super) place: u8,
    side: Side,
    order_type: OrderType,
    validity: Validity,
    pub(super) persistent: bool,
    account: Option<AccountId>,
    parked: bool,
    pub(super) has_extras: bool,
    pub(super) priority: Priority,
    pub(super) quantity: Quantity,
    pub(super) access: AccessId,
    attribution: Attribution,
}

const _: () = assert!(size_of::<Entry>() == 96);

/// What few orders have, and the slab therefore keeps apart.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Extras {
    conditions: Conditions,
    hidden: Quantity,
}

impl Extras {
    #[inline(always)]
    pub(super) fn of(order: &Order) -> Self {
        Self { conditions: order.conditions, hidden: order.hidden }
    }
}

impl Entry {
    #[inline(always)]
    pub(super) fn new(order: &Order, firm: FirmSlot, shelf: Shelf, level: LevelId) -> Self {
        Self {
            id: order.id,
            client_id: order.client_id,
            price: order.price,
            remaining: order.remaining,
            level,
            firm,
            shelf,
            place: place((order.client_id, firm)),
            side: order.side,
            order_type: order.order_type,
            validity: order.validity,
            persistent: order.persistent,
            account: order.account,
            parked: order.parked,
            has_extras: !order.conditions.is_empty() | !order.hidden.is_zero(),
            priority: order.priority,
            quantity: order.quantity,
            access: order.access,
            attribution: order.attribution,
        }
    }

    #[inline(always)]
    pub(super) fn order(&self, instrument: InstrumentId, extras: Extras) -> Order {
        Order {
            id: self.id,
            price: self.price,
            remaining: self.remaining,
            hidden: extras.hidden,
            priority: self.priority,
            client_id: self.client_id,
            access: self.access,
            side: self.side,
            order_type: self.order_type,
            validity: self.validity,
            persistent: self.persistent,
            quantity: self.quantity,
            instrument,
            account: self.account,
            parked: self.parked,
            conditions: extras.conditions,
            attribution: self.attribution,
        }
    }

    #[inline(always)]
    pub(super) fn name(&self) -> ClientName {
        (self.client_id, self.firm)
    }
}
