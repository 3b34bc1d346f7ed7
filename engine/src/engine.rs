//! The state machine: it routes each command to the market that it concerns.

use std::collections::BTreeMap;

use crate::directory::Directory;
use crate::matching::{Desk, Matcher};
use crate::rulebook::OrderPolicy;
use crate::{
    AccessId, Cancel, Command, Event, EventSink, Instruction, Instrument, InstrumentId, Market,
    MassCancel, Member, Order, Price, Refusal, Rulebook, Scope, Target, Timestamp,
};

const MAX_INSTRUMENTS: usize = 1_000_000;

/// Every book of a venue, with its rules and members.
#[derive(Debug, Default)]
pub struct Engine {
    rulebook: Option<Rulebook>,
    /// In order of listing, which is the order of anything done to many.
    markets: Vec<Market>,
    by_index: Directory,
    by_symbol: BTreeMap<String, usize>,
    desk: Desk,
}

impl Engine {
    /// An engine that knows nothing yet: give it a rulebook, instruments and members.
    pub fn new() -> Self {
        Self::default()
    }

    /// Carries out one command. A refused command reports why and changes no book.
    ///
    /// If `now` is earlier than the time of an earlier command, that time is used instead.
    #[inline(always)]
    pub fn apply(&mut self, now: Timestamp, command: &Command, events: &mut impl EventSink) {
        self.desk.advance(now);
        let mut order = None;
        let outcome = match command {
            Command::New(new) => {
                let id = *order.insert(self.desk.next_order_id());
                self.matcher(new.instrument, events).and_then(|mut at| at.enter(id, new))
            }
            Command::Modify(modify) => {
                self.matcher(modify.target.instrument, events).and_then(|mut at| at.modify(modify))
            }
            Command::Cancel(Cancel(target)) => {
                self.matcher(target.instrument, events).and_then(|mut at| at.cancel(target))
            }
            Command::MassCancel(request) => self.mass_cancel(request, events),
            Command::Decline(reason) => {
                order = Some(self.desk.next_order_id());
                Err(*reason)
            }
            Command::Instruct(instruction) => self.instruct(instruction),
        };
        if let Err(reason) = outcome {
            events.emit(Event::Rejected { reason, order });
        }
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
        self.markets.iter()
    }

    /// The market of one instrument.
    #[inline]
    pub fn market(&self, instrument: InstrumentId) -> Option<&Market> {
        self.by_index.get(instrument.0).map(|at| &self.markets[at])
    }

    /// The market of the instrument with this symbol.
    pub fn market_by_symbol(&self, symbol: &str) -> Option<&Market> {
        self.by_symbol.get(symbol).map(|&at| &self.markets[at])
    }

    /// Every admitted access, by number.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.desk.members.all().into_iter()
    }

    /// One admitted access.
    #[inline]
    pub fn member(&self, access: AccessId) -> Option<&Member> {
        self.desk.members.get(access)
    }

    /// The live order that a change or cancellation with this target would find.
    #[inline(always)]
    pub fn order(&self, target: &Target) -> Result<&Order, Refusal> {
        let market = self.market(target.instrument).ok_or(Refusal::UnknownInstrument)?;
        let (slot, _) = self.desk.locate(market, target)?;
        Ok(market.book.order(slot))
    }

    #[inline(always)]
    fn matcher<'a, S: EventSink>(
        &'a mut self,
        instrument: InstrumentId,
        events: &'a mut S,
    ) -> Result<Matcher<'a, S>, Refusal> {
        let at = self.by_index.get(instrument.0).ok_or(Refusal::UnknownInstrument)?;
        Ok(Matcher { desk: &mut self.desk, market: &mut self.markets[at], events })
    }

    #[inline(never)]
    fn mass_cancel(
        &mut self,
        request: &MassCancel,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let group = match request.scope {
            Scope::Instrument(id) => return self.matcher(id, events)?.mass_cancel(request),
            Scope::Group(group) => group,
        };
        let mut outcome = Err(Refusal::UnknownInstrument);
        for market in self.markets.iter_mut().filter(|market| market.instrument.group == group) {
            outcome = Matcher { desk: &mut self.desk, market, events }.mass_cancel(request);
        }
        outcome
    }

    #[cold]
    fn instruct(&mut self, instruction: &Instruction) -> Result<(), Refusal> {
        match instruction {
            Instruction::Configure(rulebook) => self.configure(rulebook),
            Instruction::List(instrument) => self.list(instrument),
            Instruction::Delist(instrument) => self.delist(*instrument),
            Instruction::Admit(member) => self.desk.members.admit(member),
            Instruction::Revoke(access) => self.desk.members.revoke(*access),
        }
    }

    fn configure(&mut self, rulebook: &Rulebook) -> Result<(), Refusal> {
        rulebook.validate().map_err(|_| Refusal::InvalidRulebook)?;
        let rescaled =
            self.rulebook().is_some_and(|old| old.price_decimals != rulebook.price_decimals);
        if rescaled && !self.markets.is_empty() {
            return Err(Refusal::DecimalsFixed);
        }
        self.desk.policy = OrderPolicy::of(rulebook);
        self.rulebook = Some(rulebook.clone());
        Ok(())
    }

    fn list(&mut self, instrument: &Instrument) -> Result<(), Refusal> {
        if instrument.lot.is_zero() {
            return Err(Refusal::ZeroQuantity);
        }
        if !(Price::new(1)..=Price::MAX).contains(&instrument.reference_price) {
            return Err(Refusal::PriceOutOfRange);
        }
        let at = self.by_index.get(instrument.index.0).unwrap_or(self.markets.len());
        if self.by_symbol.get(&instrument.symbol).is_some_and(|&holder| holder != at) {
            return Err(Refusal::SymbolTaken);
        }
        match self.markets.get_mut(at) {
            Some(market) => {
                let symbol = market.instrument.symbol.clone();
                market.redefine(instrument.clone())?;
                self.by_symbol.remove(&symbol);
            }
            None if at == MAX_INSTRUMENTS => return Err(Refusal::TableFull),
            None => self.markets.push(Market::new(instrument.clone())),
        }
        self.by_index.insert(instrument.index.0, at);
        self.by_symbol.insert(instrument.symbol.clone(), at);
        Ok(())
    }

    fn delist(&mut self, instrument: InstrumentId) -> Result<(), Refusal> {
        let at = self.by_index.get(instrument.0).ok_or(Refusal::UnknownInstrument)?;
        if self.markets[at].open_orders() > 0 {
            return Err(Refusal::BookNotEmpty);
        }
        self.by_symbol.remove(&self.markets.remove(at).instrument.symbol);
        self.by_symbol.values_mut().for_each(|later| *later -= usize::from(*later > at));
        self.by_index = Directory::default();
        for (at, market) in self.markets.iter().enumerate() {
            self.by_index.insert(market.instrument.index.0, at);
        }
        Ok(())
    }
}
