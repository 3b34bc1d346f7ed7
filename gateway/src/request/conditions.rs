//! The terms that only some orders have, which `NewOrder` and `CancelReplace` lay out differently.

use jiff::civil::{Date, Time};
use recinto_codec::field::{I8, I64, U8, U16, U32, U64};
use recinto_codec::order_entry::{
    DarkExecutionInstruction, ExecutionInstruction, OrderOptions, ReplaceOptions, TradingSession,
    TriggeredTimeInForce,
};
use recinto_engine::{Conditions, Engine, Quantity, Refusal, SelfTrade, Timestamp, Validity};

use super::vocabulary::price;
use super::{Fault, Unfit, require};
use crate::calendar::{civil, day_number};

pub(super) const PERSISTENT: ExecutionInstruction =
    ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT;

/// The fields of the root block that say how an order is to be handled.
type Handling = (ExecutionInstruction, DarkExecutionInstruction, U16);

/// Whether an order that has no optional fields has no conditions either, as most have not.
#[inline(always)]
pub(super) fn is_plain((instruction, dark, stp_id): Handling, validity: Validity) -> bool {
    (instruction | PERSISTENT == PERSISTENT)
        & (dark.raw() == 0)
        & stp_id.get().is_none()
        & !matches!(validity, Validity::Gtt | Validity::Gtd)
}

/// The optional fields that both messages have.
pub(super) struct Options {
    stop_px: I64,
    undisclosed_price: I64,
    disclosed_qty: U64,
    order_expiration_time: U32,
    order_expiration_date: U16,
    peg_offset: I8,
    trading_session: TradingSession,
    undisclosed_iceberg_type: U8,
    stop_triggered_time_in_force: TriggeredTimeInForce,
}

macro_rules! options_from {
    ($($group:ident),*) => {$(
        impl From<$group> for Options {
            #[inline]
            fn from(group: $group) -> Self {
                Self {
                    stop_px: group.stop_px,
                    undisclosed_price: group.undisclosed_price,
                    disclosed_qty: group.disclosed_qty,
                    order_expiration_time: group.order_expiration_time,
                    order_expiration_date: group.order_expiration_date,
                    peg_offset: group.peg_offset,
                    trading_session: group.trading_session,
                    undisclosed_iceberg_type: group.undisclosed_iceberg_type,
                    stop_triggered_time_in_force: group.stop_triggered_time_in_force,
                }
            }
        }
    )*};
}

options_from!(OrderOptions, ReplaceOptions);

impl Options {
    /// An instruction that the venue would have to ignore is refused instead.
    pub(super) fn conditions(
        &self,
        (instruction, dark, stp_id): Handling,
        validity: Validity,
        engine: &Engine,
        now: Timestamp,
    ) -> Result<Conditions, Unfit> {
        use ExecutionInstruction as Asked;
        let later =
            TradingSession::SESSION_2 | TradingSession::SESSION_3 | TradingSession::SESSION_4;
        require(!self.trading_session.has(later), Fault::TradingSession)?;
        let unoffered = Asked::DISCLOSED_QUANTITY_RANDOMIZATION
            | Asked::RFQ_ANSWER
            | Asked::RFQ_CONFIRMATION
            | Asked::CONDITIONAL;
        let hidden_or_pegged = self.undisclosed_price.get().is_some()
            || self.undisclosed_iceberg_type.get().is_some()
            || self.peg_offset.get().is_some_and(|ticks| ticks != 0);
        require(
            !instruction.has(unoffered) && dark.raw() == 0 && !hidden_or_pegged,
            Refusal::NotOffered,
        )?;

        let cancels = [Asked::STP_RESTING, Asked::STP_INCOMING]
            .map(|order| instruction.has(order | Asked::STP_BOTH));
        let triggered_validity = match self.stop_triggered_time_in_force {
            TriggeredTimeInForce::DAY => Some(Validity::Day),
            TriggeredTimeInForce::GOOD_TILL_CANCEL => Some(Validity::Gtc),
            TriggeredTimeInForce::IMMEDIATE_OR_CANCEL => Some(Validity::Ioc),
            TriggeredTimeInForce::GOOD_TILL_DATE => Some(Validity::Gtd),
            other => require(other.is_null(), Fault::TimeInForce).map(|()| None)?,
        };
        let triggered_validity = triggered_validity.filter(|_| self.stop_px.get().is_some());
        let until = match (validity, triggered_validity) {
            (Validity::Gtt, _) => {
                time_today(self.order_expiration_time, now).ok_or(Fault::Expiry)?
            }
            (Validity::Gtd, _) | (_, Some(Validity::Gtd)) => {
                let today = engine.day().map_or(now.date(), |day| day.date);
                next_date(self.order_expiration_date, civil(today)).ok_or(Fault::Expiry)?
            }
            _ => {
                let given = self.order_expiration_time.get().is_some()
                    || self.order_expiration_date.get().is_some();
                require(!given, Refusal::UnexpectedCondition).map(|()| Timestamp(0))?
            }
        };
        Ok(Conditions {
            stop: price(self.stop_px),
            peak: Quantity(self.disclosed_qty.get().unwrap_or(0)),
            until,
            self_trade_id: stp_id.get(),
            self_trade: match cancels {
                [false, false] => None,
                [true, false] => Some(SelfTrade::Resting),
                [false, true] => Some(SelfTrade::Incoming),
                [true, true] => Some(SelfTrade::Both),
            },
            triggered_validity,
        })
    }
}

/// Decimal HHMMSS, in UTC.
fn time_today(field: U32, now: Timestamp) -> Option<Timestamp> {
    let number = field.get()?;
    let [hour, minute, second] =
        [number / 10_000, number / 100 % 100, number % 100].map(|part| i8::try_from(part).ok());
    let since_midnight =
        Time::new(hour?, minute?, second?, 0).ok()?.duration_since(Time::midnight());
    Some(Timestamp(now.date().midnight().0 + since_midnight.as_nanos() as u64))
}

/// Decimal MMDD: its next occurrence, which may be today.
fn next_date(field: U16, today: Date) -> Option<Timestamp> {
    let (month, day) = (i8::try_from(field.get()? / 100).ok()?, (field.get()? % 100) as i8);
    let mut dates = [today.year(), today.year() + 1]
        .into_iter()
        .filter_map(|year| Date::new(year, month, day).ok());
    Some(day_number(dates.find(|&date| date >= today)?)?.midnight())
}
