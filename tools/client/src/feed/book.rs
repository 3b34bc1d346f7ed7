//! One instrument's public book.

use std::collections::{BTreeMap, HashMap};

use recinto_codec::market_data::{
    ActionType, Channel, MarketState, OrderChange, PriceEntry, PriceType, Side, Statistic,
    StatisticType, Update, UpdateType,
};

const COLLARS: [UpdateType; 6] = [
    UpdateType::LOW_STATIC_COLLAR,
    UpdateType::HIGH_STATIC_COLLAR,
    UpdateType::LOW_DYNAMIC_COLLAR,
    UpdateType::HIGH_DYNAMIC_COLLAR,
    UpdateType::LOW_ORDER_PRICE_COLLAR,
    UpdateType::HIGH_ORDER_PRICE_COLLAR,
];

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

/// An instrument's book. Its orders, its levels and its figures each come from their own channel.
#[derive(Debug, Clone, Default)]
pub struct Book {
    /// Bids, then offers, best first.
    levels: [BTreeMap<i128, Level>; 2],
    orders: HashMap<u64, RestingOrder>,
    /// Whether its orders, and its levels, have all come since they were last cleared.
    is_whole: [bool; 2],
    pub(super) cleared_ns: u64,
    collars: [Option<i64>; COLLARS.len()],
    prices: Vec<PriceEntry>,
    statistics: Vec<Statistic>,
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

    /// The price of the day's latest trade.
    pub fn last_price(&self) -> Option<i64> {
        self.last_price.or(self.statistic(StatisticType::LAST_TRADED_PRICE))
    }

    /// One end of a collar, such as [`UpdateType::HIGH_STATIC_COLLAR`], if it is on.
    pub fn collar(&self, edge: UpdateType) -> Option<i64> {
        self.collars[COLLARS.iter().position(|&known| known == edge)?]
    }

    /// The day's latest reference, auction, closing or official price.
    pub fn price(&self, kind: PriceType) -> Option<&PriceEntry> {
        self.prices.iter().find(|entry| entry.price_type == kind)
    }

    /// One of the venue's figures for the day, once there has been a trade.
    pub fn statistic(&self, kind: StatisticType) -> Option<i64> {
        self.statistics.iter().find(|each| each.stats_update_type == kind)?.stats_update_value.get()
    }

    /// The latest phase heard.
    pub fn state(&self) -> Option<&MarketState> {
        self.state.as_ref()
    }

    /// In a call, the price, quantity and imbalance that the auction would have now.
    pub fn indicative(&self) -> Option<&PriceEntry> {
        self.indicative.as_ref()
    }

    /// The quantity and the value of the trades heard today on the book, less any cancelled. Unlike
    /// the [statistics](Self::statistic), they lack any trade that was missed.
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

    pub(super) fn set_collar(&mut self, update: &Update) {
        if let Some(at) = COLLARS.iter().position(|&edge| edge == update.update_type) {
            self.collars[at] = update.price.get();
        }
    }

    pub(super) fn set_price(&mut self, entry: PriceEntry) {
        self.prices.retain(|known| known.price_type != entry.price_type);
        self.prices.push(entry);
    }

    pub(super) fn set_statistic(&mut self, statistic: Statistic) {
        self.statistics.retain(|known| known.stats_update_type != statistic.stats_update_type);
        self.statistics.push(statistic);
    }

    /// Forgets what a channel has said and, if it `leads`, what both channels of books say.
    pub(super) fn clear(&mut self, channel: Channel, leads: bool) {
        match channel {
            Channel::ByOrder => (self.orders, self.is_whole[0]) = (HashMap::new(), false),
            Channel::ByLevel => (self.levels, self.is_whole[1]) = (Default::default(), false),
            Channel::Trades => (self.prices, self.statistics) = (Vec::new(), Vec::new()),
        }
        if leads {
            (self.collars, self.indicative, self.last_price) = Default::default();
        }
    }

    pub(super) fn complete(&mut self, channel: Channel) {
        self.is_whole.get_mut(channel as usize).into_iter().for_each(|is_whole| *is_whole = true);
    }

    pub(super) fn is_whole(&self, channel: Channel) -> bool {
        self.is_whole.get(channel as usize).is_none_or(|&is_whole| is_whole)
    }

    pub(super) fn update_order(&mut self, change: &OrderChange) {
        let side = change.order_side;
        if change.action_type == ActionType::DELETION_BY_SIDE {
            self.orders.retain(|_, order| order.side != side);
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
