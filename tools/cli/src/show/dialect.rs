//! How a venue writes its prices and times.

use jiff::ZonedDateTime;
use jiff::tz::TimeZone;
use recinto_engine::{Price, Rulebook, Timestamp};

#[derive(Debug, Clone)]
pub(crate) struct Dialect {
    pub(crate) decimals: u8,
    pub(crate) zone: TimeZone,
}

impl Dialect {
    pub(crate) fn of(rulebook: Option<&Rulebook>) -> Self {
        Self {
            decimals: rulebook.map_or(0, |rulebook| rulebook.price_decimals),
            zone: TimeZone::UTC,
        }
    }

    /// A price with at least two decimals, where the rulebook has them.
    pub(crate) fn price(&self, price: Price) -> String {
        let mut decimal = price.to_decimal(self.decimals);
        decimal.rescale(decimal.scale().max(self.decimals.min(2).into()));
        decimal.to_string()
    }

    pub(crate) fn local(&self, time: Timestamp) -> ZonedDateTime {
        jiff::Timestamp::from_nanosecond(time.0.into())
            .unwrap_or_default()
            .to_zoned_datetime(self.zone.clone())
    }
}
