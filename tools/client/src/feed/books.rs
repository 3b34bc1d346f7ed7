//! Keeping every instrument's book from the feed's packets, without any I/O.

use std::collections::{BTreeMap, HashMap};

use recinto_codec::market_data::{
    BookState, MarketState, MarketStatusChange, MarketUpdate, Mechanism, OrderChange, OrderUpdate,
    PriceEntry, PriceType, PriceUpdate, Side, Update, UpdateType,
};
use recinto_codec::own;
use recinto_codec::{DecodeError, Decoded, Message, Packet, PacketHeader};

use super::Book;

// The last three digits of a channel's id.
const BY_ORDER: u16 = 1;
const BY_LEVEL: u16 = 2;

/// Something that a packet told.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A trade.
    Trade {
        /// The `symbolIndex`.
        instrument: u32,
        /// When, in nanoseconds since 1970 UTC.
        time_ns: u64,
        /// At what price.
        price: i64,
        /// How much.
        quantity: u64,
        /// Whether it was conventional, a cross or off the book, or is cancelled.
        kind: UpdateType,
    },
    /// An instrument's phase has changed.
    State(MarketState),
    /// An indicative, auction, closing, official or reference price, and when it was set.
    Price(PriceEntry, u64),
    /// The operator's words to the market.
    Announcement(Box<own::Notice>),
    /// An instrument's price levels have changed.
    Levels {
        /// The `symbolIndex`.
        instrument: u32,
        /// When, in nanoseconds since 1970 UTC.
        time_ns: u64,
    },
    /// Packets were missed, by loss or by joining late, so the books may lack what they held.
    Gap {
        /// The channel's id.
        channel: u16,
        /// How many.
        packets: u64,
    },
}

/// The books of every instrument that the feed has mentioned.
#[derive(Debug, Default)]
pub struct Books {
    books: BTreeMap<u32, Book>,
    /// The restart counter and number of each channel's latest packet.
    channels: HashMap<u16, (u8, u64)>,
}

impl Books {
    /// An instrument's book.
    pub fn get(&self, instrument: u32) -> Option<&Book> {
        self.books.get(&instrument)
    }

    /// Applies a datagram, and tells `notify` what it held. A repeated or late one is ignored.
    pub fn apply(
        &mut self,
        datagram: &[u8],
        mut notify: impl FnMut(Notice),
    ) -> Result<(), DecodeError> {
        let packet = Packet::parse(datagram)?;
        if !self.is_next(packet.header, &mut notify) {
            return Ok(());
        }
        let channel = packet.header.channel() % 1000;
        let by_level = channel == BY_LEVEL;
        for frame in packet.frames() {
            match frame.template() {
                Some(MarketUpdate::TEMPLATE) if by_level => {
                    let message = frame.decode::<MarketUpdate>()?;
                    self.update(&message, &mut notify);
                }
                Some(OrderUpdate::TEMPLATE) => {
                    for change in frame.decode::<OrderUpdate>()?.group::<OrderChange>() {
                        self.books
                            .entry(change.symbol_index.raw())
                            .or_default()
                            .update_order(&change);
                    }
                }
                Some(MarketStatusChange::TEMPLATE) if by_level => {
                    for state in frame.decode::<MarketStatusChange>()?.group::<MarketState>() {
                        let book = self.books.entry(state.symbol_index.raw()).or_default();
                        book.state = Some(state);
                        book.indicative.take_if(|_| state.book_state == BookState::UNCROSSING);
                        notify(Notice::State(state));
                    }
                }
                Some(PriceUpdate::TEMPLATE) if channel != BY_ORDER => {
                    let message = frame.decode::<PriceUpdate>()?;
                    for entry in message.group::<PriceEntry>() {
                        self.note_price(&entry, message.rebroadcast_indicator.raw() == 1);
                        notify(Notice::Price(entry, message.event_time.raw()));
                    }
                }
                None if frame.is::<own::Notice>() => {
                    notify(Notice::Announcement(Box::new(*frame.decode()?)))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn note_price(&mut self, entry: &PriceEntry, is_repeat: bool) {
        let book = self.books.entry(entry.symbol_index.raw()).or_default();
        match entry.price_type {
            PriceType::INDICATIVE_MATCHING => book.indicative = entry.price.get().map(|_| *entry),
            // The previous close is repeated as each day begins.
            PriceType::ADJUSTED_CLOSING if is_repeat => book.turnover = (0, 0),
            _ => {}
        }
    }

    fn is_next(&mut self, header: &PacketHeader, notify: &mut impl FnMut(Notice)) -> bool {
        let (restarts, last) = self.channels.entry(header.channel()).or_default();
        if std::mem::replace(restarts, header.restarts()) != header.restarts() {
            *last = 0;
        }
        let Some(packets) = header.sequence().checked_sub(*last + 1) else { return false };
        *last = header.sequence();
        if packets > 0 {
            notify(Notice::Gap { channel: header.channel(), packets });
        }
        true
    }

    fn update(&mut self, message: &Decoded<MarketUpdate>, notify: &mut impl FnMut(Notice)) {
        let (time_ns, off_book) = (message.event_time.raw(), message.emm == Mechanism::OFF_BOOK);
        let mut changed = None;
        for update in message.group::<Update>() {
            let instrument = update.symbol_index.raw();
            let book = self.books.entry(instrument).or_default();
            match update.update_type {
                UpdateType::NEW_BID | UpdateType::UPDATED_BID => {
                    book.update_level(Side::BUY, &update);
                }
                UpdateType::NEW_OFFER | UpdateType::UPDATED_OFFER => {
                    book.update_level(Side::SELL, &update);
                }
                UpdateType::CLEAR_BOOK => book.clear_levels(),
                kind @ (UpdateType::CONVENTIONAL_TRADE
                | UpdateType::GUARANTEED_CROSS_NLIQ
                | UpdateType::OUT_OF_MARKET_TRADE
                | UpdateType::TRADE_CANCELLATION) => {
                    let (price, quantity) = (update.price.raw(), update.quantity.raw());
                    match kind {
                        _ if off_book => {}
                        UpdateType::TRADE_CANCELLATION => book.count(price, -i128::from(quantity)),
                        _ => {
                            book.last_price = Some(price);
                            book.count(price, quantity.into());
                        }
                    }
                    notify(Notice::Trade { instrument, time_ns, price, quantity, kind });
                    continue;
                }
                _ => continue,
            }
            if let Some(other) = changed.replace(instrument).filter(|&other| other != instrument) {
                notify(Notice::Levels { instrument: other, time_ns });
            }
        }
        if let Some(instrument) = changed {
            notify(Notice::Levels { instrument, time_ns });
        }
    }
}
