//! A segment: one file of the log, written full of zeros before it is used.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::At;
use crate::mapping::Mapping;
use crate::{Error, Place, batch, disk};

/// The unit in which the disk is written. The format fixes it, whatever the machine's is.
pub(crate) const PAGE_BYTES: usize = 4096;
/// The header has a page to itself, so that no sync ever writes it again.
pub(crate) const FIRST_OFFSET: usize = PAGE_BYTES;

const MAGIC: [u8; 8] = *b"RECINTOJ";
pub(crate) const FORMAT_VERSION: u32 = 1;

#[derive(Debug, PartialEq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    number: U32,
    salt: U32,
    checksum: U32,
    follows: U64,
    start: U32,
}

impl Header {
    fn new(Identity { number, salt, origin }: Identity) -> Self {
        let Origin { follows, start } = origin.unwrap_or_default();
        let header = Self {
            magic: MAGIC,
            version: FORMAT_VERSION.into(),
            number: number.into(),
            salt: salt.into(),
            checksum: U32::ZERO,
            follows: follows.into(),
            start: (start as u32).into(),
        };
        Self { checksum: crc32c::crc32c(header.as_bytes()).into(), ..header }
    }

    fn identity(&self, number: u32) -> Identity {
        let origin = Origin { follows: self.follows.get(), start: self.start.get() as usize };
        let origin = (origin.start >= FIRST_OFFSET).then_some(origin);
        Identity { number, salt: self.salt.get(), origin }
    }
}

/// What a segment's header says.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Identity {
    pub(crate) number: u32,
    /// Drawn once for a journal, and the same in all its segments.
    pub(crate) salt: u32,
    /// Present if the log was made to begin in the middle of this segment.
    pub(crate) origin: Option<Origin>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    /// The last batch that is gone.
    pub(crate) follows: u64,
    /// Where it ended.
    pub(crate) start: usize,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write,
}

#[derive(Debug)]
pub(crate) struct Segment {
    pub(crate) path: PathBuf,
    pub(crate) identity: Identity,
    pub(crate) mapping: Mapping,
}

impl Segment {
    /// The numbers of a folder's segments, rising.
    pub(crate) fn list(folder: &Path) -> Result<Vec<u32>, Error> {
        numbered(folder, |number| Self::path(folder, number))
    }

    pub(crate) fn path(folder: &Path, number: u32) -> PathBuf {
        folder.join(format!("{number:010}.log"))
    }

    pub(crate) fn open(folder: &Path, number: u32, access: Access) -> Result<Self, Error> {
        let path = Self::path(folder, number);
        let mapping = match access {
            Access::Read => File::open(&path).and_then(|file| Mapping::read_only(&file)),
            Access::Write => File::options().read(true).write(true).open(&path).and_then(|file| {
                // A copy may have been given holes where the original had zeros.
                disk::allocate(&file, (file.metadata()?.len() as usize).max(1))?;
                Mapping::writable(&file)
            }),
        }
        .at(&path)?;
        let header =
            mapping.get(0..FIRST_OFFSET).and_then(|page| Header::read_from_prefix(page).ok());
        if let Some((header, rest)) = header {
            let identity = header.identity(number);
            let sound = Header::new(identity);
            if header == sound && is_zero(rest) {
                return Ok(Self { path, identity, mapping });
            }
            // If it would be sound but for its version, that is what has been damaged.
            if header.magic == MAGIC
                && header.version > FORMAT_VERSION
                && header.checksum != sound.checksum
            {
                return Err(Error::Newer(path));
            }
        }
        let problem = "the segment's header is damaged, or the file was renamed; restore it from a \
                       backup, or run `recinto journal repair`";
        Err(Error::Unfit { path, problem })
    }

    #[inline]
    pub(crate) fn number(&self) -> u32 {
        self.identity.number
    }

    /// Where its batches begin, and which is the last before them.
    pub(crate) fn origin(&self) -> Result<Origin, Error> {
        let follows = match self.identity.origin {
            Some(origin) => return Ok(origin),
            None if self.number() == 1 => Some(0),
            None => self.intact_at(FIRST_OFFSET).and_then(|first| first.index.get().checked_sub(1)),
        };
        let damaged = || Error::Damaged(self.place(FIRST_OFFSET));
        follows.map(|follows| Origin { follows, start: FIRST_OFFSET }).ok_or_else(damaged)
    }

    /// The header of the intact batch at `offset`, if there is one.
    pub(crate) fn intact_at(&self, offset: usize) -> Option<batch::Header> {
        batch::Header::intact_at(&self.mapping, offset, self.identity.salt)
    }

    pub(crate) fn place(&self, offset: usize) -> Place {
        Place { segment: self.path.clone(), offset }
    }

    pub(crate) fn written_pages(&self, offset: usize) -> impl Iterator<Item = Range<usize>> {
        written_pages(&self.mapping, offset)
    }

    /// Writes a segment of `bytes`, which holds `content` at its offset and zeros elsewhere. It takes
    /// its name only once it is whole and on the disk. `meanwhile` runs every so often, and abandons
    /// the work by returning `false`.
    ///
    /// The zeros are real, because a store into a hole raises SIGBUS when the disk is full. They go a
    /// page at a time: the kernel caches a large write as one large page, which every sync would then
    /// write whole.
    pub(crate) fn write(
        folder: &Path,
        identity: Identity,
        bytes: usize,
        (offset, content): (usize, &[u8]),
        meanwhile: &mut dyn FnMut() -> bool,
    ) -> Result<(), Error> {
        let header = Header::new(identity);
        disk::replace(&Self::path(folder, identity.number), |file, draft| {
            // On a full disk this fails at once, where the zeros would first take what room there is.
            disk::allocate(file, bytes)?;
            for (nth, start) in (0..bytes).step_by(PAGE_BYTES).enumerate() {
                let mut page = [0; PAGE_BYTES];
                overlay(&mut page, start, header.as_bytes(), 0);
                overlay(&mut page, start, content, offset);
                file.write_all(&page)?;
                crate::give_way();
                if nth % 256 == 255 {
                    // Flushing as we go keeps the log's own syncs from queueing behind a whole segment.
                    disk::sync_file(draft)?;
                    if !meanwhile() {
                        return Err(io::ErrorKind::Interrupted.into());
                    }
                }
            }
            Ok(())
        })
    }

    /// Writes an empty segment, and opens it for writing.
    pub(crate) fn create(
        folder: &Path,
        (number, salt): (u32, u32),
        bytes: usize,
        meanwhile: &mut dyn FnMut() -> bool,
    ) -> Result<Self, Error> {
        Self::write(folder, Identity { number, salt, origin: None }, bytes, (0, &[]), meanwhile)?;
        Self::open(folder, number, Access::Write)
    }
}

/// The pages, or the part of a page, from `offset` on that are not all zeros.
pub(crate) fn written_pages(file: &Mapping, offset: usize) -> impl Iterator<Item = Range<usize>> {
    let end = file.len();
    (offset / PAGE_BYTES..end.div_ceil(PAGE_BYTES))
        .map(move |page| offset.max(page * PAGE_BYTES)..end.min((page + 1) * PAGE_BYTES))
        .filter(|range| !file.get(range.clone()).is_none_or(is_zero))
}

/// Copies onto a page that lies at `page_at` whatever it covers of bytes that lie at `bytes_at`.
fn overlay(page: &mut [u8], page_at: usize, bytes: &[u8], bytes_at: usize) {
    let both = page_at.max(bytes_at)..(page_at + page.len()).min(bytes_at + bytes.len());
    if !both.is_empty() {
        page[both.start - page_at..both.end - page_at]
            .copy_from_slice(&bytes[both.start - bytes_at..both.end - bytes_at]);
    }
}

/// The numbers, rising, of the files in a folder that have the names which `path_of` gives.
pub(crate) fn numbered<N: std::str::FromStr + Ord + Copy>(
    folder: &Path,
    path_of: impl Fn(N) -> PathBuf,
) -> Result<Vec<N>, Error> {
    let entries = match fs::read_dir(folder) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        other => other.at(folder)?,
    };
    let mut numbers = Vec::new();
    for entry in entries {
        let path = entry.at(folder)?.path();
        let number = path.file_stem().and_then(|stem| stem.to_str()?.parse().ok());
        numbers.extend(number.filter(|&number| path == path_of(number)));
    }
    numbers.sort_unstable();
    Ok(numbers)
}

pub(crate) fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(PAGE_BYTES).all(|page| *page == [0; PAGE_BYTES][..page.len()])
}
