//! Orders at an unreasonable price, which enter only once their firm has confirmed them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Matcher;
use super::guards::Asked;
use crate::refusal::require;
use crate::{
    Conditions, Detail, EventSink, FirmId, Modify, Order, OrderId, OrderRef, Refusal, Side, Target,
    Timestamp, Validity,
};

/// Beyond this many in one instrument, a firm's oldest warning lapses early.
const MAX_PER_FIRM: usize = 1_000;

/// One instrument's warnings that can still be confirmed, and some that have lapsed.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Warnings(BTreeMap<FirmId, Vec<Warning>>);

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Warning {
    /// As it would have been.
    order: Order,
    asked: Asked,
    last_moment: Timestamp,
}

impl Warnings {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    fn forget(&mut self, firm: FirmId, doomed: impl Fn(&Warning) -> bool) -> &mut Vec<Warning> {
        let warnings = self.0.entry(firm).or_default();
        warnings.retain(|warning| !doomed(warning));
        warnings
    }
}

impl<S> Matcher<'_, S> {
    /// Refuses, for now, a buy below the reasonable range or a sell above it.
    pub(super) fn check_reasonable(
        &mut self,
        order: &Order,
        firm: FirmId,
        asked: Asked,
    ) -> Result<(), Refusal> {
        let (Some(rules), Some(range), Some(limit)) =
            (self.desk.ranges, self.market.references.reasonable(), order.price)
        else {
            return Ok(());
        };
        let bound = if order.side == Side::Buy { range.low } else { range.high };
        let is_exempt = self.desk.is_confirming || order.parked || order.has_taken_a_price();
        if is_exempt || order.side.keener(limit, bound) == limit {
            return Ok(());
        }
        let now = self.desk.now;
        let warnings =
            self.market.warnings.forget(firm, |it| it.last_moment < now || it.order.id == order.id);
        if warnings.len() == MAX_PER_FIRM {
            warnings.remove(0);
        }
        let (order, last_moment) =
            (Order { account: None, ..*order }, now.plus_seconds(rules.confirm_s));
        warnings.push(Warning { order, asked, last_moment });
        self.desk.detail =
            Some(Detail::Warning { order: order.id, side: order.side, bound, until: last_moment });
        Err(Refusal::NeedsConfirmation)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Does what a warning held up, with every other check made again.
    pub(crate) fn confirm(&mut self, target: &Target) -> Result<(), Refusal> {
        let sender = self.desk.members.sender(target.access)?;
        let firm = self.desk.members.id(sender.firm);
        let is_named = |id: OrderId, client_id| {
            [OrderRef::Id(id), OrderRef::Client(client_id)].contains(&target.order)
        };
        let mut warnings = self.market.warnings.0.get(&firm).into_iter().flatten();
        let warning = warnings.rfind(|it| is_named(it.order.id, it.order.client_id));
        let Warning { order, asked, last_moment } = *warning.ok_or(Refusal::UnknownWarning)?;
        require(self.desk.now <= last_moment, Refusal::UnknownWarning)?;
        self.desk.ledger.check_heir(target.access, self.desk.ledger.of(order.access))?;

        let live = Target::new(target.access, target.instrument, OrderRef::Id(order.id));
        self.desk.is_confirming = true;
        let outcome = match asked {
            Asked::Entry(_) => {
                self.readmit(Order { access: target.access, ..order }, sender, asked)
            }
            Asked::Activation => self.activate(&live),
            Asked::Change => self.modify(&change_to(&order, live)),
        };
        self.desk.is_confirming = false;
        outcome.map(|()| _ = self.market.warnings.forget(firm, |it| it.order.id == order.id))
    }
}

/// The request that would give an order these terms.
fn change_to(order: &Order, target: Target) -> Modify {
    let Order { price, quantity, validity, persistent, conditions, .. } = *order;
    let is_dated = order.has_validity(Validity::Gtd) || order.has_validity(Validity::Gtt);
    let until = if is_dated { conditions.until } else { Timestamp(0) };
    let conditions = Conditions { until, ..conditions };
    Modify { target, price, quantity, validity, persistent, conditions }
}
