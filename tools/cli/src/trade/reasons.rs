//! The wire's codes, in words.

use recinto_client::codec::order_entry::{AckType, KillReason};
use recinto_engine::{CancelReason, Detail, Money, Quantity, Refusal};
use recinto_gateway::Fault;
use strum::VariantArray;

/// `missing` is what the reject gave in place of a collar's price.
pub(super) fn refusal(code: u16, missing: Option<i64>) -> String {
    let refusal = Refusal::VARIANTS.iter().find(|refusal| refusal.code() == code);
    let fault = || Fault::VARIANTS.iter().find(|fault| fault.code() == code);
    let detail = missing.and_then(|missing| match refusal? {
        Refusal::NoCash => Some(Detail::Cash(Money(missing))),
        Refusal::NoCertificates => Some(Detail::Certificates(Quantity(missing.unsigned_abs()))),
        _ => None,
    });
    (refusal.map(|refusal| refusal.explain(detail)))
        .or_else(|| fault().map(Fault::to_string))
        .unwrap_or_else(|| format!("error {code}"))
}

pub(super) fn cancellation(reason: KillReason) -> String {
    match reason {
        KillReason::CANCELLED_BY_CLIENT => CancelReason::Requested,
        KillReason::EXPIRED => CancelReason::Expired,
        KillReason::CORPORATE_EVENT => CancelReason::CorporateEvent,
        KillReason::MTL_IN_EMPTY_BOOK => return "it found no price to take".to_owned(),
        KillReason::CLEARING_RISK_MANAGER => CancelReason::NoCover,
        KillReason::PRICE_CONTROL_COLLAR => CancelReason::OutsideRange,
        KillReason::STP => CancelReason::SelfTrade,
        KillReason::IOC => CancelReason::ImmediateRemainder,
        KillReason::CANCEL_ON_DISCONNECT => CancelReason::Disconnected,
        KillReason::KILL_COMMAND => CancelReason::Killed,
        KillReason::STATIC_COLLARS => CancelReason::Threshold,
        _ => CancelReason::Operator,
    }
    .to_string()
}

/// The name of the event that an acknowledgement is.
pub(super) fn acknowledgement(kind: AckType) -> &'static str {
    match kind {
        AckType::NEW_ORDER | AckType::ICEBERG_TO_LIMIT => "accepted",
        AckType::REPLACE => "modified",
        AckType::STOP_TRIGGERED => "triggered",
        AckType::REFILLED_ICEBERG => "refilled",
        AckType::MTL_SECOND => "priced",
        AckType::OWNERSHIP_REQUEST => "adopted",
        AckType::COLLAR_CONFIRMATION => "confirmed",
        AckType::PARKED => "parked",
        _ => "active",
    }
}

/// A constant of the codec, such as `FIRM_SUSPENDED`, as plain words.
pub(super) fn plain(constant: impl std::fmt::Debug) -> String {
    format!("{constant:?}").to_lowercase().replace('_', " ")
}
