//! Payments that were held back, for an invoice or a shortfall, and what became of each.

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{
    AccountName, Code, Date, Engine, Event, FirmId, InstrumentId, Invoice, InvoiceState, Money,
    Quantity, Shortfall, ShortfallState, TradeId,
};

use super::currency;
use crate::report::row::{Column, Row, Today, columns};
use crate::report::run::{Compiler, Page, Step};
use crate::report::trades::trade_code;

/// A trade is held back once at most.
type TradeName = (Date, InstrumentId, TradeId);

#[derive(Default)]
pub(in crate::report) struct Payments {
    /// In the order in which they arose, from the oldest that is open.
    lines: BTreeMap<u64, Line>,
    open: BTreeMap<TradeName, u64>,
    numbered: u64,
    /// Those that were open before the first command, until there is a page to put them on.
    inherited: Vec<(Hold, Listing)>,
}

#[derive(Clone, Copy)]
enum Hold {
    Invoice(Invoice),
    Shortfall(Shortfall),
}

/// What a row takes from the engine.
struct Listing {
    symbol: String,
    currency: Option<Code<3>>,
}

struct Line {
    arose: Today,
    listing: Listing,
    firms: [Option<FirmId>; 2],
    /// As it began, and as it now is.
    first: Hold,
    latest: Hold,
    ended: Option<(Date, &'static str)>,
}

impl Hold {
    fn trade(self) -> TradeName {
        match self {
            Self::Invoice(it) => (it.date, it.instrument, it.trade),
            Self::Shortfall(it) => (it.date, it.instrument, it.trade),
        }
    }

    fn accounts(self) -> [AccountName; 2] {
        match self {
            Self::Invoice(it) => [it.buyer, it.seller],
            Self::Shortfall(it) => [it.buyer, it.seller],
        }
    }

    fn size(self) -> (Quantity, Money) {
        match self {
            Self::Invoice(it) => (it.quantity, it.amount),
            Self::Shortfall(it) => (it.missing, it.blocked),
        }
    }

    fn listing(self, engine: &Engine) -> Option<Listing> {
        let symbol = engine.ever_listed(self.trade().1)?.instrument().symbol.clone();
        Some(Listing { symbol, currency: currency(engine) })
    }
}

impl Line {
    fn invoice(&self) -> Option<Invoice> {
        if let Hold::Invoice(invoice) = self.latest { Some(invoice) } else { None }
    }

    fn shortfall(&self) -> Option<Shortfall> {
        if let Hold::Shortfall(shortfall) = self.latest { Some(shortfall) } else { None }
    }

    fn status(&self) -> &'static str {
        match (self.ended, self.latest) {
            (Some((_, how)), _) => how,
            (None, Hold::Invoice(_)) => "locked",
            (None, Hold::Shortfall(shortfall)) if shortfall.is_overdue => "overdue",
            (None, Hold::Shortfall(_)) => "blocked",
        }
    }
}

impl Payments {
    fn open(&mut self, hold: Hold, listing: Listing, day: Date, page: &Page) {
        let (filter, firms) = (page.filter, hold.accounts().map(|name| page.holders.firm(name)));
        if filter.takes_day(day)
            && filter.takes_symbol(&listing.symbol)
            && firms.into_iter().any(|firm| filter.takes_firm(firm))
        {
            let arose = Today { day, dialect: page.today.dialect.clone() };
            self.numbered += 1;
            self.open.insert(hold.trade(), self.numbered);
            let line = Line { arose, listing, firms, first: hold, latest: hold, ended: None };
            self.lines.insert(self.numbered, line);
        }
    }

    fn inherit(&mut self, page: &Page) {
        for (hold, listing) in std::mem::take(&mut self.inherited) {
            self.open(hold, listing, hold.trade().0, page);
        }
    }

    fn update(&mut self, hold: Hold, ended: Option<(Date, &'static str)>) {
        let name = hold.trade();
        if let Some(line) = self.open.get(&name).and_then(|number| self.lines.get_mut(number)) {
            (line.latest, line.ended) = (hold, ended);
        }
        if ended.is_some() {
            self.open.remove(&name);
        }
    }
}

impl Compiler for Payments {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn begin(&mut self, engine: &Engine) {
        let shortfalls = engine.accounts().flat_map(|(_, account)| account.shortfalls());
        let invoices = engine.invoices().copied().map(Hold::Invoice);
        let holds = invoices.chain(shortfalls.copied().map(Hold::Shortfall));
        self.inherited = holds.filter_map(|hold| Some((hold, hold.listing(engine)?))).collect();
        self.inherited.sort_by_key(|(hold, _)| hold.trade().0);
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        self.inherit(page);
        for (time, event) in step.timed_events() {
            let (hold, is_new, ending) = match *event {
                Event::Invoice(invoice, state) => {
                    let ending = match state {
                        InvoiceState::Paid => Some("paid"),
                        InvoiceState::Cancelled => Some("cancelled"),
                        _ => None,
                    };
                    (Hold::Invoice(invoice), state == InvoiceState::Opened, ending)
                }
                Event::Shortfall(shortfall, state) => {
                    let ending = (state == ShortfallState::Cleared).then_some("released");
                    (Hold::Shortfall(shortfall), state == ShortfallState::Opened, ending)
                }
                _ => continue,
            };
            if !is_new {
                self.update(hold, ending.map(|how| (page.today.dialect.date_at(time), how)));
            } else if let Some(listing) = hold.listing(step.engine) {
                self.open(hold, listing, page.today.day, page);
            }
        }
        Ok(())
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        self.inherit(page);
        while let Some(oldest) = self.lines.first_entry().filter(|it| it.get().ended.is_some()) {
            let line = oldest.remove();
            page.push_for(&line.arose, &line)?;
        }
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        !self.open.is_empty()
    }

    fn finish(&mut self, page: &mut Page) -> io::Result<()> {
        self.lines.values().try_for_each(|line| page.push_for(&line.arose, line))
    }
}

columns! { |line: Line, today|
    day: today.date(today.day),
    kind: if line.invoice().is_some() { "invoice" } else { "shortfall" },
    invoice: line.invoice().map(|invoice| invoice.id),
    symbol: line.listing.symbol.as_str(),
    #[detail] trade_day: today.date(line.first.trade().0),
    trade: line.first.trade().2,
    #[detail] trade_code: trade_code(line.first.trade().1, line.first.trade().2),
    #[detail] buyer: line.firms[0],
    buyer_account: line.first.accounts()[0],
    #[detail] seller: line.firms[1],
    seller_account: line.first.accounts()[1],
    quantity: line.first.size().0,
    amount: line.first.size().1,
    #[detail] currency: line.listing.currency,
    status: line.status(),
    buyer_confirmed: today.date(line.invoice().and_then(|it| it.buyer_confirmed)),
    seller_confirmed: today.date(line.invoice().and_then(|it| it.seller_confirmed)),
    #[detail] documents: today.date(line.invoice().and_then(|it| it.documented)),
    ended: today.date(line.ended.map(|(date, _)| date)),
    #[detail] still_missing: line.shortfall().map(|it| it.missing),
    #[detail] still_blocked: line.shortfall().map(|it| it.blocked),
}
