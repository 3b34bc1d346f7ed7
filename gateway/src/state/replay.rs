//! A venue's history, for any tool to read.

use std::path::Path;

use recinto_engine::{Command, Digest, Engine, Event, Timestamp};
use recinto_journal::{Reader, TornTail};

use super::{Cause, Replayer};
use crate::{Error, Moment, VenueFolder, checkpoint};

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
    /// Where a live journal ended when it was opened.
    last_batch: Option<u64>,
    is_following: bool,
    /// The reader's count of bytes when it was opened, and how many were then left.
    span: (u64, u64),
}

impl Replay {
    /// Opens the journal of the venue in `folder`, from the earliest point that it still has to as
    /// far as it goes now.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        Self::open_before(folder, Moment::Sequence(0))
    }

    /// The same, but from the newest snapshot that precedes `moment`. A pruned journal may begin
    /// later than that, which [`Self::commands`] and [`Self::time`] show.
    pub fn open_before(folder: &Path, moment: Moment) -> Result<Self, Error> {
        let journal = VenueFolder::journal(folder);
        let mut reader = Reader::open(&journal)?;
        let replayer = checkpoint::resume(&journal, &mut reader, moment, |parts| parts.replayer())?;
        Ok(Self {
            last_batch: reader.committed(),
            is_following: false,
            // Whatever keeps it from being measured is reported when the replay gets there.
            span: (reader.bytes_read(), reader.bytes_left().unwrap_or(0)),
            reader,
            replayer: replayer.unwrap_or_default(),
        })
    }

    /// Lets [`Self::advance`] be polled for whatever is journalled from now on, across restarts.
    pub fn follow(&mut self) {
        self.is_following = true;
    }

    /// Roughly how many bytes have been read, and how many there are in all.
    pub fn progress(&self) -> (u64, u64) {
        let (start, total) = self.span;
        let done = self.reader.bytes_read() - start;
        (done, total.max(done))
    }

    /// Replays one batch, showing each command to `observe`. Returns `false` at the end.
    pub fn advance(&mut self, mut observe: impl FnMut(Applied)) -> Result<bool, Error> {
        if !self.is_following && self.last_batch.is_some_and(|last| self.batches() >= last) {
            return Ok(false);
        }
        let Some(batch) = self.reader.next_batch()? else { return Ok(false) };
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

    /// The time of the latest command.
    pub fn time(&self) -> Timestamp {
        self.replayer.time
    }

    /// The number of the latest command.
    pub fn commands(&self) -> u64 {
        self.replayer.machine.sequence
    }

    /// The index of the latest batch.
    pub fn batches(&self) -> u64 {
        self.reader.index()
    }

    /// The digest of every event so far.
    pub fn digest(&self) -> Digest {
        self.replayer.machine.digest
    }

    /// Whether the venue was running when the journal was opened.
    pub fn is_live(&self) -> bool {
        self.last_batch.is_some()
    }

    /// What a crash left past the end, once the replay has reached it.
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.reader.torn_tail()
    }
}
