//! The venue's instruments and decimals, between people's words and the wire's numbers.

use std::collections::HashSet;

use anyhow::{Context, Result};
use recinto_client::codec::order_entry::DeclarationAction;
use recinto_client::{Deal, Intent, Order, Reference, Side};
use recinto_engine::Price;
use recinto_gateway::{Dialect, VenueFolder};
use rust_decimal::Decimal;

use super::words::{DealTerms, DealWords, Declared, Terms};

pub(super) struct Listing {
    pub(super) instruments: Vec<Listed>,
    pub(super) dialect: Dialect,
}

pub(super) struct Listed {
    index: u32,
    pub(super) symbol: String,
    pub(super) lot: u64,
    pub(super) reference: i64,
    /// The tick at the reference price.
    pub(super) tick: i64,
}

impl Listing {
    /// The instruments in the venue's table, and those that only its reference file has, which the
    /// operator listed.
    pub(super) fn of(folder: &VenueFolder) -> Self {
        let mut instruments = Vec::from_iter(folder.instruments.iter().map(|it| Listed {
            index: it.index.0,
            symbol: it.symbol.clone(),
            lot: it.lot.0,
            reference: it.reference_price.units(),
            tick: it.ticks.size_at(it.reference_price).units(),
        }));
        if let Ok(file) = Reference::latest(&VenueFolder::reference(&folder.path)) {
            let filed: HashSet<u32> = instruments.iter().map(|it| it.index).collect();
            let others = file.instruments.iter().filter(|it| !filed.contains(&it.symbol_index));
            instruments.extend(others.map(|it| Listed {
                index: it.symbol_index,
                symbol: it.symbol.clone(),
                lot: it.lot,
                reference: it.previous_close,
                tick: file.tick_at(it.symbol_index, it.previous_close).unwrap_or(1),
            }));
        }
        Self { instruments, dialect: Dialect::of(Some(&folder.rulebook)) }
    }

    /// Letter case matters only where it tells two symbols apart.
    pub(super) fn index(&self, symbol: &str) -> Result<u32> {
        let all = || self.instruments.iter();
        let found = all()
            .find(|instrument| instrument.symbol == symbol)
            .or_else(|| all().find(|instrument| instrument.symbol.eq_ignore_ascii_case(symbol)));
        found
            .map(|instrument| instrument.index)
            .with_context(|| format!("the venue has no symbol {symbol:?}; try `symbols`"))
    }

    /// An instrument that was listed since the logon has only its index here.
    pub(super) fn symbol(&self, index: u32) -> String {
        let found = self.instruments.iter().find(|instrument| instrument.index == index);
        found.map_or_else(|| format!("#{index}"), |instrument| instrument.symbol.clone())
    }

    pub(super) fn price(&self, units: i64) -> String {
        self.dialect.price(Price::new(units))
    }

    fn units(&self, price: Decimal) -> Result<i64> {
        Ok(self.dialect.read_price(price).with_context(|| price.to_string())?.units())
    }

    pub(super) fn read_price(&self, price: Option<Decimal>) -> Result<Option<i64>> {
        price.map(|price| self.units(price)).transpose()
    }

    pub(super) fn deal(&self, words: DealWords) -> Result<Intent> {
        let declare = |side, DealTerms { quantity, symbol, price, firm, uncleared }| {
            let deal =
                Deal::new(self.index(&symbol)?, side, quantity, self.units(price)?, firm.as_str());
            Ok(Intent::Declare(if uncleared { deal.uncleared() } else { deal }))
        };
        let end = |action, Declared { symbol, id }| {
            Ok(Intent::EndDeal { instrument: self.index(&symbol)?, declaration: id, action })
        };
        match words {
            DealWords::Buy(terms) => declare(Side::BUY, terms),
            DealWords::Sell(terms) => declare(Side::SELL, terms),
            DealWords::Withdraw(of) => end(DeclarationAction::CANCELLATION, of),
            DealWords::Refuse(of) => end(DeclarationAction::REFUSAL, of),
            DealWords::Change { of, quantity, price } => Ok(Intent::ChangeDeal {
                instrument: self.index(&of.symbol)?,
                declaration: of.id,
                quantity,
                price: self.units(price)?,
            }),
        }
    }

    pub(super) fn entry(&self, side: Side, terms: &Terms) -> Result<Intent> {
        let (instrument, quantity) = (self.index(&terms.symbol)?, terms.quantity);
        let mut order = match self.read_price(terms.price)? {
            Some(price) => Order::limit(instrument, side, quantity, price),
            None => Order::market(instrument, side, quantity),
        };
        if let Some(trigger) = self.read_price(terms.stop)? {
            order = order.stop(trigger);
            // It keeps its validity when it triggers.
            order.options.stop_triggered_time_in_force = Default::default();
        }
        let order =
            terms.peak.map_or(order, |peak| order.iceberg(peak)).valid(terms.validity.into());
        let order = if terms.cancel_on_disconnect { order } else { order.persistent() };
        Ok(if terms.parked { Intent::EnterParked(order) } else { Intent::Enter(order) })
    }
}
