//! Everything that can block, kept off the writer's thread.
//!
//! There are two threads, so that zeroing a segment never holds up a sync.

mod preparer;
mod shared;
mod syncer;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use crossbeam::sync::Parker;
use preparer::Preparer;
pub use shared::Progress;
pub(crate) use shared::{Position, Shared};
use syncer::Syncer;

use crate::error::At;
use crate::head::Head;
use crate::segment::{PAGE_BYTES, Segment};
use crate::{Error, Writer};

/// When a batch counts as durable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Durability {
    /// Once committed, which survives a killed process. Syncs follow at this interval.
    Process(Duration),
    /// Once synced, which survives a power cut. Batches that wait together share one sync.
    Disk,
}

/// How a journal is written.
#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// When a batch counts as durable.
    pub durability: Durability,
    /// The size of a new segment, kept between 1 MiB and 1 GiB.
    pub segment_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { durability: Durability::Disk, segment_bytes: 64 << 20 }
    }
}

impl Options {
    pub(crate) fn rounded_segment_bytes(&self) -> usize {
        self.segment_bytes.clamp(1 << 20, 1 << 30).next_multiple_of(PAGE_BYTES)
    }
}

/// The threads that sync the journal and prepare its next segment. Dropping it stops them.
#[derive(Debug)]
pub struct Keeper {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<Result<(), Error>>>,
}

impl Keeper {
    /// Starts on a log that is synced up to `end` of `segment`, where batch `last` ends.
    pub(crate) fn start(
        folder: PathBuf,
        head: Head,
        segment: Segment,
        end: usize,
        last: u64,
        options: Options,
        notify: impl Fn() + Send + 'static,
    ) -> Result<(Writer, Self), Error> {
        let (segment, parker) = (Arc::new(segment), Parker::new());
        let position = Position::new(segment.number, end);
        let shared =
            Shared::new(head, options.durability, last, position, parker.unparker().clone());
        let shared = Arc::new(shared);
        let (to_sync, segments) = crossbeam::channel::unbounded();
        let syncer = Syncer::new(shared.clone(), segment.clone(), end, segments);
        let bytes = options.rounded_segment_bytes();
        let preparer =
            Preparer::new(shared.clone(), folder.clone(), bytes, segment.clone(), to_sync);

        let mut keeper = Self { shared: shared.clone(), threads: Vec::new() };
        let named = |name: &str| Builder::new().name(name.to_owned());
        keeper
            .threads
            .push(named("journal-sync").spawn(move || syncer.run(&parker, notify)).at(&folder)?);
        keeper.threads.push(named("journal-prepare").spawn(move || preparer.run()).at(&folder)?);
        Ok((Writer::new(shared, segment, end, last), keeper))
    }

    /// A view of how far the journal has come, for any thread.
    pub fn progress(&self) -> Progress {
        Progress(self.shared.clone())
    }

    /// Syncs all that is committed and stops, or tells why a sync failed.
    pub fn stop(mut self) -> Result<(), Error> {
        self.join()
    }

    fn join(&mut self) -> Result<(), Error> {
        self.shared.stop();
        let ended = self.threads.drain(..).map(|thread| {
            thread.thread().unpark();
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        ended.collect::<Vec<_>>().into_iter().collect()
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        if let Err(error) = self.join() {
            tracing::error!(%error, "the journal could not be synced");
        }
    }
}
