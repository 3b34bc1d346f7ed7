//! Who is logged on, as the journal has it.

use hashbrown::HashMap;
use recinto_engine::{AccessId, Command, Engine, Member};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Attendance {
    /// With the terms of each drop copy as they were when it logged on.
    #[serde(with = "crate::checkpoint::sorted")]
    present: HashMap<AccessId, Option<Box<Member>>>,
}

impl Attendance {
    #[inline]
    pub(super) fn has(&self, access: AccessId) -> bool {
        self.present.contains_key(&access)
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
