//! What supervision has ruled that a firm, or a part of it, may do.

use serde::{Deserialize, Serialize};
use strum::Display;

use super::{FirmSlot, Members, Sender};
use crate::{AccessId, FirmId, Order, Refusal};

/// A firm, or the part of it that an order names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Party {
    /// A whole firm.
    Firm(FirmId),
    /// One access.
    Access(AccessId),
    /// A firm's trader or algorithm, by its execution short code.
    Trader(FirmId, i32),
    /// A firm's direct-access client, by its short code.
    Client(FirmId, i32),
}

impl Party {
    /// Whether an order of this party's firm is the party's.
    pub(crate) fn owns(self, order: &Order) -> bool {
        match self {
            Self::Firm(_) => true,
            Self::Access(access) => order.access == access,
            Self::Trader(_, code) => order.attribution.execution == code,
            Self::Client(_, code) => order.attribution.client == Some(code),
        }
    }
}

/// What a party may do, from the most to the least. It may always cancel.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Display, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// Anything.
    #[default]
    Free = 0,
    /// Enter orders that close its firm's position for the day.
    ClosingOnly = 1,
    /// Nothing.
    Suspended = 2,
    /// Nothing, and its orders have been cancelled.
    Killed = 3,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Control {
    party: Party,
    pub(crate) standing: Standing,
    /// The most orders and changes in a day.
    pub(crate) cap: Option<u32>,
    /// How many there have been today, since it was first controlled.
    used: u32,
}

impl Members {
    pub(crate) fn firm_of_party(&self, party: Party) -> Result<FirmSlot, Refusal> {
        match party {
            Party::Access(access) => self.onlooker(access),
            Party::Firm(firm) | Party::Trader(firm, _) | Party::Client(firm, _) => {
                self.slot(firm).ok_or(Refusal::UnknownFirm)
            }
        }
    }

    /// A party's control, made if it had none.
    pub(crate) fn control(&mut self, firm: FirmSlot, party: Party) -> &mut Control {
        for access in self.accesses.iter().filter(|access| access.firm == firm) {
            let number = access.member.access.0;
            self.senders
                .set(number, self.senders.get(number).and(Some(Sender { firm, guarded: true })));
        }
        let controls = &mut self.firms[firm.index()].controls;
        let at = controls.iter().position(|control| control.party == party).unwrap_or_else(|| {
            controls.push(Control { party, standing: Standing::Free, cap: None, used: 0 });
            controls.len() - 1
        });
        &mut controls[at]
    }

    /// The strictest standing of the parties behind an order, unless one has reached its cap.
    pub(crate) fn standing(&self, firm: FirmSlot, order: &Order) -> Result<Standing, Refusal> {
        let controls =
            || self.firms[firm.index()].controls.iter().filter(|control| control.party.owns(order));
        let strictest = controls().map(|control| control.standing).max().unwrap_or_default();
        let capped = controls().any(|control| control.cap.is_some_and(|cap| control.used >= cap));
        match strictest {
            Standing::Suspended | Standing::Killed => Err(Refusal::MemberSuspended),
            _ if capped => Err(Refusal::DailyCap),
            standing => Ok(standing),
        }
    }

    /// Counts an accepted order or change once against the cap of each party behind one of its sides.
    pub(crate) fn count(&mut self, firm: FirmSlot, sides: &[Order]) {
        let controls = self.firms[firm.index()].controls.iter_mut();
        for control in controls.filter(|it| sides.iter().any(|side| it.party.owns(side))) {
            control.used = control.used.saturating_add(1);
        }
    }

    pub(crate) fn begin_day(&mut self) {
        self.firms
            .iter_mut()
            .flat_map(|firm| &mut firm.controls)
            .for_each(|control| control.used = 0);
    }
}
