//! The operator's declarations that ease or lift quoting obligations. Trading takes no notice.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::matching::Matcher;
use crate::refusal::require;
use crate::{FirmId, Market, Refusal, Timestamp};

/// What has been declared of one instrument.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Relief {
    stress_ends: Timestamp,
    exceptional: bool,
    /// The firms whose own circumstances are exceptional.
    excused: BTreeSet<FirmId>,
}

impl Relief {
    /// When declared stress ends, or ended.
    pub fn stress_ends(&self) -> Timestamp {
        self.stress_ends
    }

    /// Whether circumstances are exceptional for everyone.
    pub fn is_exceptional(&self) -> bool {
        self.exceptional
    }

    /// The firms for which they are, whatever holds for the rest.
    pub fn excused(&self) -> &BTreeSet<FirmId> {
        &self.excused
    }
}

impl Market {
    /// What has been declared that eases or lifts its market makers' obligations.
    pub fn relief(&self) -> &Relief {
        &self.relief
    }
}

impl<S> Matcher<'_, S> {
    pub(super) fn declare_stress(&mut self, in_force: bool) {
        let day_ends = self.desk.within_day(Timestamp::NEVER);
        self.market.relief.stress_ends = if in_force { day_ends } else { Timestamp(0) };
    }

    pub(super) fn declare_exceptional(
        &mut self,
        firm: Option<FirmId>,
        in_force: bool,
    ) -> Result<(), Refusal> {
        let relief = &mut self.market.relief;
        match firm {
            None => relief.exceptional = in_force,
            Some(firm) => {
                require(self.desk.members.slot(firm).is_some(), Refusal::UnknownFirm)?;
                if in_force {
                    relief.excused.insert(firm);
                } else {
                    relief.excused.remove(&firm);
                }
            }
        }
        Ok(())
    }
}
