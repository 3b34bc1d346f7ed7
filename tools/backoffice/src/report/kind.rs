//! The reports that there are.

use clap::ValueEnum;
use strum::Display;

/// What a report is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, ValueEnum)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Every trade, and whether it stands or was mended
    Trades,
    /// Each instrument's prices and volume, by day
    Prices,
    /// How long each market maker met its obligations, by day
    Quoting,
    /// The same, by month
    QuotingMonthly,
    /// Each firm's ratios of unexecuted orders to transactions, by instrument and day
    #[value(alias = "otr")]
    OrderToTrade,
    /// Every event of every order, in the fields of RTS 24
    #[value(alias = "rts24")]
    Orders,
    /// Every trade's clearing house and settlement date
    Clearing,
    /// What the market publishes of each instrument's session
    Results,
    /// The trades on the book, with no names
    Log,
    /// Each side's confirmation of each trade, with what an invoice needs
    Confirmations,
    /// Each account's net change in each certificate, for the registrar
    Positions,
    /// Each account's cash, by day
    Cash,
    /// What the standing instructions paid back after each session
    Refunds,
    /// Payments that were locked for an invoice or blocked for a shortfall
    Payments,
    /// Orders that were refused, and remainders that would have met their owner's
    Refused,
}

impl Kind {
    /// Whether its rows are about firms, and so can be filtered by them.
    pub fn has_firms(self) -> bool {
        !matches!(self, Self::Prices | Self::Results | Self::Log)
    }

    /// The same for instruments.
    pub fn has_instruments(self) -> bool {
        !matches!(self, Self::Cash | Self::Refunds)
    }

    pub(super) fn needs_cover(self) -> bool {
        matches!(self, Self::Positions | Self::Cash | Self::Refunds | Self::Payments)
    }
}
