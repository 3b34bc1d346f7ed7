//! What one command did to one book, on the channels by order and by price level.

use recinto_codec::Message;
use recinto_codec::market_data::{
    ActionType, MarketUpdate, Mechanism, OrderChange, OrderType, OrderUpdate, Update, UpdateType,
};
use recinto_engine::{
    BookChange, Event, InstrumentId, Price, Quantity, Quote, Side, Timestamp, TradeKind,
};

use super::channels::{Channels, Kind};
use super::depth::{Depth, Place};
use crate::publish::trade::mechanism;
use crate::request::vocabulary::{wire_price, wire_side};

// As many entries as fill a packet.
const UPDATES_PER_MESSAGE: usize = 58;
pub(super) const ORDERS_PER_MESSAGE: usize = 33;

/// Working space, which is empty between commands.
#[derive(Debug, Default)]
pub(super) struct Burst {
    /// Trades, then best prices, then levels.
    updates: Vec<Update>,
    levels: Vec<Update>,
    touched: Vec<Place>,
    orders: Vec<OrderChange>,
}

impl Burst {
    pub(super) fn publish(
        &mut self,
        channels: &mut Channels,
        instrument: InstrumentId,
        depth: &mut Depth,
        events: &[Event],
        time: Timestamp,
    ) {
        let (mut summary, mut emm) = (None, Mechanism::CENTRAL_ORDER_BOOK);
        for event in events {
            match event {
                Event::Trade(trade) => {
                    if let Some(aggressor) = trade.aggressor.filter(|_| !trade.by_operator) {
                        let before = summary.map_or(Quantity::ZERO, |(_, _, total)| total);
                        summary = Some((aggressor, trade.price, before + trade.quantity));
                    }
                    // Trades off the book are never in one run with those on it.
                    emm = mechanism(trade);
                    let kind = match trade.kind {
                        TradeKind::Cross => UpdateType::GUARANTEED_CROSS_NLIQ,
                        kind if kind.is_off_book() => UpdateType::OUT_OF_MARKET_TRADE,
                        _ => UpdateType::CONVENTIONAL_TRADE,
                    };
                    self.updates.push(traded(kind, instrument, trade.price, trade.quantity));
                }
                Event::Book(change) => self.note(depth, change),
                _ => {}
            }
        }
        if let Some((aggressor, deepest, total)) = summary {
            let resting = match aggressor {
                Side::Buy => UpdateType::OFFER_EXECUTION_SUMMARY,
                Side::Sell => UpdateType::BID_EXECUTION_SUMMARY,
            };
            let entry = traded(resting, instrument, deepest, total);
            market_update(channels, Kind::Other, emm, &[entry], 1, time);
        }

        self.levels
            .extend(self.touched.drain(..).filter_map(|place| depth.settle(instrument, place)));
        let trades = self.updates.len();
        self.updates
            .extend(Side::BOTH.into_iter().filter_map(|side| depth.settle_best(instrument, side)));
        let on_both = self.updates.len();
        let kind = if self.levels.is_empty() { Kind::Other } else { Kind::Levels };
        self.updates.append(&mut self.levels);
        market_update(channels, kind, emm, &self.updates, on_both, time);
        if on_both > trades {
            channels.count_as(Kind::Best);
        }
        self.updates.clear();

        order_update(channels, &self.orders, time);
        self.orders.clear();
    }

    /// Brings the levels up to date without a word, for a book that is about to be sent whole.
    #[cold]
    pub(super) fn absorb(&mut self, instrument: InstrumentId, depth: &mut Depth, events: &[Event]) {
        let mut unheard = Channels::default();
        unheard.mute();
        self.publish(&mut unheard, instrument, depth, events, Timestamp(0));
    }

    #[inline]
    fn note(&mut self, depth: &mut Depth, change: &BookChange) {
        let signed = |quantity: Quantity| quantity.0.cast_signed();
        let entry = match change {
            BookChange::Added { quote, replaces } => {
                depth.adjust(quote, signed(quote.quantity), 1, &mut self.touched);
                let Some(previous) = replaces else {
                    return self.orders.push(shown(ActionType::NEW, quote));
                };
                // The removal and the return are one entry.
                let previous_priority = previous.0.into();
                let removal = self
                    .orders
                    .iter()
                    .rposition(|entry| entry.previous_priority == previous_priority);
                removal.map(|at| self.orders.remove(at));
                OrderChange {
                    previous_priority,
                    ..shown(ActionType::MODIFICATION_WITH_LOSS, quote)
                }
            }
            BookChange::Reduced { quote, by } => {
                depth.adjust(quote, -signed(*by), 0, &mut self.touched);
                shown(ActionType::MODIFICATION_WITHOUT_LOSS, quote)
            }
            BookChange::Removed(quote) => {
                depth.adjust(quote, -signed(quote.quantity), -1, &mut self.touched);
                OrderChange {
                    order_priority: None.into(),
                    previous_priority: quote.priority.0.into(),
                    order_px: None.into(),
                    order_quantity: 0.into(),
                    ..shown(ActionType::DELETION, quote)
                }
            }
        };
        self.orders.push(entry);
    }
}

#[inline]
pub(super) fn traded(
    update_type: UpdateType,
    instrument: InstrumentId,
    price: Price,
    quantity: Quantity,
) -> Update {
    Update {
        update_type,
        symbol_index: instrument.0.into(),
        price: price.units().into(),
        quantity: quantity.0.into(),
        ..Update::default()
    }
}

#[inline]
pub(super) fn shown(action_type: ActionType, quote: &Quote) -> OrderChange {
    OrderChange {
        symbol_index: quote.instrument.0.into(),
        action_type,
        order_priority: quote.priority.0.into(),
        order_type: if quote.price.is_some() { OrderType::LIMIT } else { OrderType::MARKET },
        order_px: wire_price(quote.price),
        order_side: wire_side(quote.side),
        order_quantity: quote.quantity.0.into(),
        ..OrderChange::default()
    }
}

/// Sends every entry on the channel by level, and the first `on_both` on the one by order too.
pub(super) fn market_update(
    channels: &mut Channels,
    kind: Kind,
    emm: Mechanism,
    entries: &[Update],
    mut on_both: usize,
    time: Timestamp,
) {
    for part in entries.chunks(UPDATES_PER_MESSAGE) {
        let message = MarketUpdate {
            md_seq_num: channels.number(kind),
            rebroadcast_indicator: channels.rebroadcast(),
            emm,
            event_time: time.0.into(),
        };
        let shared = &part[..on_both.min(part.len())];
        on_both -= shared.len();
        for (channel, entries) in [(&mut channels.by_level, part), (&mut channels.by_order, shared)]
        {
            if !entries.is_empty() {
                channel.push(|out| message.encoder(out).group(entries.iter().copied()).finish());
            }
        }
    }
}

pub(super) fn order_update(channels: &mut Channels, entries: &[OrderChange], time: Timestamp) {
    for part in entries.chunks(ORDERS_PER_MESSAGE) {
        let message = OrderUpdate {
            md_seq_num: channels.number(Kind::Orders),
            rebroadcast_indicator: channels.rebroadcast(),
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            event_time: time.0.into(),
        };
        channels.by_order.push(|out| message.encoder(out).group(part.iter().copied()).finish());
    }
}
