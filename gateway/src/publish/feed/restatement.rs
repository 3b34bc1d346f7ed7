//! Saying again what has been said: a whole book, the latest trades, or an image of everything.

use recinto_codec::Message;
use recinto_codec::market_data::{
    ActionType, Mechanism, NotificationType, OrderChange, TechnicalNotification, Update, UpdateType,
};
use recinto_engine::{Engine, Event, Quote, Side, Timestamp};
use recinto_journal::give_way;

use super::burst::{ORDERS_PER_MESSAGE, market_update, order_update, shown};
use super::channels::{Channels, Kind};
use super::{Feed, Page, depth};

/// How many of the latest trades an image holds.
const TRADES_IN_IMAGE: usize = 50;

/// The public orders that the engine carried at the end of these events.
pub(super) fn carried(events: &[Event]) -> impl Iterator<Item = Quote> {
    let count = events.iter().rev().take_while(|e| matches!(e, Event::Carried { .. })).count();
    events[events.len() - count..].iter().filter_map(|event| match event {
        Event::Carried { order, public: true } => Some(order.quote()),
        _ => None,
    })
}

impl Page<'_> {
    /// Has receivers forget the book, by order and by level.
    pub(super) fn clear_book(&mut self) {
        let (symbol_index, nothing) = (self.listing.instrument.index.0.into(), 0.into());
        let deletion = OrderChange {
            symbol_index,
            action_type: ActionType::DELETION_BY_SIDE,
            order_quantity: nothing,
            ..OrderChange::default()
        };
        order_update(self.channels, &[deletion], self.time);
        let update_type = UpdateType::CLEAR_BOOK;
        let clear = Update { update_type, symbol_index, quantity: nothing, ..Update::default() };
        self.updates(Kind::Other, &[clear], 1);
    }

    /// Sends orders, best prices, levels of these types, collars and the indicative price.
    pub(super) fn book(&mut self, orders: impl Iterator<Item = Quote>, types: [UpdateType; 2]) {
        let mut orders = orders.map(|quote| shown(ActionType::RETRANSMISSION, &quote)).peekable();
        while orders.peek().is_some() {
            let part: Vec<_> = orders.by_ref().take(ORDERS_PER_MESSAGE).collect();
            order_update(self.channels, &part, self.time);
        }

        let (instrument, levels) = (self.listing.instrument.index, &self.listing.depth);
        let best: Vec<_> = levels.entries(instrument, depth::BEST, 1).collect();
        let levels: Vec<_> = levels.entries(instrument, types, usize::MAX).collect();
        self.updates(Kind::Best, &best, best.len());
        self.updates(Kind::Levels, &levels, 0);

        let bands = std::mem::take(&mut self.listing.bands);
        self.collars(bands);
        if self.listing.indicative.is_some() {
            self.indicative(self.listing.indicative);
        }
    }

    pub(super) fn end_retransmission(&mut self) {
        let message = TechnicalNotification {
            symbol_index: self.listing.instrument.index.0.into(),
            ..notification(self.channels, NotificationType::BOOK_RETRANSMISSION_END)
        };
        self.channels.by_order.push(|out| message.encode(out));
        self.channels.by_level.push(|out| message.encode(out));
    }

    fn updates(&mut self, kind: Kind, entries: &[Update], on_both: usize) {
        let emm = Mechanism::CENTRAL_ORDER_BOOK;
        market_update(self.channels, kind, emm, entries, on_both, self.time);
    }
}

impl Feed {
    /// Has receivers replace the trades that they heard around the stop with those that stand.
    pub(super) fn retransmit_trades(&mut self, stopped: Timestamp, restarted: Timestamp) {
        let from = self.tape.whole_since(stopped);
        let mark = |channels: &mut Channels, kind| {
            let message = TechnicalNotification {
                retransmission_start_time: from.0.into(),
                retransmission_end_time: restarted.0.into(),
                ..notification(channels, kind)
            };
            channels.trades.push(|out| message.encode(out));
        };
        mark(&mut self.channels, NotificationType::TRADE_RETRANSMISSION_START);
        let mut tape = std::mem::take(&mut self.tape);
        for print in tape.prints_mut() {
            // A trade that was made and cancelled in the window is voided, which says it all.
            let is_due = print.time() >= from && (print.cancelled.is_none() || print.made < from);
            print.number = 0;
            if let Some(mut page) =
                self.page_as_it_stands(print.trade.instrument).filter(|_| is_due)
            {
                print.number = page.channels.number(Kind::Other).raw();
                page.report(print, print.time());
            }
        }
        self.tape = tape;
        mark(&mut self.channels, NotificationType::TRADE_RETRANSMISSION_END);
    }

    /// The messages of an image. `engine` must have applied the very steps that the feed followed.
    ///
    /// Until the next step, or until a trade grows too old for it, every image is the same.
    pub(super) fn image(&mut self, engine: &Engine, now: Timestamp) -> Channels {
        let image = self.channels.for_image();
        let live = std::mem::replace(&mut self.channels, image);
        let instruments = self.instruments();
        for market in instruments.iter().filter_map(|&instrument| engine.market(instrument)) {
            let Some(mut page) = self.page_as_it_stands(market.instrument().index) else {
                continue;
            };
            page.repeat_state();
            let sides = Side::BOTH.into_iter().filter(|_| !page.rulebook.counterparties.may_avoid);
            let orders = sides.flat_map(|side| market.orders(side));
            page.book(orders.map(|order| order.quote()).inspect(|_| give_way()), depth::NEW);
            page.own_timetable();
            give_way();
        }
        for print in self.tape.latest(TRADES_IN_IMAGE, now) {
            let Some(mut page) = self.page_as_it_stands(print.trade.instrument) else { continue };
            page.report(&print, print.time());
            give_way();
        }
        for instrument in instruments {
            let Some(mut page) = self.page_as_it_stands(instrument) else { continue };
            page.repeat_prices();
            page.repeat_statistics();
        }
        std::mem::replace(&mut self.channels, live)
    }
}

fn notification(channels: &mut Channels, kind: NotificationType) -> TechnicalNotification {
    TechnicalNotification {
        md_seq_num: channels.number(Kind::Other),
        technical_notification_type: kind,
        rebroadcast_indicator: channels.rebroadcast(),
        ..TechnicalNotification::default()
    }
}
