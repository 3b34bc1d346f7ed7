//! The thread that writes a spool's file, so that no order waits for a busy disk.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use crossbeam::channel::{Sender, unbounded};
use recinto_journal::give_way;

pub(super) const RETRY: Duration = Duration::from_millis(100);
const PIECE_BYTES: usize = 16 << 10;

/// Where a spool's file is.
#[derive(Debug)]
pub(super) enum Home {
    /// On the file system of this folder.
    Unnamed(PathBuf),
    Named(PathBuf),
}

#[derive(Debug)]
pub(super) struct Disk {
    pub(super) home: Home,
    /// Made when it is first needed.
    pub(super) file: OnceLock<File>,
    /// Where the next block goes.
    pub(super) written: AtomicU64,
    pub(super) failing: AtomicBool,
}

impl Disk {
    fn write(&self, block: &[u8], offset: u64) -> io::Result<()> {
        if let Some(file) = self.file.get() {
            return write_in_pieces(file, block, offset);
        }
        let file = match &self.home {
            Home::Unnamed(folder) => tempfile::tempfile_in(folder)?,
            Home::Named(path) => {
                path.parent().map(fs::create_dir_all).transpose()?;
                // What an earlier run wrote is written again, byte for byte the same.
                File::options().read(true).write(true).create(true).truncate(false).open(path)?
            }
        };
        write_in_pieces(self.file.get_or_init(|| file), block, offset)
    }
}

fn write_in_pieces(file: &File, block: &[u8], offset: u64) -> io::Result<()> {
    (offset..).step_by(PIECE_BYTES).zip(block.chunks(PIECE_BYTES)).try_for_each(|(at, piece)| {
        give_way();
        file.write_all_at(piece, at)
    })
}

pub(super) type Block = Arc<Vec<u8>>;

#[derive(Debug, Clone)]
pub(super) struct Scribe(Sender<(Arc<Disk>, Block)>);

impl Scribe {
    pub(super) fn start() -> io::Result<Self> {
        let (scribe, jobs) = unbounded::<(Arc<Disk>, Block)>();
        thread::Builder::new()
            .name("reply-log".to_owned())
            .spawn(move || jobs.iter().for_each(|(disk, block)| persist(&disk, block)))?;
        Ok(Self(scribe))
    }

    /// Returns whether the thread is there to take it.
    pub(super) fn hand(&self, disk: &Arc<Disk>, block: &Block) -> bool {
        self.0.send((disk.clone(), block.clone())).is_ok()
    }
}

/// Keeps trying for as long as anyone may want the block. Until then it stays in memory.
fn persist(disk: &Disk, block: Block) {
    let (offset, bytes) = (disk.written.load(Relaxed), block.len() as u64);
    while Arc::strong_count(&block) > 1 {
        let Err(error) = disk.write(&block, offset) else { break };
        if !disk.failing.swap(true, Relaxed) {
            tracing::warn!(%error, "cannot write the reply log; keeping replies in memory meanwhile");
        }
        thread::sleep(RETRY);
    }
    drop(block);
    disk.failing.store(false, Relaxed);
    disk.written.store(offset + bytes, Release);
}
