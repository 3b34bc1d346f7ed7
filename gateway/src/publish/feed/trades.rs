//! Trades and statistics, on the channel of reference data and trades.

use jiff::fmt::temporal::DateTimePrinter;
use recinto_codec::Message;
use recinto_codec::field::Text;
use recinto_codec::market_data::{
    FullTradeInformation, MmtMarketMechanism, MmtTradingMode, Statistic, StatisticType, Statistics,
    TradeType, UpdateType,
};
use recinto_engine::{
    Event, Figures, Instrument, Price, Quantity, Rulebook, Side, Timestamp, Trade, TradeKind,
};
use rust_decimal::Decimal;

use super::Page;
use super::burst::{market_update, traded};
use super::channels::Kind;
use super::reference::RATIO_DECIMALS;
use super::tape::Print;
use crate::publish::trade;

impl Page<'_> {
    /// Publishes each trade among the events, then the statistics that have changed.
    pub(super) fn trades(&mut self, events: &[Event], now: Timestamp) {
        let (before, mut common) = (self.listing.figures, None);
        for event in events {
            let Event::Trade(trade) = event else { continue };
            // A corrected price counts where the original did, which the engine goes on to report.
            if !trade.by_operator || trade.kind == TradeKind::Adjustment {
                self.listing.figures.add(trade.kind, trade.price, trade.quantity);
            }
            let number = self.channels.number(Kind::Other).raw();
            self.tape.record(Print { trade: *trade, made: self.time, cancelled: None, number });
            let (rulebook, instrument, time) = (self.rulebook, &self.listing.instrument, self.time);
            self.channels.trades.push(|out| {
                let common = common.get_or_insert_with(|| blank(rulebook, instrument, time, now));
                full_trade(rulebook, trade, number, common).encode(out);
            });
        }
        if before != self.listing.figures {
            self.statistics(Some(before));
        }
    }

    pub(super) fn bust(&mut self, busted: &Trade, made: Timestamp, now: Timestamp) {
        let entry = traded(
            UpdateType::TRADE_CANCELLATION,
            busted.instrument,
            busted.price,
            busted.quantity,
        );
        market_update(self.channels, Kind::Other, trade::mechanism(busted), &[entry], 1, self.time);
        let number = self.channels.number(Kind::Other).raw();
        let print = Print { trade: *busted, made, cancelled: Some(self.time), number };
        self.tape.cancel(print);
        self.report(&print, now);
    }

    /// Sends a trade, or its cancellation, under the number that the print holds.
    pub(super) fn report(&mut self, print: &Print, published: Timestamp) {
        let common = blank(self.rulebook, &self.listing.instrument, print.made, published);
        let mut message = full_trade(self.rulebook, &print.trade, print.number, &common);
        message.rebroadcast_indicator = self.channels.rebroadcast();
        if let Some(time) = print.cancelled {
            message.event_time = time.0.into();
            message.trade_type = TradeType::CANCELLATION;
            message.mmt_modification_indicator = "CANC".into();
        }
        self.channels.trades.push(|out| message.encode(out));
    }

    /// Sends all the day's figures again, if there are any.
    pub(super) fn repeat_statistics(&mut self) {
        if self.listing.figures != Figures::default() {
            self.statistics(None);
        }
    }

    pub(super) fn correct(&mut self, figures: Figures) {
        self.listing.figures = figures;
        self.statistics(None);
    }

    /// Sends the figures that differ from `before`, or all of them.
    fn statistics(&mut self, before: Option<Figures>) {
        let close = self.listing.previous_close;
        let (now, before) = (
            statistics(&self.listing.figures, close),
            before.map(|before| statistics(&before, close)),
        );
        let message = Statistics {
            md_seq_num: self.channels.number(Kind::Statistics),
            rebroadcast_indicator: self.channels.rebroadcast(),
            symbol_index: self.listing.instrument.index.0.into(),
        };
        let changed = now
            .into_iter()
            .enumerate()
            .filter(|&(at, now)| before.is_none_or(|before| before[at] != now));
        self.channels
            .trades
            .push(|out| message.encoder(out).group(changed.map(|(_, now)| now)).finish());
    }
}

fn full_trade(
    rulebook: &Rulebook,
    trade: &Trade,
    number: u64,
    common: &FullTradeInformation,
) -> FullTradeInformation {
    let (emm, decimals) = (trade::mechanism(trade), rulebook.price_decimals);
    let value = match rulebook.prices.quantity {
        1 => Decimal::try_from_i128_with_scale(trade.price.times(trade.quantity), decimals.into()),
        _ => Ok(rulebook.value(trade.price, trade.quantity).to_decimal()),
    };
    let negotiated = matches!(trade.kind, TradeKind::Cross | TradeKind::Declared);
    FullTradeInformation {
        md_seq_num: number.into(),
        emm,
        trade_type: trade::kind(trade),
        mifid_execution_id: Text::format(format_args!(
            "{:010}{:03}{:010}",
            trade.instrument,
            emm.raw(),
            trade.id
        )),
        mifid_price: Text::format(format_args!("{}", trade.price.to_decimal(decimals))),
        mifid_quantity: Text::format(format_args!("{}", trade.quantity)),
        mifid_notional_amount: value
            .map(|value| Text::format(format_args!("{}", value.normalize())))
            .unwrap_or_default(),
        mmt_market_mechanism: if trade.kind.is_off_book() {
            MmtMarketMechanism::OFF_BOOK
        } else {
            MmtMarketMechanism::ORDER_BOOK
        },
        mmt_trading_mode: match trade.kind {
            TradeKind::OpeningAuction => MmtTradingMode::OPENING_AUCTION,
            TradeKind::IntradayAuction => MmtTradingMode::INTRADAY_AUCTION,
            TradeKind::ClosingAuction => MmtTradingMode::CLOSING_AUCTION,
            TradeKind::AtLast => MmtTradingMode::AT_MARKET_CLOSE,
            kind if kind.is_off_book() => MmtTradingMode::REPORTING_ON_EXCHANGE,
            _ => MmtTradingMode::CONTINUOUS,
        },
        mmt_negotiation_indicator: if negotiated { "NLIQ" } else { "-" }.into(),
        mmt_algorithmic_indicator: if trade.buy.by_algorithm || trade.sell.by_algorithm {
            "ALGO"
        } else {
            "-"
        }
        .into(),
        trade_qualifier: trade::qualifier(trade, Side::Buy),
        trade_unique_identifier: trade::code(trade.instrument, trade.id),
        ..*common
    }
}

fn statistics(figures: &Figures, close: Price) -> [Statistic; 11] {
    let units = |price: Option<Price>| price.map(Price::units);
    let count = |quantity: Quantity| quantity.0.try_into().ok();
    let variation = units(figures.last).and_then(|last| {
        let change = i128::from(last - close.units()) * 100 * 10_i128.pow(RATIO_DECIMALS.into());
        change.checked_div(close.units().unsigned_abs().into())?.try_into().ok()
    });
    [
        (StatisticType::DAILY_HIGH, units(figures.high)),
        (StatisticType::DAILY_LOW, units(figures.low)),
        (StatisticType::VARIATION_LAST_PRICE, variation),
        (StatisticType::OPEN_PRICE, units(figures.open)),
        (StatisticType::TRADE_COUNT, figures.trades.try_into().ok()),
        (StatisticType::LAST_TRADED_PRICE, units(figures.last)),
        (StatisticType::VARIATION_PREVIOUS_CLOSE, variation),
        (StatisticType::OFF_BOOK_QTY, count(figures.off_book)),
        (StatisticType::AUCTION_QTY, count(figures.in_auctions)),
        (StatisticType::CONTINUOUS_QTY, count(figures.in_continuous)),
        (
            StatisticType::ON_AND_OFF_BOOK_QTY,
            count(Quantity(figures.volume().0.saturating_add(figures.off_book.0))),
        ),
    ]
    .map(|(kind, value)| Statistic { stats_update_type: kind, stats_update_value: value.into() })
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
        event_time: time.0.into(),
        symbol_index: instrument.index.0.into(),
        trading_date_time: date_time(time),
        publication_date_time: date_time(now),
        mifid_instrument_id_type: instrument.isin.map(|_| "ISIN".into()).unwrap_or_default(),
        mifid_instrument_id: instrument.isin.map(|isin| Text(isin.bytes())).unwrap_or_default(),
        mifid_price_notation: "MONE".into(),
        mifid_currency: Text(rulebook.currency.bytes()),
        notional_currency: Text(rulebook.currency.bytes()),
        mmt_transaction_category: not_applicable,
        mmt_agency_cross_trade_indicator: not_applicable,
        mmt_modification_indicator: not_applicable,
        mmt_benchmark_indicator: not_applicable,
        mmt_special_dividend_indicator: not_applicable,
        mmt_off_book_automated_indicator: "-".into(),
        mmt_contribution_to_price: "P".into(),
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
