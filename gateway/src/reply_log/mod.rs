//! Every numbered message of the day, by access.
//!
//! A connection is only a [`Cursor`] into it. A member that is live, one that is slow and one that
//! asks for a resend are therefore served alike, and none of them costs memory for what it has not
//! read. The log is a function of the journal. The follower keeps a copy in a file beside the
//! snapshots, so that a start rebuilds only what came after one.

mod scribe;
mod spool;
mod stored;

use std::io;
use std::path::{Path, PathBuf};

use bytes::BytesMut;
use hashbrown::HashMap;
use recinto_codec::Frame;
use recinto_engine::AccessId;
use scribe::{Home, Scribe};
use serde::{Deserialize, Serialize};
use spool::Spool;

/// An access's newest messages move to the spool once there is this much of them.
const CHUNK_BYTES: usize = 16 << 10;

/// An access's sequence numbers.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Numbers {
    /// The `msgSeqNum` of its latest message, whether or not it was there to receive it.
    pub(crate) sent: u32,
    /// The `clMsgSeqNum` of its latest request.
    pub(crate) received: u32,
}

/// A place between two of an access's messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cursor {
    day: u32,
    access: AccessId,
    /// How many bytes of them come before it.
    position: u64,
}

/// Where a run of whole messages starts.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
struct Mark {
    position: u64,
    /// How many messages come before it.
    before: u32,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Stream {
    numbers: Numbers,
    /// Whether the access has logged on today.
    greeted: bool,
    /// Each older run, and its offset in the spool.
    chunks: Vec<(Mark, u64)>,
    tail_mark: Mark,
    tail: BytesMut,
    /// Whether it is among the fresh.
    #[serde(skip)]
    is_fresh: bool,
}

impl Stream {
    #[inline]
    fn len(&self) -> u64 {
        self.tail_mark.position + self.tail.len() as u64
    }

    /// Appends the messages from `position` to the end of their run, or to `end` if that is sooner.
    #[inline]
    fn read(&self, spool: &Spool, position: u64, end: u64, out: &mut BytesMut) -> io::Result<()> {
        if let Some(from) = position.checked_sub(self.tail_mark.position) {
            out.extend_from_slice(&self.tail[from as usize..][..(end - position) as usize]);
            return Ok(());
        }
        let next = self.chunks.partition_point(|(mark, _)| mark.position <= position);
        let end = end.min(self.chunks.get(next).map_or(self.tail_mark, |chunk| chunk.0).position);
        let (mark, offset) = self.chunks[next - 1];
        spool.read(offset + (position - mark.position)..offset + (end - mark.position), out)
    }
}

#[derive(Debug)]
struct Day {
    number: u32,
    streams: HashMap<AccessId, Stream>,
    spool: Spool,
}

/// What becomes of the replies that do not stay in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    /// They go to a file that has no name.
    ForThisRun,
    /// They go to the file that the day's snapshots rely on.
    ForSnapshots,
}

/// Where a log's days are written.
#[derive(Debug)]
struct Shelf {
    journal: PathBuf,
    keeping: Keeping,
    scribe: Scribe,
}

impl Shelf {
    fn new(journal: &Path, keeping: Keeping) -> io::Result<Self> {
        Ok(Self { journal: journal.to_owned(), keeping, scribe: Scribe::start()? })
    }

    fn empty_day(&self, number: u32) -> Day {
        let home = match self.keeping {
            Keeping::ForThisRun => Home::Unnamed(self.journal.clone()),
            Keeping::ForSnapshots => Home::Named(ReplyLog::file(&self.journal, number)),
        };
        Day { number, streams: HashMap::new(), spool: Spool::new(home, self.scribe.clone()) }
    }
}

#[derive(Debug)]
pub(crate) struct ReplyLog {
    shelf: Shelf,
    today: Day,
    /// Kept for the connections that are still reading it.
    yesterday: Option<Day>,
    /// The accesses with messages that their connections have not been told of.
    fresh: Vec<AccessId>,
}

impl ReplyLog {
    /// An empty log.
    pub(crate) fn new(journal: &Path, keeping: Keeping) -> io::Result<Self> {
        let shelf = Shelf::new(journal, keeping)?;
        Ok(Self { today: shelf.empty_day(0), shelf, yesterday: None, fresh: Vec::new() })
    }

    pub(crate) fn numbers(&self, access: AccessId) -> Numbers {
        self.today.streams.get(&access).map(|stream| stream.numbers).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn note_request(&mut self, access: AccessId, number: u32) {
        self.today.streams.entry(access).or_default().numbers.received = number;
    }

    /// Notes a logon, and tells whether it is the access's first of the day.
    pub(crate) fn note_logon(&mut self, access: AccessId) -> bool {
        !std::mem::replace(&mut self.today.streams.entry(access).or_default().greeted, true)
    }

    /// Has `write` encode one frame, with the access's next number.
    #[inline]
    pub(crate) fn append(&mut self, access: AccessId, write: impl FnOnce(u32, &mut BytesMut)) {
        let Day { streams, spool, .. } = &mut self.today;
        let stream = streams.entry(access).or_default();
        if stream.tail.len() >= CHUNK_BYTES {
            stream.chunks.push((stream.tail_mark, spool.len()));
            stream.tail_mark = Mark { position: stream.len(), before: stream.numbers.sent };
            spool.append(&stream.tail);
            stream.tail.clear();
        }
        stream.numbers.sent = stream.numbers.sent.wrapping_add(1);
        write(stream.numbers.sent, &mut stream.tail);
        if !std::mem::replace(&mut stream.is_fresh, true) {
            self.fresh.push(access);
        }
    }

    /// An access that has had a message since it was last returned.
    #[inline]
    pub(crate) fn poll_fresh(&mut self) -> Option<AccessId> {
        let access = self.fresh.pop()?;
        self.today.streams.entry(access).and_modify(|stream| stream.is_fresh = false);
        Some(access)
    }

    /// The place after an access's latest message.
    pub(crate) fn end(&self, access: AccessId) -> Cursor {
        let position = self.today.streams.get(&access).map_or(0, Stream::len);
        Cursor { day: self.today.number, access, position }
    }

    /// The place after the message with this number, which the access must have been sent.
    pub(crate) fn after(&self, access: AccessId, number: u32) -> io::Result<Cursor> {
        let end = self.end(access);
        let Some(stream) = self.today.streams.get(&access) else { return Ok(end) };
        let older =
            &stream.chunks[..stream.chunks.partition_point(|(mark, _)| mark.before <= number)];
        let mark = match older.last() {
            Some(&(mark, _)) if number < stream.tail_mark.before => mark,
            _ => stream.tail_mark,
        };
        let mut run = BytesMut::new();
        stream.read(&self.today.spool, mark.position, end.position, &mut run)?;
        let skip = |at: usize, _| Some(at + Frame::claimed_length(run.get(at..)?)?);
        let skipped = (mark.before..number).try_fold(0, skip).filter(|&at| at <= run.len());
        let position = mark.position + skipped.ok_or(io::ErrorKind::InvalidData)? as u64;
        Ok(Cursor { position, ..end })
    }

    /// Appends whole messages from `cursor` on, no more than is [unread](Self::unread), and moves
    /// it over them. Returns their size.
    #[inline]
    pub(crate) fn read(
        &self,
        cursor: &mut Cursor,
        unread: u64,
        out: &mut BytesMut,
    ) -> io::Result<u64> {
        let (day, stream) = self.find(*cursor)?.ok_or(io::ErrorKind::UnexpectedEof)?;
        let before = out.len();
        stream.read(&day.spool, cursor.position, cursor.position + unread, out)?;
        let read = (out.len() - before) as u64;
        cursor.position += read;
        Ok(read)
    }

    /// How many bytes there are to read from `cursor` on, up to `limit`.
    #[inline]
    pub(crate) fn unread(&self, cursor: Cursor, limit: Option<Cursor>) -> io::Result<u64> {
        let length = self.find(cursor)?.map_or(0, |(_, stream)| stream.len());
        Ok(limit.map_or(length, |limit| limit.position) - cursor.position)
    }

    #[inline]
    fn find(&self, cursor: Cursor) -> io::Result<Option<(&Day, &Stream)>> {
        let mut days = [Some(&self.today), self.yesterday.as_ref()].into_iter().flatten();
        let day = days.find(|day| day.number == cursor.day);
        let day =
            day.ok_or_else(|| io::Error::other("the day that it was reading is long over"))?;
        Ok(day.streams.get(&cursor.access).map(|stream| (day, stream)))
    }

    /// Starts every access's numbers again.
    pub(crate) fn begin_day(&mut self) {
        let today = self.shelf.empty_day(self.today.number.wrapping_add(1));
        self.yesterday = Some(std::mem::replace(&mut self.today, today));
    }
}

#[cfg(test)]
mod tests {
    use recinto_codec::Message;
    use recinto_codec::order_entry::{Ack, Fill};

    use super::*;

    fn numbers_from(log: &ReplyLog, mut cursor: Cursor) -> Vec<u32> {
        let (mut out, mut numbers) = (BytesMut::new(), Vec::new());
        while let unread @ 1.. = log.unread(cursor, None).unwrap() {
            log.read(&mut cursor, unread, &mut out).unwrap();
        }
        let mut rest = &out[..];
        while let Some(frame) = Frame::split(rest).unwrap() {
            numbers.push(u32::from_le_bytes(*frame.body().first_chunk().unwrap()));
            rest = &rest[frame.bytes().len()..];
        }
        numbers
    }

    #[test]
    fn reading_resumes_after_any_number_and_survives_one_change_of_day() {
        let folder = tempfile::tempdir().unwrap();
        let mut log = ReplyLog::new(folder.path(), Keeping::ForThisRun).unwrap();
        let (busy, quiet) = (AccessId(1), AccessId(2));
        for turn in 0..6_000 {
            log.append(if turn % 6 == 0 { quiet } else { busy }, |number, out| match turn % 7 {
                0 => Fill { msg_seq_num: number.into(), ..Fill::default() }.encode(out),
                _ => Ack { msg_seq_num: number.into(), ..Ack::default() }.encode(out),
            });
        }
        for (access, sent, step) in [(busy, 5_000, 125), (quiet, 1_000, 1)] {
            for seen in (0..=sent).step_by(step) {
                let resent = numbers_from(&log, log.after(access, seen).unwrap());
                assert!(resent.into_iter().eq(seen + 1..=sent), "{access} after {seen}");
            }
        }

        let cursor = log.after(quiet, 997).unwrap();
        log.begin_day();
        assert_eq!(
            (log.numbers(quiet).sent, numbers_from(&log, cursor)),
            (0, vec![998, 999, 1_000])
        );
        log.begin_day();
        assert!(log.unread(cursor, None).is_err());
    }
}
