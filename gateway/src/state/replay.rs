//! A venue's history, for any tool to read.

use std::path::Path;

use recinto_engine::{Command, Digest, Engine, Event, Timestamp};
use recinto_journal::{ReadAhead, Reader, TornTail};
use zerocopy::FromBytes;

use super::{Cause, Header, Machine, Replayer, Step};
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

impl<'a> Applied<'a> {
    #[inline]
    pub(crate) fn of(step: &'a Step, machine: &'a Machine) -> Self {
        let Machine { sequence, command, events, engine, .. } = machine;
        let (time, cause) = (step.time, &step.cause);
        Self { sequence: *sequence, time, cause, command: command.as_ref(), events, engine }
    }
}

/// Runs a venue's journal through an engine of its own. The venue may be live.
#[derive(Debug)]
pub struct Replay {
    reader: ReadAhead,
    replayer: Replayer,
    /// Where a live journal ended when it was opened.
    last_batch: Option<u64>,
    is_following: bool,
    /// The reader's count of bytes when it was opened, and how many were then left.
    span: (u64, u64),
    stop: Option<Moment>,
    /// Whether it has met a command that is past its stop.
    has_stopped: bool,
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
            stop: None,
            has_stopped: false,
            // Whatever keeps it from being measured is reported when the replay gets there.
            span: (reader.bytes_read(), reader.bytes_left().unwrap_or(0)),
            reader: ReadAhead::new(reader).map_err(Error::system("start a thread"))?,
            replayer: replayer.unwrap_or_default(),
        })
    }

    /// Lets [`Self::advance`] be polled for whatever is journalled from now on, across restarts.
    pub fn follow(&mut self) {
        self.is_following = true;
    }

    /// Makes [`Self::advance`] leave out every command that comes after `moment`.
    pub fn stop_after(&mut self, moment: Moment) {
        self.stop = Some(moment);
    }

    /// Once it has stopped at a time, does what fell due by then. The journal has that under its next
    /// command, whose number it is given.
    pub fn catch_up(&mut self) -> Option<Applied<'_>> {
        let Moment::Time(time) = self.stop.take_if(|_| self.has_stopped)? else { return None };
        self.replayer.time = time;
        let machine = &mut self.replayer.machine;
        machine.events.clear();
        machine.engine.apply(time, &Command::Tick, &mut machine.events);
        Some(Applied {
            sequence: machine.sequence + 1,
            time,
            cause: &Cause::Tick,
            command: Some(&Command::Tick),
            events: &machine.events,
            engine: &machine.engine,
        })
    }

    /// Roughly how many bytes have been read, and how many there are in all.
    pub fn progress(&self) -> (u64, u64) {
        let (start, total) = self.span;
        let done = self.reader.bytes_read() - start;
        (done, total.max(done))
    }

    /// Replays one batch, showing each command to `observe`. Returns `false` at the end.
    pub fn advance(&mut self, mut observe: impl FnMut(Applied)) -> Result<bool, Error> {
        let is_at_end = self.last_batch.is_some_and(|last| self.batches() >= last);
        if self.has_stopped || is_at_end && !self.is_following {
            return Ok(false);
        }
        let Some(batch) = self.reader.next_batch()? else { return Ok(false) };
        let records = batch.records().take_while(|record| {
            if let (Some(stop), Ok((header, _))) = (self.stop, Header::ref_from_prefix(record)) {
                self.has_stopped = stop.precedes(header.sequence.get(), header.time());
            }
            !self.has_stopped
        });
        self.replayer.replay_records(records, |step, machine| {
            observe(Applied::of(step, machine));
        })?;
        Ok(true)
    }

    /// The engine, after the commands replayed so far.
    pub fn engine(&self) -> &Engine {
        &self.replayer.machine.engine
    }

    pub(crate) fn into_engine(self) -> Engine {
        self.replayer.machine.engine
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
