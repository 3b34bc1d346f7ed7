//! The rulebook and the list of instruments.

use crate::matching::Matcher;
use crate::refusal::require;
use crate::timetable::Session;
use crate::{Engine, EventSink, Instrument, InstrumentId, Market, Refusal, Rulebook, Stage};

impl Engine {
    /// The market of an instrument, even if it has been delisted since.
    pub fn ever_listed(&self, instrument: InstrumentId) -> Option<&Market> {
        self.market(instrument)
            .or_else(|| self.delisted.get(&instrument).map(|&at| &self.markets[at]))
    }

    pub(super) fn configure(
        &mut self,
        rulebook: &Rulebook,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        rulebook.validate().map_err(|_| Refusal::InvalidRulebook)?;
        let rescaled =
            self.rulebook().is_some_and(|old| old.price_decimals != rulebook.price_decimals);
        require(!rescaled || self.markets().next().is_none(), Refusal::DecimalsFixed)?;
        // What live orders and open invoices rest on cannot change under them.
        let footing = |rules: &Rulebook| {
            let vat = rules.cover.as_ref().map(|cover| (cover.vat, rules.prices.quantity));
            (vat, rules.counterparties, rules.prices.negative, rules.invoices.is_some())
        };
        let is_at_rest = !self.desk.members.has_open_orders() && self.invoices().next().is_none();
        let is_same = self.rulebook().is_none_or(|old| footing(old) == footing(rulebook));
        require(is_same || is_at_rest, Refusal::RulesInUse)?;
        self.desk.ledger.enrol_all(rulebook.cover.as_ref().map(|_| &self.desk.members))?;
        self.desk.configure(rulebook);
        self.rulebook = Some(rulebook.clone());
        self.everywhere(events, |at| {
            at.market.configure(at.desk);
            at.settle_fully();
        });
        Ok(())
    }

    pub(super) fn list(
        &mut self,
        instrument: &Instrument,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        require(!instrument.lot.is_zero(), Refusal::ZeroQuantity)?;
        require(
            self.desk.prices.allowed().contains(instrument.reference_price),
            Refusal::PriceOutOfRange,
        )?;
        let known = self.delisted.get(&instrument.index).copied();
        let at = self.by_index.get(instrument.index.0).or(known).unwrap_or(self.markets.len());
        require(
            self.by_symbol.get(&instrument.symbol).is_none_or(|&holder| holder == at),
            Refusal::SymbolTaken,
        )?;
        if at == self.markets.len() {
            require(at < Engine::MAX_INSTRUMENTS, Refusal::TableFull)?;
            self.markets.push(Market::new(instrument.clone(), at));
        }

        let market = &mut self.markets[at];
        let former_symbol = market.instrument.symbol.clone();
        let repriced = market.redefine(instrument.clone())?;
        let was_listed = std::mem::replace(&mut market.listed, true);
        if was_listed {
            self.by_symbol.remove(&former_symbol);
        }
        self.by_index.set(instrument.index.0, Some(at));
        self.by_symbol.insert(instrument.symbol.clone(), at);

        market.configure(&self.desk);
        let mut matcher = Matcher { desk: &mut self.desk, market, events };
        if !was_listed {
            matcher.market.references.set_close(instrument.reference_price);
            matcher.join_day();
        } else {
            if repriced {
                matcher.adjust_close(instrument.reference_price);
            }
            matcher.settle_fully();
        }
        Ok(())
    }

    /// The market stays, unlisted, so that its trades' numbers run on if it comes back today.
    pub(super) fn delist(
        &mut self,
        instrument: InstrumentId,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        let mut matcher = self.matcher(instrument, events)?;
        require(matcher.market.open_orders() == 0, Refusal::BookNotEmpty)?;
        matcher.expire_declarations();
        let market = matcher.market;
        (market.listed, market.session, market.closing_price) =
            (false, Session::new(Stage::Closed), None);
        (market.bands, market.warnings, market.viewers) = Default::default();
        let (symbol, position) = (market.instrument.symbol.clone(), market.position);
        self.by_symbol.remove(&symbol);
        self.delisted.insert(instrument, position);
        self.by_index.set(instrument.0, None);
        Ok(())
    }
}
