//! One instrument's public book.

use std::collections::{BTreeMap, HashMap};

use recinto_codec::market_data::{ActionType, MarketState, OrderChange, PriceEntry, Side, Update};

/// The orders at one price.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    /// The price; none for market orders.
    pub price: Option<i64>,
    /// The quantity on show.
    pub quantity: u64,
    /// How many orders there are, up to 65,534.
    pub orders: u16,
}

/// An order in the public book.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RestingOrder {
    /// Its place in time, which its owner knows from the `Ack`.
    pub priority: u64,
    /// Its side.
    pub side: Side,
    /// Its limit; none for a market order.
    pub price: Option<i64>,
    /// The quantity on show.
    pub quantity: u64,
}

/// An instrument's book. The levels come from one channel and the orders from another.
#[derive(Debug, Clone, Default)]
pub struct Book {
    /// Bids, then offers, best first.
    levels: [BTreeMap<i128, Level>; 2],
    orders: HashMap<u64, RestingOrder>,
    pub(super) last_price: Option<i64>,
    pub(super) state: Option<MarketState>,
    pub(super) indicative: Option<PriceEntry>,
    pub(super) turnover: (i128, i128),
}

impl Book {
    /// A side's price levels, best first.
    pub fn levels(&self, side: Side) -> impl Iterator<Item = Level> {
        self.levels[usize::from(side == Side::SELL)].values().copied()
    }

    /// A side's orders, in the order in which they would trade.
    pub fn orders(&self, side: Side) -> Vec<RestingOrder> {
        let mut orders: Vec<_> =
            self.orders.values().filter(|order| order.side == side).copied().collect();
        orders.sort_unstable_by_key(|order| (rank(side, order.price), order.priority));
        orders
    }

    /// The price of the latest trade heard.
    pub fn last_price(&self) -> Option<i64> {
        self.last_price
    }

    /// The latest phase heard.
    pub fn state(&self) -> Option<&MarketState> {
        self.state.as_ref()
    }

    /// In a call, the price, quantity and imbalance that the auction would have now.
    pub fn indicative(&self) -> Option<&PriceEntry> {
        self.indicative.as_ref()
    }

    /// The quantity and the value of the trades heard today on the book, less any cancelled.
    pub fn turnover(&self) -> (i128, i128) {
        self.turnover
    }

    pub(super) fn count(&mut self, price: i64, quantity: i128) {
        let (traded, value) = &mut self.turnover;
        *traded = traded.saturating_add(quantity);
        *value = value.saturating_add(quantity.saturating_mul(price.into()));
    }

    pub(super) fn update_level(&mut self, side: Side, update: &Update) {
        let (levels, price) =
            (&mut self.levels[usize::from(side == Side::SELL)], update.price.get());
        match update.quantity.get() {
            None | Some(0) => levels.remove(&rank(side, price)),
            Some(quantity) => {
                let orders = update.number_of_orders.raw();
                levels.insert(rank(side, price), Level { price, quantity, orders })
            }
        };
    }

    pub(super) fn clear_levels(&mut self) {
        self.levels = Default::default();
    }

    pub(super) fn update_order(&mut self, change: &OrderChange) {
        let side = change.order_side;
        if change.action_type == ActionType::DELETION_BY_SIDE {
            self.orders.retain(|_, order| !side.is_null() && order.side != side);
        }
        if let Some(previous) = change.previous_priority.get() {
            self.orders.remove(&previous);
        }
        if let Some(priority) = change.order_priority.get() {
            let (price, quantity) = (change.order_px.get(), change.order_quantity.raw());
            self.orders.insert(priority, RestingOrder { priority, side, price, quantity });
        }
    }
}

/// Lower is better, and market orders come first.
fn rank(side: Side, price: Option<i64>) -> i128 {
    price.map_or(
        i128::MIN,
        |price| if side == Side::SELL { price.into() } else { -i128::from(price) },
    )
}
