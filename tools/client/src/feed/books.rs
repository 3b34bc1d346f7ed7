//! Keeping every instrument's book from the feed's packets, without any I/O.

use std::collections::{BTreeMap, HashMap};

use recinto_codec::market_data::{
    MarketUpdate, OrderChange, OrderUpdate, Side, Update, UpdateType,
};
use recinto_codec::{DecodeError, Message, Packet, PacketHeader};

use super::Book;

/// The last three digits of the id of the channel by price level.
const BY_LEVEL: u16 = 2;

/// Something that a packet told.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
    },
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
        let by_level = packet.header.channel() % 1000 == BY_LEVEL;
        for frame in packet.frames() {
            match frame.template() {
                Some(MarketUpdate::TEMPLATE) if by_level => {
                    let message = frame.decode::<MarketUpdate>()?;
                    self.update(message.group(), message.event_time.raw(), &mut notify);
                }
                Some(OrderUpdate::TEMPLATE) => {
                    for change in frame.decode::<OrderUpdate>()?.group::<OrderChange>() {
                        self.books
                            .entry(change.symbol_index.raw())
                            .or_default()
                            .update_order(&change);
                    }
                }
                _ => {}
            }
        }
        Ok(())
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

    fn update(
        &mut self,
        updates: impl Iterator<Item = Update>,
        time_ns: u64,
        notify: &mut impl FnMut(Notice),
    ) {
        let mut changed = None;
        for update in updates {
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
                UpdateType::CONVENTIONAL_TRADE => {
                    let (price, quantity) = (update.price.raw(), update.quantity.raw());
                    book.last_price = Some(price);
                    notify(Notice::Trade { instrument, time_ns, price, quantity });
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
