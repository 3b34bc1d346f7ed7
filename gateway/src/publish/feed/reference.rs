//! Instruments' definitions, the timetable, and the operator's notices.

use recinto_codec::Message;
use recinto_codec::field::Text;
use recinto_codec::market_data::{
    Mechanism, OrderEntryQualifier, Pattern, PhaseId, PhaseQualifier, StandingData, Timetable,
    TimetablePhase, TradingPeriod,
};
use recinto_codec::own::Notice;
use recinto_engine::{InstrumentId, Rulebook, Scope, Stage, Timestamp};

use super::Page;
use super::channels::{Channels, Kind};

/// The decimals of a percentage.
pub(super) const RATIO_DECIMALS: u8 = 4;

const SECOND_NS: u64 = 1_000_000_000;
const EQUITIES: u8 = 1;
const ORDER_DRIVEN: u8 = 1;
const IN_UNITS: u8 = 1;
const ANONYMOUS: u8 = 1;
/// Every instrument follows the one timetable.
const PATTERN: u16 = 1;

impl Page<'_> {
    pub(super) fn standing_data(&mut self) {
        let (instrument, rulebook) = (&self.listing.instrument, self.rulebook);
        let message = StandingData {
            md_seq_num: self.channels.number(Kind::Other),
            rebroadcast_indicator: self.channels.rebroadcast(),
            symbol_index: instrument.index.0.into(),
            optiq_segment: EQUITIES.into(),
            partition_id: self.partition.into(),
            full_instrument_name: instrument.name.as_str().into(),
            instrument_name: instrument.symbol.as_str().into(),
            instrument_trading_code: instrument.symbol.as_str().into(),
            instrument_group_code: Text(instrument.group.bytes()),
            isin_code: instrument.isin.map(|isin| Text(isin.bytes())).unwrap_or_default(),
            price_decimals: rulebook.price_decimals.into(),
            quantity_decimals: 0.into(),
            amount_decimals: rulebook.price_decimals.into(),
            ratio_decimals: RATIO_DECIMALS.into(),
            instrument_event_date: self.time.date().0.into(),
            last_adjusted_closing_price: self.listing.previous_close.units().into(),
            lot_size: instrument.lot.0.into(),
            mic: Text(rulebook.mic.bytes()),
            trading_currency: Text(rulebook.currency.bytes()),
            max_order_quantity_call: rulebook.orders.max_quantity.0.into(),
            max_order_quantity_continuous: rulebook.orders.max_quantity.0.into(),
            ..StandingData::default()
        };
        let pattern = Pattern {
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            pattern_id: PATTERN.into(),
            tick_size_index_id: self.listing.tick_table.into(),
            market_model: ORDER_DRIVEN.into(),
            lot_size: instrument.lot.0.into(),
            inst_unit_exp: IN_UNITS.into(),
            anonymous: ANONYMOUS.into(),
        };
        self.channels.trades.push(|out| message.encoder(out).group([pattern]).finish());
    }

    /// Publishes the instrument's own hours. A stage that is put off holds up any that it overtakes.
    pub(super) fn postpone(&mut self, stage: usize, seconds: u32) {
        let Some(day) = self.day else { return };
        let stages = self.listing.own_stages.get_or_insert_with(|| day.stages.clone());
        let Some(&(time, _)) = stages.get(stage) else { return };
        let later = Timestamp(time.0 + u64::from(seconds) * SECOND_NS).min(day.ends);
        stages[stage..].iter_mut().for_each(|(time, _)| *time = later.max(*time));
        self.own_timetable();
    }

    /// Sends the instrument's hours, if they are not everyone's.
    pub(super) fn own_timetable(&mut self) {
        if let Some(stages) = &self.listing.own_stages {
            timetable(self.channels, self.rulebook, Some(self.listing.instrument.index), stages);
        }
    }
}

/// The hours of one instrument, or else of all.
pub(super) fn timetable(
    channels: &mut Channels,
    rulebook: &Rulebook,
    instrument: Option<InstrumentId>,
    stages: &[(Timestamp, Stage)],
) {
    let ends_at_random = rulebook.timetable.random_end_s > 0;
    let message = Timetable {
        md_seq_num: channels.number(Kind::Timetable),
        rebroadcast_indicator: channels.rebroadcast(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        pattern_id: instrument.is_none().then_some(PATTERN).into(),
        symbol_index: instrument.map(|instrument| instrument.0).into(),
    };
    let phases = stages.iter().map(|&(time, stage)| {
        let (phase_id, trading_period) = match stage {
            Stage::OpeningCall => (PhaseId::CALL, TradingPeriod::OPENING),
            Stage::Continuous => (PhaseId::CONTINUOUS, TradingPeriod::STANDARD),
            Stage::ClosingCall => (PhaseId::CALL, TradingPeriod::CLOSING),
            Stage::TradingAtLast => (PhaseId::CONTINUOUS, TradingPeriod::CLOSING),
            _ => (PhaseId::CLOSED, TradingPeriod::CLOSING),
        };
        let seconds = (time.0 - time.date().midnight().0) / SECOND_NS;
        TimetablePhase {
            phase_time: (seconds / 3_600 * 10_000 + seconds / 60 % 60 * 100 + seconds % 60).into(),
            phase_id,
            phase_qualifier: PhaseQualifier::default()
                .with_if(stage.is_call() && ends_at_random, PhaseQualifier::RANDOM_UNCROSSING)
                .with_if(stage == Stage::TradingAtLast, PhaseQualifier::TRADING_AT_LAST),
            trading_period,
            order_entry_qualifier: if stage == Stage::Closed {
                OrderEntryQualifier::CANCEL_ONLY
            } else {
                OrderEntryQualifier::ENABLED
            },
            session: 1.into(),
            ..TimetablePhase::default()
        }
    });
    channels.trades.push(|out| message.encoder(out).group(phases).finish());
}

pub(super) fn notice(channels: &mut Channels, scope: Scope, text: &str, time: Timestamp) {
    let mut notice = Notice {
        md_seq_num: channels.number(Kind::Other),
        event_time: time.0.into(),
        text: text.into(),
        ..Notice::default()
    };
    match scope {
        Scope::Instrument(instrument) => notice.symbol_index = instrument.0.into(),
        Scope::Group(group) => notice.instrument_group_code = Text(group.bytes()),
        _ => {}
    }
    channels.trades.push(|out| notice.encode(out));
}
