//! What the venue's operator can do.

use serde::{Deserialize, Serialize};

use crate::{AccessId, Instrument, InstrumentId, Member, Rulebook};

/// An act of the operator. Its serialised form is what the journal stores.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Instruction {
    /// Adopts a rulebook.
    Configure(Rulebook),
    /// Lists an instrument, or replaces the definition of a listed one. Its ticks and lot can
    /// change only while it has no live orders.
    List(Instrument),
    /// Removes an instrument, which must have no live orders.
    Delist(InstrumentId),
    /// Gives a firm an access, or gives a revoked one back.
    Admit(Member),
    /// Bars an access. Its orders stay, within reach of the firm's other accesses.
    Revoke(AccessId),
}
