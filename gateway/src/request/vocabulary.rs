//! The engine's words and Optiq's for the same things.

use recinto_codec::field::{I64, U32};
use recinto_codec::order_entry as wire;
use recinto_engine::{InstrumentId, OrderType, Price, Refusal, Side, Validity};

use super::{Fault, Unfit, require};

#[inline]
pub(crate) fn wire_side(side: Side) -> wire::Side {
    match side {
        Side::Buy => wire::Side::BUY,
        Side::Sell => wire::Side::SELL,
    }
}

#[inline]
pub(crate) fn wire_price(price: Option<Price>) -> I64 {
    price.map(Price::units).into()
}

#[inline]
pub(super) fn price(field: I64) -> Option<Price> {
    field.get().map(Price::new)
}

#[inline]
pub(super) fn side(field: wire::Side) -> Result<Side, Fault> {
    Side::BOTH.into_iter().find(|&side| wire_side(side) == field).ok_or(Fault::Side)
}

#[inline]
pub(super) fn instrument(index: U32, emm: wire::Mechanism) -> Result<InstrumentId, Fault> {
    require(emm == wire::Mechanism::CENTRAL_ORDER_BOOK, Fault::Mechanism)?;
    index.get().map(InstrumentId).ok_or(Fault::NoInstrument)
}

#[inline]
pub(super) fn order_type(field: wire::OrderType) -> Result<OrderType, Unfit> {
    match field {
        wire::OrderType::LIMIT => Ok(OrderType::Limit),
        wire::OrderType::MARKET => Ok(OrderType::Market),
        wire::OrderType::MARKET_TO_LIMIT => Ok(OrderType::MarketToLimit),
        wire::OrderType::STOP_MARKET => Ok(OrderType::Stop),
        wire::OrderType::STOP_LIMIT => Ok(OrderType::StopLimit),
        wire::OrderType::ICEBERG => Ok(OrderType::Iceberg),
        other if other.is_known() => Err(Refusal::TypeNotOffered.into()),
        _ => Err(Fault::OrderType.into()),
    }
}

#[inline]
pub(super) fn validity(field: wire::TimeInForce) -> Result<Validity, Unfit> {
    match field {
        wire::TimeInForce::DAY => Ok(Validity::Day),
        wire::TimeInForce::IMMEDIATE_OR_CANCEL => Ok(Validity::Ioc),
        wire::TimeInForce::FILL_OR_KILL => Ok(Validity::Fok),
        wire::TimeInForce::GOOD_TILL_CANCEL => Ok(Validity::Gtc),
        wire::TimeInForce::GOOD_TILL_DATE => Ok(Validity::Gtd),
        wire::TimeInForce::GOOD_TILL_TIME => Ok(Validity::Gtt),
        wire::TimeInForce::VALID_FOR_UNCROSSING => Ok(Validity::Auction),
        wire::TimeInForce::VALID_FOR_CLOSING => Ok(Validity::Close),
        other if other.is_known() => Err(Refusal::ValidityNotOffered.into()),
        _ => Err(Fault::TimeInForce.into()),
    }
}
