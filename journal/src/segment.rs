//! A segment: one file of the log, written full of zeros before it is used.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::Error;
use crate::error::At;
use crate::mapping::Mapping;

/// The unit in which the disk is written. The format fixes it, whatever the machine's is.
pub(crate) const PAGE_BYTES: usize = 4096;
/// The header has a page to itself, so that no sync ever writes it again.
pub(crate) const FIRST_OFFSET: usize = PAGE_BYTES;

const MAGIC: [u8; 8] = *b"RECINTOJ";
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, PartialEq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    number: U32,
    salt: U32,
    checksum: U32,
}

impl Header {
    fn new(number: u32, salt: u32) -> Self {
        let (version, checksum) = (FORMAT_VERSION.into(), U32::ZERO);
        let header =
            Self { magic: MAGIC, version, number: number.into(), salt: salt.into(), checksum };
        Self { checksum: crc32c::crc32c(header.as_bytes()).into(), ..header }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write,
}

#[derive(Debug)]
pub(crate) struct Segment {
    pub(crate) path: PathBuf,
    pub(crate) number: u32,
    /// Drawn once for a journal, and the same in all its segments.
    pub(crate) salt: u32,
    pub(crate) mapping: Mapping,
}

impl Segment {
    /// The numbers of a folder's segments, rising.
    pub(crate) fn list(folder: &Path) -> Result<Vec<u32>, Error> {
        let mut numbers = Vec::new();
        for entry in fs::read_dir(folder).at(folder)? {
            let path = entry.at(folder)?.path();
            let number = path.file_stem().and_then(|stem| stem.to_str()?.parse().ok());
            numbers.extend(number.filter(|&number| path == Self::path(folder, number)));
        }
        numbers.sort_unstable();
        Ok(numbers)
    }

    pub(crate) fn path(folder: &Path, number: u32) -> PathBuf {
        folder.join(format!("{number:010}.log"))
    }

    pub(crate) fn open(folder: &Path, number: u32, access: Access) -> Result<Self, Error> {
        let path = Self::path(folder, number);
        let mapping = match access {
            Access::Read => File::open(&path).and_then(|file| Mapping::read_only(&file)),
            Access::Write => File::options()
                .read(true)
                .write(true)
                .open(&path)
                .and_then(|file| Mapping::writable(&file)),
        }
        .at(&path)?;
        let header =
            mapping.get(0..FIRST_OFFSET).and_then(|page| Header::read_from_prefix(page).ok());
        let problem = match header {
            Some((header, rest))
                if header == Header::new(number, header.salt.get()) && is_zero(rest) =>
            {
                return Ok(Self { path, number, salt: header.salt.get(), mapping });
            }
            Some((header, _)) if header.magic == MAGIC && header.version > FORMAT_VERSION => {
                "the segment is in a newer format, or its header is damaged; use a newer Recinto"
            }
            _ => {
                "the segment's header is damaged, or the file was renamed; restore it from a backup"
            }
        };
        Err(Error::Segment { path, problem })
    }

    /// The pages, or the part of a page, from `offset` on that are not all zeros.
    pub(crate) fn written_pages(&self, offset: usize) -> impl Iterator<Item = Range<usize>> {
        let end = self.mapping.len();
        (offset / PAGE_BYTES..end.div_ceil(PAGE_BYTES))
            .map(move |page| offset.max(page * PAGE_BYTES)..end.min((page + 1) * PAGE_BYTES))
            .filter(|range| !self.mapping.get(range.clone()).is_none_or(is_zero))
    }

    /// Writes a new segment, which appears under its name only once it is whole and on the disk.
    /// `meanwhile` runs every so often, and abandons the work by returning `false`.
    pub(crate) fn create(
        folder: &Path,
        number: u32,
        salt: u32,
        bytes: usize,
        meanwhile: &mut dyn FnMut() -> bool,
    ) -> Result<Self, Error> {
        let draft = folder.join("next.tmp");
        let written = fill(&draft, &Header::new(number, salt), bytes, meanwhile)
            .and_then(|()| fs::rename(&draft, Self::path(folder, number)));
        if written.is_err() {
            // The first error is the one to report, and the next attempt overwrites the draft.
            let _ = fs::remove_file(&draft);
        }
        written.at(&draft)?;
        sync_folder(folder)?;
        Self::open(folder, number, Access::Write)
    }
}

/// Real zeros, because a store into a hole raises SIGBUS when the disk is full. They go a page at a
/// time: the kernel caches a large write as one large page, which every sync would then write whole.
fn fill(
    path: &Path,
    header: &Header,
    bytes: usize,
    meanwhile: &mut dyn FnMut() -> bool,
) -> io::Result<()> {
    let zeros = [0; PAGE_BYTES];
    let mut file = File::create(path)?;
    file.write_all(header.as_bytes())?;
    file.write_all(&zeros[size_of::<Header>()..])?;
    for page in 1..bytes / PAGE_BYTES {
        file.write_all(&zeros)?;
        if page % 256 == 0 {
            // Flushing as we go keeps the log's own syncs from queueing behind a whole segment.
            file.sync_data()?;
            if !meanwhile() {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
    }
    file.sync_all()
}

/// Makes the names in a folder durable.
pub(crate) fn sync_folder(folder: &Path) -> Result<(), Error> {
    File::open(folder).and_then(|folder| folder.sync_all()).at(folder)
}

pub(crate) fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(PAGE_BYTES).all(|page| *page == [0; PAGE_BYTES][..page.len()])
}
