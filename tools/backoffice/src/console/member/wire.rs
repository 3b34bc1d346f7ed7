//! The engine's words as the client library has them.

use recinto_client::codec::order_entry::TriggeredTimeInForce;
use recinto_client::codec::own;
use recinto_client::{self as wire, TimeInForce};
use recinto_engine::{Order, OrderType, Price, RefundKind, Side, Validity};
use recinto_gateway::Dialect;

pub(super) fn side(side: Side) -> wire::Side {
    if side == Side::Buy { wire::Side::BUY } else { wire::Side::SELL }
}

pub(super) fn refund_kind(kind: RefundKind) -> own::RefundKind {
    match kind {
        RefundKind::All => own::RefundKind::ALL,
        RefundKind::Amount => own::RefundKind::AMOUNT,
        RefundKind::Above => own::RefundKind::ABOVE,
        _ => own::RefundKind::KEEP,
    }
}

/// A ticket for an order with these terms, which is live unless its id is zero.
pub(super) fn ticket(order: &Order) -> wire::Ticket {
    let conditions = &order.conditions;
    let mut terms = wire::Order::market(order.instrument.0, side(order.side), order.quantity.0);
    (terms.price, terms.validity) = (order.price.map(Price::units), validity(order.validity));
    terms.order_type = match order.order_type {
        OrderType::Market => wire::OrderType::MARKET,
        OrderType::MarketToLimit => wire::OrderType::MARKET_TO_LIMIT,
        OrderType::Stop => wire::OrderType::STOP_MARKET,
        OrderType::StopLimit => wire::OrderType::STOP_LIMIT,
        OrderType::Iceberg => wire::OrderType::ICEBERG,
        _ => wire::OrderType::LIMIT,
    };
    let options = &mut terms.options;
    options.stop_px = conditions.stop.map(Price::units).into();
    options.disclosed_qty = Some(conditions.peak.0).filter(|&peak| peak > 0).into();
    options.stop_triggered_time_in_force = match conditions.triggered_validity {
        Some(Validity::Day) => TriggeredTimeInForce::DAY,
        Some(Validity::Gtc) => TriggeredTimeInForce::GOOD_TILL_CANCEL,
        Some(Validity::Gtd) => TriggeredTimeInForce::GOOD_TILL_DATE,
        Some(Validity::Ioc) => TriggeredTimeInForce::IMMEDIATE_OR_CANCEL,
        _ => TriggeredTimeInForce::default(),
    };
    // Optiq's expiries are decimal digits, in UTC.
    let until = Dialect::of(None).local(conditions.until);
    let digits = |format: &str| until.strftime(format).to_string();
    if order.validity == Validity::Gtt {
        options.order_expiration_time = digits("%H%M%S").parse().ok().into();
    } else if [Some(order.validity), conditions.triggered_validity].contains(&Some(Validity::Gtd)) {
        options.order_expiration_date = digits("%m%d").parse().ok().into();
    }
    let mut ticket =
        wire::Ticket::new(0, if order.persistent { terms.persistent() } else { terms });
    ticket.order_id = Some(order.id.0);
    ticket
}

fn validity(validity: Validity) -> TimeInForce {
    match validity {
        Validity::Ioc => TimeInForce::IMMEDIATE_OR_CANCEL,
        Validity::Fok => TimeInForce::FILL_OR_KILL,
        Validity::Gtc => TimeInForce::GOOD_TILL_CANCEL,
        Validity::Gtd => TimeInForce::GOOD_TILL_DATE,
        Validity::Gtt => TimeInForce::GOOD_TILL_TIME,
        Validity::Auction => TimeInForce::VALID_FOR_UNCROSSING,
        Validity::Close => TimeInForce::VALID_FOR_CLOSING,
        _ => TimeInForce::DAY,
    }
}
