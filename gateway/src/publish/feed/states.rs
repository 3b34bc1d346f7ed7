//! Phases, on the channels by order and by price level.

use recinto_codec::Message;
use recinto_codec::market_data::{
    BookState, ChangeType, InstrumentState, MarketState, MarketStatusChange, Mechanism,
    OrderEntryQualifier, PhaseQualifier, ScheduledEvent, StatusReason, TradingPeriod, TradingSide,
};
use recinto_engine::{Period, Phase, PhaseCause, Status};

use super::Page;
use super::channels::Kind;
use crate::checkpoint::Wire;

impl Page<'_> {
    pub(super) fn status(&mut self, status: Status) {
        use OrderEntryQualifier as Entry;
        self.listing.status = Some(status);
        let (book_state, order_entry_qualifier) = match status.phase {
            Phase::Continuous | Phase::TradingAtLast => (BookState::CONTINUOUS, Entry::ENABLED),
            Phase::Call => (BookState::CALL, Entry::ENABLED),
            Phase::Reserved => (BookState::RESERVED, Entry::ENABLED),
            Phase::Closed => (BookState::CLOSED, Entry::CANCEL_ONLY),
            Phase::Suspended => (BookState::SUSPENDED, Entry::DISABLED),
            _ => (BookState::HALTED, Entry::CANCEL_ONLY),
        };
        let (status_reason, instrument_state) = match status.cause {
            PhaseCause::StaticThreshold => {
                (StatusReason::COLLARS_BREACH, InstrumentState::RESERVED_STATIC)
            }
            PhaseCause::DynamicThreshold => {
                (StatusReason::COLLARS_BREACH, InstrumentState::RESERVED_DYNAMIC)
            }
            PhaseCause::Operator
                if matches!(status.phase, Phase::Suspended | Phase::CancelOnly) =>
            {
                (StatusReason::BY_MARKET_OPERATIONS, InstrumentState::SUSPENDED_BY_MO)
            }
            PhaseCause::Operator | PhaseCause::CircuitBreaker => {
                (StatusReason::BY_MARKET_OPERATIONS, InstrumentState::SCHEDULED)
            }
            _ => (StatusReason::SCHEDULED, InstrumentState::SCHEDULED),
        };
        let is_random = status.phase.is_call() && self.rulebook.timetable.random_end_s > 0;
        let mut state = MarketState {
            book_state,
            status_reason,
            instrument_state,
            order_entry_qualifier,
            trading_side: if status.phase == Phase::Closed {
                TradingSide::default()
            } else {
                TradingSide::BOTH
            },
            ..self.state(status.period)
        };
        if is_random || status.phase == Phase::TradingAtLast {
            state.phase_qualifier = if is_random {
                PhaseQualifier::RANDOM_UNCROSSING
            } else {
                PhaseQualifier::TRADING_AT_LAST
            };
        }
        if let Some(until) = status.until {
            state.change_type = ChangeType::STATUS_AND_SCHEDULED_EVENT;
            state.scheduled_event = if status.phase == Phase::Reserved {
                ScheduledEvent::REOPENING
            } else {
                ScheduledEvent::RESUMPTION
            };
            state.scheduled_event_time = until.0.into();
        }
        self.status_change(state);
    }

    /// The instant in which a call's orders trade.
    pub(super) fn uncrossing_state(&mut self, period: Period) {
        let reopens = self.listing.status.is_some_and(|status| status.phase == Phase::Reserved);
        let status_reason =
            if reopens { StatusReason::AUTOMATIC_REOPENING } else { StatusReason::SCHEDULED };
        self.status_change(MarketState {
            book_state: BookState::UNCROSSING,
            status_reason,
            ..self.state(period)
        });
    }

    /// The instrument is no longer listed.
    pub(super) fn withdrawal(&mut self) {
        self.status_change(MarketState {
            book_state: BookState::INACCESSIBLE,
            status_reason: StatusReason::BY_MARKET_OPERATIONS,
            trading_side: TradingSide::default(),
            instrument_state: InstrumentState::DELETION,
            ..self.state(Period::Closing)
        });
    }

    /// The instrument is between two days. Until the next begins, its orders can be cancelled.
    pub(super) fn inaccessible(&mut self, period: Period) {
        let can_cancel = period == Period::Closing
            && self.listing.status.is_some_and(|status| status.phase != Phase::Suspended);
        let state = MarketState {
            book_state: BookState::INACCESSIBLE,
            status_reason: StatusReason::SCHEDULED,
            trading_side: TradingSide::default(),
            ..self.state(period)
        };
        self.status_change(if can_cancel {
            MarketState { order_entry_qualifier: OrderEntryQualifier::CANCEL_ONLY, ..state }
        } else {
            state
        });
    }

    /// Sends the latest state again.
    pub(super) fn repeat_state(&mut self) {
        self.listing.state.into_iter().for_each(|Wire(state)| self.status_change(state));
    }

    fn state(&self, period: Period) -> MarketState {
        MarketState {
            change_type: ChangeType::STATUS,
            symbol_index: self.listing.instrument.index.0.into(),
            event_time: self.time.0.into(),
            phase_qualifier: PhaseQualifier::NO_QUALIFIER,
            trading_period: match period {
                Period::Opening => TradingPeriod::OPENING,
                Period::Standard => TradingPeriod::STANDARD,
                Period::Closing => TradingPeriod::CLOSING,
            },
            trading_side: TradingSide::BOTH,
            order_entry_qualifier: OrderEntryQualifier::DISABLED,
            session: 1.into(),
            instrument_state: InstrumentState::SCHEDULED,
            ..MarketState::default()
        }
    }

    fn status_change(&mut self, state: MarketState) {
        self.listing.state = Some(Wire(state));
        let message = MarketStatusChange {
            md_seq_num: self.channels.number(Kind::State),
            rebroadcast_indicator: self.channels.rebroadcast(),
            emm: Mechanism::CENTRAL_ORDER_BOOK,
        };
        for channel in [&mut self.channels.by_order, &mut self.channels.by_level] {
            channel.push(|out| message.encoder(out).group([state]).finish());
        }
    }
}
