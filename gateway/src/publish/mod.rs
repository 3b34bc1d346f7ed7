//! From the engine's events to the bytes that members and the public receive.
//!
//! Apart from transit timestamps, both are a function of the journal. Replaying it through a
//! [`Publisher`] therefore restores every sequence number.

mod feed;
mod replies;
mod sessions;

use bytes::BytesMut;
pub(crate) use feed::{CHANNELS, Feed};
use recinto_codec::field::Text;
use recinto_engine::{AccessId, Event, Instruction, Timestamp, Trade};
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
        let mut replies = Replies { sessions: &mut self.sessions, mailboxes, step, now };
        match &step.cause {
            Cause::Request(request) => replies.answer(request, events),
            Cause::LoggedOn(access) => replies.welcome(*access, &self.feed),
            Cause::Started => self.feed.restart(step.time),
            Cause::Instruction(_) if matches!(events, [Event::Rejected { .. }]) => {}
            Cause::Instruction(instruction) => self.learn(instruction, step.time),
            Cause::Stopped | Cause::Disconnected(_) => {}
        }
        self.feed.publish(events, step.time, now);
    }

    fn learn(&mut self, instruction: &Instruction, time: Timestamp) {
        match instruction {
            Instruction::Configure(rulebook) => self.feed.configure(rulebook),
            Instruction::List(instrument) => self.feed.list(instrument, time),
            Instruction::Delist(instrument) => self.feed.delist(*instrument, time),
            Instruction::Admit(member) => self.sessions.admit(member),
            _ => {}
        }
    }
}

/// A trade's regulatory code: its instrument and its number, in eight hexadecimal digits each.
fn trade_code(trade: &Trade) -> Text<16> {
    let number = u64::from(trade.instrument.0) << 32 | u64::from(trade.id.0);
    Text(std::array::from_fn(|at| b"0123456789ABCDEF"[(number >> (60 - 4 * at) & 15) as usize]))
}

/// Whether a trade makes the instrument's first price.
fn is_first(trade: &Trade) -> bool {
    trade.id.0 == 1
}
