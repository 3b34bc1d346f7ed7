//! An engine as it is stored.
//!
//! An image holds what trading has decided, and nothing of how that is laid out in memory.
//! Ladders, indexes, counts and timers are built afresh from it, so they cannot be wrong in a file,
//! and they can change from one version to the next.

mod rows;

pub(crate) use rows::{OrderRow, TradeRow};
use serde::de::Error;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::book::{Book, Shelf};
use crate::matching::{Desk, Matcher};
use crate::{Engine, Event, Market, Order, Rulebook, Side, Trade};

/// Each part is borrowed for writing and owned for reading.
#[derive(Serialize, Deserialize)]
struct Image<R, D, M, O> {
    rulebook: R,
    desk: D,
    markets: Vec<Listing<M, O>>,
}

/// Each list of orders is in the order in which they stand in line.
#[derive(Serialize, Deserialize)]
struct Listing<M, O> {
    market: M,
    bids: O,
    offers: O,
    buy_stops: O,
    sell_stops: O,
    triggered: O,
    dormant: O,
    parked: O,
}

fn shelves() -> [Shelf; 7] {
    let ([bids, offers], [buys, sells]) =
        (Side::BOTH.map(Shelf::from), Side::BOTH.map(Shelf::stops));
    [bids, offers, buys, sells, Shelf::TRIGGERED, Shelf::DORMANT, Shelf::PARKED]
}

struct Line<'a>(&'a Book, Shelf);

impl Serialize for Line<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(book, shelf) = *self;
        let mut list = serializer.serialize_seq(Some(book.in_line(shelf).count()))?;
        book.in_line(shelf).try_for_each(|slot| list.serialize_element(&book.order(slot)))?;
        list.end()
    }
}

impl Serialize for Engine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let markets = self.markets.iter().map(|market| {
            let [bids, offers, buy_stops, sell_stops, triggered, dormant, parked] =
                shelves().map(|shelf| Line(&market.book, shelf));
            Listing { market, bids, offers, buy_stops, sell_stops, triggered, dormant, parked }
        });
        Image { rulebook: &self.rulebook, desk: &self.desk, markets: markets.collect() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Engine {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Image::<Option<Rulebook>, Desk, _, _> { rulebook, mut desk, markets } =
            Image::deserialize(deserializer)?;
        if let Some(rulebook) = &rulebook {
            rulebook.validate().map_err(Error::custom)?;
            desk.configure(rulebook);
        }
        desk.ledger.reindex().map_err(Error::custom)?;
        desk.ledger.enrol_all(desk.cover.as_ref().map(|_| &desk.members)).map_err(Error::custom)?;
        desk.await_appointment();
        let mut engine = Self { rulebook, desk, ..Self::default() };
        for listing in markets {
            engine.restore(listing).map_err(Error::custom)?;
        }
        engine.audit_cover().map_err(Error::custom)?;
        Ok(engine)
    }
}

impl Engine {
    fn restore(&mut self, listing: Listing<Market, Vec<Order>>) -> Result<(), &'static str> {
        let Listing { mut market, bids, offers, buy_stops, sell_stops, triggered, dormant, parked } =
            listing;
        let (index, position) = (market.instrument.index, self.markets.len());
        let is_repeated =
            self.by_index.get(index.0).is_some() || self.delisted.contains_key(&index);
        if is_repeated || market.instrument.lot.is_zero() || !market.references.are_in_range() {
            return Err("an instrument is listed twice, or with impossible terms");
        }
        for is_earlier in [false, true] {
            let trades = market.tape_of(is_earlier).1.standing();
            if !trades.filter_map(Trade::accounts).flatten().all(|id| self.desk.ledger.has(id)) {
                return Err("a trade has an account that does not exist");
            }
        }
        (market.position, market.book) = (position, Book::of(index));
        if market.listed {
            self.by_index.set(index.0, Some(position));
            self.by_symbol.insert(market.instrument.symbol.clone(), position);
        } else {
            self.delisted.insert(index, position);
        }

        let events = &mut Vec::<Event>::new();
        let mut matcher = Matcher { desk: &mut self.desk, market: &mut market, events };
        let lines = [bids, offers, buy_stops, sell_stops, triggered, dormant, parked];
        for (shelf, orders) in shelves().into_iter().zip(lines) {
            orders.iter().try_for_each(|order| matcher.put_back(order, shelf))?;
        }
        matcher.recount_declarations()?;
        matcher.set_timer();
        market.book.keep_sums(market.status.phase.is_call());
        market.book.audit(&market.instrument.ticks)?;
        self.markets.push(market);
        Ok(())
    }
}
