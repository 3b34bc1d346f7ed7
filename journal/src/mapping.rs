//! The crate's only `unsafe`: memory that is shared with a file, other threads and other processes.
//!
//! It is sound under one protocol, which the rest of the crate keeps. Only the holder of the folder's
//! lock writes; it writes only past the committed position; and while it lives, readers look only at
//! bytes before that position. No mapped file is ever shortened.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicU64;

use memmap2::{MmapOptions, MmapRaw};

use crate::segment::PAGE_BYTES;

#[derive(Debug)]
pub(crate) struct Mapping(MmapRaw);

impl Mapping {
    pub(crate) fn read_only(file: &File) -> io::Result<Self> {
        MmapOptions::new().map_raw_read_only(file).map(Self)
    }

    pub(crate) fn writable(file: &File) -> io::Result<Self> {
        MmapOptions::new().map_raw(file).map(Self)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// These bytes, if the file has them.
    #[inline]
    pub(crate) fn get(&self, range: Range<usize>) -> Option<&[u8]> {
        (range.start <= range.end && range.end <= self.len()).then(|| {
            // SAFETY: the range is inside the mapping, which lives as long as `self`, and by the
            // protocol above nobody writes to it while it is borrowed.
            unsafe { std::slice::from_raw_parts(self.0.as_ptr().add(range.start), range.len()) }
        })
    }

    #[inline]
    pub(crate) fn all(&self) -> &[u8] {
        self.get(0..self.len()).unwrap_or_default()
    }

    /// Only for a writable mapping, past the committed position.
    #[inline]
    pub(crate) fn write(&self, at: usize, bytes: &[u8]) {
        assert!(at <= self.len() && bytes.len() <= self.len() - at, "a write stays in its segment");
        // SAFETY: the range is inside the mapping, and by the protocol above nobody else reads or
        // writes it, so `bytes` cannot overlap it either.
        unsafe { self.0.as_mut_ptr().add(at).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) }
    }

    /// The file's first eight bytes, as a counter that processes share.
    #[inline]
    pub(crate) fn counter(&self) -> &AtomicU64 {
        assert!(self.len() >= size_of::<u64>(), "a counter's file holds it");
        // SAFETY: a mapping is page-aligned, these bytes are inside it, and every access to them
        // is atomic. A read-only mapping is only loaded from, with relaxed ordering.
        unsafe { AtomicU64::from_ptr(self.0.as_mut_ptr().cast()) }
    }

    /// Returns once the range is on the disk.
    pub(crate) fn sync(&self, range: Range<usize>) -> io::Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        self.let_go(range.start.next_multiple_of(PAGE_BYTES)..range.end / PAGE_BYTES * PAGE_BYTES);
        self.0.flush_range(range.start, range.len())
    }

    /// A sync interrupts the writer's core once for each page that is still mapped for writing.
    /// Unmapping them beforehand interrupts it once for all.
    pub(crate) fn let_go(&self, range: Range<usize>) {
        #[cfg(target_os = "linux")]
        if !range.is_empty() && range.end <= self.len() {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: the mapping is shared, so its pages stay in the file's cache as they are, and
            // any later access maps them again.
            let _ = unsafe { self.0.unchecked_advise_range(advice, range.start, range.len()) };
        }
    }

    /// Takes the range's page faults now. An older kernel refuses, and the writer takes them.
    pub(crate) fn prefault(&self, range: Range<usize>) {
        #[cfg(target_os = "linux")]
        let _ = self.0.advise_range(memmap2::Advice::PopulateWrite, range.start, range.len());
    }
}
