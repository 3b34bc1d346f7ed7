//! The checks on a member that supervision or a sponsor has restricted.

use super::Matcher;
use crate::members::FirmSlot;
use crate::refusal::require;
use crate::{Limits, Order, Refusal, Side, Standing};

impl<S> Matcher<'_, S> {
    /// The last check on an order or a change, which it counts if it passes.
    #[cold]
    pub(super) fn pass_guards(&mut self, order: Order, firm: FirmSlot) -> Result<(), Refusal> {
        if self.desk.members.standing(firm, &order)? == Standing::ClosingOnly {
            require(self.closes_position(&order, firm), Refusal::ClosingOnly)?;
        }
        self.check_limits(
            &order,
            self.desk.members.get(order.access).map(|member| member.limits).unwrap_or_default(),
        )?;
        self.desk.members.count(firm, &order);
        Ok(())
    }

    /// Whether the order, with the firm's others on its side, could not overshoot a flat position.
    fn closes_position(&self, order: &Order, firm: FirmSlot) -> bool {
        let book = &self.market.book;
        let bought = self.market.positions.get(firm.index()).copied().unwrap_or(0);
        let others = book.of_firm(firm).map(|slot| book.order(slot));
        let alongside = others.filter(|other| other.side == order.side && other.id != order.id);
        let open: i128 = alongside.chain([order]).map(|order| i128::from(order.remaining.0)).sum();
        open <= if order.side == Side::Sell { bought } else { -bought }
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
