//! The public book by price level, kept here so that the matcher need not.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use recinto_codec::market_data::{Update, UpdateType};
use recinto_engine::{InstrumentId, Price, Quantity, Quote, Side};
use serde::{Deserialize, Serialize};

use crate::request::vocabulary::wire_price;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Totals {
    quantity: Quantity,
    orders: u32,
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Level {
    now: Totals,
    /// What the public last heard, if the level has been touched since.
    #[serde(skip)]
    published: Option<Totals>,
}

/// A side and a price, or none for its market orders.
pub(super) type Place = (Side, Option<Price>);

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Depth {
    /// Best first.
    sides: [BTreeMap<i64, Level>; 2],
    /// The best level of each side, as last published.
    best: [Option<(i64, Totals)>; 2],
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
        let level = self.sides[quote.side as usize].entry(key(place)).or_default();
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
        let Entry::Occupied(mut level) = self.sides[place.0 as usize].entry(key(place)) else {
            return None;
        };
        let (before, now) = (level.get_mut().published.take()?, level.get().now);
        if now.orders == 0 {
            level.remove();
        }
        let update_type = if before.orders == 0 { NEW } else { UPDATED }[place.0 as usize];
        (before != now).then(|| entry(update_type, instrument, place.1, now))
    }

    /// The entry for a side's best level, if that has changed.
    #[inline]
    pub(super) fn settle_best(&mut self, instrument: InstrumentId, side: Side) -> Option<Update> {
        let best =
            self.sides[side as usize].first_key_value().map(|(&key, level)| (key, level.now));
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
            self.sides[side as usize].iter().take(levels).map(move |(&key, level)| {
                entry(types[side as usize], instrument, price(side, key), level.now)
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
