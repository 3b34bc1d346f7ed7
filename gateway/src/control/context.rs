//! From the names and numbers that an operator writes to an engine's own.

use recinto_engine::{
    AccessId, Correction, Engine, Instrument, InstrumentId, Market, Member, Price, Quantity,
    Refusal, Scope, Timestamp,
};
use rust_decimal::Decimal;

use super::Objection;
use super::words::{Admission, Instruments, Listing, Remedy};
use crate::Dialect;
use crate::folder::{check_symbol, clearing_house, tick_table};

/// An engine, read with the operator's words in mind.
pub(super) struct Context<'a> {
    pub(super) engine: &'a Engine,
    pub(super) dialect: Dialect,
}

impl Context<'_> {
    /// A local time on the trading day.
    pub(super) fn time_today(&self, clock: &str) -> Result<Timestamp, String> {
        let today = self.engine.day().map(|day| self.dialect.date(day.date)).unwrap_or_default();
        let time = self.dialect.read_time(&format!("{today} {clock}"));
        time.ok_or_else(|| format!("{clock:?} is not a time such as 11:30"))
    }

    pub(super) fn market(&self, symbol: &str) -> Result<&Market, Objection> {
        self.engine.market_by_symbol(symbol).ok_or_else(|| Objection {
            code: Some(Refusal::UnknownInstrument.code()),
            reason: format!("no instrument {symbol:?} is listed"),
        })
    }

    pub(super) fn index(&self, symbol: &str) -> Result<InstrumentId, Objection> {
        Ok(self.market(symbol)?.instrument().index)
    }

    pub(super) fn scope(&self, instruments: &Instruments) -> Result<Scope, Objection> {
        match (&instruments.symbol, instruments.group) {
            (Some(symbol), _) => self.index(symbol).map(Scope::Instrument),
            (None, group) => Ok(group.map_or(Scope::All, Scope::Group)),
        }
    }

    pub(super) fn price(&self, number: Decimal) -> Result<Price, String> {
        self.dialect.read_price(number).map_err(|problem| format!("{number}: {problem}"))
    }

    pub(super) fn instrument(&self, listing: &Listing) -> Result<Instrument, Objection> {
        let Listing { symbol, index, reference, tick, lot, group, name, isin, settlement_days } =
            listing;
        check_symbol(symbol).map_err(|problem| format!("the symbol {symbol:?}: {problem}"))?;
        let held = self.engine.market(InstrumentId(*index)).map(Market::instrument);
        if let Some(holder) = held.map(|held| &held.symbol).filter(|&holder| holder != symbol) {
            return Err(format!("index {index} is {holder}'s; choose another").into());
        }
        let rulebook = self.engine.rulebook().ok_or("there is no rulebook")?;
        let ticks = tick_table(rulebook, tick, tick.parse().ok())
            .map_err(|problem| format!("the tick {tick:?}: {problem}"))?;
        let mut instrument =
            Instrument::new(InstrumentId(*index), symbol, self.price(*reference)?, ticks);
        (instrument.lot, instrument.group, instrument.isin) = (Quantity(*lot), *group, *isin);
        instrument.name = name.as_ref().unwrap_or(symbol).clone();
        instrument.settlement_days = *settlement_days;
        if let Some(held) = held {
            instrument.market_makers.clone_from(&held.market_makers);
            (instrument.reasonable_range, instrument.trading_range) =
                (held.reasonable_range, held.trading_range);
        }
        Ok(instrument)
    }

    pub(super) fn member(&self, terms: &Admission) -> Result<Member, Objection> {
        let rulebook = self.engine.rulebook().ok_or("there is no rulebook")?;
        let mut member = Member::new(AccessId(terms.access), terms.firm);
        member.limits =
            self.engine.member(member.access).map(|known| known.limits).unwrap_or_default();
        (member.account, member.profile, member.role) = (terms.account, terms.profile, terms.role);
        (member.allow, member.drop_copy) = (terms.allow.clone(), terms.drop_copy.clone());
        (member.sponsor, member.clearer, member.rate) = (terms.sponsor, terms.clearer, terms.rate);
        if let Some(copy) = &mut member.drop_copy {
            copy.covers = terms.covers.iter().copied().map(AccessId).collect();
        }
        if let Some(name) = &terms.clearing_house {
            let house = clearing_house(rulebook, name)
                .map_err(|problem| format!("the clearing house {name:?}: {problem}"))?;
            member.clearing_house = Some(house);
        }
        let mut colleagues = self.engine.members().filter(|other| other.firm == terms.firm);
        member.lei = terms.lei.or_else(|| colleagues.find_map(|other| other.lei));
        Ok(member)
    }

    pub(super) fn correction(&self, remedy: &Remedy) -> Result<Correction, String> {
        Ok(match *remedy {
            Remedy::Cancel => Correction::Cancel,
            Remedy::Price { price } => Correction::Price(self.price(price)?),
            Remedy::Offset { quantity } => Correction::Offset(quantity.map(Quantity)),
            Remedy::Transfer { side, access } => Correction::Transfer(side, AccessId(access)),
            Remedy::Cash { payer, amount } => Correction::Cash(payer, self.price(amount)?),
        })
    }
}
