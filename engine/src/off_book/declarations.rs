//! Pre-agreed trades: declared by one member, confirmed by the other, and never in the book.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::matching::Matcher;
use crate::refusal::require;
use crate::{
    AccessId, Attribution, Declaration, DeclarationAction, DeclarationState, Declare, Event,
    EventSink, Fill, FirmId, NewOrder, Order, OrderId, Payment, Price, Quantity, Refusal, Side,
    Trade, TradeKind,
};

const MAX_WAITING_PER_FIRM: u32 = 1_000;
/// Of older declarations than this many, only the operator can cancel the trade.
const FILLED_KEPT: usize = 100_000;

/// One instrument's declarations of the day.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Declarations {
    /// By the firm that declared, each with who is behind it.
    waiting: BTreeMap<(FirmId, OrderId), (Declaration, Attribution)>,
    /// The buyer's and the seller's, by the id of the buyer's, which came last.
    pub(super) confirmed: BTreeMap<OrderId, [Declaration; 2]>,
    filled: BTreeMap<OrderId, Filled>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Filled {
    declaration: Declaration,
    /// The other side's, or its own if it had both.
    partner: OrderId,
    wants_cancelling: bool,
}

impl Declarations {
    pub(crate) fn clear(&mut self) {
        self.filled.clear();
    }

    fn waiting_of(&self, firm: FirmId) -> impl Iterator<Item = &Declaration> {
        self.waiting
            .range((firm, OrderId(0))..=(firm, OrderId(u64::MAX)))
            .map(|(_, (waiting, _))| waiting)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Counts a stored market's waiting declarations against their firms.
    pub(crate) fn recount_declarations(&mut self) -> Result<(), &'static str> {
        let Declarations { waiting, confirmed, .. } = &self.market.declarations;
        let waiting = waiting.values().map(|(waiting, _)| waiting);
        for waiting in waiting.chain(confirmed.values().map(|[_, sell]| sell)) {
            let firm =
                self.desk.members.firm_of(waiting.access).ok_or("a declaration has no owner")?;
            *self.desk.members.waiting_declarations(firm) += 1;
        }
        Ok(())
    }

    pub(crate) fn declare(&mut self, id: OrderId, declare: &Declare) -> Result<(), Refusal> {
        let Declare {
            access,
            instrument,
            client_id,
            against,
            quantity,
            price,
            cleared,
            attribution,
        } = *declare;
        let sender = self.desk.members.sender(access)?;
        let (firm, side) = (self.desk.members.id(sender.firm), against.map(|(side, _)| side));
        self.check_declaring()?;
        let as_order =
            NewOrder::limit(access, instrument, side.unwrap_or(Side::Buy), quantity, price);
        let as_order = Order { attribution, ..Order::new(id, &as_order) };
        self.check_terms(&as_order)?;
        let counterparty = against.map_or(firm, |(_, other)| other);
        let other = self
            .desk
            .members
            .slot(counterparty)
            .filter(|&it| (it == sender.firm) == side.is_none());
        require(
            !self.keeps_apart(sender.firm, other.ok_or(Refusal::BadCounterparty)?),
            Refusal::Unacceptable,
        )?;
        if self.desk.cover.is_some() {
            self.permitted_account(access, as_order.side)?;
        }

        let new = Declaration {
            id,
            client_id,
            access,
            firm,
            counterparty,
            instrument,
            side,
            quantity,
            price,
            cleared,
            trade: None,
        };
        let mirror = (firm, side.map(Side::opposite), quantity, price, cleared);
        let confirmed = (self.market.declarations.waiting_of(counterparty))
            .find(|it| (it.counterparty, it.side, it.quantity, it.price, it.cleared) == mirror)
            .copied();
        let pair = match (confirmed, side) {
            (_, None) => Some([new; 2]),
            (old, Some(Side::Buy)) => old.map(|old| [new, old]),
            (old, Some(Side::Sell)) => old.map(|old| [old, new]),
        };
        let is_deferred = self.desk.has_deal_hours;
        require(
            pair.is_some() || !is_deferred || side == Some(Side::Sell),
            Refusal::NothingToConfirm,
        )?;
        let has_room = *self.waiting_count(&new) < MAX_WAITING_PER_FIRM;
        require(
            has_room || confirmed.is_some() || side.is_none() && !is_deferred,
            Refusal::TooManyDeclarations,
        )?;
        if let Some(pair) = pair.filter(|_| !is_deferred) {
            self.check_trade(self.draft_declared(&pair))?;
        }
        if sender.guarded {
            self.check_guards(&as_order, sender.firm)?;
            self.desk.members.count(sender.firm, &[as_order]);
        }

        self.events.emit(Event::Declaration(new, DeclarationState::Accepted));
        confirmed.into_iter().for_each(|old| self.stop_waiting(&old));
        match pair {
            Some(pair) if is_deferred => self.confirm_deal(pair),
            Some(pair) => self.fill_declarations(pair),
            None => self.wait(new, attribution),
        }
        Ok(())
    }

    /// Checks the quantity and the price of a trade off the book.
    pub(super) fn check_agreed_terms(
        &self,
        quantity: Quantity,
        price: Price,
    ) -> Result<(), Refusal> {
        let (id, access, instrument) = Default::default();
        let as_order = NewOrder::limit(access, instrument, Side::Buy, quantity, price);
        self.check_terms(&Order::new(id, &as_order)).map(drop)
    }

    pub(crate) fn amend_declaration(
        &mut self,
        access: AccessId,
        id: OrderId,
        action: DeclarationAction,
    ) -> Result<(), Refusal> {
        let firm = self.desk.members.id(self.desk.members.sender(access)?.firm);
        let waiting = &self.market.declarations.waiting;
        let (found, state) = match action {
            DeclarationAction::Withdraw => (waiting.get(&(firm, id)), DeclarationState::Withdrawn),
            DeclarationAction::Change(quantity, price) => {
                let (old, behind) = *waiting.get(&(firm, id)).ok_or(Refusal::UnknownDeclaration)?;
                let new = Declaration { access, quantity, price, ..old };
                return self.change_declaration(new, behind);
            }
            DeclarationAction::Refuse => (
                waiting.values().find(|(old, _)| (old.id, old.counterparty) == (id, firm)),
                DeclarationState::Refused,
            ),
            DeclarationAction::CancelTrade => return self.ask_to_cancel(firm, id),
        };
        let (declaration, _) = *found.ok_or(Refusal::UnknownDeclaration)?;
        self.stop_waiting(&declaration);
        self.events.emit(Event::Declaration(declaration, state));
        Ok(())
    }

    fn change_declaration(
        &mut self,
        new: Declaration,
        attribution: Attribution,
    ) -> Result<(), Refusal> {
        self.check_declaring()?;
        let side = new.side.unwrap_or(Side::Buy);
        let as_order = NewOrder::limit(new.access, new.instrument, side, new.quantity, new.price);
        let as_order = Order { attribution, ..Order::new(new.id, &as_order) };
        self.check_terms(&as_order)?;
        let firm = self.desk.members.firm_behind(new.access);
        self.check_guards(&as_order, firm)?;
        self.desk.members.count(firm, &[as_order]);
        self.stop_waiting(&new);
        self.events.emit(Event::Declaration(new, DeclarationState::Changed));
        self.wait(new, attribution);
        Ok(())
    }

    pub(crate) fn expire_declarations(&mut self) {
        self.expire_confirmed();
        while let Some(&(declaration, _)) = self.market.declarations.waiting.values().next() {
            self.stop_waiting(&declaration);
            self.events.emit(Event::Declaration(declaration, DeclarationState::Expired));
        }
    }

    /// How many declarations are waiting for the firm that made this one.
    pub(super) fn waiting_count(&mut self, declaration: &Declaration) -> &mut u32 {
        self.desk.members.waiting_declarations(self.desk.members.firm_behind(declaration.access))
    }

    fn wait(&mut self, declaration: Declaration, attribution: Attribution) {
        *self.waiting_count(&declaration) += 1;
        let key = (declaration.firm, declaration.id);
        self.market.declarations.waiting.insert(key, (declaration, attribution));
        self.events.emit(Event::Declaration(declaration, DeclarationState::Waiting));
    }

    fn stop_waiting(&mut self, declaration: &Declaration) {
        self.market.declarations.waiting.remove(&(declaration.firm, declaration.id));
        *self.waiting_count(declaration) -= 1;
    }

    /// The trade of a buyer's declaration and a seller's.
    pub(super) fn draft_declared(&self, pair @ [buy, _]: &[Declaration; 2]) -> Trade {
        let fills = pair.map(|Declaration { id, client_id, access, .. }| Fill {
            order: id,
            client_id,
            access,
            remaining: Quantity::ZERO,
            by_algorithm: false,
            account: self.desk.ledger.of(access),
        });
        let payment = if buy.cleared { Payment::Direct } else { Payment::Outside };
        Trade { payment, ..self.draft(TradeKind::Declared, buy.price, buy.quantity, fills) }
    }

    pub(super) fn fill_declarations(&mut self, mut pair: [Declaration; 2]) {
        let (trade, partners) = (self.print(self.draft_declared(&pair)), [pair[1].id, pair[0].id]);
        let filled = &mut self.market.declarations.filled;
        for (declaration, partner) in pair.iter_mut().zip(partners) {
            declaration.trade = Some(trade);
            filled.insert(
                declaration.id,
                Filled { declaration: *declaration, partner, wants_cancelling: false },
            );
            if filled.len() > FILLED_KEPT {
                filled.pop_first();
            }
        }
        self.tell_both(pair, DeclarationState::Filled);
    }

    fn ask_to_cancel(&mut self, firm: FirmId, id: OrderId) -> Result<(), Refusal> {
        let (filled, tape) = (&mut self.market.declarations.filled, &self.market.tape);
        let stands = |own: &&mut Filled| {
            own.declaration.trade.is_some_and(|trade| tape.get(trade).is_some())
        };
        let own = filled.get_mut(&id).filter(|own| own.declaration.firm == firm).filter(stands);
        let own = own.ok_or(Refusal::UnknownDeclaration)?;
        let own = *own;
        let other = *filled.get(&own.partner).ok_or(Refusal::UnknownDeclaration)?;
        let state = match own.declaration.trade {
            Some(trade) if other.wants_cancelling || own.partner == id => {
                self.cancel_trade(trade)?;
                DeclarationState::Cancelled
            }
            _ => DeclarationState::CancellationAsked,
        };
        self.market.declarations.filled.insert(id, Filled { wants_cancelling: true, ..own });
        self.tell_both([own.declaration, other.declaration], state);
        Ok(())
    }

    pub(super) fn tell_both(&mut self, [first, second]: [Declaration; 2], state: DeclarationState) {
        self.events.emit(Event::Declaration(first, state));
        if second.id != first.id {
            self.events.emit(Event::Declaration(second, state));
        }
    }
}
