//! The enumerations and flags of order entry. Those that members send list every valid value; those
//! that only the venue sends list what applies to cash markets.

enumerations! {
    /// The way of trading: Optiq's `eMM`.
    Mechanism(U8, u8) { CENTRAL_ORDER_BOOK = 1, OFF_BOOK = 5 }

    /// Buying, selling, or both at once.
    Side(U8, u8) { BUY = 1, SELL = 2, CROSS = 3 }

    /// How an order is priced.
    OrderType(U8, u8) {
        MARKET = 1, LIMIT = 2, STOP_MARKET = 3, STOP_LIMIT = 4, PRIMARY_PEG = 5,
        MARKET_TO_LIMIT = 6, MARKET_PEG = 7, MID_POINT_PEG = 8, AVERAGE_PRICE = 9, ICEBERG = 10,
        AUCTION_VOLUME_DISCOVERY = 14,
    }

    /// How long an order lives.
    TimeInForce(U8, u8) {
        DAY = 0, GOOD_TILL_CANCEL = 1, VALID_FOR_UNCROSSING = 2, IMMEDIATE_OR_CANCEL = 3,
        FILL_OR_KILL = 4, GOOD_TILL_TIME = 5, GOOD_TILL_DATE = 6, VALID_FOR_CLOSING = 7,
        VALID_FOR_SESSION = 8,
    }

    /// How long a stop order lives once it has triggered.
    TriggeredTimeInForce(U8, u8) {
        DAY = 0, GOOD_TILL_CANCEL = 1, IMMEDIATE_OR_CANCEL = 3, GOOD_TILL_DATE = 6,
    }

    /// The capacity in which a member trades.
    TradingCapacity(U8, u8) { OWN_ACCOUNT = 1, MATCHED_PRINCIPAL = 2, ANY_OTHER = 3 }

    /// Whose account an order is for.
    AccountType(U8, u8) {
        CLIENT = 1, HOUSE = 2, RO = 4, ASSIGNED_BROKER = 5, LIQUIDITY_PROVIDER = 6,
        RELATED_PARTY = 7, STRUCTURED_PRODUCT = 8, OMEGA_CLIENT = 14, CERES_CLIENT = 15,
    }

    /// The kind of liquidity provider.
    LpRole(U8, u8) { MARKET_MAKER = 1, RETAIL = 3, RFQ = 12 }

    /// The kind of order that a cancellation is about.
    OrderCategory(U8, u8) { LIT = 1, LIS = 2, QUOTE_REQUEST = 3, RFQ_ANSWER = 4 }

    /// What an [`Ack`](super::Ack) acknowledges.
    AckType(U8, u8) {
        NEW_ORDER = 0, REPLACE = 1, STOP_TRIGGERED = 3, COLLAR_CONFIRMATION = 4,
        REFILLED_ICEBERG = 5, MTL_SECOND = 6, ICEBERG_TO_LIMIT = 14, OWNERSHIP_REQUEST = 15,
        VFU_VFC_TRIGGERED = 16, OPEN_ORDER_REQUEST = 17, PARKED = 25,
    }

    /// The phase in which a request was processed.
    AckPhase(U8, u8) {
        CONTINUOUS = 1, CALL = 2, HALT = 3, CLOSED = 4, TRADING_AT_LAST = 5, RESERVED = 6,
        SUSPENDED = 7, UNCROSSING = 9,
    }

    /// The kind of trade.
    TradeType(U8, u8) {
        CONVENTIONAL = 1, CANCELLATION = 24, OUT_OF_MARKET = 25, GUARANTEED_CROSS_NLIQ = 39,
    }

    /// The phase in which a trade happened.
    ExecutionPhase(U8, u8) { CONTINUOUS = 1, UNCROSSING = 2, TRADING_AT_LAST = 3 }

    /// Why an order is gone.
    KillReason(U16, u16) {
        CANCELLED_BY_CLIENT = 1, EXPIRED = 2, CANCELLED_BY_MARKET_OPERATIONS = 3,
        CORPORATE_EVENT = 4, MTL_IN_EMPTY_BOOK = 6, STP = 7, IOC = 8, CANCEL_ON_DISCONNECT = 11,
        KILL_COMMAND = 17, STATIC_COLLARS = 18, CLEARING_RISK_MANAGER = 24,
        PRICE_CONTROL_COLLAR = 41,
    }

    /// Which price control was breached.
    CollarType(U8, u8) { LOW_DYNAMIC = 1, HIGH_DYNAMIC = 2, LOW_STATIC = 3, HIGH_STATIC = 4 }

    /// What a declaration declares.
    OperationType(U8, u8) {
        TRADE_OUTSIDE_THE_BOOK = 1, FUND_QUANTITY = 4, VWAP = 5, FUND_CASH = 6,
        SECONDARY_LISTING = 7,
    }

    /// What a member does to a declaration.
    DeclarationAction(U8, u8) { CANCELLATION = 1, REFUSAL = 2, TRADE_CANCELLATION = 3 }

    /// What has become of a declaration.
    DeclarationStatus(U8, u8) {
        WAITING = 1, CONFIRMED = 2, REFUSED = 3, PENDING_CANCELLATION = 4, CANCELLED = 5,
        FILLED = 7, RESTATED = 8, EXPIRATION = 9, ELIMINATION = 10,
    }

    /// What has been done to a firm, or a part of it.
    UserStatus(U8, u8) {
        TRADER_SUSPENDED = 1, TRADER_SUSPENSION_CLEARED = 2, TRADER_KILLED = 3,
        TRADER_KILL_CLEARED = 4, FIRM_SUSPENDED = 5, FIRM_SUSPENSION_CLEARED = 6, FIRM_KILLED = 7,
        FIRM_KILL_CLEARED = 8, DEA_SUSPENDED = 9, DEA_SUSPENSION_CLEARED = 10, DEA_KILLED = 11,
        DEA_KILL_CLEARED = 12, ACCESS_SUSPENDED = 19, ACCESS_UNSUSPENDED = 20, ACCESS_BLOCKED = 27,
        ACCESS_UNBLOCKED = 28, ONLY_DECREASING_POSITION = 37,
    }

    /// Why a logon is refused.
    LogonRejectCode(U8, u8) {
        UNKNOWN_CONNECTION = 1, SYSTEM_UNAVAILABLE = 2, INVALID_SEQUENCE_NUMBER = 3,
        ALREADY_LOGGED_ON = 4, SESSION_DISABLED = 5, INVALID_QUEUEING_INDICATOR = 6,
        INVALID_FORMAT = 7,
    }

    /// Why a session ends.
    LogoutReason(U8, u8) {
        REGULAR = 0, END_OF_DAY = 1, TOO_MANY_UNKNOWN_MESSAGES = 2,
        EXCESSIVE_NUMBER_OF_MESSAGES = 3, EXCESSIVE_AMOUNT_OF_DATA = 4,
        EXCESSIVE_MESSAGES_DATA = 5, BY_MARKET_OPERATIONS = 6,
    }
}

sets! {
    /// How an order is to be handled.
    ExecutionInstruction(U8, u8) {
        STP_RESTING = 0, STP_INCOMING = 1, DISCLOSED_QUANTITY_RANDOMIZATION = 2,
        DISABLED_CANCEL_ON_DISCONNECT = 3, RFQ_ANSWER = 4, RFQ_CONFIRMATION = 5, CONDITIONAL = 6,
        STP_BOTH = 7,
    }

    /// How a dark order is to be handled.
    DarkExecutionInstruction(U8, u8) { DARK = 0 }

    /// The flags that MiFID II puts on an order.
    MifidIndicators(U8, u8) { DEA = 0, INVESTMENT_ALGO = 1, EXECUTION_ALGO = 2 }

    /// The sessions of the day that an order is for.
    TradingSession(U8, u8) { SESSION_1 = 1, SESSION_2 = 2, SESSION_3 = 3, SESSION_4 = 4 }

    /// Whether a derivative order opens or closes a position.
    OpenClose(U16, u16) { ACTIVELY_USED = 0 }

    /// The waivers from transparency that a trade uses.
    WaiverIndicator(U8, u8) { LRGS = 0, NLIQ = 2 }

    /// The phases that a limit applies in.
    MarketCondition(U8, u8) { CALL = 0, CONTINUOUS = 1 }

    /// What else a reply has to say.
    AckQualifiers(U8, u8) {
        QUEUE = 1, REQUEST_WITH_CLIENT_ORDER_ID = 2, UPON_ENTRY_FLAG_ENABLED = 6,
        EXECUTED_UPON_ENTRY = 7,
    }

    /// The circumstances of a trade.
    TradeQualifier(U8, u8) {
        UNCROSSING = 0, FIRST_TRADE_PRICE = 1, PASSIVE = 2, AGGRESSIVE = 3,
        BY_MARKET_OPERATIONS = 4,
    }
}
