//! What is remembered of each access from one connection to the next.

use hashbrown::HashMap;
use recinto_codec::field::Text;
use recinto_engine::{AccessId, FirmId, InstrumentId, Member, Phase, Status};

/// An access's sequence numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Numbers {
    /// The `msgSeqNum` of its latest reply, whether or not it was there to receive it.
    pub(crate) sent: u32,
    /// The `clMsgSeqNum` of its latest request.
    pub(crate) received: u32,
}

#[derive(Debug, Default)]
pub(super) struct Session {
    pub(super) firm: Text<8>,
    pub(super) numbers: Numbers,
}

#[derive(Debug, Default)]
pub(crate) struct Sessions {
    sessions: HashMap<AccessId, Session>,
    firms: HashMap<FirmId, Vec<AccessId>>,
    /// What acknowledgements say of each instrument's phase.
    phases: HashMap<InstrumentId, Phase>,
}

impl Sessions {
    pub(super) fn admit(&mut self, member: &Member) {
        self.get_mut(member.access).firm = Text(member.firm.bytes());
        let accesses = self.firms.entry(member.firm).or_default();
        if !accesses.contains(&member.access) {
            accesses.push(member.access);
        }
    }

    /// Every access that a firm has had, in order of admission.
    pub(super) fn of_firm(&self, firm: FirmId) -> Vec<AccessId> {
        self.firms.get(&firm).cloned().unwrap_or_default()
    }

    pub(super) fn note_phase(&mut self, status: &Status) {
        self.phases.insert(status.instrument, status.phase);
    }

    #[inline]
    pub(super) fn phase(&self, instrument: InstrumentId) -> Phase {
        self.phases.get(&instrument).copied().unwrap_or(Phase::Closed)
    }

    pub(crate) fn numbers(&self, access: AccessId) -> Numbers {
        self.sessions.get(&access).map(|session| session.numbers).unwrap_or_default()
    }

    #[inline]
    pub(super) fn get_mut(&mut self, access: AccessId) -> &mut Session {
        self.sessions.entry(access).or_default()
    }
}
