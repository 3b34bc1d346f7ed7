//! Getting back to where the journal ends, then catching up with the venue's files.

use std::time::{Duration, Instant};

use recinto_engine::{Event, Timestamp};
use recinto_journal::{Keeper, Recovery};

use super::clock::{Clock, Rehearsal};
use crate::folder::describe;
use crate::publish::Publisher;
use crate::reply_log::ReplyLog;
use crate::session::Switchboard;
use crate::state::{Directive, Replayer, Sequencer, Source, Step};
use crate::{Error, VenueFolder};

/// The venue's whole state, ready for its next command.
pub(super) struct Recovered {
    pub(super) sequencer: Sequencer,
    pub(super) board: Switchboard,
    /// Holds the feed's opening packets, all of them durable.
    pub(super) publisher: Publisher,
    pub(super) keeper: Keeper,
    pub(super) clock: Clock,
}

pub(super) fn recover(
    mut journal: Recovery,
    folder: &VenueFolder,
    rehearsal: Option<Rehearsal>,
    on_sync: impl Fn() + Send + 'static,
) -> Result<Recovered, Error> {
    let (mut replayer, mut publisher) = (Replayer::default(), Publisher::default());
    publisher.feed.partition = folder.settings.order_entry.partition;
    let log = ReplyLog::new(&VenueFolder::journal(&folder.path))
        .map_err(Error::system("start a thread"))?;
    let mut board = Switchboard::new(&folder.settings.order_entry, log);
    let began = Instant::now();
    while let Some(batch) = journal.next_batch()? {
        replayer.replay(&batch, |step, machine| {
            board.handle_durable(step, &machine.events, &mut publisher, step.time);
        })?;
        publisher.feed.channels.drain(|_, _| ());
    }
    if let Some(tail) = journal.torn_tail() {
        tracing::warn!(place = %tail.place, pages = tail.pages, "cutting the journal's torn tail");
    }
    let Replayer { machine, time, .. } = replayer;
    if machine.sequence > 0 {
        let (commands, took) = (machine.sequence, began.elapsed());
        tracing::info!(commands, digest = %machine.digest, ?took, "recovered from the journal");
    }

    let (writer, keeper) = journal.finish(folder.settings.journal.options(), on_sync)?;
    let clock = Clock::resume(rehearsal, time)?;
    let sequencer = Sequencer::new(machine, time, writer);
    let mut recovered = Recovered { sequencer, board, publisher, keeper, clock };
    let outcome = recovered.open(folder);
    recovered.sequencer.commit();
    let progress = recovered.keeper.progress();
    while progress.durable() < progress.committed() && !progress.has_failed() {
        std::thread::sleep(Duration::from_micros(200));
    }
    if progress.has_failed() {
        return Err(recovered.keeper.stop().err().map_or(Error::NoRoom, Error::from));
    }
    outcome.map(|()| recovered)
}

impl Recovered {
    /// Journals the start, then all that fell due while the venue was down, then any edits.
    fn open(&mut self, folder: &VenueFolder) -> Result<(), Error> {
        let now = self.clock.time();
        let step = self.sequencer.start(self.clock.speed(), now)?;
        self.follow(&step, now)?;
        let machine = &self.sequencer.machine;
        for instruction in folder.edits(&machine.filed, &machine.engine) {
            let directive = Directive { source: Source::Files, by: None, instruction };
            let step = self.sequencer.instruct(&directive, now)?;
            let machine = &self.sequencer.machine;
            if let [Event::Rejected { reason, .. }] = machine.events[..] {
                return Err(Error::Edit {
                    change: describe(&directive.instruction, &machine.engine),
                    reason,
                });
            }
            self.follow(&step, now)?;
        }
        Ok(())
    }

    /// Publishes a step, and does whatever is due after it.
    fn follow(&mut self, step: &Step, now: Timestamp) -> Result<(), Error> {
        let Self { sequencer, board, publisher, .. } = self;
        board.handle_durable(step, &sequencer.machine.events, publisher, step.time);
        while sequencer.has_duty(now) {
            let step = sequencer.do_duty(now)?;
            board.handle_durable(&step, &sequencer.machine.events, publisher, step.time);
        }
        Ok(())
    }
}
