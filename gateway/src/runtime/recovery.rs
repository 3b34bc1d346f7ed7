//! Getting back to where the journal ends, then catching up with the venue's files.

use std::time::Instant;

use recinto_engine::{Event, Timestamp};
use recinto_journal::{Keeper, Recovery, Writer};

use super::assurance::Assurance;
use super::clock::{Clock, Rehearsal};
use crate::checkpoint::{self, State};
use crate::folder::describe;
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::session::Switchboard;
use crate::state::{Cause, Directive, Log, Replayer, Sequencer, Source, Step};
use crate::{Error, VenueFolder};

/// The venue's whole state, ready for its next command.
pub(super) struct Opening<L> {
    pub(super) sequencer: Sequencer<L>,
    pub(super) board: Switchboard,
    /// Holds the feed's opening packets, all of them durable.
    pub(super) publisher: Publisher,
    pub(super) assurance: Assurance,
}

impl<L: Log> Opening<L> {
    /// Starts the venue again on top of `state`, with any edits in `folder` if it is to `read_files`.
    /// It gives nothing if that start could not be made durable.
    pub(super) fn make(
        (State { replayer: Replayer { machine, time, .. }, mut publisher }, replies): (
            State,
            ReplyLog,
        ),
        (log, assurance): (L, Assurance),
        folder: &VenueFolder,
        read_files: bool,
        clock: &Clock,
    ) -> Result<Option<Self>, Error> {
        clock.resume(&machine, time)?;
        let mut board =
            Switchboard::new(&folder.settings.order_entry, replies, machine.engine.members());
        let (mut sequencer, files) =
            (Sequencer::new(machine, time, log), read_files.then_some(folder));
        let outcome = reopen(&mut sequencer, files, clock.speed(), clock.time(), |step, events| {
            board.handle_durable(step, events, &mut publisher, step.time);
        });
        sequencer.commit();
        if !assurance.await_durable(sequencer.batch() - 1) {
            return Ok(None);
        }
        outcome.map(|()| Some(Self { sequencer, board, publisher, assurance }))
    }
}

pub(super) fn recover(
    mut journal: Recovery,
    folder: &VenueFolder,
    rehearsal: Option<Rehearsal>,
    on_sync: impl Fn() + Send + 'static,
) -> Result<(Opening<Writer>, Keeper, Clock), Error> {
    let (path, began) = (VenueFolder::journal(&folder.path), Instant::now());
    let (mut state, mut log) = checkpoint::latest(&path, journal.reader(), Keeping::ForThisRun)?;
    state.publisher.feed.partition = folder.settings.order_entry.partition;
    let from_snapshot = state.replayer.machine.sequence;
    while let Some(batch) = journal.next_batch()? {
        state.replay(&batch, &mut log)?;
        state.publisher.feed.channels.drain(|_, _| ());
    }
    if let Some(tail) = journal.reader().and_then(|reader| reader.torn_tail()) {
        tracing::warn!(place = %tail.place, pages = tail.pages, "cutting the journal's torn tail");
    }
    let machine = &state.replayer.machine;
    if machine.sequence > 0 {
        let (commands, digest, took) = (machine.sequence, machine.digest, began.elapsed());
        let replayed = commands - from_snapshot;
        tracing::info!(commands, replayed, %digest, ?took, "recovered from the journal");
    }

    let (writer, keeper) = journal.finish(folder.settings.journal.options(), on_sync)?;
    let (clock, assurance) = (Clock::start(rehearsal), Assurance::Journal(keeper.progress()));
    match Opening::make((state, log), (writer, assurance), folder, true, &clock)? {
        Some(opening) => Ok((opening, keeper, clock)),
        None => Err(keeper.stop().err().map_or(Error::NoRoom, Error::from)),
    }
}

/// Journals the start, then all that fell due while the venue was down, then any edits. What
/// `publish` makes of them must not leave before they are durable.
pub(crate) fn reopen<L: Log>(
    sequencer: &mut Sequencer<L>,
    files: Option<&VenueFolder>,
    speed: Option<f64>,
    now: Timestamp,
    mut publish: impl FnMut(&Step, &[Event]),
) -> Result<(), Error> {
    let mut follow = |sequencer: &mut Sequencer<L>, mut step: Step| loop {
        publish(&step, &sequencer.machine.events);
        if let Cause::DayEnded = step.cause {
            // A snapshot can only fall between two batches.
            sequencer.commit();
        }
        if !sequencer.has_duty(now) {
            return Ok::<(), Error>(());
        }
        step = sequencer.do_duty(now)?;
    };
    let started = sequencer.start(speed, now)?;
    follow(sequencer, started)?;
    let edits = files.map(|it| it.edits(&sequencer.machine.filed, &sequencer.machine.engine));
    for instruction in edits.unwrap_or_default() {
        let directive = Directive::new(Source::Files, instruction);
        let step = sequencer.instruct(&directive, now)?;
        if let [Event::Rejected { reason, .. }] = sequencer.machine.events[..] {
            let change = describe(&directive.instruction, &sequencer.machine.engine);
            return Err(Error::Edit { change, reason });
        }
        follow(sequencer, step)?;
    }
    Ok(())
}
