//! How far a session has read, in a form that tells one day from another.

/// A place in a day's messages. A process that saves it can resume there after a restart.
///
/// Numbers start again each day, and a member that is away at midnight is not told. So the place
/// also holds the *stamp* of a recent message: a field, such as its time in the engine, that no
/// message of another day shares. A logon asks for that message again, and compares.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Place {
    /// The `msgSeqNum` of the last message delivered.
    pub last_seen: u32,
    /// The `lastMsgSeqNum` to log on with.
    pub resend_after: u32,
    /// The stamp of the first message that is then resent. The later ones have none.
    pub stamp: Option<u64>,
}

impl Place {
    /// Just after a message of which only the number is known.
    pub fn after(last_seen: u32) -> Self {
        Self { last_seen, resend_after: last_seen, stamp: None }
    }

    pub(super) fn advance(&mut self, stamp: Option<u64>) {
        if stamp.is_some() {
            (self.resend_after, self.stamp) = (self.last_seen, stamp);
        }
        self.last_seen = self.last_seen.saturating_add(1);
    }

    /// Whether a resent message is the one that was delivered under its number.
    pub(super) fn recognises(&self, number: u32, stamp: Option<u64>) -> bool {
        stamp == self.stamp.filter(|_| number == self.resend_after.saturating_add(1))
    }
}

/// The eight bytes at an offset in a message, unless they are missing or null.
pub(in crate::session) fn stamp_at(body: &[u8], offset: usize) -> Option<u64> {
    let field = u64::from_le_bytes(*body.get(offset..)?.first_chunk()?);
    (field != u64::MAX && field != i64::MIN.cast_unsigned()).then_some(field)
}
