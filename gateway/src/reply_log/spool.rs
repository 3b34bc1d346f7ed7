//! Bytes that are only ever appended: the newest in memory, and the rest in a file. The oldest may
//! be in another, which an earlier run left.

use std::cell::Cell;
use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::thread;
use std::time::Duration;

use bytes::BytesMut;
use serde::{Deserialize, Serialize};

use super::scribe::{Block, Disk, Home, Scribe};

const BLOCK_BYTES: usize = 256 << 10;
/// With so many blocks unwritten, appending waits for the disk, unless that is failing.
const MAX_UNWRITTEN: usize = 256;

/// A spool, but for its full blocks.
#[derive(Serialize, Deserialize)]
pub(super) struct Extent {
    /// The CRC-32C of each.
    blocks: Vec<u32>,
    rest: BytesMut,
}

#[derive(Debug)]
struct Inherited {
    path: PathBuf,
    /// Absent if it could not be opened.
    file: Option<File>,
    /// Each block is checked when it is first read, so that a start does not grow with the day.
    checked: Vec<Cell<bool>>,
}

#[derive(Debug)]
pub(super) struct Spool {
    disk: Arc<Disk>,
    scribe: Scribe,
    inherited: Option<Inherited>,
    /// Of the blocks inherited, and of any that go to a named file.
    checksums: Vec<u32>,
    /// Where the first block in memory starts.
    start: u64,
    /// Full, and perhaps not written yet.
    blocks: VecDeque<Block>,
    open: Vec<u8>,
}

impl Spool {
    pub(super) fn new(home: Home, scribe: Scribe) -> Self {
        let (file, written, failing, inherited, checksums, blocks, open) = Default::default();
        let disk = Arc::new(Disk { home, file, written, failing });
        Self { disk, scribe, inherited, checksums, start: 0, blocks, open }
    }

    /// Has a new spool carry on from one whose file is at `path`.
    pub(super) fn inherit(&mut self, path: &Path, Extent { blocks, rest }: Extent) {
        self.start = (blocks.len() * BLOCK_BYTES) as u64;
        let (file, checked) = (File::open(path).ok(), vec![Cell::new(false); blocks.len()]);
        self.inherited = Some(Inherited { path: path.to_owned(), file, checked });
        self.disk.written.store(self.start, Relaxed);
        self.checksums = blocks;
        self.append(&rest);
    }

    /// Waits until every full block is on the disk.
    pub(super) fn settle(&self) -> io::Result<()> {
        while self.disk.written.load(Acquire) < self.len() - self.open.len() as u64 {
            if self.disk.failing.load(Relaxed) {
                return Err(io::Error::other("their file cannot be written"));
            }
            thread::sleep(Duration::from_millis(1));
        }
        self.disk.file.get().map_or(Ok(()), File::sync_data)
    }

    pub(super) fn extent(&self) -> Extent {
        Extent { blocks: self.checksums.clone(), rest: self.open[..].into() }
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
        if let Home::Named(_) = self.disk.home {
            self.checksums.push(crc32c::crc32c(&block));
        }
        let handed = self.scribe.hand(&self.disk, &block);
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
        if let Some(inherited) = &self.inherited {
            let end = range.end.min((inherited.checked.len() * BLOCK_BYTES) as u64);
            if range.start < end {
                self.check(
                    range.start as usize / BLOCK_BYTES..(end as usize).div_ceil(BLOCK_BYTES),
                )?;
                let file = inherited.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
                read_file(file, std::mem::replace(&mut range.start, end)..end, out)?;
            }
        }
        let end = range.end.min(self.start);
        if range.start < end {
            let file = self.disk.file.get().ok_or(io::ErrorKind::NotFound)?;
            read_file(file, std::mem::replace(&mut range.start, end)..end, out)?;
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

    /// Checks the last so many of the blocks that it inherited.
    pub(super) fn check_inherited(&self, most: usize) -> io::Result<()> {
        let blocks = self.inherited.as_ref().map_or(0, |inherited| inherited.checked.len());
        self.check(blocks.saturating_sub(most)..blocks)
    }

    fn check(&self, blocks: Range<usize>) -> io::Result<()> {
        let Some(Inherited { path, file, checked }) = &self.inherited else { return Ok(()) };
        for nth in blocks.filter(|&nth| !checked[nth].get()) {
            let (start, mut block) = ((nth * BLOCK_BYTES) as u64, BytesMut::new());
            let read = file
                .as_ref()
                .map(|it| read_file(it, start..start + BLOCK_BYTES as u64, &mut block));
            if !matches!(read, Some(Ok(()))) || crc32c::crc32c(&block) != self.checksums[nth] {
                let problem = "is missing, unreadable or damaged; without it, a start rebuilds it";
                return Err(io::Error::other(format!("{} {problem}", path.display())));
            }
            checked[nth].set(true);
        }
        Ok(())
    }
}

fn read_file(file: &File, range: Range<u64>, out: &mut BytesMut) -> io::Result<()> {
    let from = out.len();
    out.resize(from + (range.end - range.start) as usize, 0);
    file.read_exact_at(&mut out[from..], range.start)
}

#[cfg(test)]
mod tests {
    use super::super::scribe::RETRY;
    use super::*;

    fn unnamed(folder: &Path) -> Spool {
        Spool::new(Home::Unnamed(folder.to_owned()), Scribe::start().unwrap())
    }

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
        let mut spool = unnamed(folder.path());
        let model = fill(&mut spool, (MAX_UNWRITTEN + 40) * BLOCK_BYTES + 7);
        assert!(spool.blocks.len() < MAX_UNWRITTEN && spool.start > 0);
        assert_eq!(spool.len(), model.len() as u64);
        assert_reads_back(&spool, &model);
    }

    #[test]
    fn a_later_run_carries_on_from_the_file_and_notices_damage_to_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("replies");
        let mut earlier = Spool::new(Home::Named(path.clone()), Scribe::start().unwrap());
        let mut model = fill(&mut earlier, 3 * BLOCK_BYTES + 7);
        earlier.settle().unwrap();
        let resume = || {
            let mut spool = unnamed(folder.path());
            spool.inherit(&path, earlier.extent());
            spool
        };
        let mut later = resume();
        model.extend(fill(&mut later, 3 * BLOCK_BYTES));
        later.settle().unwrap();
        model.extend(fill(&mut later, BLOCK_BYTES));
        assert_reads_back(&later, &model);

        let file = File::options().write(true).open(&path).unwrap();
        file.write_all_at(&[!model[BLOCK_BYTES]], BLOCK_BYTES as u64).unwrap();
        let read = |end| resume().read(9..end as u64, &mut BytesMut::new());
        assert!(read(BLOCK_BYTES).is_ok() && read(BLOCK_BYTES + 1).is_err());
        assert!(resume().check_inherited(1).is_ok() && resume().check_inherited(2).is_err());
        file.set_len(3 * BLOCK_BYTES as u64 - 1).unwrap();
        assert!(resume().check_inherited(1).is_err());
    }

    #[test]
    fn nothing_is_lost_while_the_file_cannot_be_written() {
        let folder = tempfile::tempdir().unwrap();
        let absent = folder.path().join("later");
        let mut spool = unnamed(&absent);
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
