//! Following a venue's feed, as any consumer would.

mod antenna;
mod screen;

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::time::Instant;

pub(crate) use antenna::Antenna;
use recinto_client::codec::market_data::{
    BookState, InstrumentState, MarketState, PhaseQualifier, PriceType, UpdateType,
};
use recinto_client::{Book, Channel, FeedHandler, Notice, Reference, Side};
use recinto_engine::{Price, Timestamp};
use recinto_gateway::{Dialect, VenueFolder};
pub(crate) use screen::Screen;
use serde_json::{Value, json};

use crate::show::{Line, Output, Print as _};

/// How many levels of a side the screen shows, and how many trades are remembered.
const DEPTH: usize = 8;

/// A trade that the feed reported.
#[derive(Debug, Clone, Copy)]
struct Print {
    instrument: u32,
    time: Timestamp,
    price: i64,
    quantity: u64,
    /// What is special about it, if anything.
    flag: Option<&'static str>,
}

pub(crate) struct Watch {
    handler: FeedHandler,
    notices: Vec<Notice>,
    /// How many levels of a side are printed.
    pub(crate) depth: usize,
    pub(crate) dialect: Dialect,
    /// The instruments being watched.
    symbols: BTreeMap<u32, String>,
    filter: Option<String>,
    /// The latest trades, newest first.
    tape: VecDeque<Print>,
    pub(crate) time: Timestamp,
    pub(crate) trades: u64,
    pub(crate) packets: u64,
    pub(crate) missed: u64,
}

impl Watch {
    /// A watch that knows only what the feed will tell it.
    pub(crate) fn unprepared() -> Self {
        Self {
            handler: FeedHandler::default(),
            notices: Vec::new(),
            depth: DEPTH,
            dialect: Dialect::of(None),
            symbols: BTreeMap::new(),
            filter: None,
            tape: VecDeque::new(),
            time: Timestamp(0),
            trades: 0,
            packets: 0,
            missed: 0,
        }
    }

    pub(crate) fn of(folder: &VenueFolder) -> Self {
        let mut watch = Self { dialect: Dialect::of(Some(&folder.rulebook)), ..Self::unprepared() };
        watch.tune(folder.settings.order_entry.partition);
        folder.instruments.iter().for_each(|row| watch.name(row.index.0, &row.symbol));
        // A venue that has run knows of the operator's listings too.
        let reference = Reference::latest(&VenueFolder::reference(&folder.path));
        for listing in reference.map(|file| file.instruments).unwrap_or_default() {
            watch.name(listing.symbol_index, &listing.symbol);
        }
        watch
    }

    /// Starts again, on a partition's feed.
    pub(crate) fn tune(&mut self, partition: u16) {
        self.handler = FeedHandler::new(partition);
    }

    /// Watches one instrument only, and tells whether its symbol is known yet.
    pub(crate) fn only(&mut self, symbol: &str) -> bool {
        self.symbols.retain(|_, known| known == symbol);
        self.filter = Some(symbol.to_owned());
        !self.symbols.is_empty()
    }

    pub(crate) fn knows_symbols(&self) -> bool {
        !self.symbols.is_empty()
    }

    fn name(&mut self, instrument: u32, symbol: &str) {
        if self.filter.as_ref().is_none_or(|wanted| wanted == symbol) {
            self.symbols.insert(instrument, symbol.to_owned());
        }
    }

    /// Takes the time, and any datagram, and shows `visit` the notices that are of interest.
    pub(crate) fn advance(
        &mut self,
        datagram: Option<&[u8]>,
        now: Instant,
        visit: &mut impl FnMut(&Self, &Notice) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut notices = std::mem::take(&mut self.notices);
        if let Some(datagram) = datagram {
            self.packets += 1;
            if let Err(error) =
                self.handler.handle_datagram(datagram, now, |notice| notices.push(notice))
            {
                tracing::debug!(%error, "ignoring a datagram that is not the feed's");
            }
        }
        self.handler.handle_time(now, |notice| notices.push(notice));
        for notice in notices.drain(..) {
            if self.note(&notice) {
                visit(self, &notice)?;
            }
        }
        self.notices = notices;
        Ok(())
    }

    /// Keeps count, and tells whether the notice is of interest.
    fn note(&mut self, notice: &Notice) -> bool {
        let (instrument, time_ns) = match *notice {
            Notice::Trade { instrument, time_ns, .. } | Notice::Levels { instrument, time_ns } => {
                (instrument, time_ns)
            }
            // Between two days there is nothing to show, but a delisting is news.
            Notice::State(state)
                if state.book_state == BookState::INACCESSIBLE
                    && state.instrument_state != InstrumentState::DELETION =>
            {
                return false;
            }
            Notice::State(state) => (state.symbol_index.raw(), state.event_time.raw()),
            Notice::Price(entry, time_ns) => (entry.symbol_index.raw(), time_ns),
            Notice::Announcement(ref notice) => {
                (notice.symbol_index.raw(), notice.event_time.raw())
            }
            Notice::Definition(ref definition) => {
                let symbol = definition.instrument_name.get().unwrap_or_default();
                self.name(definition.symbol_index.raw(), symbol);
                self.dialect = self.dialect.clone().with_decimals(definition.price_decimals.raw());
                return false;
            }
            Notice::InSync(Channel::ByLevel) | Notice::OutOfSync(Channel::ByLevel) => return true,
            Notice::Gap { packets, .. } => {
                self.missed = self.missed.saturating_add(packets);
                return true;
            }
            _ => return false,
        };
        if self.filter.is_some()
            && instrument != u32::MAX
            && !self.symbols.contains_key(&instrument)
        {
            return false;
        }
        self.time = Timestamp(time_ns);
        if let Notice::Trade { price, quantity, kind, .. } = *notice {
            let flag = match kind {
                UpdateType::GUARANTEED_CROSS_NLIQ => Some("cross"),
                UpdateType::OUT_OF_MARKET_TRADE => Some("off_book"),
                UpdateType::TRADE_CANCELLATION => Some("cancelled"),
                _ => None,
            };
            self.trades += 1;
            self.tape.truncate(DEPTH - 1);
            self.tape.push_front(Print { instrument, time: self.time, price, quantity, flag });
        }
        true
    }

    pub(crate) fn print(&self, notice: &Notice, output: &mut Output) -> io::Result<()> {
        let line = match *notice {
            Notice::Trade { .. } => return self.print_last_trade(output),
            Notice::Levels { instrument, .. } => {
                return self.print_book(instrument, self.depth, output);
            }
            Notice::State(state) => {
                Line::new("phase", Some(&self.symbol(state.symbol_index.raw())))
                    .with("phase", phase(&state))
            }
            Notice::Price(entry, _) => {
                let event = match entry.price_type {
                    PriceType::INDICATIVE_MATCHING => "indicative",
                    PriceType::UNCROSSING => "auction",
                    PriceType::CLOSING => "closing_price",
                    PriceType::OFFICIAL_DAILY => "official_price",
                    _ => "reference",
                };
                let line = Line::new(event, Some(&self.symbol(entry.symbol_index.raw())));
                let line =
                    line.with("price", entry.price.get().map(|price| self.price(Some(price))));
                line.with_some("quantity", entry.quantity.get())
                    .with_some("imbalance", entry.imbalance_qty.get())
            }
            Notice::Announcement(ref notice) => {
                let symbol = notice.symbol_index.get().map(|instrument| self.symbol(instrument));
                Line::new("notice", symbol.as_deref()).with("text", notice.text.get())
            }
            Notice::Gap { channel, packets } => {
                tracing::warn!(?channel, packets, "missed packets");
                return Ok(());
            }
            Notice::OutOfSync(_) => {
                tracing::warn!(
                    "the books are out of sync, until the feed or a snapshot mends them"
                );
                return Ok(());
            }
            Notice::InSync(_) => {
                tracing::info!("the books are in sync");
                return Ok(());
            }
            _ => return Ok(()),
        };
        line.print(&self.dialect, self.time, output)
    }

    /// Whether a notice is a turn in the day of the first instrument.
    pub(crate) fn is_headline(&self, notice: &Notice) -> bool {
        let instrument = match notice {
            Notice::State(state) => state.symbol_index,
            Notice::Price(entry, _) if entry.price_type != PriceType::INDICATIVE_MATCHING => {
                entry.symbol_index
            }
            _ => return false,
        };
        self.symbols.keys().next() == Some(&instrument.raw())
    }

    pub(crate) fn print_last_trade(&self, output: &mut Output) -> io::Result<()> {
        self.tape.front().map_or(Ok(()), |print| {
            let line = Line::new("trade", Some(&self.symbol(print.instrument)));
            let line =
                line.with("price", self.price(Some(print.price))).with("quantity", print.quantity);
            let (volume, value) =
                self.book(print.instrument).map(Book::turnover).unwrap_or_default();
            let line =
                line.with_some("flag", print.flag).with("volume", i64::try_from(volume).ok());
            line.with("value", self.dialect.value(value)).print(&self.dialect, print.time, output)
        })
    }

    pub(crate) fn print_book(
        &self,
        instrument: u32,
        depth: usize,
        output: &mut Output,
    ) -> io::Result<()> {
        let side = |side| -> Vec<Value> {
            let levels = self.book(instrument).into_iter().flat_map(|book| book.levels(side));
            let shown = levels.take(depth).map(|level| match (output.is_json(), level.price) {
                (true, price) => {
                    let price = price.map(|_| self.price(price));
                    json!({ "price": price, "quantity": level.quantity, "orders": level.orders })
                }
                (false, price) => format!("{}@{}", level.quantity, self.price(price)).into(),
            });
            shown.collect()
        };
        let last =
            self.book(instrument).and_then(Book::last_price).map(|last| self.price(Some(last)));
        let line = Line::new("book", Some(&self.symbol(instrument)));
        let line =
            line.with("last", last).with("bids", side(Side::BUY)).with("offers", side(Side::SELL));
        line.print(&self.dialect, self.time, output)
    }

    fn book(&self, instrument: u32) -> Option<&Book> {
        self.handler.book(instrument)
    }

    /// Whether the levels on show are the venue's.
    fn is_in_sync(&self) -> bool {
        self.handler.is_in_sync(Channel::ByLevel)
    }

    fn symbol(&self, instrument: u32) -> String {
        self.symbols.get(&instrument).cloned().unwrap_or_else(|| instrument.to_string())
    }

    fn price(&self, price: Option<i64>) -> String {
        price.map_or_else(|| "market".to_owned(), |price| self.dialect.price(Price::new(price)))
    }
}

/// A phase, by the name that scripts give it.
fn phase(state: &MarketState) -> &'static str {
    match state.book_state {
        BookState::CONTINUOUS if state.phase_qualifier.has(PhaseQualifier::TRADING_AT_LAST) => {
            "trading_at_last"
        }
        BookState::CONTINUOUS => "continuous",
        BookState::CALL => "call",
        BookState::UNCROSSING => "uncrossing",
        BookState::RESERVED => "reserved",
        BookState::HALTED | BookState::SUSPENDED => "suspended",
        _ => "closed",
    }
}
