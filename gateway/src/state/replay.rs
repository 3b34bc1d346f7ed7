//! Replaying a journal, and checking that each command does what it did.

use std::collections::VecDeque;
use std::path::Path;

use recinto_engine::{Command, Digest, Engine, Event, Timestamp};
use recinto_journal::{Batch, Reader, TornTail};
use zerocopy::FromBytes;

use super::record::{Header, Kind};
use super::{Cause, Machine, Step};
use crate::{Error, VenueFolder};

/// Feeds batches to a machine.
#[derive(Debug, Default)]
pub(crate) struct Replayer {
    pub(crate) machine: Machine,
    /// The time of the latest command.
    pub(crate) time: Timestamp,
    /// Our own checks, for commands whose recorded ones have not been read yet.
    unchecked: VecDeque<[u8; 4]>,
}

impl Replayer {
    pub(crate) fn replay(
        &mut self,
        batch: &Batch,
        observe: impl FnMut(&Step, &Machine),
    ) -> Result<(), Error> {
        self.replay_records(batch.records(), observe)
    }

    pub(crate) fn replay_records<'a>(
        &mut self,
        records: impl IntoIterator<Item = &'a [u8]>,
        mut observe: impl FnMut(&Step, &Machine),
    ) -> Result<(), Error> {
        for record in records {
            let (header, body) = Header::ref_from_prefix(record).map_err(|_| Error::Record {
                sequence: self.machine.sequence + 1,
                problem: "is too short".into(),
            })?;
            if header.kind() == Some(Kind::Checks) {
                self.compare(body)?;
                continue;
            }
            let step = self.machine.apply(header, body)?;
            self.time = step.time;
            self.unchecked.push_back(self.machine.check());
            observe(&step, &self.machine);
        }
        Ok(())
    }

    fn compare(&mut self, recorded: &[u8]) -> Result<(), Error> {
        for &check in recorded.as_chunks().0 {
            let sequence = self.machine.sequence + 1 - self.unchecked.len() as u64;
            if self.unchecked.pop_front() != Some(check) {
                return Err(Error::Diverged(sequence));
            }
        }
        Ok(())
    }
}

/// One command of a [`Replay`], just after it was applied.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Applied<'a> {
    /// Its number, from 1.
    pub sequence: u64,
    /// When it was sequenced.
    pub time: Timestamp,
    /// What it is.
    pub cause: &'a Cause,
    /// What it asked of the engine, if anything.
    pub command: Option<&'a Command>,
    /// What it caused.
    pub events: &'a [Event],
    /// The engine as it left it.
    pub engine: &'a Engine,
}

/// Runs a venue's journal through an engine of its own. The venue may be live.
#[derive(Debug)]
pub struct Replay {
    reader: Reader,
    replayer: Replayer,
    batches: u64,
    /// Where a live journal ended when it was opened.
    last_batch: Option<u64>,
}

impl Replay {
    /// Opens the journal of the venue in `folder`, as far as it goes now.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let reader = Reader::open(&VenueFolder::journal(folder))?;
        Ok(Self {
            last_batch: reader.committed(),
            reader,
            replayer: Replayer::default(),
            batches: 0,
        })
    }

    /// Replays one batch, showing each command to `observe`. Returns `false` at the end.
    pub fn advance(&mut self, mut observe: impl FnMut(Applied)) -> Result<bool, Error> {
        if self.last_batch.is_some_and(|last| self.batches >= last) {
            return Ok(false);
        }
        let Some(batch) = self.reader.next_batch()? else { return Ok(false) };
        self.batches = batch.index();
        self.replayer.replay(&batch, |step, machine| {
            observe(Applied {
                sequence: machine.sequence,
                time: step.time,
                cause: &step.cause,
                command: machine.command.as_ref(),
                events: &machine.events,
                engine: &machine.engine,
            });
        })?;
        Ok(true)
    }

    /// The engine, after the commands replayed so far.
    pub fn engine(&self) -> &Engine {
        &self.replayer.machine.engine
    }

    /// How many commands have been replayed.
    pub fn commands(&self) -> u64 {
        self.replayer.machine.sequence
    }

    /// How many batches have been replayed.
    pub fn batches(&self) -> u64 {
        self.batches
    }

    /// The digest of every event so far.
    pub fn digest(&self) -> Digest {
        self.replayer.machine.digest
    }

    /// Whether the venue was running when the journal was opened.
    pub fn is_live(&self) -> bool {
        self.reader.is_live()
    }

    /// What a crash left past the end, once the replay has reached it.
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.reader.torn_tail()
    }
}
