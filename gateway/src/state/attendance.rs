//! Who is logged on, as the journal has it.

use hashbrown::HashMap;
use recinto_engine::{AccessId, Command, Engine, FirmId, Member};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Attendance {
    /// With the terms of each drop copy as they were when it logged on.
    #[serde(with = "crate::checkpoint::sorted")]
    present: HashMap<AccessId, Option<Box<Member>>>,
    /// The sender of the latest record, if that was a request. Requests come in runs.
    #[serde(skip)]
    latest: Option<(AccessId, Option<FirmId>)>,
}

impl Attendance {
    /// For a request from an access that is logged on, its firm, or none if it has been revoked.
    /// It must see every record, since any other kind may change the answer.
    #[inline]
    pub(super) fn sender(
        &mut self,
        is_request: bool,
        access: AccessId,
        engine: &Engine,
    ) -> Option<Option<FirmId>> {
        if !is_request || self.latest.is_none_or(|(latest, _)| latest != access) {
            self.latest = (is_request && self.present.contains_key(&access))
                .then(|| (access, engine.member(access).map(|member| member.firm)));
        }
        self.latest.map(|(_, firm)| firm)
    }

    pub(super) fn arrive(&mut self, access: AccessId, engine: &Engine) {
        let copy = engine.member(access).filter(|member| member.drop_copy.is_some());
        self.present.insert(access, copy.cloned().map(Box::new));
    }

    /// What the end of an access's connection asks of the engine, if anything.
    pub(super) fn leave(&mut self, access: AccessId, engine: &Engine) -> Option<Command> {
        let Some(copy) = self.present.remove(&access)? else {
            return Some(Command::Disconnect(Some(access)));
        };
        let mut sponsored = engine.members().filter(|member| member.sponsor == Some(copy.firm));
        let others = || self.present.values().flatten().filter(|other| other.firm == copy.firm);
        sponsored
            .any(|member| copy.watches(member) && !others().any(|other| other.watches(member)))
            .then_some(Command::DropCopyLost(copy.firm))
    }

    pub(super) fn clear(&mut self) {
        self.present.clear();
    }
}
