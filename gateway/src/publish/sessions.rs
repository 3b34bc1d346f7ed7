//! What is remembered of each access from one connection to the next.

use hashbrown::HashMap;
use recinto_codec::field::Text;
use recinto_engine::{AccessId, Member};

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
pub(crate) struct Sessions(HashMap<AccessId, Session>);

impl Sessions {
    pub(super) fn admit(&mut self, member: &Member) {
        self.get_mut(member.access).firm = Text(member.firm.bytes());
    }

    pub(crate) fn numbers(&self, access: AccessId) -> Numbers {
        self.0.get(&access).map(|session| session.numbers).unwrap_or_default()
    }

    #[inline]
    pub(super) fn get_mut(&mut self, access: AccessId) -> &mut Session {
        self.0.entry(access).or_default()
    }
}
