//! Making history: stamp a command, append it, apply it.

use std::time::{Duration, Instant};

use recinto_engine::{AccessId, Event, Instruction, Timestamp};
use recinto_journal::Writer;
use zerocopy::{FromBytes, IntoBytes};

use super::record::{Directive, Header, Kind, RULES_REVISION, Source};
use super::{Log, Machine, Step};
use crate::{Calendar, Error};

/// The most commands in a batch, which bounds how long the first of them waits for its reply.
const BATCH_COMMANDS: usize = 256;
const MAX_CHECKS_BYTES: usize = Header::BYTES + BATCH_COMMANDS * size_of::<u32>();
/// How long a command of the venue's own waits for the journal's next segment.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(crate) struct Sequencer<L = Writer> {
    pub(crate) machine: Machine,
    pub(crate) log: L,
    /// Makes the seed of a trading day.
    pub(crate) secret: fn() -> Result<u64, getrandom::Error>,
    time: Timestamp,
    /// The record that will close the open batch: room for a header, then a check per command.
    checks: Vec<u8>,
    own_record: Vec<u8>,
}

impl<L: Log> Sequencer<L> {
    /// Carries on from a machine whose last command was at `time`.
    pub(crate) fn new(machine: Machine, time: Timestamp, log: L) -> Self {
        let mut checks = Vec::with_capacity(MAX_CHECKS_BYTES);
        checks.resize(Header::BYTES, 0);
        Self { machine, log, secret: getrandom::u64, time, checks, own_record: Vec::new() }
    }

    /// The batch that the next command will be in.
    #[inline]
    pub(crate) fn batch(&self) -> u64 {
        self.log.index()
    }

    /// Whether the open batch can take a record of this length.
    #[inline]
    pub(crate) fn has_room(&mut self, bytes: usize) -> bool {
        self.checks.len() < MAX_CHECKS_BYTES
            && self.log.reserve(bytes + Writer::footprint(MAX_CHECKS_BYTES))
    }

    /// Takes a record for which there is room. Its events are left in the machine.
    #[inline]
    pub(crate) fn submit(&mut self, record: &mut [u8], now: Timestamp) -> Result<Step, Error> {
        let (header, _) = Header::mut_from_prefix(record).expect("a record starts with a header");
        let arrived = Timestamp(header.time.get());
        // A clock that steps back stands still here until it has caught up.
        self.time = self.time.max(now);
        header.sequence = (self.machine.sequence + 1).into();
        header.time = self.time.0.into();
        let header = *header;

        self.log.append(record);
        let step = self.machine.apply(&header, &record[Header::BYTES..])?;
        self.checks.extend_from_slice(&self.machine.check());
        Ok(Step { arrived: arrived.min(self.time), ..step })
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
        self.log.append(&self.checks);
        if self.machine.day_ended {
            self.log.commit_day()
        } else {
            self.log.commit()
        }
        self.checks.truncate(Header::BYTES);
    }

    /// When the venue must next act by itself.
    #[inline]
    pub(crate) fn next_duty(&self) -> Timestamp {
        self.machine.engine.next_deadline().min(Calendar::due(&self.machine.engine))
    }

    /// Whether that time has come. No other command may be taken until the duty is done, so that
    /// what a command caused is never mixed with what was merely due.
    #[inline]
    pub(crate) fn has_duty(&self, now: Timestamp) -> bool {
        self.next_duty() <= self.time.max(now)
    }

    /// Fires the timers that are due or, if none is, ends the day, and then schedules the next.
    #[cold]
    pub(crate) fn do_duty(&mut self, now: Timestamp) -> Result<Step, Error> {
        let (engine, now) = (&self.machine.engine, self.time.max(now));
        if engine.next_deadline() <= now {
            return self.submit_own(Kind::Tick, &[], now);
        }
        if engine.day().is_some() && !self.machine.day_ended {
            return self.submit_own(Kind::DayEnded, &[], now);
        }
        let secret = || (self.secret)().map_err(|cause| Error::Calendar(cause.to_string()));
        let seed = [secret()?, secret()?];
        let day = Calendar::next_day(engine, now, |_| seed).map_err(Error::Calendar)?;
        let step =
            self.instruct(&Directive::new(Source::Calendar, Instruction::Schedule(day)), now)?;
        match self.machine.events[..] {
            [Event::Rejected { reason, .. }] => Err(Error::Calendar(reason.to_string())),
            _ => Ok(step),
        }
    }

    pub(crate) fn start(&mut self, speed: Option<f64>, now: Timestamp) -> Result<Step, Error> {
        let speed = speed.into_iter().flat_map(f64::to_le_bytes);
        let body: Vec<u8> = RULES_REVISION.to_le_bytes().into_iter().chain(speed).collect();
        self.submit_own(Kind::Started, &body, now)
    }

    pub(crate) fn stop(&mut self, now: Timestamp) -> Result<Step, Error> {
        self.submit_own(Kind::Stopped, &[], now)
    }

    pub(crate) fn instruct(
        &mut self,
        directive: &Directive,
        now: Timestamp,
    ) -> Result<Step, Error> {
        let body = serde_json::to_vec(directive).expect("an instruction is plain data");
        self.submit_own(Kind::Instruction, &body, now)
    }

    /// Takes a whole frame that a member has sent by way of the console.
    pub(crate) fn relay(
        &mut self,
        access: AccessId,
        frame: &[u8],
        now: Timestamp,
    ) -> Result<Step, Error> {
        self.submit_patiently(Header::new(Kind::ConsoleRequest, access, now), frame)
    }

    fn submit_own(&mut self, kind: Kind, body: &[u8], now: Timestamp) -> Result<Step, Error> {
        self.submit_patiently(Header::new(kind, AccessId(0), now), body)
    }

    /// Waits for room, if the caller has not made sure of it.
    fn submit_patiently(&mut self, header: Header, body: &[u8]) -> Result<Step, Error> {
        let mut record = std::mem::take(&mut self.own_record);
        record.clear();
        record.extend_from_slice(header.as_bytes());
        record.extend_from_slice(body);
        let deadline = Instant::now() + PATIENCE;
        while !self.has_room(record.len()) {
            self.commit();
            if Instant::now() > deadline {
                return Err(Error::NoRoom);
            }
            std::thread::yield_now();
        }
        let step = self.submit(&mut record, header.time());
        self.own_record = record;
        step
    }
}
