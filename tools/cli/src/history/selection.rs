//! Which of a journal's commands and events to show.

use anyhow::{Result, ensure};
use recinto_engine::{
    AccessId, Command, Engine, Event, FirmId, Instruction, InstrumentId, Party, Scope, Timestamp,
};
use recinto_gateway::{Applied, Cause, Moment};

/// A beginning, a firm and an instrument. The default takes everything.
#[derive(Default)]
pub(crate) struct Selection {
    from: Option<Moment>,
    firm: Option<FirmId>,
    symbol: Option<String>,
    /// The symbol's instrument, once it has had one.
    instrument: Option<InstrumentId>,
    has_met_firm: bool,
}

impl Selection {
    pub(crate) fn new(
        from: Option<Moment>,
        firm: Option<FirmId>,
        symbol: Option<String>,
        engine: &Engine,
    ) -> Self {
        let mut selection = Self { from, firm, symbol, ..Self::default() };
        selection.survey(engine);
        selection
    }

    /// Keeps up with listings and admissions.
    pub(crate) fn follow(&mut self, applied: &Applied) {
        if matches!(applied.cause, Cause::Instruction(_)) {
            self.survey(applied.engine);
        }
    }

    fn survey(&mut self, engine: &Engine) {
        let market = self.symbol.as_ref().and_then(|symbol| engine.market_by_symbol(symbol));
        self.instrument = market.map(|market| market.instrument().index).or(self.instrument);
        self.has_met_firm = self.has_met_firm
            || self.firm.is_none_or(|firm| engine.members().any(|member| member.firm == firm));
    }

    /// A name that fits nothing is a mistake, and not an empty answer.
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(symbol) = &self.symbol {
            ensure!(self.instrument.is_some(), "that part of the journal has no symbol {symbol:?}");
        }
        if let Some(firm) = self.firm {
            ensure!(self.has_met_firm, "that part of the journal has no firm {firm}");
        }
        Ok(())
    }

    pub(crate) fn has_begun(&self, sequence: u64, time: Timestamp) -> bool {
        match self.from {
            Some(Moment::Sequence(first)) => sequence >= first,
            Some(Moment::Time(from)) => time >= from,
            _ => true,
        }
    }

    pub(crate) fn takes_command(&self, applied: &Applied) -> bool {
        let engine = applied.engine;
        let of = |access| engine.firm_of(access);
        let (firm, scope) = match (applied.cause, applied.command) {
            (_, Some(Command::MassCancel(cancel))) => (of(cancel.access), Some(cancel.scope)),
            (Cause::Request(request), _) => {
                (of(request.access), request.instrument().map(Scope::Instrument))
            }
            (Cause::LoggedOn(access) | Cause::Disconnected(access) | Cause::TooLate(access), _) => {
                (of(*access), None)
            }
            (Cause::Instruction(directive), _) => match directive.instruction {
                Instruction::List(ref row) => (None, Some(Scope::Instrument(row.index))),
                Instruction::Delist(index) | Instruction::Correct(index, ..) => {
                    (None, Some(Scope::Instrument(index)))
                }
                Instruction::Intervene(scope, _) => (None, Some(scope)),
                Instruction::Admit(ref member) => (Some(member.firm), None),
                Instruction::Revoke(access)
                | Instruction::Limit(access, ..)
                | Instruction::Restrict(Party::Access(access), _) => (of(access), None),
                Instruction::Restrict(
                    Party::Firm(firm) | Party::Trader(firm, _) | Party::Client(firm, _),
                    _,
                ) => (Some(firm), None),
                _ => (None, None),
            },
            _ => (None, None),
        };
        let is_named = self.takes_firms([firm]) && self.takes_scope(scope, engine);
        // The operator can reach a firm's orders and trades without naming it.
        let is_reached = matches!(applied.cause, Cause::Instruction(_))
            && applied.events.iter().any(|event| self.takes_event(event, engine));
        self.has_begun(applied.sequence, applied.time) && (is_named || is_reached)
    }

    /// A refusal names nobody, and is taken with its command.
    pub(crate) fn takes_event(&self, event: &Event, engine: &Engine) -> bool {
        let of = |access| self.firm.and_then(|_| engine.firm_of(access));
        let (instrument, firms) = match event {
            Event::Accepted(order)
            | Event::Modified(order)
            | Event::Cancelled(order, _)
            | Event::Activated(order, _) => (Some(order.instrument), [of(order.access), None]),
            Event::Trade(trade) | Event::Busted(trade, _) => {
                (Some(trade.instrument), [of(trade.buy.access), of(trade.sell.access)])
            }
            Event::Declaration(declared, _) => {
                (Some(declared.instrument), [Some(declared.firm), Some(declared.counterparty)])
            }
            Event::Standing(firm, ..) => (None, [Some(*firm), None]),
            Event::Status(status) => (Some(status.instrument), [None; 2]),
            Event::Summary(summary) => (Some(summary.instrument), [None; 2]),
            Event::Indicative(instrument, _) | Event::CloseAdjusted(instrument, _) => {
                (Some(*instrument), [None; 2])
            }
            _ => (None, [None; 2]),
        };
        self.takes_firms(firms) && self.takes_scope(instrument.map(Scope::Instrument), engine)
    }

    pub(crate) fn takes_order(&self, of: InstrumentId, owner: AccessId, engine: &Engine) -> bool {
        self.takes_firms([engine.firm_of(owner)])
            && self.takes_scope(Some(Scope::Instrument(of)), engine)
    }

    fn takes_firms<const N: usize>(&self, firms: [Option<FirmId>; N]) -> bool {
        self.firm.is_none() || firms.contains(&self.firm)
    }

    fn takes_scope(&self, scope: Option<Scope>, engine: &Engine) -> bool {
        let Some(symbol) = &self.symbol else { return true };
        let Some((scope, index)) = scope.zip(self.instrument) else { return false };
        match engine.market(index) {
            Some(market) => {
                market.instrument().symbol == *symbol && scope.covers(market.instrument())
            }
            None => scope == Scope::Instrument(index),
        }
    }
}
