//! Declarations of pre-agreed trades.

use serde::{Deserialize, Serialize};
use strum::Display;

use crate::{
    AccessId, ClientOrderId, FirmId, InstrumentId, OrderId, Price, Quantity, Side, TradeId,
};

/// One member's declaration of a pre-agreed trade.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Declaration {
    /// The venue's name for it, from the same counter as orders.
    pub id: OrderId,
    /// The member's name for it.
    pub client_id: ClientOrderId,
    /// The access that sent it.
    pub access: AccessId,
    /// That access's firm.
    pub firm: FirmId,
    /// The other firm, which is the same one if it has no side.
    pub counterparty: FirmId,
    /// What was traded.
    pub instrument: InstrumentId,
    /// The sender's side; none if it is both.
    pub side: Option<Side>,
    /// How much.
    pub quantity: Quantity,
    /// At what price.
    pub price: Price,
    /// Whether its payment is to go through the venue.
    pub cleared: bool,
    /// Its trade, once it has one.
    pub trade: Option<TradeId>,
}

/// What has become of a declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum DeclarationState {
    /// It passed every check.
    Accepted = 0,
    /// It waits for the other firm, on these terms.
    Waiting = 1,
    /// It has traded.
    Filled = 2,
    /// The other firm turned it down.
    Refused = 3,
    /// Its sender took it back.
    Withdrawn = 4,
    /// The day ended first.
    Expired = 5,
    /// One side has asked to cancel its trade.
    CancellationAsked = 6,
    /// Its trade is cancelled.
    Cancelled = 7,
    /// Both sides have declared, and it waits for the end of the hours for deals.
    Confirmed = 8,
    /// When those ended, the seller lacked the certificates or the buyer the cash.
    Uncovered = 9,
    /// Its sender has given it new terms.
    Changed = 10,
}
