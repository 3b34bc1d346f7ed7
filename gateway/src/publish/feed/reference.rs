//! Instruments' definitions and states.

use recinto_codec::Message;
use recinto_codec::field::Text;
use recinto_codec::market_data::{
    BookState, ChangeType, InstrumentState, MarketState, MarketStatusChange, Mechanism,
    OrderEntryQualifier, Pattern, PhaseQualifier, StandingData, StatusReason, TradingPeriod,
    TradingSide,
};
use recinto_engine::{Instrument, InstrumentId, Rulebook, Timestamp};

use super::channels::Channels;

/// The decimals of a percentage.
pub(super) const RATIO_DECIMALS: u8 = 4;

const EQUITIES: u8 = 1;
const ORDER_DRIVEN: u8 = 1;
const IN_UNITS: u8 = 1;
const ANONYMOUS: u8 = 1;

/// Publishes an instrument's definition, then its state.
pub(super) fn announce(
    channels: &mut Channels,
    rulebook: &Rulebook,
    partition: u16,
    instrument: &Instrument,
    time: Timestamp,
) {
    let message = StandingData {
        md_seq_num: channels.number(),
        rebroadcast_indicator: 0.into(),
        symbol_index: instrument.index.0.into(),
        optiq_segment: EQUITIES.into(),
        partition_id: partition.into(),
        full_instrument_name: instrument.name.as_str().into(),
        instrument_name: instrument.symbol.as_str().into(),
        instrument_trading_code: instrument.symbol.as_str().into(),
        instrument_group_code: Text(instrument.group.bytes()),
        isin_code: instrument.isin.map(|isin| Text(isin.bytes())).unwrap_or_default(),
        price_decimals: rulebook.price_decimals.into(),
        quantity_decimals: 0.into(),
        amount_decimals: rulebook.price_decimals.into(),
        ratio_decimals: RATIO_DECIMALS.into(),
        instrument_event_date: time.day().into(),
        last_adjusted_closing_price: instrument.reference_price.units().into(),
        lot_size: instrument.lot.0.into(),
        mic: Text(rulebook.mic.bytes()),
        trading_currency: Text(rulebook.currency.bytes()),
        max_order_quantity_continuous: rulebook.orders.max_quantity.0.into(),
        ..StandingData::default()
    };
    let pattern = Pattern {
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        pattern_id: 1.into(),
        market_model: ORDER_DRIVEN.into(),
        lot_size: instrument.lot.0.into(),
        inst_unit_exp: IN_UNITS.into(),
        anonymous: ANONYMOUS.into(),
        ..Pattern::default()
    };
    channels.trades.push(|out| message.encoder(out).group([pattern]).finish());
    status_change(channels, trading(instrument.index, time));
}

/// Publishes that an instrument is no longer listed.
pub(super) fn withdraw(channels: &mut Channels, instrument: InstrumentId, time: Timestamp) {
    let state = MarketState {
        book_state: BookState::INACCESSIBLE,
        status_reason: StatusReason::BY_MARKET_OPERATIONS,
        trading_side: TradingSide::default(),
        order_entry_qualifier: OrderEntryQualifier::DISABLED,
        instrument_state: InstrumentState::DELETION,
        ..trading(instrument, time)
    };
    status_change(channels, state);
}

fn trading(instrument: InstrumentId, time: Timestamp) -> MarketState {
    MarketState {
        change_type: ChangeType::STATUS,
        symbol_index: instrument.0.into(),
        event_time: time.0.into(),
        book_state: BookState::CONTINUOUS,
        status_reason: StatusReason::SCHEDULED,
        phase_qualifier: PhaseQualifier::NO_QUALIFIER,
        trading_period: TradingPeriod::STANDARD,
        trading_side: TradingSide::BOTH,
        order_entry_qualifier: OrderEntryQualifier::ENABLED,
        session: 1.into(),
        instrument_state: InstrumentState::SCHEDULED,
        ..MarketState::default()
    }
}

fn status_change(channels: &mut Channels, state: MarketState) {
    let message = MarketStatusChange {
        md_seq_num: channels.number(),
        rebroadcast_indicator: 0.into(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
    };
    for channel in [&mut channels.by_order, &mut channels.by_level] {
        channel.push(|out| message.encoder(out).group([state]).finish());
    }
}
