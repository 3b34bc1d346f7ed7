//! What each message means for the books, and for their user.

use std::collections::{BTreeMap, BTreeSet};

use recinto_codec::market_data::{
    ActionType, BookState, Channel, EndOfDay, FullTradeInformation, MarketState,
    MarketStatusChange, MarketUpdate, Mechanism, NotificationType, OrderChange, OrderUpdate,
    PriceEntry, PriceType, PriceUpdate, Side, StandingData, StartOfDay, Statistic, Statistics,
    TechnicalNotification, Update, UpdateType,
};
use recinto_codec::{DecodeError, Decoded, Frame, Message, own};

use super::image::Image;
use super::{Book, Notice};

/// How many reports are remembered, so that an image does not repeat them.
const MOST_REPORTS: usize = 32_768;

/// Finds whether a message would be unreadable, before any of its packet is applied.
pub(super) fn check(frame: &Frame) -> Result<(), DecodeError> {
    match frame.template() {
        Some(MarketUpdate::TEMPLATE) => frame.decode::<MarketUpdate>().map(drop),
        Some(OrderUpdate::TEMPLATE) => frame.decode::<OrderUpdate>().map(drop),
        Some(PriceUpdate::TEMPLATE) => frame.decode::<PriceUpdate>().map(drop),
        Some(MarketStatusChange::TEMPLATE) => frame.decode::<MarketStatusChange>().map(drop),
        Some(FullTradeInformation::TEMPLATE) => frame.decode::<FullTradeInformation>().map(drop),
        Some(Statistics::TEMPLATE) => frame.decode::<Statistics>().map(drop),
        Some(TechnicalNotification::TEMPLATE) => frame.decode::<TechnicalNotification>().map(drop),
        _ => Ok(()),
    }
}

#[derive(Debug)]
pub(super) struct Books {
    pub(super) all: BTreeMap<u32, Book>,
    /// Which of the two channels of books is believed about what they both say.
    lead: Channel,
    /// The latest trading day to begin, and to end.
    began: Option<u16>,
    ended: Option<u16>,
    /// The numbers of the latest reports told.
    reports: BTreeSet<u64>,
}

impl Books {
    pub(super) fn new(lead: Channel) -> Self {
        Self { all: BTreeMap::new(), lead, began: None, ended: None, reports: BTreeSet::new() }
    }

    pub(super) fn begin_epoch(&mut self, channel: Channel) {
        if channel == Channel::Trades {
            self.reports.clear();
        }
    }

    /// Forgets all that a channel has said of every book.
    pub(super) fn clear(&mut self, channel: Channel) {
        self.all.values_mut().for_each(|book| book.clear(channel, channel == self.lead));
    }

    pub(super) fn load(
        &mut self,
        channel: Channel,
        image: &Image,
        notify: &mut impl FnMut(Notice),
    ) {
        self.clear(channel);
        let mut listed = Vec::new();
        for frame in image.frames() {
            self.apply(channel, &frame, notify);
            self.report(&frame, notify);
            if let Ok(message) = frame.decode::<MarketStatusChange>() {
                listed.extend(message.group::<MarketState>().map(|state| state.symbol_index.raw()));
            }
        }
        for instrument in listed {
            self.complete(instrument, channel, image.time_ns, notify);
        }
    }

    /// Tells what a live message says that is news whatever the state of the books.
    pub(super) fn hear(
        &mut self,
        channel: Channel,
        frame: &Frame,
        notify: &mut impl FnMut(Notice),
    ) {
        if channel == Channel::Trades {
            self.report(frame, notify);
            if let Ok(message) = frame.decode::<StandingData>() {
                notify(Notice::Definition(Box::new(*message)));
            } else if let Ok(message) = frame.decode::<own::Notice>() {
                notify(Notice::Announcement(Box::new(*message)));
            } else if let Ok(message) = frame.decode::<TechnicalNotification>()
                && message.technical_notification_type
                    == NotificationType::TRADE_RETRANSMISSION_START
            {
                let from_ns = message.retransmission_start_time.raw();
                notify(Notice::ReportsVoided {
                    from_ns,
                    to_ns: message.retransmission_end_time.raw(),
                });
            }
        } else if channel == self.lead {
            self.hear_lead(frame, notify);
        }
    }

    fn hear_lead(&mut self, frame: &Frame, notify: &mut impl FnMut(Notice)) {
        if let Ok(message) = frame.decode::<MarketUpdate>() {
            self.trades(&message, notify);
        } else if let Ok(message) = frame.decode::<StartOfDay>()
            && let Some(day) = message.session_trading_day.get()
            && self.began.replace(day) != Some(day)
        {
            self.all.values_mut().for_each(|book| book.turnover = (0, 0));
            notify(Notice::DayBegan(day));
        } else if let Ok(message) = frame.decode::<EndOfDay>()
            && let Some(day) = message.session_trading_day.get()
            && self.ended.replace(day) != Some(day)
        {
            notify(Notice::DayEnded(day));
        }
    }

    /// Applies the next message of a channel that is in sync, or of an image.
    pub(super) fn apply(
        &mut self,
        channel: Channel,
        frame: &Frame,
        notify: &mut impl FnMut(Notice),
    ) {
        let leads = channel == self.lead;
        if let Ok(message) = frame.decode::<MarketUpdate>() {
            self.update_levels(channel, &message, notify);
        } else if let Ok(message) = frame.decode::<OrderUpdate>() {
            self.update_orders(&message, notify);
        } else if let Ok(message) = frame.decode::<Statistics>() {
            let book = self.book(message.symbol_index.raw());
            message.group::<Statistic>().for_each(|statistic| book.set_statistic(statistic));
        } else if let Ok(message) = frame.decode::<MarketStatusChange>() {
            for state in message.group::<MarketState>().filter(|_| leads) {
                let book = self.book(state.symbol_index.raw());
                book.indicative.take_if(|_| state.book_state == BookState::UNCROSSING);
                if book.state.replace(state) != Some(state) {
                    notify(Notice::State(state));
                }
            }
        } else if let Ok(message) = frame.decode::<PriceUpdate>() {
            for entry in
                message.group::<PriceEntry>().filter(|_| leads || channel == Channel::Trades)
            {
                let book = self.book(entry.symbol_index.raw());
                match entry.price_type {
                    PriceType::INDICATIVE_MATCHING => {
                        book.indicative = entry.price.get().map(|_| entry)
                    }
                    _ => book.set_price(entry),
                }
                notify(Notice::Price(entry, message.event_time.raw()));
            }
        } else if let Ok(message) = frame.decode::<TechnicalNotification>()
            && message.technical_notification_type == NotificationType::BOOK_RETRANSMISSION_END
        {
            let instrument = message.symbol_index.raw();
            let time_ns = self.book(instrument).cleared_ns;
            self.complete(instrument, channel, time_ns, notify);
        }
    }

    fn book(&mut self, instrument: u32) -> &mut Book {
        self.all.entry(instrument).or_default()
    }

    fn complete(
        &mut self,
        instrument: u32,
        channel: Channel,
        time_ns: u64,
        notify: &mut impl FnMut(Notice),
    ) {
        self.book(instrument).complete(channel);
        self.changed(instrument, channel, time_ns, notify);
    }

    /// Tells of a change, unless the book is still being sent.
    fn changed(
        &mut self,
        instrument: u32,
        channel: Channel,
        time_ns: u64,
        notify: &mut impl FnMut(Notice),
    ) {
        match channel {
            _ if !self.book(instrument).is_whole(channel) => {}
            Channel::ByOrder => notify(Notice::Orders { instrument, time_ns }),
            Channel::ByLevel => notify(Notice::Levels { instrument, time_ns }),
            Channel::Trades => {}
        }
    }

    fn report(&mut self, frame: &Frame, notify: &mut impl FnMut(Notice)) {
        let Ok(report) = frame.decode::<FullTradeInformation>() else { return };
        if self.reports.insert(report.md_seq_num.raw()) {
            notify(Notice::Report(Box::new(*report)));
        }
        if self.reports.len() > MOST_REPORTS {
            self.reports.pop_first();
        }
    }

    fn trades(&mut self, message: &Decoded<MarketUpdate>, notify: &mut impl FnMut(Notice)) {
        let (time_ns, off_book) = (message.event_time.raw(), message.emm == Mechanism::OFF_BOOK);
        for update in message.group::<Update>() {
            let (instrument, kind) = (update.symbol_index.raw(), update.update_type);
            let (price, quantity) = (update.price.raw(), update.quantity.raw());
            match kind {
                UpdateType::CONVENTIONAL_TRADE | UpdateType::GUARANTEED_CROSS_NLIQ if !off_book => {
                    let book = self.book(instrument);
                    book.last_price = Some(price);
                    book.count(price, quantity.into());
                }
                UpdateType::TRADE_CANCELLATION if !off_book => {
                    self.book(instrument).count(price, -i128::from(quantity));
                }
                UpdateType::TRADE_CANCELLATION | UpdateType::OUT_OF_MARKET_TRADE => {}
                _ => continue,
            }
            notify(Notice::Trade { instrument, time_ns, price, quantity, kind });
        }
    }

    fn update_levels(
        &mut self,
        channel: Channel,
        message: &Decoded<MarketUpdate>,
        notify: &mut impl FnMut(Notice),
    ) {
        let (time_ns, leads, mut changed) = (message.event_time.raw(), channel == self.lead, None);
        for update in message.group::<Update>() {
            let instrument = update.symbol_index.raw();
            let book = self.book(instrument);
            let side = match update.update_type {
                UpdateType::NEW_BID | UpdateType::UPDATED_BID => Side::BUY,
                UpdateType::NEW_OFFER | UpdateType::UPDATED_OFFER => Side::SELL,
                UpdateType::CLEAR_BOOK => {
                    book.clear(channel, leads);
                    book.cleared_ns = time_ns;
                    continue;
                }
                _ if leads => {
                    book.set_collar(&update);
                    continue;
                }
                _ => continue,
            };
            book.update_level(side, &update);
            if let Some(other) = changed.replace(instrument).filter(|&other| other != instrument) {
                self.changed(other, channel, time_ns, notify);
            }
        }
        changed
            .into_iter()
            .for_each(|instrument| self.changed(instrument, channel, time_ns, notify));
    }

    fn update_orders(&mut self, message: &Decoded<OrderUpdate>, notify: &mut impl FnMut(Notice)) {
        let (time_ns, mut changed) = (message.event_time.raw(), None);
        for change in message.group::<OrderChange>() {
            let instrument = change.symbol_index.raw();
            let book = self.book(instrument);
            if change.action_type == ActionType::DELETION_BY_SIDE && change.order_side.is_null() {
                book.clear(Channel::ByOrder, false);
            } else {
                book.update_order(&change);
            }
            if let Some(other) = changed.replace(instrument).filter(|&other| other != instrument) {
                self.changed(other, Channel::ByOrder, time_ns, notify);
            }
        }
        if let Some(instrument) = changed {
            self.changed(instrument, Channel::ByOrder, time_ns, notify);
        }
    }
}
