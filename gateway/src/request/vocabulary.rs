//! The engine's words and Optiq's for the same things.

use recinto_codec::field::{I64, U32};
use recinto_codec::order_entry as wire;
use recinto_codec::own::Flag;
use recinto_engine::{InstrumentId, OrderType, Price, Refusal, Side, Validity};

use super::{Fault, Unfit, require};

#[inline]
pub(crate) fn wire_side(side: Side) -> wire::Side {
    match side {
        Side::Buy => wire::Side::BUY,
        Side::Sell => wire::Side::SELL,
    }
}

pub(crate) fn wire_flag(holds: bool) -> Flag {
    if holds { Flag::YES } else { Flag::NO }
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
    let sells = field == wire::Side::SELL;
    require(sells | (field == wire::Side::BUY), Fault::Side)?;
    Ok(std::hint::select_unpredictable(sells, Side::Sell, Side::Buy))
}

#[inline]
pub(super) fn instrument(index: U32, emm: wire::Mechanism) -> Result<InstrumentId, Fault> {
    require(emm == wire::Mechanism::CENTRAL_ORDER_BOOK, Fault::Mechanism)?;
    index.get().map(InstrumentId).ok_or(Fault::NoInstrument)
}

/// Declares a translation both ways. A valid value that the engine has no word for is declined.
macro_rules! translation {
    ($read:ident, $write:ident, $ours:ident, $theirs:ident, $declined:expr, $fault:expr;
     $($word:ident = $value:ident),* $(,)?) => {
        #[inline(always)]
        pub(super) fn $read(field: wire::$theirs) -> Result<$ours, Unfit> {
            match field {
                $(wire::$theirs::$value => Ok($ours::$word),)*
                other if other.is_known() => Err($declined.into()),
                _ => Err($fault.into()),
            }
        }

        pub(crate) fn $write(word: $ours) -> wire::$theirs {
            match word {
                $($ours::$word => wire::$theirs::$value,)*
                _ => wire::$theirs::default(),
            }
        }
    };
}

translation! {
    order_type, wire_order_type, OrderType, OrderType, Refusal::TypeNotOffered, Fault::OrderType;
    Limit = LIMIT, Market = MARKET, MarketToLimit = MARKET_TO_LIMIT, Stop = STOP_MARKET,
    StopLimit = STOP_LIMIT, Iceberg = ICEBERG,
}

translation! {
    validity, wire_validity, Validity, TimeInForce, Refusal::ValidityNotOffered, Fault::TimeInForce;
    Day = DAY, Ioc = IMMEDIATE_OR_CANCEL, Fok = FILL_OR_KILL, Gtc = GOOD_TILL_CANCEL,
    Gtd = GOOD_TILL_DATE, Gtt = GOOD_TILL_TIME, Auction = VALID_FOR_UNCROSSING,
    Close = VALID_FOR_CLOSING,
}
