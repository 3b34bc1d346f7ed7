//! A venue's vital signs. Its threads leave them here, and whoever reads them disturbs none of those.

mod activity;
mod stages;

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

pub use activity::Activity;
use recinto_engine::Timestamp;
use recinto_journal::{Progress, Room};
use rtrb::{Consumer, Producer, RingBuffer};
pub use stages::Latency;
use stages::{Sample, Stages};

use crate::state::{Cause, Step};
use crate::{DurabilityMode, VenueFolder};

const POLL: Duration = Duration::from_millis(50);
/// Enough for a million batches a second. Any more go untimed.
const SAMPLES: usize = 1 << 16;
/// What makes no progress for so long is unwell.
const STALL: Duration = Duration::from_secs(5);

/// A venue's vital signs at one moment.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Readings {
    /// What the gateway has counted, up to a tenth of a second ago.
    pub activity: Activity,
    /// The time that requests take, by stage.
    pub latencies: [Latency; 3],
    /// The batches that are committed and not yet synced.
    pub unsynced_batches: u64,
    /// Roughly how long the oldest of those has waited.
    pub sync_lag: Duration,
    /// How long the latest sync took.
    pub last_sync: Duration,
    /// The room on the journal's file system, if it can be asked.
    pub free_bytes: Option<u64>,
    /// Whether new orders are refused for want of that.
    pub is_disk_full: bool,
    /// The batches that the follower has yet to take.
    pub follower_lag_batches: u64,
    /// The commands that a restart would replay.
    pub commands_since_snapshot: u64,
    /// What is wrong, in words. A healthy venue has nothing here.
    pub problems: Vec<&'static str>,
}

/// Where the follower is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Following {
    pub(crate) batch: u64,
    /// The last command of the newest snapshot.
    pub(crate) stored: u64,
    pub(crate) has_failed: bool,
}

#[derive(Debug)]
struct Board {
    activity: Activity,
    /// When the gateway last reported, and when it last had nothing waiting or had moved on.
    reported: Instant,
    moved: Instant,
    following: Following,
    stages: Stages,
    /// The batch that was committed, and how long ago, at the first look that found it unsynced.
    awaited: Option<(u64, Instant)>,
    /// The journal's own, as long as the venue runs.
    progress: Option<Progress>,
}

/// A handle from which any thread can read a venue's vital signs.
#[derive(Debug, Clone)]
pub struct Monitor {
    board: Arc<Mutex<Board>>,
    journal: PathBuf,
    /// How long a sync may be put off on purpose.
    sync_interval: Duration,
    /// The commands that the journal held when counting began.
    earlier_commands: u64,
}

impl Monitor {
    /// `speed` is that of the venue's clock.
    pub(crate) fn start(
        folder: &VenueFolder,
        progress: Progress,
        earlier_commands: u64,
        speed: f64,
    ) -> io::Result<(Self, Probe)> {
        let (now, settings) = (Instant::now(), &folder.settings.journal);
        let board = Arc::new(Mutex::new(Board {
            activity: Activity::default(),
            reported: now,
            moved: now,
            following: Following::default(),
            stages: Stages::new(now),
            awaited: None,
            progress: Some(progress),
        }));
        let ((samples, consumer), watched) = (RingBuffer::new(SAMPLES), Arc::downgrade(&board));
        thread::Builder::new()
            .name("monitor".to_owned())
            .spawn(move || gather(&watched, consumer, speed))?;
        let is_lazy = settings.durability == DurabilityMode::Process;
        let sync_interval =
            Duration::from_millis(settings.sync_interval_ms.into()) * is_lazy.into();
        let (journal, probe) = (
            VenueFolder::journal(&folder.path),
            Probe { board: board.clone(), samples, latest: Sample::default() },
        );
        Ok((Self { board, journal, sync_interval, earlier_commands }, probe))
    }

    pub(crate) fn update_follower(&self, change: impl FnOnce(&mut Following)) {
        change(&mut lock(&self.board).following);
    }

    /// Lets go of the journal, which a handle that outlives the venue would otherwise keep locked.
    pub(crate) fn close(&self) {
        lock(&self.board).progress = None;
    }

    /// The signs as they are now.
    pub fn read(&self) -> Readings {
        let disk = rustix::fs::statvfs(&self.journal).ok();
        let board = lock(&self.board);
        let (progress, Following { batch, stored, has_failed }) =
            (board.progress.as_ref(), board.following);
        let (synced, committed) = progress.map_or((0, 0), |it| (it.synced(), it.committed()));
        let waiting = board.awaited.filter(|&(batch, _)| batch > synced);
        let sync_lag = waiting.map_or(Duration::ZERO, |(_, since)| since.elapsed());
        let is_disk_full = progress.is_some_and(|progress| progress.room() != Room::Ample);
        let problems = [
            (progress.is_none(), "the venue has stopped"),
            (board.reported.elapsed() > STALL, "the gateway is not running"),
            (
                board.reported > board.moved + STALL,
                "commands are waiting, and none is getting through",
            ),
            (sync_lag > self.sync_interval + STALL, "the journal is not being synced"),
            (is_disk_full, "the disk is full, and new orders are refused"),
            (has_failed, "the follower has stopped, so there are no snapshots"),
        ];
        Readings {
            activity: board.activity.clone(),
            latencies: board.stages.latencies.clone(),
            unsynced_batches: committed.saturating_sub(synced),
            sync_lag,
            last_sync: progress.map_or(Duration::ZERO, Progress::last_sync),
            free_bytes: disk.map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize)),
            is_disk_full,
            follower_lag_batches: committed.saturating_sub(batch),
            commands_since_snapshot: (self.earlier_commands + board.activity.commands)
                .saturating_sub(stored),
            problems: problems.into_iter().filter_map(|(is, what)| is.then_some(what)).collect(),
        }
    }
}

/// The gateway's end, at which nothing ever waits.
pub(crate) struct Probe {
    board: Arc<Mutex<Board>>,
    samples: Producer<Sample>,
    /// Requests that came and left together have the same times.
    latest: Sample,
}

impl Probe {
    /// A step is being published at `now`.
    #[inline]
    pub(crate) fn time(&mut self, step: &Step, now: Timestamp) {
        // A throttle's delay is the member's own doing.
        if matches!(&step.cause, Cause::Request(request) if !request.queued) {
            let (queue_ns, commit_ns) =
                (step.time.0 - step.arrived.0, now.0.saturating_sub(step.time.0));
            if (queue_ns, commit_ns) != (self.latest.queue_ns, self.latest.commit_ns) {
                self.pass_on();
                self.latest = Sample { queue_ns, commit_ns, requests: 0 };
            }
            self.latest.requests += 1;
        }
    }

    #[inline]
    fn pass_on(&mut self) {
        if self.latest.requests > 0 {
            let _ = self.samples.push(std::mem::take(&mut self.latest));
        }
    }

    /// If someone is reading, the next report will do.
    pub(crate) fn report(&mut self, activity: &Activity, now: Instant) {
        self.pass_on();
        let Ok(mut board) = self.board.try_lock() else { return };
        let is_idle = activity.command_ring_bytes + activity.event_ring_slots == 0;
        if is_idle || activity.commands != board.activity.commands {
            board.moved = now;
        }
        (board.activity, board.reported) = (activity.clone(), now);
    }
}

/// Fills the histograms and watches the syncs, for as long as the gateway is there.
fn gather(board: &Weak<Mutex<Board>>, mut samples: Consumer<Sample>, speed: f64) {
    let real = |ns: u64| (ns as f64 / speed) as u64;
    while !samples.is_abandoned() {
        thread::sleep(POLL);
        let (Some(board), now) = (board.upgrade(), Instant::now()) else { return };
        let board = &mut *lock(&board);
        board.stages.handle_time(now);
        for sample in (0..SAMPLES).map_while(|_| samples.pop().ok()) {
            let (queue_ns, commit_ns) = (real(sample.queue_ns), real(sample.commit_ns));
            board.stages.record(Sample { queue_ns, commit_ns, ..sample });
            recinto_journal::give_way();
        }
        if let Some(progress) = &board.progress {
            let is_unsynced = |&(batch, _): &(u64, Instant)| batch > progress.synced();
            let latest = Some((progress.committed(), now));
            board.awaited = board.awaited.filter(is_unsynced).or(latest.filter(is_unsynced));
        }
    }
}

/// Nothing on the board can be left half done.
fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}
