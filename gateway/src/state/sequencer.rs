//! Making history: stamp a command, append it, apply it.

use std::time::{Duration, Instant};

use recinto_engine::{AccessId, Instruction, Timestamp};
use recinto_journal::Writer;
use zerocopy::{FromBytes, IntoBytes};

use super::record::{Header, Kind, RULES_REVISION};
use super::{Machine, Step};
use crate::Error;

/// The most commands in a batch, which bounds how long the first of them waits for its reply.
const BATCH_COMMANDS: usize = 256;
const MAX_CHECKS_BYTES: usize = Header::BYTES + BATCH_COMMANDS * size_of::<u32>();
/// How long a command of the venue's own waits for the journal's next segment.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(crate) struct Sequencer {
    pub(crate) machine: Machine,
    writer: Writer,
    time: Timestamp,
    /// The record that will close the open batch: room for a header, then a check per command.
    checks: Vec<u8>,
}

impl Sequencer {
    /// Carries on from a machine whose last command was at `time`.
    pub(crate) fn new(machine: Machine, time: Timestamp, writer: Writer) -> Self {
        let mut checks = Vec::with_capacity(MAX_CHECKS_BYTES);
        checks.resize(Header::BYTES, 0);
        Self { machine, writer, time, checks }
    }

    /// The batch that the next command will be in.
    #[inline]
    pub(crate) fn batch(&self) -> u64 {
        self.writer.index()
    }

    /// Whether the open batch can take a record of this length.
    #[inline]
    pub(crate) fn has_room(&mut self, bytes: usize) -> bool {
        self.checks.len() < MAX_CHECKS_BYTES
            && self.writer.reserve(bytes + Writer::footprint(MAX_CHECKS_BYTES))
    }

    /// Takes a record for which there is room. Its events are left in the machine.
    #[inline]
    pub(crate) fn submit(&mut self, record: &mut [u8], now: Timestamp) -> Result<Step, Error> {
        let (header, _) = Header::mut_from_prefix(record).expect("a record starts with a header");
        let arrived = Timestamp(header.time.get());
        // A clock that steps back stands still here until it has caught up.
        self.time = self.time.max(now).max(arrived);
        header.sequence = (self.machine.sequence + 1).into();
        header.time = self.time.0.into();
        let header = *header;

        self.writer.append(record);
        let step = self.machine.apply(&header, &record[Header::BYTES..])?;
        self.checks.extend_from_slice(&self.machine.check());
        Ok(Step { arrived, ..step })
    }

    /// Closes the open batch, if it holds anything.
    #[inline]
    pub(crate) fn commit(&mut self) {
        if self.checks.len() == Header::BYTES {
            return;
        }
        let mut header = Header::new(Kind::Checks, AccessId(0), self.time);
        header.sequence = self.machine.sequence.into();
        self.checks[..Header::BYTES].copy_from_slice(header.as_bytes());
        self.writer.append(&self.checks);
        self.writer.commit();
        self.checks.truncate(Header::BYTES);
    }

    pub(crate) fn start(&mut self, now: Timestamp) -> Result<Step, Error> {
        self.submit_own(Kind::Started, &RULES_REVISION.to_le_bytes(), now)
    }

    pub(crate) fn stop(&mut self, now: Timestamp) -> Result<Step, Error> {
        self.submit_own(Kind::Stopped, &[], now)
    }

    pub(crate) fn instruct(
        &mut self,
        instruction: &Instruction,
        now: Timestamp,
    ) -> Result<Step, Error> {
        let body = serde_json::to_vec(instruction).expect("an instruction is plain data");
        self.submit_own(Kind::Instruction, &body, now)
    }

    /// Takes a command of the venue's own, waiting for room. Not for use while members trade.
    fn submit_own(&mut self, kind: Kind, body: &[u8], now: Timestamp) -> Result<Step, Error> {
        let mut record = [Header::new(kind, AccessId(0), now).as_bytes(), body].concat();
        let deadline = Instant::now() + PATIENCE;
        while !self.has_room(record.len()) {
            self.commit();
            if Instant::now() > deadline {
                return Err(Error::NoRoom);
            }
            std::thread::yield_now();
        }
        self.submit(&mut record, now)
    }
}
