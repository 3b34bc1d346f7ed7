//! A disk behind real files. The files are its page cache; what it holds itself is in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::segment::PAGE_BYTES;

const SECTOR_BYTES: usize = 512;

/// A file's content on the disk.
struct Inode {
    /// Holding it open keeps its number from being given to another.
    file: File,
    stored: Vec<u8>,
    /// The pages that a failed sync has left the kernel believing to be written, as they were then.
    abandoned: BTreeMap<usize, Vec<u8>>,
}

impl Inode {
    fn cached(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.file.metadata().unwrap().len() as usize];
        self.file.read_exact_at(&mut bytes, 0).unwrap();
        bytes
    }

    /// Writes back the sectors of dirty pages that `choose` picks, given a page and a sector's offset.
    fn write_back(&mut self, mut choose: impl FnMut(usize, usize) -> bool) {
        let cached = self.cached();
        self.stored.resize(cached.len(), 0);
        let pages = cached.chunks(PAGE_BYTES).zip(self.stored.chunks_mut(PAGE_BYTES));
        for (page, (new, old)) in pages.enumerate() {
            if new == old || self.abandoned.get(&page).is_some_and(|then| then == new) {
                continue;
            }
            let sectors = new.chunks(SECTOR_BYTES).zip(old.chunks_mut(SECTOR_BYTES)).enumerate();
            for (_, (new, old)) in sectors.filter(|&(nth, _)| choose(page, nth)) {
                old.copy_from_slice(new);
            }
        }
    }
}

pub(crate) struct Disk {
    random: Rng,
    root: PathBuf,
    inodes: BTreeMap<u64, Inode>,
    /// The names that are on the disk.
    names: BTreeMap<PathBuf, u64>,
    /// How many more syncs there are before the power goes, in the middle of one.
    pub(super) syncs_left: u32,
    /// How many more syncs of a group succeed before one fails, if one is to.
    pub(super) fails_from: Option<u32>,
    pub(super) pages_dropped: u64,
}

impl Disk {
    /// A disk that holds what is in `root` now.
    pub(super) fn holding(root: &Path, seed: u64) -> Self {
        let mut disk = Self {
            random: Rng::with_seed(seed),
            root: root.to_owned(),
            inodes: BTreeMap::new(),
            names: BTreeMap::new(),
            syncs_left: u32::MAX,
            fails_from: None,
            pages_dropped: 0,
        };
        disk.names = disk.cached_names();
        disk.inodes.values_mut().for_each(|inode| inode.stored = inode.cached());
        disk
    }

    fn inode(&mut self, path: &Path) -> (u64, &mut Inode) {
        let file = File::options().read(true).write(true).open(path).unwrap();
        let number = file.metadata().unwrap().ino();
        let new = Inode { file, stored: Vec::new(), abandoned: BTreeMap::new() };
        (number, self.inodes.entry(number).or_insert(new))
    }

    fn cached_names(&mut self) -> BTreeMap<PathBuf, u64> {
        let folders = [self.root.clone(), crate::Snapshot::folder(&self.root)];
        let entries = folders.iter().flat_map(fs::read_dir).flatten();
        let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        files.map(|path| (path.clone(), self.inode(&path).0)).collect()
    }

    fn use_power(&mut self) -> io::Result<()> {
        self.syncs_left = self.syncs_left.checked_sub(1).ok_or(io::Error::other("power cut"))?;
        Ok(())
    }

    pub(crate) fn sync_range(&mut self, path: &Path, range: Range<usize>) -> io::Result<()> {
        self.use_power()?;
        let pages = range.start / PAGE_BYTES..range.end.div_ceil(PAGE_BYTES);
        let is_group = range.end != usize::MAX;
        let fails = is_group && self.fails_from == Some(0);
        self.fails_from = self.fails_from.and_then(|left| left.checked_sub(is_group.into()));
        let (_, inode) = self.inode(path);
        if fails {
            let cached = inode.cached();
            let cached = cached.chunks(PAGE_BYTES).map(<[u8]>::to_vec).enumerate();
            inode.abandoned.extend(cached.filter(|(page, _)| pages.contains(page)));
            return Err(io::Error::other("write error"));
        }
        inode.write_back(|page, _| !range.is_empty() && pages.contains(&page));
        Ok(())
    }

    pub(crate) fn sync_folder(&mut self, folder: &Path) -> io::Result<()> {
        self.use_power()?;
        let (mut names, is_here) =
            (self.cached_names(), |path: &Path| path.parent() == Some(folder));
        names.retain(|path, _| is_here(path));
        self.names.retain(|path, _| !is_here(path));
        self.names.append(&mut names);
        Ok(())
    }

    pub(crate) fn evict(&mut self, path: &Path) -> io::Result<()> {
        let (_, inode) = self.inode(path);
        inode.abandoned.clear();
        inode.file.write_all_at(&inode.stored, 0)
    }

    /// The kernel writes some dirty pages of its own accord.
    pub(super) fn write_some(&mut self) {
        for number in self.cached_names().into_values() {
            let mut chosen = false;
            self.inodes.get_mut(&number).unwrap().write_back(|_, sector| {
                chosen = if sector == 0 { self.random.bool() } else { chosen };
                chosen
            });
        }
    }

    /// Leaves the files as a power cut would. Each unsynced name is the old or the new, and each
    /// unsynced page is written, dropped or torn.
    pub(super) fn cut_power(&mut self) {
        let cached = self.cached_names();
        let paths: BTreeSet<_> = cached.keys().chain(self.names.keys()).cloned().collect();
        for path in paths {
            let survivor = if self.random.bool() { &cached } else { &self.names }.get(&path);
            let content = survivor.map(|number| {
                let (inode, mut fate) = (self.inodes.get_mut(number).unwrap(), 0);
                inode.write_back(|_, sector| {
                    if sector == 0 {
                        fate = [0, 0xff, self.random.u8(..)][self.random.usize(..3)];
                        self.pages_dropped += u64::from(fate != 0xff);
                    }
                    fate >> sector & 1 == 1
                });
                inode.stored.clone()
            });
            let _ = fs::remove_file(&path);
            content.into_iter().for_each(|content| fs::write(&path, content).unwrap());
        }
        *self = Self {
            pages_dropped: self.pages_dropped,
            ..Self::holding(&self.root, self.random.u64(..))
        };
    }
}
