//! Snapshots of the venue's state: storing one, and carrying on from the right one.
//!
//! The body is three MessagePack values, with fields named: the machine, the publisher, and
//! the index of the day's replies. A reader stops after the last that it needs.

mod encoding;
mod note;
#[cfg(test)]
mod tests;

use std::io::{self, BufRead, BufWriter, Write};
use std::path::Path;

pub(crate) use encoding::{Wire, sorted};
pub use note::Moment;
pub(crate) use note::Note;
use recinto_engine::Timestamp;
use recinto_journal::{Batch, Bookmark, Reader, Snapshot, give_way};
use serde::de::DeserializeOwned;

use crate::Error;
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::state::{Applied, Cause, Replayer};

/// Beside each day's last, so many of the newest snapshots are kept.
const KEPT: usize = 3;

/// All that a journal's commands have come to, but for the text of the day's replies.
#[derive(Debug, Default)]
pub(crate) struct State {
    pub(crate) replayer: Replayer,
    pub(crate) publisher: Publisher,
}

impl State {
    /// Takes the journal's next batch, as the live venue did.
    pub(crate) fn replay(&mut self, batch: &Batch, log: &mut ReplyLog) -> Result<(), Error> {
        self.replay_records(batch.records(), log, |_| ())
    }

    pub(crate) fn replay_records<'a>(
        &mut self,
        records: impl IntoIterator<Item = &'a [u8]>,
        log: &mut ReplyLog,
        mut observe: impl FnMut(&Applied),
    ) -> Result<(), Error> {
        self.replayer.replay_records(records, |step, machine| {
            observe(&Applied::of(step, machine));
            self.publisher.publish(step, &machine.events, step.time, log);
            if let Cause::DayEnded = step.cause {
                log.begin_day();
            }
        })
    }

    /// Stores it as the outcome of the batches up to `bookmark`, which must have been synced.
    pub(crate) fn store(
        &self,
        log: &mut ReplyLog,
        journal: &Path,
        bookmark: Bookmark,
    ) -> Result<Snapshot, Error> {
        log.settle().map_err(Error::system("store the day's replies"))?;
        let note = zerocopy::transmute!(Note::new(self, log));
        Ok(Snapshot::write(journal, bookmark, note, |out| self.encode(log, out))?)
    }

    fn encode(&self, log: &ReplyLog, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 10, Courteous(out));
        rmp_serde::encode::write_named(&mut out, &self.replayer.machine)
            .and_then(|()| rmp_serde::encode::write_named(&mut out, &self.publisher))
            .and_then(|()| rmp_serde::encode::write_named(&mut out, &log.index()))
            .map_err(|problem| match problem {
                rmp_serde::encode::Error::InvalidValueWrite(cause) => cause.into(),
                other => io::Error::other(other),
            })?;
        out.flush()
    }
}

/// Gives way to trading before each write.
struct Courteous<'a>(&'a mut dyn Write);

impl Write for Courteous<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        give_way();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The parts of a snapshot, to be read in order.
pub(crate) struct Parts<'a> {
    snapshot: &'a Snapshot,
    body: Box<dyn BufRead>,
}

impl<'a> Parts<'a> {
    pub(crate) fn of(snapshot: &'a Snapshot) -> Result<Self, Error> {
        Ok(Self { snapshot, body: Box::new(snapshot.body()?) })
    }

    pub(crate) fn replayer(&mut self) -> Result<Replayer, Error> {
        Ok(Replayer::resume(self.next()?, Timestamp(Note::of(self.snapshot).time.get())))
    }

    pub(crate) fn state(&mut self) -> Result<State, Error> {
        Ok(State { replayer: self.replayer()?, publisher: self.next()? })
    }

    /// The last `blocks` of the file of replies are checked.
    pub(crate) fn all(
        &mut self,
        journal: &Path,
        keeping: Keeping,
        blocks: usize,
    ) -> Result<(State, ReplyLog), Error> {
        let state = self.state()?;
        let log = ReplyLog::resume(journal, keeping, self.next()?);
        let log = log.and_then(|log| log.check_inherited(blocks).map(|()| log));
        Ok((state, log.map_err(|cause| self.unusable(cause))?))
    }

    fn next<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        rmp_serde::from_read(&mut self.body).map_err(|problem| self.unusable(problem))
    }

    pub(crate) fn unusable(&self, problem: impl ToString) -> Error {
        Error::Snapshot { path: self.snapshot.path().to_owned(), problem: problem.to_string() }
    }
}

/// Moves a new reader past the newest good snapshot that precedes `moment`, and returns what `read`
/// makes of that. Failing one, the reader is left at the earliest point that a replay can start from,
/// and if that is the very beginning, there is nothing to return.
pub(crate) fn resume<T>(
    journal: &Path,
    reader: &mut Reader,
    moment: Moment,
    read: impl Fn(&mut Parts) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let pass_over = |error: &Error| tracing::warn!(%error, "passing over a snapshot");
    let listed = Snapshot::list(journal)?.into_iter();
    let sound = listed.flat_map(|listed| listed.map_err(Error::from).inspect_err(pass_over));
    let (earlier, later): (Vec<_>, Vec<_>) = sound.partition(|it| Note::of(it).precedes(moment));
    let is_whole = reader.index() == 0;
    for snapshot in earlier.iter().rev().chain(later.iter().filter(|_| !is_whole)) {
        let outcome = Parts::of(snapshot).and_then(|mut parts| Ok((read(&mut parts)?, parts)));
        let Ok((found, parts)) = outcome.inspect_err(pass_over) else { continue };
        if reader.skip_past(snapshot.bookmark())? {
            return Ok(Some(found));
        }
        pass_over(&parts.unusable("it is not of this journal"));
    }
    is_whole.then_some(None).ok_or_else(|| Error::NoBeginning(journal.to_owned()))
}

/// The whole state at the newest good snapshot, or at the beginning.
pub(crate) fn latest(
    journal: &Path,
    reader: Option<&mut Reader>,
    keeping: Keeping,
) -> Result<(State, ReplyLog), Error> {
    let found = reader.map(|reader| {
        let mut checking = |blocks| {
            resume(journal, reader, Moment::Sequence(u64::MAX), |it| {
                it.all(journal, keeping, blocks)
            })
        };
        match checking(1) {
            // It is better to trade and refuse some resends than not to start.
            Err(Error::NoBeginning(_)) => checking(0).inspect(|_| {
                tracing::error!("the day's earlier replies cannot be rebuilt, or sent again");
            }),
            other => other,
        }
    });
    match found.transpose()?.flatten() {
        Some(found) => Ok(found),
        None => {
            let log = ReplyLog::new(journal, keeping).map_err(Error::system("start a thread"))?;
            Ok((State::default(), log))
        }
    }
}

/// A reader, and the state from which its batches go on, before `moment` if the journal allows.
pub(crate) fn open_before(journal: &Path, moment: Moment) -> Result<(State, Reader), Error> {
    let mut reader = Reader::open(journal)?;
    let state = resume(journal, &mut reader, moment, |parts| parts.state())?;
    Ok((state.unwrap_or_default(), reader))
}

/// Deletes the snapshots that the one at batch `newest` has outdated, and replies that none needs.
pub(crate) fn tidy(journal: &Path, newest: u64) -> Result<(), Error> {
    let mut snapshots = Snapshot::list_sound(journal)?;
    snapshots.retain(|snapshot| snapshot.bookmark().index() <= newest);
    let recent = snapshots.split_off(snapshots.len().saturating_sub(KEPT));
    let first = Reader::open(journal)?.index();
    let mut days: Vec<u32> = recent.iter().map(|it| Note::of(it).replies.get()).collect();
    for (nth, snapshot) in snapshots.into_iter().enumerate() {
        match Note::of(&snapshot) {
            note if note.day_ended().is_some() => {}
            // A journal that has been cut at the front begins with its oldest.
            note if nth == 0 && first > 0 => days.push(note.replies.get()),
            _ => drop(snapshot.remove()?),
        }
    }
    ReplyLog::forget_earlier(journal, &days).map_err(Error::system("delete old replies"))
}
