//! Trades off the book that have hours of their own, and are all made when those end.

use serde::{Deserialize, Serialize};

use crate::matching::Matcher;
use crate::refusal::require;
use crate::{
    AccessId, ClientOrderId, Declaration, DeclarationState, Engine, EventSink, InstrumentId, Price,
    Profile, Quantity, Refusal, Side,
};

/// A deal that the operator enters for both parties.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Deal {
    /// What is traded.
    pub instrument: InstrumentId,
    /// The access that buys.
    pub buyer: AccessId,
    /// The access that sells.
    pub seller: AccessId,
    /// How much.
    pub quantity: Quantity,
    /// At what price.
    pub price: Price,
    /// One that the venue does not clear joins the day's confirmed deals. One that it does must buy
    /// in a shortfall of the buyer's, and is made at once, at any hour.
    pub cleared: bool,
}

impl<S: EventSink> Matcher<'_, S> {
    /// Checks that declarations are taken now.
    pub(super) fn check_declaring(&self) -> Result<(), Refusal> {
        require(self.desk.policy.declarations, Refusal::NotOffered)?;
        if !self.desk.has_deal_hours {
            return self.check_open();
        }
        require(self.desk.takes_deals, Refusal::DealsClosed)?;
        self.check_not_suspended()
    }

    pub(crate) fn enter_deal(&mut self, deal: &Deal) -> Result<(), Refusal> {
        let Deal { instrument, buyer, seller, quantity, price, cleared } = *deal;
        require(self.desk.has_deal_hours, Refusal::NotOffered)?;
        self.check_agreed_terms(quantity, price)?;
        let members = &self.desk.members;
        let slots = [members.sender(buyer)?.firm, members.sender(seller)?.firm];
        require(!self.keeps_apart(slots[0], slots[1]), Refusal::Unacceptable)?;
        let only_sells = members.get(buyer).is_some_and(|it| it.profile == Some(Profile::Producer));
        require(!only_sells, Refusal::ProducersOnlySell)?;
        let firms = slots.map(|slot| members.id(slot));
        let pair = [(Side::Buy, buyer), (Side::Sell, seller)].map(|(side, access)| Declaration {
            id: self.desk.next_order_id(),
            client_id: ClientOrderId(0),
            access,
            firm: firms[side as usize],
            counterparty: firms[side.opposite() as usize],
            instrument,
            side: Some(side),
            quantity,
            price,
            cleared,
            trade: None,
        });
        if cleared {
            let owes = self.desk.ledger.of(buyer).is_some_and(|account| self.owes(account));
            require(owes, Refusal::NoShortfall)?;
            self.check_trade(self.draft_declared(&pair))?;
            self.fill_declarations(pair);
        } else {
            self.check_declaring()?;
            self.confirm_deal(pair);
        }
        Ok(())
    }

    /// Queues a buyer's and a seller's declarations, which count as the seller's until they are made.
    pub(super) fn confirm_deal(&mut self, pair @ [buy, sell]: [Declaration; 2]) {
        *self.waiting_count(&sell) += 1;
        self.market.declarations.confirmed.insert(buy.id, pair);
        self.tell_both(pair, DeclarationState::Confirmed);
    }

    /// Drops the deals that have been confirmed and not yet made.
    pub(super) fn expire_confirmed(&mut self) {
        while let Some((_, pair)) = self.market.declarations.confirmed.pop_first() {
            *self.waiting_count(&pair[1]) -= 1;
            self.tell_both(pair, DeclarationState::Expired);
        }
    }

    fn make_deal(&mut self, pair: [Declaration; 2]) {
        *self.waiting_count(&pair[1]) -= 1;
        let [buyer, seller] = pair.map(|it| self.desk.members.firm_behind(it.access));
        // Outside a session, either may have listed the other since they agreed.
        if self.keeps_apart(buyer, seller) {
            self.tell_both(pair, DeclarationState::Expired);
        } else if self.check_trade(self.draft_declared(&pair)).is_ok() {
            self.fill_declarations(pair);
        } else {
            self.desk.detail = None;
            self.tell_both(pair, DeclarationState::Uncovered);
        }
    }
}

impl Engine {
    /// Makes the confirmed deals that are covered, in order of confirmation, and drops the rest.
    pub(crate) fn close_deals(&mut self, events: &mut impl EventSink) {
        self.desk.takes_deals = false;
        let queues =
            self.markets.iter_mut().map(|it| std::mem::take(&mut it.declarations.confirmed));
        let mut confirmed: Vec<_> = queues.flatten().collect();
        confirmed.sort_unstable_by_key(|&(id, _)| id);
        for (_, pair) in confirmed {
            self.even_if_delisted(pair[0].instrument, events, |at| at.make_deal(pair));
        }
        self.everywhere(events, |at| at.expire_declarations());
    }
}
