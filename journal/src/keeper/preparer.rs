//! Working ahead of the writer: the next segment, and the next pages of this one.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam::channel::Sender;

use super::Shared;
use crate::Error;
use crate::segment::{FIRST_OFFSET, PAGE_BYTES, Segment};

const POLL: Duration = Duration::from_millis(4);
const RETRY: Duration = Duration::from_secs(1);
/// Several polls' worth of writing at full speed.
const LEAD_BYTES: usize = 4 << 20;
/// Small, because the writer's own faults wait while a step holds the address space.
const STEP_BYTES: usize = 256 << 10;

pub(super) struct Preparer {
    shared: Arc<Shared>,
    folder: PathBuf,
    segment_bytes: usize,
    /// The newest segment that the writer has taken, and how much of it is faulted in.
    current: (Arc<Segment>, usize),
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
        let mut preparer = Self { shared, folder, segment_bytes, current: (current, 0), to_sync };
        preparer.prefault();
        preparer
    }

    pub(super) fn run(mut self) -> Result<(), Error> {
        while let Some(spare) = self.next_segment() {
            let lead = spare.mapping.len().min(LEAD_BYTES);
            spare.mapping.prefault(FIRST_OFFSET..lead);
            if self.to_sync.send(spare.clone()).is_err()
                || self.shared.spare.push(spare.clone()).is_err()
            {
                break;
            }
            while !self.shared.spare.is_empty() && self.prefault() {
                thread::park_timeout(POLL);
            }
            self.current = (spare, lead);
        }
        Ok(())
    }

    /// Tries until it has made the segment, or the keeper stops.
    fn next_segment(&mut self) -> Option<Arc<Segment>> {
        let Segment { number, salt, .. } = *self.current.0;
        let (folder, bytes) = (self.folder.clone(), self.segment_bytes);
        let mut reported = false;
        while self.prefault() {
            match Segment::create(&folder, number + 1, salt, bytes, &mut || self.prefault()) {
                Ok(segment) => return Some(Arc::new(segment)),
                Err(_) if self.shared.is_stopping() => break,
                Err(error) if !std::mem::replace(&mut reported, true) => tracing::error!(
                    %error,
                    "cannot prepare the journal's next segment; commands will wait once this one is full"
                ),
                Err(_) => {}
            }
            thread::park_timeout(RETRY);
        }
        None
    }

    /// Keeps the lead on the writer, and tells whether to carry on.
    fn prefault(&mut self) -> bool {
        let (segment, done) = &mut self.current;
        let (_, writer) = self.shared.committed();
        if writer.segment() == segment.number {
            *done = writer.offset().next_multiple_of(PAGE_BYTES).max(*done);
            while *done < segment.mapping.len().min(writer.offset() + LEAD_BYTES) {
                let end = segment.mapping.len().min(*done + STEP_BYTES);
                segment.mapping.prefault(std::mem::replace(done, end)..end);
            }
        }
        !self.shared.is_stopping()
    }
}
