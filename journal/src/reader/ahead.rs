//! Reading on a thread of its own, so that whoever takes the batches waits for no disk, page fault or
//! checksum.

use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::vec;

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::batch::Header;
use crate::{Batch, Bookmark, Error, Reader, TornTail};

/// Small enough to be passed on through the processors' shared cache.
const CHUNK_BYTES: usize = 256 << 10;
/// Enough to go on with while the reader unmaps a segment, or looks over the blank end of the last.
const CHUNKS_AHEAD: usize = 32;
const NAP: Duration = Duration::from_millis(3);

/// Batches in a row, with their bodies end to end.
#[derive(Debug, Default)]
struct Chunk {
    bodies: Vec<u8>,
    batches: vec::IntoIter<(Header, Bookmark)>,
    bytes_read: u64,
}

/// A [`Reader`] that runs ahead as far as the journal goes. From there on it is polled like any other.
#[derive(Debug)]
pub struct ReadAhead {
    chunks: Receiver<Chunk>,
    chunk: Chunk,
    /// How much of its bodies has been taken.
    taken: usize,
    index: u64,
    /// The thread, until it has given the reader back.
    scout: Option<JoinHandle<Reader>>,
    reader: Option<Reader>,
}

impl ReadAhead {
    /// Carries on from where `reader` is.
    pub fn new(reader: Reader) -> std::io::Result<Self> {
        let ((sender, chunks), index) = (bounded(CHUNKS_AHEAD), reader.index());
        let chunk = Chunk { bytes_read: reader.bytes_read(), ..Chunk::default() };
        let thread = thread::Builder::new().name("read-ahead".to_owned());
        let scout = Some(thread.spawn(move || scout(reader, &sender))?);
        Ok(Self { chunks, chunk, taken: 0, index, scout, reader: None })
    }

    /// The last batch that has been taken.
    pub fn index(&self) -> u64 {
        self.reader.as_ref().map_or(self.index, Reader::index)
    }

    /// As [`Reader::bytes_read`].
    pub fn bytes_read(&self) -> u64 {
        self.reader.as_ref().map_or(self.chunk.bytes_read, Reader::bytes_read)
    }

    /// As [`Reader::torn_tail`].
    pub fn torn_tail(&self) -> Option<&TornTail> {
        self.reader.as_ref()?.torn_tail()
    }

    /// The next batch, or `None` at the end.
    #[inline]
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        if self.chunk.batches.len() == 0 {
            self.refill();
        }
        let Some((header, bookmark)) = self.chunk.batches.next() else {
            return self.reader.as_mut().map_or(Ok(None), Reader::next_batch);
        };
        let body = &self.chunk.bodies[self.taken..][..header.body_bytes()];
        (self.taken, self.index) = (self.taken + body.len(), bookmark.index());
        Ok(Some(Batch { header, body, bookmark }))
    }

    fn refill(&mut self) {
        if let Ok(chunk) = self.chunks.recv() {
            (self.chunk, self.taken) = (chunk, 0);
        } else if let Some(scout) = self.scout.take() {
            self.reader = Some(scout.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
        }
    }
}

/// Stops at the end, or at an error, which the reader will give again when it is next asked.
fn scout(mut reader: Reader, chunks: &Sender<Chunk>) -> Reader {
    loop {
        let (mut bodies, mut batches) =
            (Vec::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 4), Vec::new());
        while bodies.len() < CHUNK_BYTES
            && let Ok(Some(batch)) = reader.next_batch()
        {
            bodies.extend_from_slice(batch.body);
            batches.push((batch.header, batch.bookmark));
        }
        let (is_last, bytes_read) = (bodies.len() < CHUNK_BYTES, reader.bytes_read());
        let is_empty = batches.is_empty();
        let chunk = Chunk { bodies, batches: batches.into_iter(), bytes_read };
        // A taker that must wake this thread loses tens of microseconds, so first give it time to
        // make room. One that is slower than this is not held up by reading anyway.
        if chunks.is_full() {
            thread::sleep(NAP);
        }
        if is_empty || chunks.send(chunk).is_err() || is_last {
            return reader;
        }
    }
}
