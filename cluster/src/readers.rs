//! Keeping a journal's readers out while a snapshot takes its place.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

/// The threads of a node's own process that follow its journal.
#[derive(Debug, Clone, Default)]
pub struct Readers(Arc<Room>);

#[derive(Debug, Default)]
struct Room {
    door: RwLock<()>,
    is_closing: AtomicBool,
}

impl Readers {
    /// The journal stays the same one until what this returns is dropped.
    pub fn enter(&self) -> impl Sized + '_ {
        while self.are_recalled() {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.0.door.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether those that have entered should forget what they have read, leave, and enter again.
    pub fn are_recalled(&self) -> bool {
        self.0.is_closing.load(SeqCst)
    }

    pub(crate) fn without_any<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.is_closing.store(true, SeqCst);
        let _alone = self.0.door.write();
        let outcome = work();
        self.0.is_closing.store(false, SeqCst);
        outcome
    }
}
