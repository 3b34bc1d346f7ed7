//! Each instrument's day, in the engine's own figures.

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{
    ClosingSource, Engine, Event, Figures, Instruction, Instrument, InstrumentId, Market, Price,
    Trade,
};

use super::row::{Cell, Column, Row, columns};
use super::run::{Compiler, Page, Step};
use super::value::Value;

#[derive(Default)]
pub(super) struct Prices {
    days: BTreeMap<InstrumentId, Day>,
}

#[derive(Default)]
struct Day {
    /// What the trades on the book that stand are worth.
    value: Value,
    close: Option<(Price, ClosingSource)>,
    /// Taken as the instrument closes, since the engine forgets it as the next day begins.
    statement: Option<Statement>,
}

struct Statement {
    instrument: Instrument,
    previous_close: Price,
    figures: Figures,
    official: Option<Price>,
}

impl Day {
    fn count(&mut self, trade: &Trade, stands: bool, engine: &Engine) {
        if let Some(rulebook) = engine.rulebook().filter(|_| !trade.kind.is_off_book()) {
            let value = Value::of(rulebook, trade.price, trade.quantity);
            self.value += if stands { value } else { -value };
        }
    }

    fn state(&mut self, market: &Market) {
        let (instrument, (figures, official)) = (market.instrument().clone(), market.figures());
        // An adjustment after the close is for tomorrow.
        let stated = self.statement.as_ref().filter(|_| self.close.is_some());
        let previous_close = stated.map_or(market.previous_close(), |old| old.previous_close);
        self.statement = Some(Statement { instrument, previous_close, figures, official });
    }
}

impl Prices {
    fn day(&mut self, instrument: InstrumentId) -> &mut Day {
        self.days.entry(instrument).or_default()
    }
}

impl Compiler for Prices {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn begin(&mut self, engine: &Engine) {
        for trade in engine.markets().flat_map(Market::trades) {
            self.day(trade.instrument).count(trade, true, engine);
        }
    }

    fn follow(&mut self, step: &Step, _: &mut Page) -> io::Result<()> {
        let mut ended = Vec::new();
        for event in step.events {
            match event {
                Event::Trade(trade) => self.day(trade.instrument).count(trade, true, step.engine),
                Event::Busted(trade, _) => {
                    self.day(trade.instrument).count(trade, false, step.engine)
                }
                &Event::ClosingPrice(instrument, price, source) => {
                    self.day(instrument).close = Some((price, source));
                }
                Event::Summary(summary) => ended.push(summary.instrument),
                _ => {}
            }
        }
        if let Some(&Instruction::Delist(instrument)) = step.instruction() {
            ended.push(instrument);
        }
        for market in ended.into_iter().filter_map(|index| step.engine.ever_listed(index)) {
            self.day(market.instrument().index).state(market);
        }
        Ok(())
    }

    fn break_off(&mut self, engine: &Engine) {
        engine.markets().for_each(|market| self.day(market.instrument().index).state(market));
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        for Day { value, close, statement } in std::mem::take(&mut self.days).into_values() {
            let Some(of) = statement else { continue };
            if page.is_wanted() && page.filter.takes_symbol(&of.instrument.symbol) {
                page.push(&Line { of, value, close })?;
            }
        }
        Ok(())
    }
}

struct Line {
    of: Statement,
    value: Value,
    close: Option<(Price, ClosingSource)>,
}

columns! { |line: Line, today|
    day: today.date(today.day),
    symbol: line.of.instrument.symbol.as_str(),
    #[detail] isin: line.of.instrument.isin,
    previous_close: today.price(line.of.previous_close),
    open: today.price(line.of.figures.open),
    high: today.price(line.of.figures.high),
    low: today.price(line.of.figures.low),
    #[detail] last: today.price(line.of.figures.last),
    close: today.price(line.close.map(|(price, _)| price)),
    close_from: line.close.map(|(_, source)| Cell::text(source)),
    official: today.price(line.of.official),
    trades: line.of.figures.trades,
    volume: line.of.figures.volume(),
    value: line.value,
    #[detail] auction_volume: line.of.figures.in_auctions,
    #[detail] off_book_volume: line.of.figures.off_book,
}
