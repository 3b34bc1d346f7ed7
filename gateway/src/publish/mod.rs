//! From the engine's events to the bytes that members and the public receive.
//!
//! Apart from transit timestamps, both are a function of the journal. Replaying it through a
//! [`Publisher`] therefore restores every sequence number.

mod feed;
mod replies;
mod sessions;
mod trade;

use bytes::BytesMut;
pub(crate) use feed::{CHANNELS, Feed};
use recinto_engine::{AccessId, Event, Instruction, Intervention, Timestamp};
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
        match &step.cause {
            Cause::Started(_) => self.feed.restart(step.time),
            Cause::Instruction(_) if matches!(events, [Event::Rejected { .. }]) => {}
            Cause::Instruction(directive) => self.learn(&directive.instruction, step.time),
            _ => {}
        }
        let Step { time, arrived, .. } = *step;
        let mut replies = Replies { sessions: &mut self.sessions, mailboxes, arrived, time, now };
        match &step.cause {
            Cause::Request(request) => replies.answer(request, events),
            Cause::LoggedOn(access) => replies.welcome(*access, &self.feed),
            _ => replies.report(None, events),
        }
        self.feed.publish(events, time, now);
    }

    /// Takes in what an instruction says and its events do not.
    fn learn(&mut self, instruction: &Instruction, time: Timestamp) {
        match instruction {
            Instruction::Configure(rulebook) => self.feed.configure(rulebook),
            Instruction::Schedule(day) => self.feed.schedule(day),
            Instruction::List(instrument) => self.feed.list(instrument, time),
            Instruction::Delist(instrument) => self.feed.delist(*instrument, time),
            Instruction::Intervene(scope, Intervention::Notice(text)) => {
                self.feed.notice(*scope, text, time)
            }
            Instruction::Admit(member) => self.sessions.admit(member),
            _ => {}
        }
    }
}
