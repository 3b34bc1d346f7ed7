//! Pre-agreed trades: declared by one member, confirmed by the other, and never in the book.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Matcher;
use crate::refusal::require;
use crate::{
    AccessId, Declaration, DeclarationAction, DeclarationState, Declare, Event, EventSink, Fill,
    FirmId, NewOrder, Order, OrderId, Quantity, Refusal, Side, TradeKind,
};

const MAX_WAITING_PER_FIRM: u32 = 1_000;
/// Of older declarations than this many, only the operator can cancel the trade.
const FILLED_KEPT: usize = 100_000;

/// One instrument's declarations of the day.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Declarations {
    /// By the firm that declared.
    waiting: BTreeMap<(FirmId, OrderId), Declaration>,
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
            .map(|(_, waiting)| waiting)
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// Counts a stored market's waiting declarations against their firms.
    pub(crate) fn recount_declarations(&mut self) -> Result<(), &'static str> {
        for waiting in self.market.declarations.waiting.values() {
            let firm =
                self.desk.members.firm_of(waiting.access).ok_or("a declaration has no owner")?;
            *self.desk.members.waiting_declarations(firm) += 1;
        }
        Ok(())
    }

    pub(crate) fn declare(&mut self, id: OrderId, declare: &Declare) -> Result<(), Refusal> {
        let Declare { access, instrument, client_id, against, quantity, price, attribution } =
            *declare;
        let sender = self.desk.members.sender(access)?;
        let (firm, side) = (self.desk.members.id(sender.firm), against.map(|(side, _)| side));
        require(self.desk.policy.declarations, Refusal::NotOffered)?;
        self.check_open()?;
        let as_order =
            NewOrder::limit(access, instrument, side.unwrap_or(Side::Buy), quantity, price);
        let as_order = Order { attribution, ..Order::new(id, &as_order) };
        self.check_terms(&as_order)?;
        let counterparty = against.map_or(firm, |(_, other)| other);
        let is_other_firm = counterparty != firm && self.desk.members.slot(counterparty).is_some();
        require(is_other_firm || against.is_none(), Refusal::BadCounterparty)?;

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
            trade: None,
        };
        let mirror = (firm, side.map(Side::opposite), quantity, price);
        let mut candidates = self.market.declarations.waiting_of(counterparty);
        let confirmed = candidates
            .find(|old| (old.counterparty, old.side, old.quantity, old.price) == mirror)
            .copied();
        drop(candidates);
        let has_room = *self.desk.members.waiting_declarations(sender.firm) < MAX_WAITING_PER_FIRM;
        require(has_room || confirmed.is_some() || side.is_none(), Refusal::TooManyDeclarations)?;
        if sender.guarded {
            self.pass_guards(as_order, sender.firm)?;
        }

        self.events.emit(Event::Declaration(new, DeclarationState::Accepted));
        match (confirmed, side) {
            (_, None) => self.fill_declarations([new; 2]),
            (Some(old), Some(side)) => {
                self.stop_waiting(&old);
                self.fill_declarations(if side == Side::Buy { [new, old] } else { [old, new] });
            }
            (None, Some(_)) => {
                *self.desk.members.waiting_declarations(sender.firm) += 1;
                self.market.declarations.waiting.insert((firm, id), new);
                self.events.emit(Event::Declaration(new, DeclarationState::Waiting));
            }
        }
        Ok(())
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
            DeclarationAction::Refuse => (
                waiting.values().find(|old| (old.id, old.counterparty) == (id, firm)),
                DeclarationState::Refused,
            ),
            DeclarationAction::CancelTrade => return self.ask_to_cancel(firm, id),
        };
        let declaration = *found.ok_or(Refusal::UnknownDeclaration)?;
        self.stop_waiting(&declaration);
        self.events.emit(Event::Declaration(declaration, state));
        Ok(())
    }

    pub(crate) fn expire_declarations(&mut self) {
        while let Some(declaration) = self.market.declarations.waiting.values().next().copied() {
            self.stop_waiting(&declaration);
            self.events.emit(Event::Declaration(declaration, DeclarationState::Expired));
        }
    }

    fn stop_waiting(&mut self, declaration: &Declaration) {
        self.market.declarations.waiting.remove(&(declaration.firm, declaration.id));
        *self
            .desk
            .members
            .waiting_declarations(self.desk.members.firm_behind(declaration.access)) -= 1;
    }

    fn fill_declarations(&mut self, mut pair: [Declaration; 2]) {
        let fills = pair.map(|Declaration { id, client_id, access, .. }| Fill {
            order: id,
            client_id,
            access,
            remaining: Quantity::ZERO,
            by_algorithm: false,
        });
        let trade =
            self.print(self.draft(TradeKind::Declared, pair[0].price, pair[0].quantity, fills));
        let filled = &mut self.market.declarations.filled;
        for (declaration, partner) in pair.iter_mut().zip([fills[1].order, fills[0].order]) {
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
        own.wants_cancelling = true;
        let own = *own;
        let other = *filled.get(&own.partner).ok_or(Refusal::UnknownDeclaration)?;
        let state = match own.declaration.trade {
            Some(trade) if other.wants_cancelling => {
                self.cancel_trade(trade)?;
                DeclarationState::Cancelled
            }
            _ => DeclarationState::CancellationAsked,
        };
        self.tell_both([own.declaration, other.declaration], state);
        Ok(())
    }

    fn tell_both(&mut self, [first, second]: [Declaration; 2], state: DeclarationState) {
        self.events.emit(Event::Declaration(first, state));
        if second.id != first.id {
            self.events.emit(Event::Declaration(second, state));
        }
    }
}
