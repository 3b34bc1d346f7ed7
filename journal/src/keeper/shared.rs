//! The counters through which the writer, the keeper and their users see one another.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossbeam::queue::ArrayQueue;
use crossbeam::sync::{Parker, Unparker};
use crossbeam::utils::CachePadded;

use crate::Durability;
use crate::head::Head;
use crate::segment::Segment;

/// A segment and an offset in it, in one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(u64);

impl Position {
    #[inline]
    pub(crate) fn new(segment: u32, offset: usize) -> Self {
        Self(u64::from(segment) << 32 | offset as u64)
    }

    pub(super) fn segment(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(super) fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The index of a batch, and a position at or after its end.
#[derive(Debug, Default)]
struct Mark {
    index: AtomicU64,
    position: AtomicU64,
}

#[derive(Debug)]
pub(crate) struct Shared {
    pub(super) durability: Durability,
    pub(crate) head: Arc<Head>,
    /// Written by the writer.
    committed: CachePadded<Mark>,
    /// Written by the syncer: the position when a sync starts, and the index when it ends.
    synced: CachePadded<Mark>,
    pub(super) spare: ArrayQueue<Arc<Segment>>,
    /// While no next segment can be made, the end of the last; else zero.
    dead_end: CachePadded<AtomicU64>,
    last_sync_ns: AtomicU64,
    /// Held by the syncer for as long as it runs.
    pub(super) parker: Mutex<Parker>,
    syncer: Unparker,
    stopping: AtomicBool,
    failed: AtomicBool,
}

impl Shared {
    pub(super) fn new(head: Arc<Head>, durability: Durability) -> Self {
        let parker = Parker::new();
        Self {
            durability,
            head,
            committed: CachePadded::default(),
            synced: CachePadded::default(),
            spare: ArrayQueue::new(1),
            dead_end: CachePadded::default(),
            last_sync_ns: AtomicU64::new(0),
            syncer: parker.unparker().clone(),
            parker: Mutex::new(parker),
            stopping: AtomicBool::new(false),
            failed: AtomicBool::new(false),
        }
    }

    /// Readies it for a writer and keeper. A replica has new ones each time that its log is cut.
    pub(super) fn begin_at(&self, index: u64, position: Position) {
        for mark in [&self.synced, &self.committed] {
            mark.position.store(position.0, Release);
            mark.index.store(index, Release);
        }
        self.spare.pop();
        self.stopping.store(false, Release);
    }

    #[inline]
    pub(crate) fn commit(&self, index: u64, end: Position) {
        self.committed.position.store(end.0, Release);
        self.committed.index.store(index, Release);
        if !matches!(self.durability, Durability::Quorum(_)) {
            self.head.publish(index);
        }
        if self.durability.interval().is_none() {
            self.syncer.unpark();
        }
    }

    /// Read in the opposite order to that of writing, so the position covers the index.
    pub(super) fn committed(&self) -> (u64, Position) {
        let index = self.committed.index.load(Acquire);
        (index, Position(self.committed.position.load(Acquire)))
    }

    #[inline]
    pub(crate) fn claimed(&self) -> Position {
        Position(self.synced.position.load(Relaxed))
    }

    pub(super) fn claim(&self, position: Position) {
        self.synced.position.store(position.0, Relaxed);
    }

    #[inline]
    pub(crate) fn synced(&self) -> u64 {
        self.synced.index.load(Acquire)
    }

    pub(super) fn set_dead_end(&self, end: Option<Position>) {
        self.dead_end.store(end.map_or(0, |end| end.0), Relaxed);
    }

    pub(super) fn set_synced(&self, index: u64, took: Duration) {
        self.last_sync_ns.store(took.as_nanos() as u64, Relaxed);
        self.synced.index.store(index, Release);
    }

    #[inline]
    pub(crate) fn take_spare(&self) -> Option<Arc<Segment>> {
        self.spare.pop()
    }

    pub(super) fn stop(&self) {
        self.stopping.store(true, Release);
        self.syncer.unpark();
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.stopping.load(Acquire)
    }

    pub(super) fn fail(&self) {
        self.head.set_sync_failed(true);
        self.failed.store(true, Release);
    }

    #[inline]
    pub(super) fn has_failed(&self) -> bool {
        self.failed.load(Acquire)
    }
}

/// How much more a journal can take.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Room {
    /// As much as the disk holds.
    #[default]
    Ample,
    /// The rest of this segment, for the next cannot be made.
    Low,
    /// Less than an eighth of it, which is for what cannot wait.
    Reserve,
}

/// How far a journal has come, in batch indexes. It also keeps the journal locked.
#[derive(Debug, Clone)]
pub struct Progress(pub(crate) Arc<Shared>);

impl Progress {
    /// The last committed batch.
    #[inline]
    pub fn committed(&self) -> u64 {
        self.0.committed.index.load(Acquire)
    }

    /// The last batch on the disk.
    #[inline]
    pub fn synced(&self) -> u64 {
        self.0.synced()
    }

    /// The last batch whose consequences may be shown to the world.
    #[inline]
    pub fn durable(&self) -> u64 {
        match self.0.durability {
            Durability::Process(_) => self.committed(),
            Durability::Disk => self.synced(),
            Durability::Quorum(_) => self.0.head.committed(),
        }
    }

    /// Asks for a sync now, rather than at the next interval.
    pub fn hurry(&self) {
        self.0.syncer.unpark();
    }

    /// Whether a sync has failed. Nothing more will be synced, and the writer should stop.
    #[inline]
    pub fn has_failed(&self) -> bool {
        self.0.has_failed()
    }

    /// How long the latest sync took.
    pub fn last_sync(&self) -> Duration {
        Duration::from_nanos(self.0.last_sync_ns.load(Relaxed))
    }

    /// How much more it can take.
    #[inline]
    pub fn room(&self) -> Room {
        match Position(self.0.dead_end.load(Relaxed)) {
            Position(0) => Room::Ample,
            end if self.0.committed().1 > Position::new(end.segment(), end.offset() / 8 * 7) => {
                Room::Reserve
            }
            _ => Room::Low,
        }
    }
}
