//! The operator's part in accounts.

use serde::{Deserialize, Serialize};

use crate::{
    AccountName, AccountRequest, Deal, Engine, EventSink, InstrumentId, Quantity, Refusal, TradeId,
};

/// What the operator can do where orders need cover.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Treasury {
    /// Makes a request for a member that has written in.
    Request(AccountName, AccountRequest),
    /// Adds a top-up to its deposit.
    Validate(u64),
    /// Turns a top-up down.
    Refuse(u64),
    /// Records that the seller's documents for an invoice have arrived.
    Documents(u64),
    /// Suspends a trade's clearing, since the seller did not have so many of its certificates.
    Shortfall {
        /// What was traded.
        instrument: InstrumentId,
        /// The trade's number.
        trade: TradeId,
        /// Whether it is of the trading day before the present one.
        is_earlier: bool,
        /// How many.
        missing: Quantity,
    },
    /// Enters a deal for its parties.
    Deal(Deal),
}

impl Engine {
    pub(super) fn administer(
        &mut self,
        action: Treasury,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        match action {
            Treasury::Request(name, request) => {
                self.ask_of_account(self.desk.ledger.find(name)?, request, events)
            }
            Treasury::Validate(top_up) => self.decide_top_up(top_up, true, events),
            Treasury::Refuse(top_up) => self.decide_top_up(top_up, false, events),
            Treasury::Documents(invoice) => self.confirm_invoice(invoice, None, events),
            Treasury::Shortfall { instrument, trade, is_earlier, missing } => {
                self.matcher(instrument, events)?.suspend_clearing(trade, is_earlier, missing)
            }
            Treasury::Deal(deal) => self.matcher(deal.instrument, events)?.enter_deal(&deal),
        }
    }
}
