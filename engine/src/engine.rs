//! The state machine: it routes each command to the market that it concerns.

use std::collections::BTreeMap;

use crate::directory::Directory;
use crate::matching::{Desk, Matcher};
use crate::refusal::found;
use crate::{
    AccessId, Adopt, Cancel, Command, Day, Event, EventSink, FirmId, InstrumentId, Market, Member,
    Order, OrderId, Refusal, Rulebook, Scope, Target, Timestamp,
};

/// Every book of a venue, with its rules and members.
#[derive(Debug, Default)]
pub struct Engine {
    pub(crate) rulebook: Option<Rulebook>,
    /// In order of listing, which is the order of anything done to many.
    pub(crate) markets: Vec<Market>,
    pub(crate) by_index: Directory<usize>,
    pub(crate) by_symbol: BTreeMap<String, usize>,
    pub(crate) delisted: BTreeMap<InstrumentId, usize>,
    pub(crate) desk: Desk,
}

impl Engine {
    /// The most instruments that it lists.
    pub const MAX_INSTRUMENTS: usize = 1_000_000;
    /// The most accesses that it admits.
    pub const MAX_ACCESSES: usize = 65_000;
    /// The most accounts that it keeps.
    pub const MAX_ACCOUNTS: usize = 65_000;

    /// An engine that knows nothing yet: give it a rulebook, a day, instruments and members.
    pub fn new() -> Self {
        Self::default()
    }

    /// Does whatever has fallen due, then carries out one command. A refused command reports why
    /// and changes no book.
    ///
    /// If `now` is earlier than the time of an earlier command, that time is used instead.
    #[inline(always)]
    pub fn apply(&mut self, now: Timestamp, command: &Command, events: &mut impl EventSink) {
        self.desk.now = self.desk.now.max(now);
        if self.desk.now >= self.next_deadline() {
            self.fire_timers(events);
        }
        let mut order = None;
        let outcome = match command {
            Command::New(new) => {
                let id = *order.insert(self.desk.next_order_id());
                match self.matcher(new.instrument, events) {
                    Ok(mut at) => at.enter(id, new),
                    Err(unknown) => Err(unknown),
                }
            }
            Command::Modify(modify) => match self.matcher(modify.target.instrument, events) {
                Ok(mut at) => at.modify(modify),
                Err(unknown) => Err(unknown),
            },
            Command::Cancel(Cancel(target)) => match self.matcher(target.instrument, events) {
                Ok(mut at) => at.cancel(target),
                Err(unknown) => Err(unknown),
            },
            rare => self.apply_rare(rare, &mut order, events),
        };
        if let Err(reason) = outcome {
            events.emit(Event::Rejected { reason, order, detail: self.desk.detail.take() });
        }
    }

    /// When something is next due. Apply [`Command::Tick`] then, if no other command comes first.
    #[inline]
    pub fn next_deadline(&self) -> Timestamp {
        self.desk.timers.next()
    }

    /// The latest trading day that it has been given. Once that has ended, it needs the next.
    #[inline]
    pub fn day(&self) -> Option<&Day> {
        self.desk.day.as_ref()
    }

    /// The rulebook in force.
    pub fn rulebook(&self) -> Option<&Rulebook> {
        self.rulebook.as_ref()
    }

    /// The time of the latest command.
    #[inline]
    pub fn now(&self) -> Timestamp {
        self.desk.now
    }

    /// Every market, in order of listing.
    pub fn markets(&self) -> impl Iterator<Item = &Market> {
        self.markets.iter().filter(|market| market.listed)
    }

    /// The market of one instrument.
    #[inline(always)]
    pub fn market(&self, instrument: InstrumentId) -> Option<&Market> {
        self.by_index.get(instrument.0).map(|at| &self.markets[at])
    }

    /// The market of the instrument with this symbol.
    pub fn market_by_symbol(&self, symbol: &str) -> Option<&Market> {
        self.by_symbol.get(symbol).map(|&at| &self.markets[at])
    }

    /// Every admitted access, in order of admission.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.desk.members.all()
    }

    /// One admitted access.
    #[inline]
    pub fn member(&self, access: AccessId) -> Option<&Member> {
        self.desk.members.get(access)
    }

    /// The firm of an access, even one that has been revoked.
    pub fn firm_of(&self, access: AccessId) -> Option<FirmId> {
        self.desk.members.firm_of(access).map(|firm| self.desk.members.id(firm))
    }

    /// A firm's live orders, in the public book or not, and in no stated order.
    pub fn orders_of(&self, firm: FirmId) -> impl Iterator<Item = Order> {
        let books = self.markets().map(|market| &market.book).filter(|book| book.len() > 0);
        let firm = self.desk.members.slot(firm);
        books.flat_map(move |book| {
            firm.into_iter().flat_map(|firm| book.of_firm(firm)).map(|slot| book.order(slot))
        })
    }

    /// The live order that a change or cancellation with this target would find.
    #[inline(always)]
    pub fn order(&self, target: &Target) -> Result<Order, Refusal> {
        let market = found(self.market(target.instrument), Refusal::UnknownInstrument)?;
        let slot = market.locate(self.desk.members.sender(target.access)?.firm, target)?;
        Ok(market.book.order(slot))
    }

    #[inline(always)]
    pub(crate) fn matcher<'a, S: EventSink>(
        &'a mut self,
        instrument: InstrumentId,
        events: &'a mut S,
    ) -> Result<Matcher<'a, S>, Refusal> {
        let at = found(self.by_index.get(instrument.0), Refusal::UnknownInstrument)?;
        Ok(Matcher { desk: &mut self.desk, market: &mut self.markets[at], events })
    }

    /// Acts on each market in scope. It is refused only if every one of them refuses.
    pub(crate) fn each<S: EventSink>(
        &mut self,
        scope: Scope,
        events: &mut S,
        mut act: impl FnMut(&mut Matcher<S>) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        if let Scope::Instrument(instrument) = scope {
            return act(&mut self.matcher(instrument, events)?);
        }
        let mut outcome = Err(Refusal::UnknownInstrument);
        self.everywhere(events, |at| {
            if scope.covers(&at.market.instrument) {
                outcome = outcome.or(act(at));
            }
        });
        outcome
    }

    /// Holdings outlast a listing.
    pub(crate) fn even_if_delisted<S: EventSink>(
        &mut self,
        instrument: InstrumentId,
        events: &mut S,
        act: impl FnOnce(&mut Matcher<S>),
    ) {
        if let Some(at) = self.ever_listed(instrument).map(|market| market.position) {
            act(&mut Matcher { desk: &mut self.desk, market: &mut self.markets[at], events });
        }
    }

    pub(crate) fn everywhere<S: EventSink>(
        &mut self,
        events: &mut S,
        mut act: impl FnMut(&mut Matcher<S>),
    ) {
        for market in self.markets.iter_mut().filter(|market| market.listed) {
            act(&mut Matcher { desk: &mut self.desk, market, events });
        }
    }

    #[inline(never)]
    fn apply_rare(
        &mut self,
        command: &Command,
        order: &mut Option<OrderId>,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let mut numbered = || *order.insert(self.desk.next_order_id());
        match *command {
            Command::MassCancel(request) => {
                self.each(request.scope, events, |at| at.mass_cancel(&request))
            }
            Command::NewParked(new) => {
                let id = numbered();
                self.matcher(new.instrument, events)?.enter_parked(id, &new)
            }
            Command::Park(target) => self.matcher(target.instrument, events)?.park(&target),
            Command::Activate(target) => self.matcher(target.instrument, events)?.activate(&target),
            Command::Confirm(target) => self.matcher(target.instrument, events)?.confirm(&target),
            Command::Account(access, request) => self.ask_of_own_account(access, request, events),
            Command::Avoid(access, firm, is_avoided) => {
                self.amend_avoided(access, firm, is_avoided, events)
            }
            Command::View(access, instrument) => self.matcher(instrument, events)?.view(access),
            Command::Cross(cross) => {
                let id = numbered();
                self.matcher(cross.buy.instrument, events)?.cross(id, &cross)
            }
            Command::Declare(declare) => {
                let id = numbered();
                self.matcher(declare.instrument, events)?.declare(id, &declare)
            }
            Command::Amend(access, instrument, id, action) => {
                self.matcher(instrument, events)?.amend_declaration(access, id, action)
            }
            Command::Decline(reason) => {
                numbered();
                Err(reason)
            }
            Command::Disconnect(access) => {
                self.disconnect(access, events);
                Ok(())
            }
            Command::Restart => {
                self.disconnect(None, events);
                self.everywhere(events, |at| at.restate());
                Ok(())
            }
            Command::Inquire(target) => self.matcher(target.instrument, events)?.inquire(&target),
            Command::Adopt(
                request @ (Adopt::Order(Target { instrument, .. }) | Adopt::All { instrument, .. }),
            ) => self.matcher(instrument, events)?.adopt(&request),
            Command::DropCopyLost(sponsor) => self.lose_drop_copy(sponsor, events),
            Command::Instruct(ref instruction) => {
                self.instruct(instruction, events)?;
                self.follow_close(events);
                self.fire_timers(events);
                Ok(())
            }
            Command::Tick | Command::New(_) | Command::Modify(_) | Command::Cancel(_) => Ok(()),
        }
    }
}
