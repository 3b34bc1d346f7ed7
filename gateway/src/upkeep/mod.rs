//! Looking after a venue's journal from outside. All but [`repair`] may be done while it runs.

mod backup;

use std::path::{Path, PathBuf};

pub use backup::backup;
pub(crate) use backup::copy_files;
use recinto_engine::{Date, Timestamp};
use recinto_journal::{self as log, Error as Fault, Reader, Snapshot};
pub use recinto_journal::{Copied, Pruned};

use crate::checkpoint::{Note, Parts};
use crate::reply_log::Keeping;
use crate::{Error, Moment, Replay, VenueFolder};

/// Deletes as much of the trading days before `date` as whole segments allow.
pub fn prune(folder: &Path, date: Date) -> Result<Pruned, Error> {
    let journal = VenueFolder::journal(folder);
    let Some(base) = last_close_before(&journal, date)? else { return Ok(Pruned::default()) };
    Ok(log::prune(&journal, &base)?)
}

/// Adds the trading days before `date` to the venue's copy in `to`, reads that back, and then prunes
/// them.
pub fn archive(folder: &Path, to: &Path, date: Date) -> Result<(Copied, Pruned), Error> {
    let journal = VenueFolder::journal(folder);
    let Some(base) = last_close_before(&journal, date)? else { return Ok(Default::default()) };
    let copied = backup::copy(folder, to, base.bookmark().index())?;
    // Nothing is deleted until the copy has been read from its earliest point to the last of these days.
    Replay::open(to)?;
    let mut copy = Reader::open(&VenueFolder::journal(to))?;
    while copy.next_batch()?.is_some() {}
    if copy.index() < base.bookmark().index() {
        return Err(Error::Refused(format!(
            "{} is incomplete, so nothing was pruned",
            to.display()
        )));
    }
    Ok((copied, log::prune(&journal, &base)?))
}

/// The newest good snapshot of the end of a day before `date`.
fn last_close_before(journal: &Path, date: Date) -> Result<Option<Snapshot>, Error> {
    Reader::open(journal)?;
    let mut closes = Snapshot::list_sound(journal)?;
    closes.retain(|snapshot| Note::of(snapshot).day_ended().is_some_and(|ended| ended < date));
    let pass_over = |error: &Error| tracing::warn!(%error, "passing over a snapshot");
    Ok(closes.into_iter().rfind(|it| check(journal, it).inspect_err(pass_over).is_ok()))
}

/// Reads each snapshot whole, with the replies that it relies on. Returns the number of its last
/// command, or why a start would pass it over. It fails if one shows that the log has lost something.
pub fn check_snapshots(folder: &Path) -> Result<Vec<Result<u64, Error>>, Error> {
    let journal = VenueFolder::journal(folder);
    let outcomes = Snapshot::list(&journal)?.into_iter().filter_map(|listed| match listed {
        // A running venue may have removed it meanwhile.
        Ok(it) => {
            Some(check(&journal, &it)).filter(|outcome| outcome.is_ok() || it.path().exists())
        }
        Err(error) => Some(Err(error.into())),
    });
    let outcomes = outcomes.map(|outcome| match outcome {
        Err(loss @ Error::Journal(Fault::Damaged(_) | Fault::Missing(_))) => Err(loss),
        other => Ok(other),
    });
    outcomes.collect()
}

fn check(journal: &Path, snapshot: &Snapshot) -> Result<u64, Error> {
    let mut parts = Parts::of(snapshot)?;
    let (state, _) = parts.all(journal, Keeping::ForThisRun, usize::MAX)?;
    match Reader::open(journal)?.skip_past(snapshot.bookmark())? {
        true => Ok(state.replayer.machine.sequence),
        false => Err(parts.unusable("it is not of this journal")),
    }
}

/// What [`repair`] has done.
#[derive(Debug)]
#[non_exhaustive]
pub struct Repair {
    /// Where what it removed is kept, laid out as a venue's folder.
    pub kept: PathBuf,
    /// Each piece of damage, and what went with it.
    pub cuts: Vec<(String, Loss)>,
    /// The number of the last command that is left, and its time.
    pub last: (u64, Timestamp),
}

/// What had to go with some damage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// Nothing: it was in a segment that had not been used.
    Nothing,
    /// The commands up to this one. A snapshot has their outcome.
    History(u64),
    /// Whatever followed, of which so many batches could still be read whole.
    Rest(u64),
}

/// Cuts any damage out of a stopped venue's journal. It returns nothing if there was none.
pub fn repair(folder: &Path) -> Result<Option<Repair>, Error> {
    if VenueFolder::is_node(folder) {
        let reason = "a cluster counts on all that its nodes hold; replace this node instead";
        return Err(Error::Refused(reason.to_owned()));
    }
    let places = (1..).map(|nth: u32| VenueFolder::removed(folder).join(nth.to_string()));
    let kept = places.into_iter().find(|place| !place.exists()).unwrap_or_default();
    let cuts = log::repair(&VenueFolder::journal(folder), &VenueFolder::journal(&kept))?;
    let mut replay = Replay::open_before(folder, Moment::Sequence(u64::MAX))?;
    while replay.advance(|_| ())? {}
    let cuts = Vec::from_iter(cuts.into_iter().map(|cut| {
        let loss = match cut.loss {
            log::Loss::Nothing => Loss::Nothing,
            log::Loss::History(base) => Loss::History(Note::of(&base).sequence.get()),
            log::Loss::Rest(batches) => Loss::Rest(batches),
        };
        (cut.place, loss)
    }));
    Ok((!cuts.is_empty()).then(|| Repair { kept, cuts, last: (replay.commands(), replay.time()) }))
}
