//! Getting back to where the journal ends, then catching up with the venue's files.

use std::time::{Duration, Instant};

use recinto_engine::{Engine, Event, Instruction};
use recinto_journal::{Keeper, Recovery};

use super::clock::Clock;
use crate::publish::{Nobody, Publisher};
use crate::state::{Replayer, Sequencer};
use crate::{Error, VenueFolder};

/// The venue's whole state, ready for its next command.
pub(super) struct Recovered {
    pub(super) sequencer: Sequencer,
    /// Holds the feed's opening packets, all of them durable.
    pub(super) publisher: Publisher,
    pub(super) keeper: Keeper,
}

pub(super) fn recover(
    mut journal: Recovery,
    folder: &VenueFolder,
    clock: Clock,
    on_sync: impl Fn() + Send + 'static,
) -> Result<Recovered, Error> {
    let (mut replayer, mut publisher) = (Replayer::default(), Publisher::default());
    let began = Instant::now();
    while let Some(batch) = journal.next_batch()? {
        replayer.replay(&batch, |step, machine| {
            publisher.publish(step, &machine.events, step.time, &mut Nobody);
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
    publisher.feed.partition = folder.settings.order_entry.partition;
    let mut recovered =
        Recovered { sequencer: Sequencer::new(machine, time, writer), publisher, keeper };
    let outcome = recovered.open(folder, clock);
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
    /// Journals the start, then whatever has been edited in the files since the last one.
    fn open(&mut self, folder: &VenueFolder, clock: Clock) -> Result<(), Error> {
        let Self { sequencer, publisher, .. } = self;
        let step = sequencer.start(clock.time())?;
        publisher.publish(&step, &sequencer.machine.events, step.time, &mut Nobody);
        for instruction in folder.instructions_for(&sequencer.machine.engine) {
            let step = sequencer.instruct(&instruction, clock.time())?;
            if let [Event::Rejected { reason, .. }] = sequencer.machine.events[..] {
                return Err(Error::Edit {
                    change: describe(&instruction, &sequencer.machine.engine),
                    reason,
                });
            }
            publisher.publish(&step, &sequencer.machine.events, step.time, &mut Nobody);
        }
        Ok(())
    }
}

fn describe(instruction: &Instruction, engine: &Engine) -> String {
    match instruction {
        Instruction::List(instrument) => {
            format!("apply the row of {} in instruments.csv", instrument.symbol)
        }
        Instruction::Delist(index) => {
            let symbol = engine.market(*index).map_or("", |market| &market.instrument().symbol);
            format!("drop {symbol} (index {index}) from instruments.csv")
        }
        Instruction::Admit(member) => {
            format!("apply the row of access {} in members.csv", member.access)
        }
        _ => "apply the rules in venue.toml".to_owned(),
    }
}
