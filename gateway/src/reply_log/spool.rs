//! Bytes that are only ever appended: the newest in memory, the rest in a file that has no name.
//!
//! A thread of its own writes the file, so that no order waits for a busy disk.

use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use bytes::BytesMut;
use crossbeam::channel::{Sender, unbounded};

const BLOCK_BYTES: usize = 256 << 10;
/// With so many blocks unwritten, appending waits for the disk, unless that is failing.
const MAX_UNWRITTEN: usize = 256;
const RETRY: Duration = Duration::from_millis(100);

#[derive(Debug, Default)]
struct Disk {
    /// Made when it is first needed.
    file: OnceLock<File>,
    written: AtomicU64,
    failing: AtomicBool,
}

type Block = Arc<Vec<u8>>;

#[derive(Debug)]
pub(super) struct Spool {
    disk: Arc<Disk>,
    scribe: Sender<(Arc<Disk>, Block)>,
    /// Where the first block in memory starts.
    start: u64,
    /// Full, and perhaps not written yet.
    blocks: VecDeque<Block>,
    open: Vec<u8>,
}

impl Spool {
    /// An empty spool, whose file will be on the file system of `folder`.
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        let ((scribe, jobs), folder) = (unbounded::<(Arc<Disk>, Block)>(), folder.to_owned());
        thread::Builder::new()
            .name("reply-log".to_owned())
            .spawn(move || jobs.iter().for_each(|(disk, block)| persist(&folder, &disk, block)))?;
        Ok(Self::served_by(scribe))
    }

    /// Another empty spool, with a file of its own and the same thread.
    pub(super) fn sibling(&self) -> Self {
        Self::served_by(self.scribe.clone())
    }

    fn served_by(scribe: Sender<(Arc<Disk>, Block)>) -> Self {
        Self { disk: Arc::default(), scribe, start: 0, blocks: VecDeque::new(), open: Vec::new() }
    }

    pub(super) fn len(&self) -> u64 {
        self.start + (self.blocks.len() * BLOCK_BYTES + self.open.len()) as u64
    }

    pub(super) fn append(&mut self, mut bytes: &[u8]) {
        while let Some((head, rest)) = bytes.split_at_checked(BLOCK_BYTES - self.open.len()) {
            self.open.extend_from_slice(head);
            self.seal();
            bytes = rest;
        }
        self.open.extend_from_slice(bytes);
    }

    /// Hands the open block to the scribe, and reuses one that it has finished with.
    fn seal(&mut self) {
        let block = Arc::new(std::mem::take(&mut self.open));
        let handed = self.scribe.send((self.disk.clone(), block.clone())).is_ok();
        self.blocks.push_back(block);
        loop {
            while self.start < self.disk.written.load(Acquire) {
                self.start += BLOCK_BYTES as u64;
                self.open = self.blocks.pop_front().and_then(Arc::into_inner).unwrap_or_default();
            }
            if self.blocks.len() < MAX_UNWRITTEN || self.disk.failing.load(Relaxed) || !handed {
                break;
            }
            thread::yield_now();
        }
        self.open.clear();
        self.open.reserve_exact(BLOCK_BYTES);
    }

    /// Appends a range of what it holds to `out`.
    pub(super) fn read(&self, mut range: Range<u64>, out: &mut BytesMut) -> io::Result<()> {
        if range.start < self.start {
            let (file, from) = (self.disk.file.get().ok_or(io::ErrorKind::NotFound)?, out.len());
            out.resize(from + (range.end.min(self.start) - range.start) as usize, 0);
            file.read_exact_at(&mut out[from..], range.start)?;
            range.start = self.start;
        }
        while !range.is_empty() {
            let offset = (range.start - self.start) as usize;
            let block = self.blocks.get(offset / BLOCK_BYTES).map_or(&self.open, |block| block);
            let rest = &block[offset % BLOCK_BYTES..];
            let part = &rest[..rest.len().min((range.end - range.start) as usize)];
            out.extend_from_slice(part);
            range.start += part.len() as u64;
        }
        Ok(())
    }
}

/// Keeps trying for as long as anyone may want the block. Until then it stays in memory.
fn persist(folder: &Path, disk: &Arc<Disk>, block: Block) {
    let offset = disk.written.load(Relaxed);
    let write = || -> io::Result<()> {
        let file = match disk.file.get() {
            Some(file) => file,
            None => tempfile::tempfile_in(folder).map(|new| disk.file.get_or_init(|| new))?,
        };
        file.write_all_at(&block, offset)
    };
    while Arc::strong_count(&block) > 1 {
        let Err(error) = write() else { break };
        if !disk.failing.swap(true, Relaxed) {
            tracing::warn!(%error, "cannot write the reply log; keeping replies in memory meanwhile");
        }
        thread::sleep(RETRY);
    }
    drop(block);
    disk.failing.store(false, Relaxed);
    disk.written.store(offset + BLOCK_BYTES as u64, Release);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(spool: &mut Spool, bytes: usize) -> Vec<u8> {
        let (mut random, mut model) = (fastrand::Rng::with_seed(1), vec![0; bytes]);
        random.fill(&mut model);
        model.chunks(50_001).for_each(|part| spool.append(part));
        model
    }

    fn assert_reads_back(spool: &Spool, model: &[u8]) {
        let mut random = fastrand::Rng::with_seed(2);
        let ends = [(0, model.len()), (model.len() - 1, model.len())];
        let others =
            (0..50).map(|_| random.usize(..model.len() - 600_000)).map(|at| (at, at + 600_000));
        for (start, end) in ends.into_iter().chain(others) {
            let mut out = BytesMut::new();
            spool.read(start as u64..end as u64, &mut out).unwrap();
            assert!(out == model[start..end], "{start}..{end}");
        }
    }

    #[test]
    fn memory_is_bounded_and_every_range_reads_back() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::new(folder.path()).unwrap();
        let model = fill(&mut spool, (MAX_UNWRITTEN + 40) * BLOCK_BYTES + 7);
        assert!(spool.blocks.len() < MAX_UNWRITTEN && spool.start > 0);
        assert_eq!(spool.len(), model.len() as u64);
        assert_reads_back(&spool, &model);
    }

    #[test]
    fn nothing_is_lost_while_the_file_cannot_be_written() {
        let folder = tempfile::tempdir().unwrap();
        let absent = folder.path().join("later");
        let mut spool = Spool::new(&absent).unwrap();
        let mut model = fill(&mut spool, (MAX_UNWRITTEN + 2) * BLOCK_BYTES);
        assert_eq!(spool.start, 0);
        assert_reads_back(&spool, &model);

        std::fs::create_dir(absent).unwrap();
        while spool.disk.written.load(Acquire) == 0 {
            thread::sleep(RETRY);
        }
        model.extend(fill(&mut spool, BLOCK_BYTES));
        assert!(spool.start > 0);
        assert_reads_back(&spool, &model);
    }
}
