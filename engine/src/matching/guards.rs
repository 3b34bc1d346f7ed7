//! The checks that only some orders need: of a member that is restricted, of cover, and of a price
//! that may be unreasonable.

use serde::{Deserialize, Serialize};

use super::Matcher;
use crate::members::{FirmSlot, Sender};
use crate::refusal::require;
use crate::{AccountId, Limits, Order, Profile, Quantity, Refusal, Side, Standing};

/// What a member wants done with an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Asked {
    /// To enter it, if at least so much can trade at once.
    Entry(Quantity),
    Change,
    Activation,
}

impl<S> Matcher<'_, S> {
    /// The last check on an order or a change, which gives it its account.
    #[inline(always)]
    pub(super) fn vet(
        &mut self,
        order: &mut Order,
        sender: Sender,
        asked: Asked,
    ) -> Result<(), Refusal> {
        if sender.guarded | self.desk.policy.vets_all {
            order.account = self.aside().vet_fully(*order, sender, asked)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn vet_fully(
        &mut self,
        order: Order,
        sender: Sender,
        asked: Asked,
    ) -> Result<Option<AccountId>, Refusal> {
        if sender.guarded {
            self.check_guards(&order, sender.firm)?;
        }
        let book = &self.market.book;
        let old = (asked == Asked::Change).then(|| book.find_any(order.id)).flatten();
        let old = old.map(|slot| book.order(slot));
        let mut account = None;
        if self.desk.cover.is_some() {
            account = Some(self.check_cover(&order, sender.firm, old.as_ref())?);
        }
        if self.market.references.has_ranges() && old.is_none_or(|old| old.price != order.price) {
            self.check_reasonable(&order, self.desk.members.id(sender.firm), asked)?;
        }
        if sender.guarded {
            self.desk.members.count(sender.firm, &[order]);
        }
        Ok(account)
    }

    /// What supervision, a sponsor or its own profile keeps a member from.
    #[cold]
    pub(crate) fn check_guards(&self, order: &Order, firm: FirmSlot) -> Result<(), Refusal> {
        if self.desk.members.standing(firm, order)? == Standing::ClosingOnly {
            require(self.closes_position(order, firm), Refusal::ClosingOnly)?;
        }
        let Some(member) = self.desk.members.get(order.access) else { return Ok(()) };
        let only_sells = member.profile == Some(Profile::Producer);
        require(order.side == Side::Sell || !only_sells, Refusal::ProducersOnlySell)?;
        self.check_limits(order, member.limits)
    }

    /// Whether the order, with the firm's others on its side, could not overshoot a flat position.
    fn closes_position(&self, order: &Order, firm: FirmSlot) -> bool {
        let book = &self.market.book;
        let bought = self.market.positions.get(firm.index()).copied().unwrap_or(0);
        let others = book.of_firm(firm).map(|slot| book.order(slot));
        let alongside =
            others.filter(|it| it.side == order.side && it.id != order.id && !it.parked);
        let open: i128 = alongside.chain([*order]).map(|order| i128::from(order.remaining.0)).sum();
        open <= if order.side == Side::Sell { bought } else { bought.saturating_neg() }
    }

    fn check_limits(&self, order: &Order, limits: Limits) -> Result<(), Refusal> {
        let Limits { max_quantity, max_value, max_deviation } = limits;
        require(max_quantity.is_none_or(|most| order.quantity <= most), Refusal::SponsorQuantity)?;
        let affordable = |most: u64| self.value(order) <= i128::from(most) * self.desk.policy.scale;
        require(max_value.is_none_or(affordable), Refusal::SponsorValue)?;
        let band = max_deviation.and_then(|width| width.around(self.market.references.last));
        require(
            band.zip(order.price).is_none_or(|(band, price)| band.contains(price)),
            Refusal::SponsorPrice,
        )
    }
}
