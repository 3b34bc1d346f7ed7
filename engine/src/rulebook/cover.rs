//! What stands behind orders, and the trades that settle late.

use serde::{Deserialize, Serialize};

use super::{RulebookError, TimeOfDay};
use crate::RefundKind;

/// The `[cover]` table of a rulebook. With it, a buy needs cash and a sell needs certificates.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CoverRules {
    /// Whether buyers pay VAT, at their account's rate.
    pub vat: bool,
    /// When the registrar's statements are loaded, on each day that takes orders or deals. With no
    /// times, that is whenever no session is under way.
    pub loads: Vec<TimeOfDay>,
    /// The standing instructions on offer.
    pub refunds: Vec<RefundKind>,
    /// The symbols that an individual may sell. It may trade nothing else.
    pub individuals_may_sell: Vec<String>,
}

impl Default for CoverRules {
    fn default() -> Self {
        let refunds =
            vec![RefundKind::Keep, RefundKind::All, RefundKind::Amount, RefundKind::Above];
        Self { vat: true, loads: Vec::new(), refunds, individuals_may_sell: Vec::new() }
    }
}

/// The `[invoices]` table of a rulebook. With it, what a public administration buys from a domestic
/// seller is locked, with the proceeds, until the invoice is confirmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct InvoiceRules {
    /// A confirmation that comes later than this counts on the next day.
    pub cutoff: TimeOfDay,
    /// How many days a lone confirmation waits for the other, and a trade for any.
    pub wait_days: u16,
}

/// The `[deals]` table of a rulebook. With it, trades off the book have hours of their own: the
/// seller declares, the buyer confirms, and all are checked and made when those hours end.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DealRules {
    /// The days of the week, less the timetable's holidays.
    pub weekdays: Vec<String>,
    /// When they open.
    pub from: TimeOfDay,
    /// When they end.
    pub until: TimeOfDay,
}

impl DealRules {
    pub(super) fn validate(&self) -> Result<(), RulebookError> {
        RulebookError::unless(self.from < self.until, "deals.until", "it must be later than `from`")
    }
}
