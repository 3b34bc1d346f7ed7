//! The two lock-free rings between the gateway and the matcher.
//!
//! Each has one producer and one consumer. Commands travel as the bytes that the journal will
//! hold, so the ring is one of bytes, and a short frame takes little of it.

use recinto_engine::{AccessId, Event, Timestamp};
use recinto_journal::Room;
use rtrb::{Consumer, Producer, RingBuffer};
use zerocopy::IntoBytes;

use crate::session::{Inlet, MAX_FRAME_BYTES};
use crate::state::{Header, Kind, Step};
use crate::{DurabilityMode, Settings, ThreadMode};

const COMMAND_RING_BYTES: usize = 256 << 10;
/// About thirty orders: enough to keep the matcher busy.
const SLACK_BYTES: usize = 4 << 10;
const LENGTH_BYTES: usize = size_of::<u16>();
pub(super) const MAX_RECORD_BYTES: usize = Header::BYTES + MAX_FRAME_BYTES;

/// What the matcher tells the gateway: each step, then its events.
#[derive(Debug)]
pub(super) enum Output {
    Step { step: Step, batch: u64, events: usize },
    Event(Event),
}

pub(super) struct CommandSender {
    ring: Producer<u8>,
    /// A record is put together here, so that it appears in the ring all at once.
    staging: Vec<u8>,
    /// As the gateway last saw it.
    pub(super) journal_room: Room,
}

pub(super) struct CommandReceiver {
    ring: Consumer<u8>,
    record: Box<[u8; MAX_RECORD_BYTES]>,
}

pub(super) fn command_ring() -> (CommandSender, CommandReceiver) {
    let (producer, consumer) = RingBuffer::new(COMMAND_RING_BYTES);
    let sender = CommandSender { ring: producer, staging: Vec::new(), journal_room: Room::Ample };
    (sender, CommandReceiver { ring: consumer, record: Box::new([0; MAX_RECORD_BYTES]) })
}

/// Where events wait neither for a sync nor for another thread, the ring is small, to stay in the cache.
pub(super) fn event_ring_slots(settings: &Settings, mode: ThreadMode) -> usize {
    let is_prompt =
        (settings.journal.durability, mode) == (DurabilityMode::Process, ThreadMode::Shared);
    settings.threads.event_ring_slots.clamp(1, if is_prompt { 512 } else { u32::MAX }) as usize
}

impl CommandSender {
    pub(super) fn waiting_bytes(&self) -> usize {
        COMMAND_RING_BYTES - self.ring.slots()
    }
}

impl Inlet for CommandSender {
    #[inline]
    fn has_room(&self) -> bool {
        const NEEDED: usize = LENGTH_BYTES + MAX_RECORD_BYTES;
        self.ring.cached_slots() >= NEEDED || self.ring.slots() >= NEEDED
    }

    #[inline]
    fn is_slack(&self) -> bool {
        const FREE: usize = COMMAND_RING_BYTES - SLACK_BYTES;
        self.ring.cached_slots() >= FREE || self.ring.slots() >= FREE
    }

    #[inline]
    fn journal_room(&self) -> Room {
        self.journal_room
    }

    #[inline]
    fn push(&mut self, kind: Kind, access: AccessId, arrived: Timestamp, body: &[u8]) {
        self.staging.clear();
        self.staging.extend_from_slice(&((Header::BYTES + body.len()) as u16).to_ne_bytes());
        self.staging.extend_from_slice(Header::new(kind, access, arrived).as_bytes());
        self.staging.extend_from_slice(body);
        self.ring.push_entire_slice(&self.staging).expect("the caller made sure of room");
    }
}

impl CommandReceiver {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.ring.is_empty()
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<&mut [u8]> {
        let mut length = [0; LENGTH_BYTES];
        self.ring.pop_entire_slice(&mut length).ok()?;
        let record = &mut self.record[..u16::from_ne_bytes(length).into()];
        self.ring.pop_entire_slice(record).ok().map(|()| record)
    }
}
