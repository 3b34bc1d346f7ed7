//! The follower: a thread that tails the journal with its own copy of the state, and lends that copy
//! to whatever must read the whole venue without delaying an order.

mod archivist;
pub(super) mod chores;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use archivist::Archivist;
use crossbeam::channel::Receiver;
use recinto_cluster::Readers;
use recinto_engine::{Engine, Timestamp};
use recinto_journal::{Progress, Reader, give_way};

use super::agent::{self, Flag, TICK};
use super::clock::Clock;
use crate::checkpoint::{self, State};
use crate::reply_log::Keeping;
use crate::session::Now;
use crate::state::Machine;
use crate::{Applied, Error, JournalSettings, Monitor};

/// The most batches that are replayed before the chores have a turn.
const BATCHES_PER_BURST: u64 = 256;
/// How long a chore that has failed is left alone.
const RETRY: Duration = Duration::from_secs(10);

/// Something that the follower does with its copy of the state.
pub(super) trait Chore: Send {
    /// Does whatever is due. Its next turn is within [`TICK`], or at the time that it returns.
    fn attend(&mut self, state: &mut State, now: Now) -> Result<Option<Instant>, Error>;
}

/// Something outside the venue that reads the follower's copy of it. It runs on the follower's
/// thread, so snapshots wait for it, and no order does.
pub trait Watcher: Send {
    /// Sees the next command that has become durable.
    fn follow(&mut self, applied: &Applied);

    /// Has a turn between two batches: ten times a second, and when it has been
    /// [woken](crate::Desk::wake_watchers). `sequence` is the last command that `engine` has taken.
    fn attend(&mut self, engine: &Engine, sequence: u64, now: Timestamp);

    /// The journal now begins at a later snapshot, as that of a cluster's node can. The commands in
    /// between will not be seen.
    fn skip(&mut self) {}
}

/// What to follow, and for whom.
pub(super) struct Assignment {
    pub(super) journal: PathBuf,
    pub(super) settings: JournalSettings,
    pub(super) progress: Progress,
    pub(super) readers: Readers,
    pub(super) partition: u16,
    pub(super) clock: Clock,
    pub(super) chores: Vec<Box<dyn Chore>>,
    pub(super) newcomers: Receiver<Box<dyn Watcher>>,
    pub(super) monitor: Monitor,
}

/// A running follower. Dropping it stops it.
pub(super) struct Follower {
    stop: Flag,
    thread: Option<JoinHandle<()>>,
}

impl Follower {
    /// Call it once the venue's start is durable, and not from a pinned thread, whose core it would
    /// inherit. Whatever becomes of the follower, the venue trades on.
    pub(super) fn spawn(mut assignment: Assignment) -> Result<Self, Error> {
        let (stop, start) = (Flag::default(), assignment.progress.durable());
        let (stopped, monitor) = (stop.clone(), assignment.monitor.clone());
        let thread = agent::spawn("follower", move || {
            lower_priority();
            let outcome = catch_unwind(AssertUnwindSafe(|| assignment.run(start, &stopped)));
            let error = match outcome {
                Ok(Ok(())) => return,
                Ok(Err(error)) => error.to_string(),
                Err(_) => "it panicked".to_owned(),
            };
            monitor.update_follower(|following| following.has_failed = true);
            tracing::error!(
                error,
                "the follower has stopped: no snapshots of any kind, and no reference files, until a restart"
            );
        });
        Ok(Self { stop, thread: Some(thread?) })
    }

    /// What gives it a turn at once.
    pub(super) fn waker(&self) -> Option<Thread> {
        self.thread.as_ref().map(|handle| handle.thread().clone())
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.stop.raise();
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            // It reports its own failures.
            drop(thread.join());
        }
    }
}

impl Assignment {
    /// No chore sees the state before batch `start`, since that is an earlier run's.
    fn run(&mut self, start: u64, stop: &Flag) -> Result<(), Error> {
        let mut watchers: Vec<Box<dyn Watcher>> = Vec::new();
        while !stop.is_raised() {
            self.follow(start, stop, &mut watchers)?;
            watchers.iter_mut().for_each(|watcher| watcher.skip());
        }
        Ok(())
    }

    /// Returns when it is to stop, or another journal is to take this one's place.
    fn follow(
        &mut self,
        start: u64,
        stop: &Flag,
        watchers: &mut Vec<Box<dyn Watcher>>,
    ) -> Result<(), Error> {
        let Self {
            journal,
            settings,
            progress,
            readers,
            partition,
            clock,
            chores,
            newcomers,
            monitor,
        } = self;
        let _inside = readers.enter();
        let mut reader = Reader::open(journal)?;
        let (mut state, mut log) =
            checkpoint::latest(journal, Some(&mut reader), Keeping::ForSnapshots)?;
        state.publisher.feed.partition = *partition;
        state.publisher.feed.channels.mute();
        let mut archivist = Archivist::new(journal.clone(), settings, progress.clone(), &state);
        let mut chores: Vec<_> = chores.iter_mut().map(|chore| (chore, Instant::now())).collect();
        while !stop.is_raised() && !readers.are_recalled() {
            let durable = progress.durable();
            let goal = durable.min(reader.index() + BATCHES_PER_BURST);
            while reader.index() < goal && !stop.is_raised() {
                let Some(batch) = reader.next_batch()? else { break };
                state.replay_records(batch.records(), &mut log, |applied| {
                    watchers.iter_mut().for_each(|watcher| watcher.follow(applied));
                })?;
                archivist.follow(batch.bookmark(), &state, &mut log);
                give_way();
            }
            archivist.handle_time(&state, &mut log);
            let place = (reader.index(), state.replayer.machine.sequence, archivist.stored());
            monitor.update_follower(|it| (it.batch, it.sequence, it.stored) = place);

            let now = clock.now();
            if reader.index() >= start {
                watchers.extend(newcomers.try_iter());
                let Machine { engine, sequence, .. } = &state.replayer.machine;
                let time = now.venue.max(engine.now());
                watchers.iter_mut().for_each(|watcher| watcher.attend(engine, *sequence, time));
            }
            let mut wake = now.real + TICK;
            for (chore, rests_until) in &mut chores {
                if reader.index() < start || now.real < *rests_until {
                    continue;
                }
                match chore.attend(&mut state, now) {
                    Ok(due) => wake = due.map_or(wake, |due| due.min(wake)),
                    Err(error) => {
                        tracing::error!(%error, "the follower will try again");
                        *rests_until = now.real + RETRY;
                    }
                }
            }
            if goal >= durable {
                thread::park_timeout(wake.saturating_duration_since(Instant::now()));
            }
        }
        Ok(())
    }
}

/// Lets every other thread go first. Only Linux has a priority for each thread.
fn lower_priority() {
    const NICENESS: i32 = 10;
    if cfg!(target_os = "linux")
        && let Err(error) = rustix::process::nice(NICENESS)
    {
        tracing::debug!(%error, "the follower keeps its priority");
    }
}
