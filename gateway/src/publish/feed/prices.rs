//! Prices that are not a trade's: indicative, auction, closing and reference prices, and collars.

use recinto_codec::Message;
use recinto_codec::market_data::{
    ImbalanceSide, Mechanism, PriceEntry, PriceQualifier, PriceType, PriceUpdate, Update,
    UpdateType,
};
use recinto_engine::{Bands, Clearing, ClosingSource, Period, Price, Side, Summary, Timestamp};

use super::Page;
use super::burst::market_update;
use super::channels::Kind;
use crate::checkpoint::Wire;
use crate::request::vocabulary::wire_price;

impl Page<'_> {
    pub(super) fn indicative(&mut self, clearing: Option<Clearing>) {
        self.listing.indicative = clearing;
        let entry = PriceEntry {
            quantity: clearing.map_or(0, |clearing| clearing.quantity.0).into(),
            imbalance_qty: clearing.map(|clearing| clearing.imbalance.0).into(),
            imbalance_qty_side: clearing.map_or_else(Default::default, |clearing| {
                match clearing.surplus {
                    Some(Side::Buy) => ImbalanceSide::BUY,
                    Some(Side::Sell) => ImbalanceSide::SELL,
                    None => ImbalanceSide::NO_IMBALANCE,
                }
            }),
            ..self.entry(PriceType::INDICATIVE_MATCHING, clearing.map(|clearing| clearing.price))
        };
        let message = self.message(Kind::Indicative, self.time);
        for channel in [&mut self.channels.by_order, &mut self.channels.by_level] {
            channel.push(|out| message.encoder(out).group([entry]).finish());
        }
    }

    pub(super) fn uncrossing(&mut self, period: Period, clearing: Option<Clearing>) {
        self.listing.indicative = None;
        self.uncrossing_state(period);
        if let Some(Clearing { price, quantity, .. }) = clearing {
            self.price(PriceEntry {
                quantity: quantity.0.into(),
                ..self.entry(PriceType::UNCROSSING, Some(price))
            });
        }
    }

    pub(super) fn previous_close(&mut self, close: Price) {
        self.listing.previous_close = close;
        self.price(self.entry(PriceType::ADJUSTED_CLOSING, Some(close)));
    }

    pub(super) fn closing_price(&mut self, price: Price, source: ClosingSource) {
        let price_qualifier = match source {
            ClosingSource::Auction => PriceQualifier::CLOSING_UNCROSSING,
            ClosingSource::Average => PriceQualifier::VOLUME_WEIGHTED,
            ClosingSource::LastTrade => PriceQualifier::LAST_TRADED,
            ClosingSource::PreviousClose => PriceQualifier::LAST_ADJUSTED_CLOSING,
        };
        self.price(PriceEntry { price_qualifier, ..self.entry(PriceType::CLOSING, Some(price)) });
    }

    pub(super) fn official_price(&mut self, summary: &Summary) {
        if summary.average_price.is_some() {
            self.price(self.entry(PriceType::OFFICIAL_DAILY, summary.average_price));
        }
    }

    /// Sends both ends of each band that has moved. One that is switched off has null prices.
    pub(super) fn collars(&mut self, bands: Bands) {
        use UpdateType as Edge;
        let old = std::mem::replace(&mut self.listing.bands, bands);
        // In Optiq, the collar whose breach a member can confirm is the dynamic one.
        let dynamic = |bands: &Bands| bands.dynamic.or(bands.reasonable);
        let (mut entries, mut count) = ([Update::default(); 6], 0);
        for (new, old, [high, low]) in [
            (bands.fixed, old.fixed, [Edge::HIGH_STATIC_COLLAR, Edge::LOW_STATIC_COLLAR]),
            (dynamic(&bands), dynamic(&old), [Edge::HIGH_DYNAMIC_COLLAR, Edge::LOW_DYNAMIC_COLLAR]),
            (bands.entry, old.entry, [Edge::HIGH_ORDER_PRICE_COLLAR, Edge::LOW_ORDER_PRICE_COLLAR]),
        ] {
            let ends = [(high, new.map(|band| band.high)), (low, new.map(|band| band.low))];
            for (update_type, price) in ends.into_iter().filter(|_| new != old) {
                let symbol_index = self.listing.instrument.index.0.into();
                entries[count] = Update {
                    update_type,
                    symbol_index,
                    price: wire_price(price),
                    ..Update::default()
                };
                count += 1;
            }
        }
        market_update(
            self.channels,
            Kind::Collars,
            Mechanism::CENTRAL_ORDER_BOOK,
            &entries[..count],
            count,
            self.time,
        );
    }

    fn entry(&self, price_type: PriceType, price: Option<Price>) -> PriceEntry {
        let symbol_index = self.listing.instrument.index.0.into();
        PriceEntry { price_type, symbol_index, price: wire_price(price), ..PriceEntry::default() }
    }

    /// Sends the day's latest price of each type again.
    pub(super) fn repeat_prices(&mut self) {
        for at in 0..self.listing.prices.len() {
            let (Wire(entry), time) = self.listing.prices[at];
            self.send_price(entry, time);
        }
    }

    fn message(&mut self, kind: Kind, time: Timestamp) -> PriceUpdate {
        PriceUpdate {
            md_seq_num: self.channels.number(kind),
            rebroadcast_indicator: self.channels.rebroadcast(),
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            event_time: time.0.into(),
        }
    }

    fn price(&mut self, entry: PriceEntry) {
        self.listing.prices.retain(|(Wire(known), _)| known.price_type != entry.price_type);
        self.listing.prices.push((Wire(entry), self.time));
        self.send_price(entry, self.time);
    }

    fn send_price(&mut self, entry: PriceEntry, time: Timestamp) {
        let message = self.message(Kind::Prices, time);
        self.channels.trades.push(|out| message.encoder(out).group([entry]).finish());
    }
}
