//! A venue's vital signs. Its threads leave them here, and whoever reads them disturbs none of those.

mod activity;
mod stages;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

pub use activity::Activity;
use recinto_cluster::{Node, Status};
use recinto_engine::Timestamp;
use recinto_journal::{Progress, Room};
use rtrb::{Consumer, Producer, RingBuffer};
pub use stages::Latency;
use stages::{Sample, Stages};

use crate::state::{Cause, Step};
use crate::{Error, VenueFolder};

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
    pub latencies: Vec<Latency>,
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
    /// Its cluster, if it is a node.
    pub cluster: Option<Status>,
    /// What is wrong, in words. A healthy venue has nothing here.
    pub problems: Vec<&'static str>,
}

/// Where the follower is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Following {
    pub(crate) batch: u64,
    /// Its last command, and that of the newest snapshot.
    pub(crate) sequence: u64,
    pub(crate) stored: u64,
    pub(crate) has_failed: bool,
}

#[derive(Debug)]
struct Board {
    activity: Activity,
    /// The commands that the journal held when counting began.
    earlier_commands: u64,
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
    node: Weak<Node>,
}

impl Monitor {
    pub(crate) fn new(folder: &VenueFolder, progress: Progress, node: Option<&Arc<Node>>) -> Self {
        let now = Instant::now();
        let board = Board {
            activity: Activity::default(),
            earlier_commands: 0,
            reported: now,
            moved: now,
            following: Following::default(),
            stages: Stages::new(now),
            awaited: None,
            progress: Some(progress),
        };
        Self {
            board: Arc::new(Mutex::new(board)),
            journal: VenueFolder::journal(&folder.path),
            sync_interval: folder.settings.sync_interval().unwrap_or_default(),
            node: node.map(Arc::downgrade).unwrap_or_default(),
        }
    }

    /// For whatever has the sockets from now on, which counts afresh. `speed` is that of its clock.
    pub(crate) fn probe(&self, earlier_commands: u64, speed: f64) -> Result<Probe, Error> {
        let ((samples, consumer), watched) =
            (RingBuffer::new(SAMPLES), Arc::downgrade(&self.board));
        thread::Builder::new()
            .name("monitor".to_owned())
            .spawn(move || gather(&watched, consumer, speed))
            .map_err(Error::system("start a thread"))?;
        let board = &mut *lock(&self.board);
        (board.activity, board.earlier_commands) = (Activity::default(), earlier_commands);
        Ok(Probe { board: self.board.clone(), samples, latest: Sample::default() })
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
        let cluster = self.node.upgrade().map(|node| node.status());
        let board = lock(&self.board);
        let (progress, Following { batch, sequence, stored, has_failed }) =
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
            (
                cluster.as_ref().is_some_and(|it| it.leader.is_none()),
                "this node hears from no leader",
            ),
        ];
        Readings {
            activity: board.activity.clone(),
            latencies: board.stages.latencies.to_vec(),
            unsynced_batches: committed.saturating_sub(synced),
            sync_lag,
            last_sync: progress.map_or(Duration::ZERO, Progress::last_sync),
            free_bytes: disk.map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize)),
            is_disk_full,
            follower_lag_batches: committed.saturating_sub(batch),
            commands_since_snapshot: (board.earlier_commands + board.activity.commands)
                .max(sequence)
                .saturating_sub(stored),
            cluster,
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
