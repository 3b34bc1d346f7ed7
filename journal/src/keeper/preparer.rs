//! Working ahead of the writer: the next segment, and the next pages of this one.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam::channel::Sender;

use super::{Position, Shared};
use crate::segment::{FIRST_OFFSET, Identity, PAGE_BYTES, Segment};
use crate::{Error, give_way};

const POLL: Duration = Duration::from_millis(4);
const RETRY: Duration = Duration::from_secs(1);
/// Several polls' worth of writing at full speed.
const LEAD_BYTES: usize = 4 << 20;
/// Small, because the writer's own faults wait while a step holds the address space.
const STEP_BYTES: usize = 16 << 10;

pub(crate) struct Preparer {
    shared: Arc<Shared>,
    folder: PathBuf,
    segment_bytes: usize,
    /// The newest segment that the writer has taken, and how much of it is faulted in.
    current: (Arc<Segment>, usize),
    /// The one that it has been offered since.
    spare: Option<(Arc<Segment>, usize)>,
    to_sync: Sender<Arc<Segment>>,
}

impl Preparer {
    pub(super) fn new(
        shared: Arc<Shared>,
        folder: PathBuf,
        segment_bytes: usize,
        current: Arc<Segment>,
        to_sync: Sender<Arc<Segment>>,
    ) -> Self {
        let (current, spare) = ((current, 0), None);
        let mut preparer = Self { shared, folder, segment_bytes, current, spare, to_sync };
        preparer.prefault();
        preparer
    }

    pub(super) fn run(mut self) -> Result<(), Error> {
        let mut retry_at: Option<Instant> = None;
        while self.prefault() {
            if retry_at.is_none_or(|at| Instant::now() >= at) {
                let outcome = self.provide();
                match (&outcome, retry_at) {
                    _ if self.shared.is_stopping() => break,
                    (Err(error), None) => tracing::error!(
                        %error,
                        "cannot make the journal's next segment; new orders are refused until there is room"
                    ),
                    (Ok(()), Some(_)) => tracing::info!("the journal has room again"),
                    _ => {}
                }
                retry_at = outcome.err().map(|_| Instant::now() + RETRY);
            }
            thread::park_timeout(POLL);
        }
        Ok(())
    }

    /// Makes the next segment, if the writer has taken the last.
    pub(crate) fn provide(&mut self) -> Result<(), Error> {
        if !self.shared.spare.is_empty() {
            return Ok(());
        }
        if let Some(taken) = self.spare.take() {
            self.current = taken;
        }
        let Identity { number, salt, .. } = self.current.0.identity;
        let (folder, bytes) = (self.folder.clone(), self.segment_bytes);
        let made = Segment::create(&folder, (number + 1, salt), bytes, &mut || self.prefault());
        let last_byte = Position::new(number, self.current.0.mapping.len());
        self.shared.set_dead_end(made.is_err().then_some(last_byte));

        let spare = Arc::new(made?);
        let lead = spare.mapping.len().min(LEAD_BYTES);
        for start in (FIRST_OFFSET..lead).step_by(STEP_BYTES) {
            spare.mapping.prefault(start..lead.min(start + STEP_BYTES));
            give_way();
        }
        // Once the syncer has gone, the writer gets no more.
        if self.to_sync.send(spare.clone()).is_ok() && self.shared.spare.push(spare.clone()).is_ok()
        {
            self.spare = Some((spare, lead));
        }
        Ok(())
    }

    /// Keeps the lead on the writer, and tells whether to carry on.
    fn prefault(&mut self) -> bool {
        let (segment, done) = &mut self.current;
        let (_, writer) = self.shared.committed();
        if writer.segment() == segment.number() {
            *done = writer.offset().next_multiple_of(PAGE_BYTES).max(*done);
            while *done < segment.mapping.len().min(writer.offset() + LEAD_BYTES) {
                let end = segment.mapping.len().min(*done + STEP_BYTES);
                segment.mapping.prefault(std::mem::replace(done, end)..end);
                give_way();
            }
        }
        !self.shared.is_stopping() && !self.shared.has_failed()
    }
}
