//! Trades and statistics, on the channel of reference data and trades.

use jiff::fmt::temporal::DateTimePrinter;
use recinto_codec::Message;
use recinto_codec::field::Text;
use recinto_codec::market_data::{
    FullTradeInformation, Mechanism, MmtMarketMechanism, MmtTradingMode, Statistic, StatisticType,
    Statistics, TradeQualifier, TradeType,
};
use recinto_engine::{Event, Instrument, Price, Quantity, Rulebook, Side, Timestamp, Trade};

use super::Listing;
use super::channels::Channels;
use super::reference::RATIO_DECIMALS;
use crate::publish::{is_first, trade_code};

const STATISTICS: usize = 9;

/// An instrument's running figures.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Figures {
    open: Option<Price>,
    high: Option<Price>,
    low: Option<Price>,
    last: Option<Price>,
    count: u64,
    volume: Quantity,
}

impl Figures {
    fn add(&mut self, trade: &Trade) {
        let price = trade.price;
        self.open = self.open.or(Some(price));
        self.high = self.high.max(Some(price));
        self.low = Some(self.low.map_or(price, |low| low.min(price)));
        self.last = Some(price);
        self.count += 1;
        self.volume.0 = self.volume.0.saturating_add(trade.quantity.0);
    }

    fn statistics(&self, reference: Price) -> [Statistic; STATISTICS] {
        let units = |price: Option<Price>| price.map(Price::units);
        let variation = units(self.last).and_then(|last| {
            let change =
                i128::from(last - reference.units()) * 100 * 10_i128.pow(RATIO_DECIMALS.into());
            change.checked_div(reference.units().into())?.try_into().ok()
        });
        let volume = self.volume.0.try_into().ok();
        [
            (StatisticType::DAILY_HIGH, units(self.high)),
            (StatisticType::DAILY_LOW, units(self.low)),
            (StatisticType::VARIATION_LAST_PRICE, variation),
            (StatisticType::OPEN_PRICE, units(self.open)),
            (StatisticType::TRADE_COUNT, self.count.try_into().ok()),
            (StatisticType::LAST_TRADED_PRICE, units(self.last)),
            (StatisticType::VARIATION_PREVIOUS_CLOSE, variation),
            (StatisticType::CONTINUOUS_QTY, volume),
            (StatisticType::ON_AND_OFF_BOOK_QTY, volume),
        ]
        .map(|(kind, value)| Statistic {
            stats_update_type: kind,
            stats_update_value: value.into(),
        })
    }
}

/// Publishes each trade among the events, then the statistics that have changed.
pub(super) fn publish(
    channels: &mut Channels,
    rulebook: &Rulebook,
    listing: &mut Listing,
    events: &[Event],
    time: Timestamp,
    now: Timestamp,
) {
    let before = listing.figures;
    let mut common = None;
    for event in events {
        let Event::Trade(trade) = event else { continue };
        listing.figures.add(trade);
        let common = common.get_or_insert_with(|| blank(rulebook, &listing.instrument, time, now));
        let role = if trade.aggressor == Side::Buy {
            TradeQualifier::AGGRESSIVE
        } else {
            TradeQualifier::PASSIVE
        };
        let price = trade.price.to_decimal(rulebook.price_decimals);
        let message = FullTradeInformation {
            md_seq_num: channels.number(),
            mifid_execution_id: Text::format(format_args!(
                "{:010}001{:010}",
                trade.instrument, trade.id
            )),
            mifid_price: Text::format(format_args!("{price}")),
            mifid_quantity: Text::format(format_args!("{}", trade.quantity)),
            trade_qualifier: role.with_if(is_first(trade), TradeQualifier::FIRST_TRADE_PRICE),
            trade_unique_identifier: trade_code(trade),
            ..*common
        };
        channels.trades.push(|out| message.encode(out));
    }
    if common.is_none() {
        return;
    }
    let reference = listing.instrument.reference_price;
    let pairs = listing.figures.statistics(reference).into_iter().zip(before.statistics(reference));
    let message = Statistics {
        md_seq_num: channels.number(),
        rebroadcast_indicator: 0.into(),
        symbol_index: listing.instrument.index.0.into(),
    };
    let changed = pairs.filter(|(now, before)| now != before).map(|(now, _)| now);
    channels.trades.push(|out| message.encoder(out).group(changed).finish());
}

/// The fields that every trade of one command has in common.
fn blank(
    rulebook: &Rulebook,
    instrument: &Instrument,
    time: Timestamp,
    now: Timestamp,
) -> FullTradeInformation {
    let not_applicable = Text::from("-");
    FullTradeInformation {
        rebroadcast_indicator: 0.into(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        event_time: time.0.into(),
        symbol_index: instrument.index.0.into(),
        trading_date_time: date_time(time),
        publication_date_time: date_time(now),
        trade_type: TradeType::CONVENTIONAL,
        mifid_instrument_id_type: instrument.isin.map(|_| "ISIN".into()).unwrap_or_default(),
        mifid_instrument_id: instrument.isin.map(|isin| Text(isin.bytes())).unwrap_or_default(),
        mifid_price_notation: "MONE".into(),
        mifid_currency: Text(rulebook.currency.bytes()),
        mmt_market_mechanism: MmtMarketMechanism::ORDER_BOOK,
        mmt_trading_mode: MmtTradingMode::CONTINUOUS,
        mmt_transaction_category: not_applicable,
        mmt_negotiation_indicator: not_applicable,
        mmt_agency_cross_trade_indicator: not_applicable,
        mmt_modification_indicator: not_applicable,
        mmt_benchmark_indicator: not_applicable,
        mmt_special_dividend_indicator: not_applicable,
        mmt_off_book_automated_indicator: "-".into(),
        mmt_contribution_to_price: "P".into(),
        mmt_algorithmic_indicator: not_applicable,
        mmt_publication_mode: not_applicable,
        mmt_post_trade_deferral: not_applicable,
        mmt_duplicative_indicator: not_applicable,
        venue: rulebook.mic.as_str().into(),
        ..FullTradeInformation::default()
    }
}

/// `YYYY-MM-DDThh:mm:ss.ddddddZ`
fn date_time(time: Timestamp) -> Text<27> {
    const PRINTER: DateTimePrinter = DateTimePrinter::new().precision(Some(6));
    let mut text = Text::default();
    let printed = jiff::Timestamp::from_nanosecond(time.0.into()).and_then(|instant| {
        PRINTER.print_timestamp(&instant, jiff::fmt::StdIoWrite(&mut text.0[..]))
    });
    printed.map(|()| text).unwrap_or_default()
}
