//! What a market publishes of each session.

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{
    ClosingPrice, Code, Date, Engine, Event, Instruction, InstrumentId, Market, Payment, Price,
    Quantity,
};

use super::Layout;
use super::deal::Deal;
use super::tape::Tape;
use crate::report::row::{Column, Row, Today, columns};
use crate::report::run::{Page, Step, is_under_way};
use crate::report::value::Value;

#[derive(Default)]
pub(in crate::report) struct Results {
    days: BTreeMap<Date, BTreeMap<InstrumentId, Book>>,
}

/// What the engine says of an instrument, which it forgets as the next day begins.
struct Book {
    symbol: String,
    isin: Option<Code<12>>,
    currency: Code<3>,
    is_open: bool,
    previous_close: Price,
    close: Option<Price>,
    closes_on_average: bool,
    /// Whether it is open, and an earlier session's figures may yet change.
    follows_provisional: bool,
}

/// What some trades add up to.
#[derive(Default)]
struct Tally {
    count: u64,
    volume: u128,
    value: Value,
    /// Of each price, in its units, times its quantity.
    weighted_sum: i128,
    low: Option<Price>,
    high: Option<Price>,
    /// The latest first.
    last: [Option<Price>; 3],
}

#[derive(Default)]
struct Tallies {
    on_book: Tally,
    in_auctions: Tally,
    cleared_deals: Tally,
    uncleared_deals: Tally,
    is_provisional: bool,
}

impl Tally {
    fn add(&mut self, (price, value): (Price, Value), quantity: Quantity) {
        self.count += 1;
        self.volume += u128::from(quantity.0);
        self.value += value;
        self.weighted_sum = self.weighted_sum.saturating_add(price.times(quantity));
        self.low = Some(self.low.map_or(price, |low| low.min(price)));
        self.high = self.high.max(Some(price));
        self.last = [Some(price), self.last[0], self.last[1]];
    }

    /// Weighted by volume, to the smallest unit of price, halves up.
    fn average(&self) -> Option<Price> {
        let volume = i128::try_from(self.volume).ok()?;
        let doubled = self.weighted_sum.checked_mul(2)?.checked_add(volume)?;
        doubled.checked_div_euclid(2 * volume)?.try_into().ok().map(Price::new)
    }
}

impl Tallies {
    fn add(&mut self, deal: &Deal, tape: &Tape) {
        let Some(terms) = tape.counts_at(deal) else { return };
        self.is_provisional |= tape.is_provisional(deal);
        let tally = match deal.payment {
            _ if !deal.origin.is_off_book() => &mut self.on_book,
            Payment::Outside => &mut self.uncleared_deals,
            _ => &mut self.cleared_deals,
        };
        tally.add(terms, deal.quantity);
        if deal.origin.is_auction() {
            self.in_auctions.add(terms, deal.quantity);
        }
    }
}

impl Results {
    fn note(&mut self, day: Date, market: &Market, is_open: bool, engine: &Engine) {
        let (Some(rulebook), listed) = (engine.rulebook(), market.instrument()) else { return };
        let books = self.days.entry(day).or_default();
        // An adjustment after the close is for tomorrow.
        let previous_close =
            books.get(&listed.index).map_or(market.previous_close(), |book| book.previous_close);
        let book = Book {
            symbol: listed.symbol.clone(),
            isin: listed.isin,
            currency: rulebook.currency,
            is_open,
            previous_close,
            close: market.closing_price(),
            closes_on_average: rulebook.prices.closing == ClosingPrice::Average,
            follows_provisional: is_open
                && engine.invoices().any(|invoice| invoice.instrument == listed.index),
        };
        books.insert(listed.index, book);
    }
}

impl Layout for Results {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn follow(&mut self, step: &Step, day: Date) {
        let closed = step.events.iter().filter_map(|event| match event {
            Event::Summary(summary) => Some(summary.instrument),
            _ => None,
        });
        let delisted = match step.instruction() {
            Some(&Instruction::Delist(instrument)) => Some(instrument),
            _ => None,
        };
        for market in closed.chain(delisted).filter_map(|index| step.engine.ever_listed(index)) {
            self.note(day, market, false, step.engine);
        }
    }

    fn break_off(&mut self, engine: &Engine, day: Date) {
        let is_open = is_under_way(engine);
        for market in engine.markets() {
            let index = market.instrument().index;
            if self.days.get(&day).is_none_or(|books| !books.contains_key(&index)) {
                self.note(day, market, is_open, engine);
            }
        }
    }

    fn write(&mut self, today: &Today, tape: &mut Tape, page: &mut Page) -> io::Result<()> {
        let mut tallies = BTreeMap::<InstrumentId, Tallies>::new();
        for deal in tape.drain()? {
            let deal = deal?;
            tallies.entry(deal.instrument).or_default().add(&deal, tape);
        }
        for (index, book) in self.days.remove(&today.day).unwrap_or_default() {
            if page.filter.takes_symbol(&book.symbol) {
                let of = tallies.remove(&index).unwrap_or_default();
                page.push_for(today, &Line { book, of })?;
            }
        }
        Ok(())
    }
}

struct Line {
    book: Book,
    of: Tallies,
}

impl Line {
    fn reference_price(&self) -> Price {
        let own = match self.book {
            Book { is_open: true, .. } => None,
            // The engine's close still has the trades that were cancelled for want of an invoice.
            Book { closes_on_average: true, .. } => self.of.on_book.average(),
            Book { close, .. } => close,
        };
        own.unwrap_or(self.book.previous_close)
    }
}

columns! { |line: Line, today|
    day: today.date(today.day),
    symbol: line.book.symbol.as_str(),
    #[detail] isin: line.book.isin,
    session: if line.book.is_open { "open" } else { "closed" },
    provisional: line.of.is_provisional || line.book.follows_provisional,
    #[detail] auction_price: today.price(line.of.in_auctions.last[0]),
    #[detail] auction_volume: line.of.in_auctions.volume,
    low: today.price(line.of.on_book.low),
    high: today.price(line.of.on_book.high),
    last: today.price(line.of.on_book.last[0]),
    #[detail] second_last: today.price(line.of.on_book.last[1]),
    #[detail] third_last: today.price(line.of.on_book.last[2]),
    trades: line.of.on_book.count,
    volume: line.of.on_book.volume,
    value: line.of.on_book.value,
    #[detail] currency: line.book.currency,
    index: today.price(line.of.on_book.average()),
    reference_price: today.price(line.reference_price()),
    otc_cleared_deals: line.of.cleared_deals.count,
    #[detail] otc_cleared_volume: line.of.cleared_deals.volume,
    #[detail] otc_cleared_low: today.price(line.of.cleared_deals.low),
    #[detail] otc_cleared_high: today.price(line.of.cleared_deals.high),
    otc_uncleared_deals: line.of.uncleared_deals.count,
    #[detail] otc_uncleared_volume: line.of.uncleared_deals.volume,
    #[detail] otc_uncleared_low: today.price(line.of.uncleared_deals.low),
    #[detail] otc_uncleared_high: today.price(line.of.uncleared_deals.high),
}
