//! From the engine's events to the bytes that members and the public receive.
//!
//! Apart from transit timestamps, both are a function of the journal. Replaying it through a
//! [`Publisher`] therefore restores every sequence number.

pub(crate) mod feed;
mod replies;
mod sessions;
mod trade;

use bytes::BytesMut;
use feed::Feed;
use recinto_engine::{AccessId, Event, Instruction, Timestamp};
use replies::Replies;
pub(crate) use sessions::Sessions;

use crate::state::{Cause, Step};

/// Where replies go.
pub(crate) trait Mailboxes {
    /// The buffer for an access's replies, if anyone is there to read them.
    fn mailbox(&mut self, access: AccessId) -> Option<&mut BytesMut>;
}

/// No access is connected, as during recovery.
pub(crate) struct Nobody;

impl Mailboxes for Nobody {
    fn mailbox(&mut self, _: AccessId) -> Option<&mut BytesMut> {
        None
    }
}

#[derive(Debug, Default)]
pub(crate) struct Publisher {
    pub(crate) sessions: Sessions,
    pub(crate) feed: Feed,
}

impl Publisher {
    /// Encodes all that follows from one command. `now` is only for transit timestamps.
    pub(crate) fn publish(
        &mut self,
        step: &Step,
        events: &[Event],
        now: Timestamp,
        mailboxes: &mut impl Mailboxes,
    ) {
        if let Some(Instruction::Admit(member)) = step.instruction(events) {
            self.sessions.admit(member);
        }
        let Step { time, arrived, .. } = *step;
        let mut replies = Replies { sessions: &mut self.sessions, mailboxes, arrived, time, now };
        match &step.cause {
            Cause::Request(request) => replies.answer(request, events),
            Cause::LoggedOn(access) => replies.welcome(*access, &self.feed),
            _ => replies.report(None, events),
        }
        self.feed.follow(step, events, now);
    }
}
