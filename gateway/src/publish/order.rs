//! How what befalls an order is named, alike in replies and in drop copies.

use recinto_codec::Message;
use recinto_codec::order_entry::{AckType, CollarBreachConfirmation, KillReason};
use recinto_engine::{Activation, CancelReason, Event, OrderType};

use crate::Request;

/// The `ackType` of an event that is acknowledged.
#[inline]
pub(super) fn ack_type(event: &Event, request: Option<&Request>) -> AckType {
    let wants_iceberg = request.is_some_and(|request| request.wants_iceberg);
    let confirms = request.is_some_and(|it| it.template == CollarBreachConfirmation::TEMPLATE);
    match event {
        Event::Accepted(_) | Event::Modified(_) | Event::Activated(_, Activation::Unparked)
            if confirms =>
        {
            AckType::COLLAR_CONFIRMATION
        }
        Event::Accepted(order) | Event::Modified(order)
            if wants_iceberg && order.order_type != OrderType::Iceberg =>
        {
            AckType::ICEBERG_TO_LIMIT
        }
        Event::Accepted(_) => AckType::NEW_ORDER,
        Event::Modified(_) => AckType::REPLACE,
        Event::Found(_) => AckType::OPEN_ORDER_REQUEST,
        Event::Adopted(_) => AckType::OWNERSHIP_REQUEST,
        Event::Activated(_, Activation::Triggered) => AckType::STOP_TRIGGERED,
        Event::Activated(_, Activation::Refilled) => AckType::REFILLED_ICEBERG,
        Event::Activated(_, Activation::Priced) => AckType::MTL_SECOND,
        Event::Activated(..) => AckType::VFU_VFC_TRIGGERED,
        Event::Parked(_) => AckType::PARKED,
        _ => AckType::default(),
    }
}

#[inline]
pub(super) fn kill_reason(reason: CancelReason) -> KillReason {
    match reason {
        CancelReason::ImmediateRemainder => KillReason::IOC,
        CancelReason::Requested | CancelReason::MassCancel => KillReason::CANCELLED_BY_CLIENT,
        CancelReason::Expired => KillReason::EXPIRED,
        CancelReason::SelfTrade => KillReason::STP,
        CancelReason::NoAuctionPrice | CancelReason::NothingOpposite => {
            KillReason::MTL_IN_EMPTY_BOOK
        }
        CancelReason::Threshold => KillReason::STATIC_COLLARS,
        CancelReason::CorporateEvent => KillReason::CORPORATE_EVENT,
        CancelReason::Killed => KillReason::KILL_COMMAND,
        CancelReason::Disconnected => KillReason::CANCEL_ON_DISCONNECT,
        CancelReason::NoCover => KillReason::CLEARING_RISK_MANAGER,
        CancelReason::OutsideRange => KillReason::PRICE_CONTROL_COLLAR,
        _ => KillReason::CANCELLED_BY_MARKET_OPERATIONS,
    }
}
