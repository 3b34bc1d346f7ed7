//! What an incoming order would do to the book, without doing it.

use super::Matcher;
use super::continuous::Encounter;
use crate::book::{Rank, Slot};
use crate::members::FirmSlot;
use crate::{Money, Order, Phase, Price, Quantity, SelfTrade};

/// What would trade at once.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Preview {
    pub(crate) quantity: Quantity,
    /// The most that it would cost, with VAT, if the order is a buy that has an account.
    pub(crate) cost: Money,
    pub(crate) last_price: Option<Price>,
    /// Whether an order of its own firm would stop it.
    pub(crate) meets_own: bool,
}

impl<S> Matcher<'_, S> {
    pub(crate) fn preview(&self, incoming: &Order, firm: FirmSlot, rank: Rank) -> Preview {
        let (book, thresholds) = (&self.market.book, self.market.references.thresholds());
        let is_continuous = self.market.status.phase == Phase::Continuous;
        let owners_matter = incoming.conditions.self_trade.is_some()
            || incoming.account.is_some()
            || self.desk.counterparties.screens();
        let levels = book.levels(incoming.side.opposite().into());
        let mut seen = Preview::default();
        for (_, total, first) in levels.take_while(|level| level.0 <= rank.reach()) {
            let (price, wanted) =
                (self.price_of(first, incoming.price), incoming.remaining - seen.quantity);
            let level = match owners_matter {
                true => self.preview_level(incoming, firm, first, price, wanted),
                false => Preview { quantity: total.min(wanted), ..Preview::default() },
            };
            if !level.quantity.is_zero() {
                if is_continuous && !thresholds.allow(price) {
                    break;
                }
                seen.last_price = Some(price);
            }
            (seen.quantity, seen.cost) = (seen.quantity + level.quantity, seen.cost + level.cost);
            seen.meets_own = level.meets_own;
            if seen.quantity == incoming.remaining || seen.meets_own {
                break;
            }
        }
        seen
    }

    fn preview_level(
        &self,
        incoming: &Order,
        firm: FirmSlot,
        first: Slot,
        price: Price,
        wanted: Quantity,
    ) -> Preview {
        let (book, ledger) = (&self.market.book, &self.desk.ledger);
        let (mut seen, mut hidden) = (Preview::default(), Quantity::ZERO);
        for slot in book.queue(first) {
            match self.encounter(incoming, firm, slot) {
                _ if seen.quantity == wanted => break,
                Encounter::Pass | Encounter::Own(SelfTrade::Resting) => {}
                // Later peaks would queue behind the order that stops it.
                Encounter::Own(_) => return Preview { meets_own: true, ..seen },
                Encounter::Trade => {
                    let resting = book.order(slot);
                    let quantity = resting.shown().min(wanted - seen.quantity);
                    (seen.quantity, hidden) = (seen.quantity + quantity, hidden + resting.hidden);
                    if let (Some(buyer), Some(seller)) = (incoming.account, resting.account) {
                        let (value, vat) = ledger.charge([buyer, seller], price, quantity);
                        seen.cost += value + vat;
                    }
                }
            }
        }
        let later = hidden.min(wanted - seen.quantity);
        seen.quantity += later;
        seen.cost += incoming.account.map_or(Money::ZERO, |it| ledger.commitment(it, price, later));
        seen
    }
}
