//! From the engine's events to the bytes that members, drop copies and the public receive.
//!
//! Apart from transit timestamps, all are a function of the journal. Replaying it through a
//! [`Publisher`] therefore restores every message and sequence number.

mod copies;
pub(crate) mod feed;
mod order;
mod replies;
mod roster;
mod trade;

use copies::Copies;
use feed::Feed;
use recinto_engine::{Event, Instruction, Timestamp};
use replies::Replies;
use roster::Roster;
use serde::{Deserialize, Serialize};

use crate::reply_log::ReplyLog;
use crate::state::{Cause, Step};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Publisher {
    pub(crate) feed: Feed,
    roster: Roster,
    copies: Copies,
}

impl Publisher {
    /// Encodes all that follows from one command. `now` is only for transit timestamps.
    pub(crate) fn publish(
        &mut self,
        step: &Step,
        events: &[Event],
        now: Timestamp,
        log: &mut ReplyLog,
    ) {
        match step.instruction(events) {
            Some(Instruction::Admit(member)) => self.roster.admit(member),
            Some(Instruction::Revoke(access)) => self.roster.revoke(*access),
            _ => {}
        }
        match step.cause {
            Cause::Disconnected(access) => self.roster.stop_listening(Some(access)),
            Cause::Started(_) | Cause::DayEnded => self.roster.stop_listening(None),
            _ => {}
        }
        self.copies.publish(step, events, now, (&self.roster, self.feed.partition), log);
        let Step { time, arrived, .. } = *step;
        let mut replies = Replies { roster: &mut self.roster, log, arrived, time, now };
        match &step.cause {
            Cause::Request(request) => replies.answer(request, events),
            Cause::LoggedOn(access) => replies.welcome(*access, &self.feed),
            _ => replies.report(None, events),
        }
        self.feed.follow(step, events, now);
    }
}
