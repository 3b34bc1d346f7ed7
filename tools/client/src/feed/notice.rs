//! What a feed handler tells its user.

use recinto_codec::market_data::{
    Channel, FullTradeInformation, MarketState, PriceEntry, StandingData, UpdateType,
};
use recinto_codec::own;

/// Something that the feed told. Times are in nanoseconds since 1970 UTC.
///
/// Trades, reports, definitions and announcements are told as they come. Changes to a book's state
/// wait while its channel is out of sync.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A trade, from a channel of books. One that is lost is not made good.
    Trade {
        /// The `symbolIndex`.
        instrument: u32,
        /// When.
        time_ns: u64,
        /// At what price.
        price: i64,
        /// How much.
        quantity: u64,
        /// Whether it was conventional, a cross or off the book, or is cancelled.
        kind: UpdateType,
    },
    /// A trade or its cancellation, in full. A snapshot makes good the latest 50.
    Report(Box<FullTradeInformation>),
    /// The venue has restarted. Forget the reports of this span, ends included: those that stand
    /// follow.
    ReportsVoided {
        /// The first `eventTime`.
        from_ns: u64,
        /// The last.
        to_ns: u64,
    },
    /// An instrument's definition.
    Definition(Box<StandingData>),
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
        /// When.
        time_ns: u64,
    },
    /// An instrument's orders have changed.
    Orders {
        /// The `symbolIndex`.
        instrument: u32,
        /// When.
        time_ns: u64,
    },
    /// A trading day has begun, with this date in days since 1970.
    DayBegan(u16),
    /// It is over.
    DayEnded(u16),
    /// Packets were lost on every line.
    Gap {
        /// Where.
        channel: Channel,
        /// How many.
        packets: u64,
    },
    /// The books hold all that this channel has said.
    InSync(Channel),
    /// They no longer do, because of loss or silence.
    OutOfSync(Channel),
}
