//! The public book by price level, kept here so that the matcher need not.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use recinto_codec::market_data::{Update, UpdateType};
use recinto_engine::{InstrumentId, Price, Quantity, Quote, Side};
use serde::{Deserialize, Serialize};

use crate::request::vocabulary::wire_price;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Totals {
    quantity: Quantity,
    orders: u32,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
struct Level {
    now: Totals,
    /// What the public last heard, if the level has been touched since.
    #[serde(skip)]
    published: Option<Totals>,
}

/// One side's levels, by a key that is least for the best.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(from = "BTreeMap<i64, Level>", into = "BTreeMap<i64, Level>")]
struct Levels {
    by_key: HashMap<i64, Level>,
    /// Needed only when a level comes or goes.
    keys: BTreeSet<i64>,
}

impl Levels {
    #[inline]
    fn best_first(&self) -> impl Iterator<Item = (i64, Totals)> {
        self.keys.iter().filter_map(|key| Some((*key, self.by_key.get(key)?.now)))
    }
}

impl From<BTreeMap<i64, Level>> for Levels {
    fn from(levels: BTreeMap<i64, Level>) -> Self {
        Self { keys: levels.keys().copied().collect(), by_key: HashMap::from_iter(levels) }
    }
}

impl From<Levels> for BTreeMap<i64, Level> {
    fn from(levels: Levels) -> Self {
        Self::from_iter(levels.by_key)
    }
}

/// A side and a price, or none for its market orders.
pub(super) type Place = (Side, Option<Price>);

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Depth {
    sides: [Levels; 2],
    /// The best level of each side, as last published.
    best: [Option<(i64, Totals)>; 2],
    /// Whether each side has been touched there, or at a better price.
    #[serde(skip)]
    is_best_touched: [bool; 2],
}

impl Depth {
    /// Counts an order in or out, or shrinks it. The first touch of a level is noted in `touched`.
    #[inline]
    pub(super) fn adjust(
        &mut self,
        quote: &Quote,
        quantity: i64,
        orders: i32,
        touched: &mut Vec<Place>,
    ) {
        let place = (quote.side, quote.price);
        let (side, key) = (quote.side as usize, key(place));
        let Levels { by_key, keys } = &mut self.sides[side];
        let level = by_key.entry(key).or_insert_with(|| {
            keys.insert(key);
            Level::default()
        });
        self.is_best_touched[side] |= self.best[side].is_none_or(|(best, _)| key <= best);
        if level.published.is_none() {
            level.published = Some(level.now);
            touched.push(place);
        }
        level.now.quantity.0 = level.now.quantity.0.wrapping_add_signed(quantity);
        level.now.orders = level.now.orders.wrapping_add_signed(orders);
    }

    /// The entry for a touched level, unless it has come back to what it was.
    #[inline]
    pub(super) fn settle(&mut self, instrument: InstrumentId, place: Place) -> Option<Update> {
        let Levels { by_key, keys } = &mut self.sides[place.0 as usize];
        let Entry::Occupied(mut level) = by_key.entry(key(place)) else { return None };
        let (before, now) = (level.get_mut().published.take()?, level.get().now);
        if now.orders == 0 {
            keys.remove(&level.remove_entry().0);
        }
        let update_type = if before.orders == 0 { NEW } else { UPDATED }[place.0 as usize];
        (before != now).then(|| entry(update_type, instrument, place.1, now))
    }

    /// The entry for a side's best level, if that has changed.
    #[inline]
    pub(super) fn settle_best(&mut self, instrument: InstrumentId, side: Side) -> Option<Update> {
        if !std::mem::take(&mut self.is_best_touched[side as usize]) {
            return None;
        }
        let best = self.sides[side as usize].best_first().next();
        if std::mem::replace(&mut self.best[side as usize], best) == best {
            return None;
        }
        let (key, totals) = best.unwrap_or((MARKET, Totals::default()));
        Some(entry(BEST[side as usize], instrument, price(side, key), totals))
    }

    /// An entry for each of the best so many levels of the bids, then of the offers.
    pub(super) fn entries(
        &self,
        instrument: InstrumentId,
        types: [UpdateType; 2],
        levels: usize,
    ) -> impl Iterator<Item = Update> {
        Side::BOTH.into_iter().flat_map(move |side| {
            self.sides[side as usize].best_first().take(levels).map(move |(key, totals)| {
                entry(types[side as usize], instrument, price(side, key), totals)
            })
        })
    }
}

const MARKET: i64 = i64::MIN;

// The types of an entry, for a bid and for an offer.
pub(super) const BEST: [UpdateType; 2] = [UpdateType::BEST_BID, UpdateType::BEST_OFFER];
pub(super) const NEW: [UpdateType; 2] = [UpdateType::NEW_BID, UpdateType::NEW_OFFER];
pub(super) const UPDATED: [UpdateType; 2] = [UpdateType::UPDATED_BID, UpdateType::UPDATED_OFFER];

#[inline]
fn price(side: Side, key: i64) -> Option<Price> {
    (key != MARKET).then(|| Price::new(if side == Side::Buy { -key } else { key }))
}

#[inline]
fn key((side, price): Place) -> i64 {
    price.map_or(MARKET, |price| if side == Side::Buy { -price.units() } else { price.units() })
}

#[inline]
fn entry(
    update_type: UpdateType,
    instrument: InstrumentId,
    price: Option<Price>,
    totals: Totals,
) -> Update {
    Update {
        update_type,
        symbol_index: instrument.0.into(),
        // The field holds no more, and its next value is null.
        number_of_orders: (totals.orders.min(u32::from(u16::MAX) - 1) as u16).into(),
        price: wire_price(price),
        quantity: totals.quantity.0.into(),
    }
}
