//! Asking questions of the follower's copy of the venue.
//!
//! Nothing is attached to the follower before the first question, so a venue whose console nobody
//! opens pays nothing for it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::sync::{Arc, OnceLock, Weak};
use std::thread::{self, Builder};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use recinto_engine::{Engine, Timestamp};
use recinto_gateway::{Applied, Desk, Dialect, Error, Moment, Replay, Watcher};

use super::annals::Annals;
use super::http::Problem;
use super::sight::Sight;

const MAX_WAITING: usize = 512;
const PATIENCE: Duration = Duration::from_secs(30);
/// How long the follower answers questions before it sees to its own work.
const TURN: Duration = Duration::from_millis(20);
/// Between sessions, how far back the last one is looked for.
const LONG_WEEKEND_NS: u64 = 4 * 86_400 * 1_000_000_000;

type Question = Box<dyn FnOnce(&Sight) + Send>;

pub(super) struct Lookout {
    folder: PathBuf,
    desk: Desk,
    questions: OnceLock<SyncSender<Question>>,
}

impl Lookout {
    pub(super) fn new(folder: PathBuf, desk: Desk) -> Self {
        Self { folder, desk, questions: OnceLock::new() }
    }

    /// Has the follower run `question`, which must be quick.
    pub(super) fn ask(
        &self,
        question: impl FnOnce(&Sight) + Send + 'static,
    ) -> Result<(), Problem> {
        let questions = self.questions.get_or_init(|| {
            let (sender, questions) = sync_channel(MAX_WAITING);
            let (folder, (ripe, annals)) = (self.folder.clone(), Default::default());
            self.desk.watch(Box::new(Sentry {
                folder,
                questions,
                ripe,
                annals,
                stage: Stage::New,
            }));
            sender
        });
        questions.try_send(Box::new(question)).map_err(|error| match error {
            TrySendError::Full(_) => Problem::busy(),
            _ => Problem::new(StatusCode::SERVICE_UNAVAILABLE, "the venue's follower has stopped"),
        })?;
        self.desk.wake_watchers();
        Ok(())
    }

    /// The same, and waits for what it returns.
    pub(super) fn look<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Sight) -> T + Send + 'static,
    ) -> Result<T, Problem> {
        let (answer, answered) = sync_channel(1);
        self.ask(move |sight| drop(answer.send(question(sight))))?;
        answered.recv_timeout(PATIENCE).map_err(|_| Problem::busy())
    }
}

/// What sits on the follower's thread.
struct Sentry {
    folder: PathBuf,
    questions: Receiver<Question>,
    /// Those that came before the follower last looked at the journal. Only they are answered, so
    /// that whoever has just acted sees what came of it.
    ripe: VecDeque<Question>,
    annals: Annals,
    stage: Stage,
}

enum Stage {
    New,
    /// Another thread replays the day so far, for as long as the `Arc` is there to want it.
    Loading(Receiver<Result<(Annals, Replay), Error>>, #[expect(dead_code)] Arc<()>),
    /// The annals have every command up to this one already.
    Following(u64),
}

impl Watcher for Sentry {
    fn follow(&mut self, applied: &Applied) {
        if matches!(self.stage, Stage::Following(known) if applied.sequence > known) {
            self.annals.follow(applied);
        }
    }

    fn skip(&mut self) {
        (self.annals, self.stage) = (Annals::default(), Stage::New);
    }

    fn attend(&mut self, engine: &Engine, sequence: u64, now: Timestamp) {
        if let Err(error) = self.load(engine, sequence, now) {
            tracing::error!(%error, "the console will show only what happens from now on");
            self.stage = Stage::Following(sequence);
        }
        let (annals, dialect) = (&self.annals, Dialect::of(engine.rulebook()));
        let is_loading = !matches!(self.stage, Stage::Following(_));
        let (sight, began) =
            (Sight { engine, annals, dialect, sequence, now, is_loading }, Instant::now());
        while let Some(question) = self.ripe.pop_front_if(|_| began.elapsed() < TURN) {
            question(&sight);
            thread::yield_now();
        }
        self.ripe.extend(self.questions.try_iter().take(MAX_WAITING - self.ripe.len()));
        if !self.ripe.is_empty() {
            // So that it does not sleep before its next turn.
            thread::current().unpark();
        }
    }
}

impl Sentry {
    fn load(
        &mut self,
        engine: &Engine,
        sequence: u64,
        now: Timestamp,
    ) -> Result<(), Box<dyn std::error::Error>> {
        match &self.stage {
            Stage::New => {
                let day = engine.day().filter(|day| day.begins <= now && !day.stages.is_empty());
                let from =
                    day.map_or(Timestamp(now.0.saturating_sub(LONG_WEEKEND_NS)), |day| day.begins);
                let ((sender, loaded), interest) = (sync_channel(1), Arc::new(()));
                let (folder, wanted, follower) =
                    (self.folder.clone(), Arc::downgrade(&interest), thread::current());
                Builder::new().name("console-annals".to_owned()).spawn(move || {
                    drop(sender.send(read_since(&folder, from, &wanted)));
                    follower.unpark();
                })?;
                self.stage = Stage::Loading(loaded, interest);
            }
            Stage::Loading(loaded, _) => {
                let Ok(outcome) = loaded.try_recv() else { return Ok(()) };
                let (mut annals, mut replay) = outcome?;
                while replay.commands() < sequence {
                    if !replay.advance(|applied| annals.follow(&applied))? {
                        return Err("the journal ends before the follower does".into());
                    }
                }
                (self.annals, self.stage) = (annals, Stage::Following(replay.commands()));
            }
            Stage::Following(_) => {}
        }
        Ok(())
    }
}

fn read_since(
    folder: &Path,
    from: Timestamp,
    wanted: &Weak<()>,
) -> Result<(Annals, Replay), Error> {
    let (mut replay, mut annals) =
        (Replay::open_before(folder, Moment::Time(from))?, Annals::default());
    replay.follow();
    while wanted.strong_count() > 0 && replay.advance(|applied| annals.follow(&applied))? {}
    Ok((annals, replay))
}
