//! Deals made off the book (P7).

use recinto_engine::*;

use super::{Model, Verdict, require};
use crate::setting::book_of;

#[derive(Clone, Copy)]
pub(crate) struct Deal {
    pub(crate) id: u64,
    pub(crate) book: usize,
    pub(crate) seller: AccessId,
    pub(crate) buying_firm: FirmId,
    pub(crate) price: i64,
    pub(crate) quantity: i64,
    pub(crate) cleared: bool,
    /// The access that has confirmed it.
    buyer: Option<AccessId>,
}

impl Model {
    pub(super) fn declare(&mut self, declared: &Declare) -> Verdict {
        let Declare { access, cleared, .. } = *declared;
        let (book, (side, other)) = (book_of(declared.instrument), declared.against.unwrap());
        let (price, quantity) = (declared.price.units(), declared.quantity.0 as i64);
        let firm = self.member(access).firm;
        require(self.takes_deals, Refusal::DealsClosed)?;
        self.check_party(access, book, side)?;
        require(firm != other, Refusal::BadCounterparty)?;
        require(!self.is_unacceptable(firm, other), Refusal::Unacceptable)?;
        if side == Side::Sell {
            let (id, seller, buying_firm) = (self.hints.id, access, other);
            self.offers.push(Deal {
                id,
                book,
                seller,
                buying_firm,
                price,
                quantity,
                cleared,
                buyer: None,
            });
            return Ok(());
        }
        let place = self.offers.iter().position(|it| {
            (self.member(it.seller).firm, it.buying_firm) == (other, firm)
                && (it.book, it.price, it.quantity, it.cleared) == (book, price, quantity, cleared)
        });
        let offer = self.offers.remove(place.ok_or(Refusal::NothingToConfirm)?);
        self.deals.push(Deal { buyer: Some(access), ..offer });
        Ok(())
    }

    pub(super) fn amend(
        &mut self,
        access: AccessId,
        id: u64,
        action: DeclarationAction,
    ) -> Verdict {
        self.check_role(access)?;
        let place =
            self.offers.iter().position(|it| it.id == id).ok_or(Refusal::UnknownDeclaration)?;
        let offer = self.offers[place];
        let is_entitled = match action {
            DeclarationAction::Refuse => self.member(access).firm == offer.buying_firm,
            _ => self.same_firm(access, offer.seller),
        };
        require(is_entitled, Refusal::UnknownDeclaration)?;
        if let DeclarationAction::Change(quantity, price) = action {
            self.note("deal changed");
            self.offers[place] =
                Deal { quantity: quantity.0 as i64, price: price.units(), ..offer };
        } else {
            self.note("deal withdrawn");
            self.offers.remove(place);
        }
        Ok(())
    }

    /// The operator enters a deal for its parties.
    pub(super) fn enter_deal(&mut self, entered: &recinto_engine::Deal) -> Verdict {
        let recinto_engine::Deal { buyer, seller, cleared, .. } = *entered;
        let deal = Deal {
            id: 0,
            book: book_of(entered.instrument),
            seller,
            buying_firm: self.member(buyer).firm,
            price: entered.price.units(),
            quantity: entered.quantity.0 as i64,
            cleared,
            buyer: Some(buyer),
        };
        self.check_role(buyer).and(self.check_role(seller))?;
        self.check_profile(buyer, Side::Buy)?;
        require(self.may_meet(buyer, seller), Refusal::Unacceptable)?;
        if !cleared {
            require(self.takes_deals, Refusal::DealsClosed)?;
            self.deals.push(deal);
            return Ok(());
        }
        let debtor = self.account_of(buyer).unwrap();
        let owes = self.shortfalls.iter().any(|it| (it.seller, it.book) == (debtor, deal.book));
        require(owes, Refusal::NoShortfall)?;
        self.make(&deal)?;
        self.note("buy-in");
        Ok(())
    }

    pub(super) fn close_deals(&mut self) {
        self.takes_deals = false;
        self.offers.clear();
        for deal in std::mem::take(&mut self.deals) {
            let is_made = self.make(&deal).is_ok();
            self.note_if(is_made && deal.cleared, "cleared deal");
            self.note_if(!is_made, "uncovered deal");
        }
        self.missing = None;
    }

    fn make(&mut self, deal: &Deal) -> Verdict {
        let accesses = [deal.buyer.unwrap(), deal.seller];
        self.check_party(accesses[0], deal.book, Side::Buy)?;
        self.check_party(accesses[1], deal.book, Side::Sell)?;
        let may_meet = self.may_meet(accesses[0], accesses[1]);
        self.note_if(!may_meet, "deal became unacceptable");
        require(may_meet, Refusal::Unacceptable)?;
        let [buyer, seller] = accesses.map(|access| self.account_of(access).unwrap());
        self.check_certificates(seller, deal.book, deal.quantity)?;
        if deal.cleared {
            let (value, vat) = self.cost(buyer, seller, deal.price, deal.quantity);
            self.check_cash(buyer, deal.book, value + vat)?;
        }
        self.trade(deal.book, None, accesses, (deal.price, deal.quantity), deal.cleared);
        Ok(())
    }
}
