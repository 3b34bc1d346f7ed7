//! Everything that can block, kept off the writer's thread.
//!
//! There are two threads, so that zeroing a segment never holds up a sync.

mod preparer;
mod shared;
mod syncer;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

pub(crate) use preparer::Preparer;
pub(crate) use shared::{Position, Shared};
pub use shared::{Progress, Room};
pub(crate) use syncer::Syncer;

use crate::error::At;
use crate::head::Head;
use crate::segment::Segment;
use crate::{Durability, Error, Options, Writer};

/// A locked log that is synced to its end.
pub(crate) struct End {
    pub(crate) folder: PathBuf,
    pub(crate) head: Arc<Head>,
    pub(crate) segment: Segment,
    pub(crate) offset: usize,
    /// The last batch, and its term.
    pub(crate) index: u64,
    pub(crate) term: u64,
}

impl End {
    pub(crate) fn share(&self, durability: Durability) -> Arc<Shared> {
        Arc::new(Shared::new(self.head.clone(), durability))
    }

    /// The writer that carries on from here, and what works beside it. No other may be using `shared`.
    pub(crate) fn staff(self, shared: Arc<Shared>, bytes: usize) -> (Writer, Syncer, Preparer) {
        let Self { folder, segment, offset, index, term, .. } = self;
        let segment = Arc::new(segment);
        shared.begin_at(index, Position::new(segment.number(), offset));
        let (to_sync, segments) = crossbeam::channel::unbounded();
        (
            Writer::new(shared.clone(), segment.clone(), offset, (index, term)),
            Syncer::new(shared.clone(), segment.clone(), offset, segments),
            Preparer::new(shared, folder, bytes, segment, to_sync),
        )
    }
}

/// The threads that sync the journal and prepare its next segment. Dropping it stops them.
#[derive(Debug)]
pub struct Keeper {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<Result<(), Error>>>,
}

impl Keeper {
    pub(crate) fn start(
        shared: Arc<Shared>,
        end: End,
        options: Options,
        notify: impl Fn() + Send + 'static,
    ) -> Result<(Writer, Self), Error> {
        let folder = end.folder.clone();
        let (writer, syncer, preparer) = end.staff(shared, options.rounded_segment_bytes());
        let mut keeper = Self { shared: syncer.progress().0, threads: Vec::new() };
        let named = |name: &str| Builder::new().name(name.to_owned());
        keeper.threads.push(named("journal-sync").spawn(move || syncer.run(notify)).at(&folder)?);
        keeper.threads.push(named("journal-prepare").spawn(move || preparer.run()).at(&folder)?);
        Ok((writer, keeper))
    }

    /// A view of how far the journal has come, for any thread.
    pub fn progress(&self) -> Progress {
        Progress(self.shared.clone())
    }

    /// Syncs all that is committed and stops, or tells why a sync failed.
    pub fn stop(mut self) -> Result<(), Error> {
        self.join()
    }

    pub(crate) fn join(&mut self) -> Result<(), Error> {
        // What it shared may be another keeper's by now.
        if self.threads.is_empty() {
            return Ok(());
        }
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
