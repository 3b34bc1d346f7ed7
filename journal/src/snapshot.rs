//! Snapshot files: a header that names a batch, then opaque bytes, compressed.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crc32c::{Crc32cReader, Crc32cWriter};
use lz4_flex::frame::{FrameDecoder, FrameEncoder};
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::At;
use crate::segment::{FORMAT_VERSION, numbered};
use crate::{Bookmark, Error, disk};

const MAGIC: [u8; 8] = *b"RECINTOS";
const HEADER_BYTES: u64 = size_of::<Header>() as u64;

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    checksum: U32,
    bookmark: Bookmark,
    note: [u8; Snapshot::NOTE_BYTES],
    body_checksum: U32,
}

impl Header {
    fn sealed(self) -> Self {
        let blank =
            Self { magic: MAGIC, version: FORMAT_VERSION.into(), checksum: U32::ZERO, ..self };
        Self { checksum: crc32c::crc32c(blank.as_bytes()).into(), ..blank }
    }
}

/// A snapshot whose header is sound. Its body is checked when it is read.
#[derive(Debug, Clone)]
pub struct Snapshot {
    path: PathBuf,
    header: Header,
}

impl Snapshot {
    /// The size of what its writer can say about it, to be read without the body.
    pub const NOTE_BYTES: usize = 32;

    /// Where the journal in `journal` keeps its snapshots.
    pub fn folder(journal: &Path) -> PathBuf {
        journal.join("snapshots")
    }

    pub(crate) fn path_of(journal: &Path, index: u64) -> PathBuf {
        Self::folder(journal).join(format!("{index:020}.snap"))
    }

    /// A journal's snapshots, oldest first, each with its header read or the reason that it cannot be.
    pub fn list(journal: &Path) -> Result<Vec<Result<Self, Error>>, Error> {
        let path = |index| Self::path_of(journal, index);
        let opened = numbered(&Self::folder(journal), path)?.into_iter().map(path).map(Self::open);
        // A running venue removes those that it has outgrown.
        Ok(opened.filter(|opened| !opened.as_ref().is_err_and(Error::is_not_found)).collect())
    }

    /// Those whose headers are sound. One that cannot be read at all is an error.
    pub fn list_sound(journal: &Path) -> Result<Vec<Self>, Error> {
        let listed = Self::list(journal)?.into_iter();
        listed.filter(|opened| !opened.as_ref().is_err_and(Error::is_damage)).collect()
    }

    pub(crate) fn open(path: PathBuf) -> Result<Self, Error> {
        let mut header = Header::new_zeroed();
        match File::open(&path).and_then(|mut file| file.read_exact(header.as_mut_bytes())) {
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {}
            other => other.at(&path)?,
        }
        let sound = header.sealed();
        if header.as_bytes() == sound.as_bytes() {
            Ok(Self { path, header })
        } else if header.magic == MAGIC
            && header.version > FORMAT_VERSION
            && header.checksum != sound.checksum
        {
            Err(Error::Newer(path))
        } else {
            Err(Error::Unfit { path, problem: "the snapshot's header is damaged" })
        }
    }

    /// Stores what `fill` writes as the outcome of the batches up to `bookmark`. They must have been
    /// synced, for the snapshot will be taken as proof that they were.
    pub fn write(
        journal: &Path,
        bookmark: Bookmark,
        note: [u8; Self::NOTE_BYTES],
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let path = Self::path_of(journal, bookmark.index());
        let mut header = Header { bookmark, note, ..Header::new_zeroed() };
        disk::make_folder(&Self::folder(journal))?;
        disk::replace(&path, |file, _| {
            file.seek(SeekFrom::Start(HEADER_BYTES))?;
            let mut encoder = FrameEncoder::new(Crc32cWriter::new(&*file));
            fill(&mut encoder)?;
            header.body_checksum = encoder.finish()?.crc32c().into();
            header = header.sealed();
            file.rewind()?;
            file.write_all(header.as_bytes())
        })?;
        Ok(Self { path, header })
    }

    /// Moves a file that another journal made into `journal`, as the outcome of its batches up to
    /// `bookmark`.
    pub(crate) fn adopt(file: &Path, journal: &Path, bookmark: Bookmark) -> Result<(), Error> {
        let snapshot = Self::open(file.to_owned())?;
        snapshot.body()?;
        let header = Header { bookmark, ..snapshot.header }.sealed();
        File::options()
            .write(true)
            .open(file)
            .and_then(|mut file| file.write_all(header.as_bytes()))
            .and_then(|()| disk::sync_file(file))
            .and_then(|()| fs::rename(file, Self::path_of(journal, bookmark.index())))
            .and_then(|()| disk::sync_folder(&Self::folder(journal)))
            .at(file)
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The last batch that it includes.
    pub fn bookmark(&self) -> &Bookmark {
        &self.header.bookmark
    }

    /// What its writer said about it.
    pub fn note(&self) -> &[u8; Self::NOTE_BYTES] {
        &self.header.note
    }

    /// Its body, unless any of that is damaged.
    pub fn body(&self) -> Result<impl BufRead + use<>, Error> {
        let mut file = File::open(&self.path).at(&self.path)?;
        let mut checksum = || {
            file.seek(SeekFrom::Start(HEADER_BYTES))?;
            let mut reader = Crc32cReader::new(&file);
            io::copy(&mut BufReader::with_capacity(1 << 16, &mut reader), &mut io::sink())?;
            let checksum = reader.crc32c();
            file.seek(SeekFrom::Start(HEADER_BYTES)).and(Ok(checksum))
        };
        if self.header.body_checksum != checksum().at(&self.path)? {
            return Err(Error::Unfit {
                path: self.path.clone(),
                problem: "the snapshot is damaged",
            });
        }
        Ok(FrameDecoder::new(file))
    }

    /// Deletes it, unless that has been done, and tells its size.
    pub fn remove(self) -> Result<u64, Error> {
        let bytes = fs::metadata(&self.path).map_or(0, |metadata| metadata.len());
        match fs::remove_file(&self.path).at(&self.path) {
            Err(error) if !error.is_not_found() => Err(error),
            _ => Ok(bytes),
        }
    }
}
