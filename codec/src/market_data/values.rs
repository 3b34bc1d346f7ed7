//! The enumerations and flags of market data, as far as they apply to cash markets.

enumerations! {
    /// What an [`Update`](super::Update) is about.
    UpdateType(U8, u8) {
        BEST_BID = 1, BEST_OFFER = 2, NEW_BID = 3, NEW_OFFER = 4, UPDATED_BID = 5,
        UPDATED_OFFER = 6, HIGH_DYNAMIC_COLLAR = 14, LOW_DYNAMIC_COLLAR = 15,
        CONVENTIONAL_TRADE = 24, TRADE_CANCELLATION = 50, OUT_OF_MARKET_TRADE = 51,
        LOW_STATIC_COLLAR = 63, HIGH_STATIC_COLLAR = 64, GUARANTEED_CROSS_NLIQ = 79,
        BID_EXECUTION_SUMMARY = 90, OFFER_EXECUTION_SUMMARY = 97, HIGH_ORDER_PRICE_COLLAR = 101,
        LOW_ORDER_PRICE_COLLAR = 102, CLEAR_BOOK = 254,
    }

    /// What an [`OrderChange`](super::OrderChange) does.
    ActionType(U8, u8) {
        NEW = 1, DELETION = 2, DELETION_BY_SIDE = 3, MODIFICATION_WITHOUT_LOSS = 4,
        RETRANSMISSION = 5, MODIFICATION_WITH_LOSS = 6,
    }

    /// Which price a [`PriceEntry`](super::PriceEntry) is.
    PriceType(U8, u8) {
        OFFICIAL_DAILY = 2, ADJUSTED_CLOSING = 12, INDICATIVE_MATCHING = 14, UNCROSSING = 26,
        CLOSING = 33,
    }

    /// Where a closing price comes from.
    PriceQualifier(U8, u8) {
        LAST_ADJUSTED_CLOSING = 1, LAST_TRADED = 2, VOLUME_WEIGHTED = 3, CLOSING_UNCROSSING = 4,
        BY_MARKET_OPERATIONS = 8,
    }

    /// The side that has more than an auction can fill.
    ImbalanceSide(U8, u8) { NO_IMBALANCE = 0, BUY = 1, SELL = 2 }

    /// A phase of the timetable.
    PhaseId(U8, u8) { CLOSED = 2, CALL = 3, UNCROSSING = 4, CONTINUOUS = 5 }

    /// Whether a state has changed, a change is announced, or both.
    ChangeType(U8, u8) { STATUS = 0, SCHEDULED_EVENT = 1, STATUS_AND_SCHEDULED_EVENT = 2 }

    /// A book's phase.
    BookState(U8, u8) {
        INACCESSIBLE = 1, CLOSED = 2, CALL = 3, UNCROSSING = 4, CONTINUOUS = 5, HALTED = 6,
        SUSPENDED = 8, RESERVED = 9,
    }

    /// Why a phase began.
    StatusReason(U8, u8) {
        SCHEDULED = 0, COLLARS_BREACH = 4, AUTOMATIC_REOPENING = 7, BY_MARKET_OPERATIONS = 15,
    }

    /// The part of the day.
    TradingPeriod(U8, u8) { OPENING = 1, STANDARD = 2, CLOSING = 3 }

    /// The sides that may trade.
    TradingSide(U8, u8) { BOTH = 4 }

    /// What members may do.
    OrderEntryQualifier(U8, u8) { DISABLED = 0, ENABLED = 1, CANCEL_ONLY = 3 }

    /// What is announced.
    ScheduledEvent(U8, u8) { REOPENING = 1, RESUMPTION = 3, CLOSING_PRICE = 16 }

    /// Why an instrument is in its phase.
    InstrumentState(U8, u8) {
        SCHEDULED = 1, SUSPENDED_BY_MO = 6, RESERVED_DYNAMIC = 8, RESERVED_STATIC = 9,
        DELETION = 12,
    }

    /// Which figure a [`Statistic`](super::Statistic) is.
    StatisticType(U8, u8) {
        DAILY_HIGH = 5, DAILY_LOW = 6, VARIATION_LAST_PRICE = 14, OPEN_PRICE = 15,
        TRADE_COUNT = 16, LAST_TRADED_PRICE = 17, VARIATION_PREVIOUS_CLOSE = 18,
        OFF_BOOK_QTY = 19, AUCTION_QTY = 21, CONTINUOUS_QTY = 22, ON_AND_OFF_BOOK_QTY = 23,
    }

    /// What a [`TechnicalNotification`](super::TechnicalNotification) marks.
    NotificationType(U8, u8) {
        BOOK_RETRANSMISSION_END = 1, TRADE_RETRANSMISSION_START = 10, TRADE_RETRANSMISSION_END = 11,
    }

    /// Where a trade happened, in the Market Model Typology.
    MmtMarketMechanism(U8, u8) { ORDER_BOOK = 1, OFF_BOOK = 4 }

    /// When a trade happened, in the Market Model Typology.
    MmtTradingMode(U8, u8) null 0 {
        CONTINUOUS = b'2', AT_MARKET_CLOSE = b'3', REPORTING_ON_EXCHANGE = b'5',
        INTRADAY_AUCTION = b'I', CLOSING_AUCTION = b'K', OPENING_AUCTION = b'O',
    }
}

sets! {
    /// What is special about a phase.
    PhaseQualifier(U16, u16) {
        NO_QUALIFIER = 0, TRADING_AT_LAST = 2, RANDOM_UNCROSSING = 3, STRESSED = 6, EXCEPTIONAL = 7,
    }
}
