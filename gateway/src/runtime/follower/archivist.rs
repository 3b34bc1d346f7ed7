//! When the follower stores its copy of the state as a snapshot.

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use recinto_journal::{Bookmark, Progress};

use crate::checkpoint::{self, State};
use crate::reply_log::ReplyLog;
use crate::{Error, JournalSettings};

/// It rests for so many times as long as a snapshot took, so that the follower can keep up.
const REST: u32 = 4;
const RETRY: Duration = Duration::from_secs(10);

pub(super) struct Archivist {
    journal: PathBuf,
    progress: Progress,
    every_commands: u64,
    every: Duration,
    /// The latest batch, unless a snapshot has it.
    unstored: Option<Bookmark>,
    /// The last command of the latest snapshot, and when that was taken.
    stored: (u64, Instant),
    rests_until: Instant,
    was_between_days: bool,
}

impl Archivist {
    pub(super) fn new(
        journal: PathBuf,
        settings: &JournalSettings,
        progress: Progress,
        state: &State,
    ) -> Self {
        let (machine, now) = (&state.replayer.machine, Instant::now());
        Self {
            journal,
            progress,
            every_commands: settings.snapshot_commands.into(),
            every: Duration::from_secs(settings.snapshot_interval_s.into()),
            unstored: None,
            stored: (machine.sequence, now),
            rests_until: now,
            was_between_days: machine.is_between_days(),
        }
    }

    /// The last command of the newest snapshot.
    pub(super) fn stored(&self) -> u64 {
        self.stored.0
    }

    /// The state has taken the batch that ends at `bookmark`.
    pub(super) fn follow(&mut self, bookmark: Bookmark, state: &State, log: &mut ReplyLog) {
        self.unstored = Some(bookmark);
        let is_between_days = state.replayer.machine.is_between_days();
        if !std::mem::replace(&mut self.was_between_days, is_between_days) && is_between_days {
            self.store(state, log);
        }
    }

    pub(super) fn handle_time(&mut self, state: &State, log: &mut ReplyLog) {
        let ((sequence, at), now) = (self.stored, Instant::now());
        let is_due = state.replayer.machine.sequence - sequence >= self.every_commands
            || now >= at + self.every;
        if is_due && now >= self.rests_until {
            self.store(state, log);
        }
    }

    fn store(&mut self, state: &State, log: &mut ReplyLog) {
        let Some(bookmark) = self.unstored.filter(|bookmark| self.await_sync(bookmark)) else {
            return;
        };
        let began = Instant::now();
        let outcome = state.store(log, &self.journal, bookmark).and_then(|snapshot| {
            let (commands, took) = (state.replayer.machine.sequence, began.elapsed());
            tracing::debug!(commands, ?took, file = %snapshot.path().display(), "took a snapshot");
            (self.unstored, self.stored) = (None, (commands, Instant::now()));
            checkpoint::tidy(&self.journal, bookmark.index())
        });
        let outcome = outcome.inspect_err(|error: &Error| {
            tracing::error!(%error, "cannot take a snapshot; a restart will have more to replay");
        });
        self.rests_until = Instant::now() + outcome.map_or(RETRY, |()| REST * began.elapsed());
    }

    /// A power cut must not leave a snapshot that is ahead of its journal.
    fn await_sync(&self, bookmark: &Bookmark) -> bool {
        while self.progress.synced() < bookmark.index() && !self.progress.has_failed() {
            self.progress.hurry();
            thread::sleep(Duration::from_millis(1));
        }
        self.progress.synced() >= bookmark.index()
    }
}
