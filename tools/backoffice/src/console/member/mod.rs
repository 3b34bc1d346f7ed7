//! A member's screens, and its requests.

pub(super) mod account;
pub(super) mod counterparties;
pub(super) mod deals;
pub(super) mod orders;
pub(super) mod screen;
mod ticket;
mod wire;

use std::time::SystemTime;

use recinto_client::codec::BytesMut;
use recinto_client::{Heading, Intent};
use recinto_engine::{AccessId, AccountName, Detail, Engine, Event, FirmId, Order, Refusal};

use super::annals::{Holder, holder_of};
use super::http::{Answer, Call, Problem, Reply};
use super::sight::Sight;

/// The access that a member has logged in as, on the terms that the journal now has for it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seat {
    access: AccessId,
    pub(super) firm: FirmId,
    account: AccountName,
    pub(super) can_trade: bool,
}

impl Seat {
    pub(super) fn of(access: AccessId, engine: &Engine) -> Result<Self, Problem> {
        let member = engine.member(access);
        let member = member
            .ok_or_else(|| Problem::forbidden(format!("the venue has no access {access}")))?;
        Ok(Self {
            access,
            firm: member.firm,
            account: member.account_name(),
            can_trade: member.can_trade(),
        })
    }

    fn holder(self) -> Holder {
        (self.firm, self.account)
    }

    /// Its firm's orders on another account are another profile's.
    fn owns(self, order: &Order, engine: &Engine) -> bool {
        holder_of(order.access, engine) == Some(self.holder())
    }

    /// A screen that ends when the access does, and follows any change to its terms.
    fn live(
        self,
        view: impl Fn(&Sight, Self) -> Result<serde_json::Value, Problem> + Send + Sync + 'static,
    ) -> Answer {
        Reply::live(move |sight| view(sight, Self::of(self.access, sight.engine)?))
    }

    /// Has a request journalled and carried out. A warning is among the events, and any other
    /// refusal is the problem.
    fn request(self, call: &Call, intent: Intent) -> Result<Vec<Event>, Problem> {
        let id = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as i64;
        // The access stands for its trader, since it has one login.
        let (trader, mut frame) =
            ((self.access.0 & i32::MAX as u32).cast_signed(), BytesMut::new());
        intent.encode(Heading::new(self.firm.as_str(), trader, 1, id), &mut frame);
        let events = call.context.desk.request(self.access, &frame)?;
        match events.last() {
            Some(Event::Rejected { detail: Some(Detail::Warning { .. }), .. }) => Ok(events),
            Some(&Event::Rejected { reason, detail, .. }) => {
                let words = reason.explain(detail);
                if let Some(field) = field_at_fault(reason, detail) {
                    call.form.fault(field, &words);
                }
                Err(Problem::refused(format!("refused ({}): {words}", reason.code())))
            }
            _ => Ok(events),
        }
    }
}

fn field_at_fault(reason: Refusal, detail: Option<Detail>) -> Option<&'static str> {
    match (reason, detail) {
        (Refusal::OffTick, _) => Some("price"),
        (Refusal::OffLot | Refusal::QuantityAlreadyFilled, _) => Some("quantity"),
        (_, Some(Detail::Cash(_) | Detail::Certificates(_))) => Some("quantity"),
        (Refusal::StopReached, _) => Some("stop"),
        (Refusal::BadPeak, _) => Some("peak"),
        (Refusal::BadExpiry, _) => Some("until"),
        (Refusal::ValidityClash, _) => Some("validity"),
        _ => None,
    }
}
