//! Replaying a journal, and checking that each command does what it did.

use std::collections::VecDeque;

use recinto_engine::Timestamp;
use zerocopy::FromBytes;

use super::record::{Header, Kind};
use super::{Machine, Step};
use crate::Error;

/// Feeds batches to a machine.
#[derive(Debug, Default)]
pub(crate) struct Replayer {
    pub(crate) machine: Machine,
    /// The time of the latest command.
    pub(crate) time: Timestamp,
    /// Our own checks, for commands whose recorded ones have not been read yet.
    unchecked: VecDeque<[u8; 4]>,
}

impl Replayer {
    /// Carries on from a machine whose last command was at `time`.
    pub(crate) fn resume(machine: Machine, time: Timestamp) -> Self {
        Self { machine, time, unchecked: VecDeque::new() }
    }

    pub(crate) fn replay_records<'a>(
        &mut self,
        records: impl IntoIterator<Item = &'a [u8]>,
        mut observe: impl FnMut(&Step, &Machine),
    ) -> Result<(), Error> {
        for record in records {
            let (header, body) = Header::ref_from_prefix(record).map_err(|_| Error::Record {
                sequence: self.machine.sequence + 1,
                problem: "is too short".into(),
            })?;
            if header.kind() == Some(Kind::Checks) {
                self.compare(body)?;
                continue;
            }
            let applied = self.machine.apply(header, body);
            // Borrowed where it lies, since `?` would move it.
            let Ok(step) = &applied else { return applied.map(drop) };
            self.time = step.time;
            self.unchecked.push_back(self.machine.check());
            observe(step, &self.machine);
        }
        Ok(())
    }

    fn compare(&mut self, recorded: &[u8]) -> Result<(), Error> {
        for &check in recorded.as_chunks().0 {
            let sequence = self.machine.sequence + 1 - self.unchecked.len() as u64;
            if self.unchecked.pop_front() != Some(check) {
                return Err(Error::Diverged(sequence));
            }
        }
        Ok(())
    }
}
