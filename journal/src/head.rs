//! The file `head`: the writer locks it, and publishes in it the last committed batch.
//!
//! That means something only while the file is locked. The file also keeps two warnings for the next
//! recovery: that a sync has failed, and which segment is known to have been written to. It is not
//! synced for either. The first matters only while the page cache lasts, and the second is as true
//! when it is stale.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{Ordering, fence};
use std::thread;
use std::time::Duration;

use crate::error::At;
use crate::mapping::Mapping;
use crate::{Error, disk};

const NAME: &str = "head";
const WORD_BYTES: usize = size_of::<u64>();
const FAILED_AT: usize = WORD_BYTES;
const SEGMENT_AT: usize = WORD_BYTES + 4;
const LOCK_ATTEMPTS: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(crate) struct Head {
    mapping: Mapping,
    /// Closing it releases the lock.
    _file: File,
}

impl Head {
    /// Becomes the folder's only writer, with nothing published yet.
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
                    let is_new = file.metadata().at(&path)?.len() < 2 * WORD_BYTES as u64;
                    let zeros = [0; 2 * WORD_BYTES];
                    file.write_all(if is_new { &zeros } else { &zeros[..WORD_BYTES] }).at(&path)?;
                    return Ok(Self { mapping: Mapping::writable(&file).at(&path)?, _file: file });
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
