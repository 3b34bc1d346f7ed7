//! The file `head`: the writer locks it, and publishes in it the last committed batch.
//!
//! That means something only while the file is locked, unless it is a replica's. The file also keeps
//! two warnings for the next recovery: that a sync has failed, and which segment is known to have
//! been written to. It is not synced for either. The first matters only while the page cache lasts,
//! and the second is as true when it is stale.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{Ordering, fence};
use std::thread;
use std::time::Duration;

use crate::error::At;
use crate::mapping::Mapping;
use crate::{Error, disk};

pub(crate) const NAME: &str = "head";
const WORD_BYTES: usize = size_of::<u64>();
const FAILED_AT: usize = WORD_BYTES;
const REPLICA_AT: usize = WORD_BYTES + 1;
const SEGMENT_AT: usize = WORD_BYTES + 4;
const BYTES: usize = 2 * WORD_BYTES;
const LOCK_ATTEMPTS: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(crate) struct Head {
    mapping: Mapping,
    /// Closing it releases the lock.
    _file: File,
}

impl Head {
    /// Becomes the folder's only writer. Nothing is published yet, but what a replica knew to be agreed.
    pub(crate) fn lock(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(NAME);
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .at(&path)?;
        // A reader holds the lock for an instant, to see whether anyone else does.
        for _ in 0..LOCK_ATTEMPTS {
            match file.try_lock() {
                Ok(()) => {
                    if file.metadata().at(&path)?.len() < BYTES as u64 {
                        file.write_all(&[0; BYTES]).at(&path)?;
                    }
                    let head = Self { mapping: Mapping::writable(&file).at(&path)?, _file: file };
                    head.publish(Self::agreed(folder).unwrap_or(0));
                    return Ok(head);
                }
                Err(TryLockError::WouldBlock) => thread::sleep(LOCK_PAUSE),
                Err(TryLockError::Error(cause)) => return Err(cause).at(&path),
            }
        }
        Err(Error::Locked(folder.to_owned()))
    }

    /// The head of a journal that has a writer now.
    pub(crate) fn of_live_writer(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(NAME);
        let file = match File::open(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.at(&path)?,
        };
        match file.try_lock_shared() {
            Ok(()) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(cause).at(&path),
            Err(TryLockError::WouldBlock) => {
                let mapping = Mapping::read_only(&file).at(&path)?;
                Ok((mapping.len() >= WORD_BYTES).then_some(Self { mapping, _file: file }))
            }
        }
    }

    #[inline]
    pub(crate) fn publish(&self, index: u64) {
        self.mapping.counter().store(index, Ordering::Release);
    }

    pub(crate) fn has_sync_failed(&self) -> bool {
        self.mapping.get(FAILED_AT..FAILED_AT + 1) == Some(&[1])
    }

    pub(crate) fn set_sync_failed(&self, failed: bool) {
        self.mapping.write(FAILED_AT, &[failed.into()]);
    }

    pub(crate) fn set_replica(&self, is_replica: bool) {
        self.mapping.write(REPLICA_AT, &[is_replica.into()]);
    }

    /// What a replica last published, if the journal is one.
    pub(crate) fn agreed(folder: &Path) -> Option<u64> {
        let bytes = fs::read(folder.join(NAME)).ok()?;
        bytes
            .first_chunk()
            .copied()
            .map(u64::from_le_bytes)
            .filter(|_| bytes.get(REPLICA_AT) == Some(&1))
    }

    /// The last segment that is known to have been there, or 0.
    pub(crate) fn known_segment(folder: &Path) -> u32 {
        let bytes = fs::read(folder.join(NAME)).unwrap_or_default();
        bytes
            .get(SEGMENT_AT..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |&it| u32::from_le_bytes(it))
    }

    pub(crate) fn set_known_segment(&self, number: u32) {
        self.mapping.write(SEGMENT_AT, &number.to_le_bytes());
    }

    /// To be called before the segments after `last` are removed on purpose.
    pub(crate) fn forget_after(&self, folder: &Path, last: u32) -> Result<(), Error> {
        if Self::known_segment(folder) > last {
            self.set_known_segment(last);
            disk::sync_file(&folder.join(NAME)).at(folder)?;
        }
        Ok(())
    }

    pub(crate) fn committed(&self) -> u64 {
        // Only a relaxed load is allowed on read-only memory; the fence makes it an acquiring one.
        let index = self.mapping.counter().load(Ordering::Relaxed);
        fence(Ordering::Acquire);
        index
    }
}
