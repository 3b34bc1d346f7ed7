//! How a venue writes its prices and times for people.

mod accounts;

use jiff::ZonedDateTime;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use recinto_engine::{Date, Price, PriceError, Rulebook, Timestamp};
use rust_decimal::Decimal;

use crate::calendar::{civil, day_number, instant, timestamp};

/// A rulebook's decimals and time zone.
#[derive(Debug, Clone)]
pub struct Dialect {
    decimals: u8,
    /// How many units a price is for.
    priced_per: u32,
    zone: TimeZone,
}

impl Dialect {
    /// That of a rulebook; without one, whole numbers and UTC.
    pub fn of(rulebook: Option<&Rulebook>) -> Self {
        let zone = rulebook.and_then(|rulebook| TimeZone::get(&rulebook.timetable.time_zone).ok());
        Self {
            decimals: rulebook.map_or(0, |rulebook| rulebook.price_decimals),
            priced_per: rulebook.map_or(1, |rulebook| rulebook.prices.quantity),
            zone: zone.unwrap_or(TimeZone::UTC),
        }
    }

    /// The same, for prices with so many decimals.
    #[must_use]
    pub fn with_decimals(self, decimals: u8) -> Self {
        Self { decimals, ..self }
    }

    /// A price with at least two decimals, where the rulebook has them.
    pub fn price(&self, price: Price) -> String {
        self.write(price.units().into(), 1)
    }

    /// The same for what a sum of prices times quantities is worth, however large.
    pub fn value(&self, units: i128) -> String {
        self.write(units, self.priced_per)
    }

    fn write(&self, units: i128, divisor: u32) -> String {
        let exact = Decimal::try_from_i128_with_scale(units, self.decimals.into()).ok();
        let share = exact.and_then(|exact| exact.checked_div(divisor.into()));
        let mut decimal = share.unwrap_or(Decimal::MAX).normalize();
        decimal.rescale(decimal.scale().max(self.decimals.min(2).into()));
        decimal.to_string()
    }

    /// A number as a price, exactly.
    pub fn read_price(&self, number: Decimal) -> Result<Price, PriceError> {
        Price::from_decimal(number, self.decimals)
    }

    /// An instant on the venue's clock.
    pub fn local(&self, time: Timestamp) -> ZonedDateTime {
        instant(time).to_zoned_datetime(self.zone.clone())
    }

    /// An instant in RFC 3339, with the venue's offset.
    pub fn time(&self, time: Timestamp) -> String {
        self.local(time).strftime("%FT%T%.f%:z").to_string()
    }

    /// A date, as `2026-03-10`.
    pub fn date(&self, date: Date) -> String {
        civil(date).to_string()
    }

    /// Reads the venue's local time, such as `2026-03-10 09:01:00`, from 1971 to 2147.
    pub fn read_time(&self, text: &str) -> Option<Timestamp> {
        let local: DateTime = text.parse().ok()?;
        // The parser would ignore an offset, so there must not be one.
        let plain =
            (1971..=2147).contains(&local.year()) && text.parse::<jiff::Timestamp>().is_err();
        self.zone.to_timestamp(local).ok().filter(|_| plain).map(timestamp)
    }

    /// Reads a date, such as `2026-03-10`, from 1970 to 2149.
    pub fn read_date(text: &str) -> Option<Date> {
        day_number(text.parse().ok()?)
    }

    /// The venue's local date at an instant.
    pub fn date_at(&self, time: Timestamp) -> Date {
        day_number(self.local(time).date()).unwrap_or_default()
    }
}
