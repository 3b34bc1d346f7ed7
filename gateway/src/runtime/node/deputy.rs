//! The thread that follows the leader, and trades when this node is the leader.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use recinto_cluster::{Node, Proposer, Readers};
use recinto_journal::Reader;

use super::OnAir;
use super::porter::Porter;
use crate::checkpoint::{self, State};
use crate::reply_log::{Keeping, ReplyLog};
use crate::runtime::agent::{self, Alarm, Flag};
use crate::runtime::assurance::Assurance;
use crate::runtime::recovery::Opening;
use crate::runtime::venue::{Doors, Premises, Shift};
use crate::{Error, VenueFolder};

const GLANCE: Duration = Duration::from_millis(5);
/// The most batches that are replayed between two looks at anything else. A node that is no further
/// behind may stand for election.
const BURST: u64 = 1_024;

pub(in crate::runtime) struct Deputy {
    /// No further shift is to begin.
    leaving: Flag,
    /// The present one is to end.
    stop: Flag,
    ended: Flag,
    thread: Option<JoinHandle<Result<(), Error>>>,
}

struct Duty {
    node: Arc<Node>,
    folder: VenueFolder,
    premises: Premises,
    on_air: OnAir,
    leaving: Flag,
    stop: Flag,
}

impl Deputy {
    pub(in crate::runtime) fn spawn(
        node: Arc<Node>,
        folder: VenueFolder,
        premises: Premises,
        on_air: OnAir,
    ) -> Result<Self, Error> {
        let [leaving, stop, ended] = [(); 3].map(|()| Flag::default());
        let duty =
            Duty { node, folder, premises, on_air, leaving: leaving.clone(), stop: stop.clone() };
        let alarm = Alarm(Some(ended.clone()));
        let thread = agent::spawn("deputy", move || {
            let _alarm = alarm;
            duty.run()
        });
        Ok(Self { leaving, stop, ended, thread: Some(thread?) })
    }

    pub(in crate::runtime) fn has_ended(&self) -> bool {
        self.ended.is_raised()
    }

    pub(in crate::runtime) fn stop(&mut self, node: &Node) -> Result<(), Error> {
        self.leaving.raise();
        if !self.has_ended()
            && let Ok(leader) = node.hand_over(None)
        {
            tracing::info!(leader, "handed over");
        }
        self.stop.raise();
        let ended = self.thread.take().map_or(Ok(Ok(())), JoinHandle::join);
        ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Duty {
    fn run(&self) -> Result<(), Error> {
        let readers = self.node.readers();
        while self.is_wanted() {
            let porter = Porter::spawn(&self.premises, &VenueFolder::journal(&self.folder.path))?;
            let _inside = readers.enter();
            let followed = self.follow(&readers);
            self.node.stand(false);
            let Some((state, replies, proposer)) = followed? else { continue };

            // Another node's files may be out of date, and must not undo what has been reloaded.
            let (mandate, machine) = (proposer.mandate(), &state.replayer.machine);
            let is_new = !machine.has_been_used;
            if !is_new && !self.folder.edits(&machine.filed, &machine.engine).is_empty() {
                tracing::warn!(
                    "this node's files are not those that were last loaded; `ctl reload` would load them"
                );
            }
            // The matcher may end before the gateway has sent its last replies.
            let _tether = proposer.tether();
            let log = (proposer, Assurance::Quorum(mandate.clone()));
            let opening =
                Opening::make((state, replies), log, &self.folder, is_new, &self.premises.clock)?;
            let Some(opening) = opening else { continue };
            drop(porter);

            let doors = Doors::open(&self.premises.listeners, &self.premises.settings)?;
            let bell = doors.bell.clone();
            self.on_air.begin(mandate.clone(), opening.sequencer.machine.sequence);
            let mut shift = Shift::start(&self.premises, doors, opening)?;
            mandate.open(move || bell.ring());
            tracing::info!(term = mandate.term(), "this node leads");
            while !(shift.has_ended() || mandate.is_recalled() || self.stop.is_raised()) {
                thread::sleep(GLANCE);
            }
            shift.stop()?;
            tracing::info!(term = mandate.term(), "this node no longer leads");
        }
        Ok(())
    }

    fn is_wanted(&self) -> bool {
        !self.leaving.is_raised() && self.node.is_running()
    }

    /// Replays what is agreed, until this node is elected or must leave the journal.
    fn follow(&self, readers: &Readers) -> Result<Option<(State, ReplyLog, Proposer)>, Error> {
        let (journal, progress) = (VenueFolder::journal(&self.folder.path), self.node.progress());
        let mut reader = Reader::open(&journal)?;
        let (mut state, mut log) =
            checkpoint::latest(&journal, Some(&mut reader), Keeping::ForThisRun)?;
        state.publisher.feed.partition = self.folder.settings.order_entry.partition;
        let mut office: Option<Proposer> = None;
        while self.is_wanted() && !readers.are_recalled() {
            office = self.node.take_office().or(office).filter(|it| !it.mandate().has_ended());
            let agreed = progress.durable();
            for _ in reader.index()..agreed.min(reader.index() + BURST) {
                let Some(batch) = reader.next_batch()? else { break };
                state.replay(&batch, &mut log).map_err(|error| match error {
                    Error::Diverged(command) => {
                        Error::Differs { command, batch: batch.index(), term: batch.term() }
                    }
                    other => other,
                })?;
                state.publisher.feed.channels.drain(|_, _| ());
            }
            self.node.report(reader.index());
            self.node.stand(reader.index() + BURST >= agreed);
            if let Some(proposer) = office.take_if(|it| it.mandate().follows() <= reader.index()) {
                return Ok(Some((state, log, proposer)));
            }
            if reader.index() >= agreed {
                thread::sleep(GLANCE);
            }
        }
        Ok(None)
    }
}
