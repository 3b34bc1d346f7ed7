//! A leader's right to add batches, for as long as it lasts.

use std::collections::VecDeque;
use std::fmt;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use recinto_journal::{Progress, Room};
use tokio::sync::Notify;

use crate::hub::lock;

/// One spell as leader, as any thread sees it. Its batches are numbered from 1.
#[derive(Clone)]
pub struct Mandate(Arc<Spell>);

struct Spell {
    term: u64,
    follows: u64,
    journal: Progress,
    /// For each entry that is not yet agreed, the last of the batches in it.
    entries: Mutex<VecDeque<u64>>,
    on_held: Notify,
    agreed: AtomicU64,
    began: Instant,
    /// Counted from `began`.
    lease_ends_ns: AtomicU64,
    is_open: AtomicBool,
    successor: OnceLock<u64>,
    has_ended: AtomicBool,
    bell: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Mandate {
    pub(super) fn new(term: u64, follows: u64, journal: Progress) -> Self {
        Self(Arc::new(Spell {
            term,
            follows,
            journal,
            entries: Mutex::default(),
            on_held: Notify::new(),
            agreed: AtomicU64::new(0),
            began: Instant::now(),
            lease_ends_ns: AtomicU64::new(0),
            is_open: AtomicBool::new(false),
            successor: OnceLock::new(),
            has_ended: AtomicBool::new(false),
            bell: OnceLock::new(),
        }))
    }

    /// The journal's last batch before this spell. All up to there are agreed.
    pub fn follows(&self) -> u64 {
        self.0.follows
    }

    /// Raft's term.
    pub fn term(&self) -> u64 {
        self.0.term
    }

    /// The host is taking work. `bell` is called whenever any of the answers below may have changed.
    pub fn open(&self, bell: impl Fn() + Send + Sync + 'static) {
        self.0.bell.get_or_init(|| Box::new(bell));
        self.0.is_open.store(true, Release);
    }

    /// How many of them a majority holds.
    #[inline]
    pub fn agreed(&self) -> u64 {
        self.0.agreed.load(Acquire)
    }

    /// Whether it is certain that no other node has been elected by `now`.
    #[inline]
    pub fn holds_at(&self, now: Instant) -> bool {
        self.since_beginning_ns(now) < self.0.lease_ends_ns.load(Acquire) && !self.has_ended()
    }

    /// Whether the host should finish what it has taken and drop its [`Proposer`](crate::Proposer),
    /// so that another node can lead.
    pub fn is_recalled(&self) -> bool {
        self.successor().is_some()
    }

    /// Whether it is over. Batches that were not agreed by then may or may not survive.
    #[inline]
    pub fn has_ended(&self) -> bool {
        self.0.has_ended.load(Acquire)
    }

    /// How much more this node's journal can take.
    #[inline]
    pub fn room(&self) -> Room {
        self.0.journal.room()
    }

    pub(crate) fn is_open(&self) -> bool {
        self.0.is_open.load(Acquire) && !self.has_ended()
    }

    pub(crate) fn successor(&self) -> Option<u64> {
        self.0.successor.get().copied()
    }

    pub(crate) fn recall(&self, successor: u64) {
        self.0.successor.get_or_init(|| successor);
    }

    pub(crate) fn renew(&self, until: Instant) {
        let had_lapsed = !self.holds_at(Instant::now());
        self.0.lease_ends_ns.store(self.since_beginning_ns(until), Release);
        if had_lapsed {
            self.ring();
        }
    }

    pub(crate) fn end(&self) {
        self.0.has_ended.store(true, Release);
        self.ring();
    }

    /// The next entry has the batches up to this one.
    pub(crate) fn note_entry(&self, through: u64) {
        lock(&self.0.entries).push_back(through);
    }

    pub(crate) fn note_held(&self) {
        self.0.on_held.notify_one();
    }

    /// Returns once this node holds that entry.
    pub(crate) async fn held(&self) {
        self.0.on_held.notified().await;
    }

    pub(crate) fn note_agreed(&self, entries: usize) {
        let mut waiting = lock(&self.0.entries);
        let last = (0..entries).map_while(|_| waiting.pop_front()).last();
        last.inspect(|&through| self.0.agreed.store(through, Release));
        self.ring();
    }

    fn ring(&self) {
        self.0.bell.get().into_iter().for_each(|ring| ring());
    }

    #[inline]
    fn since_beginning_ns(&self, time: Instant) -> u64 {
        time.saturating_duration_since(self.0.began).as_nanos() as u64
    }
}

impl fmt::Debug for Mandate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the mandate of term {}, after batch {}", self.term(), self.follows())
    }
}
