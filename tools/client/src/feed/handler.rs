//! The feed handler, without any I/O: datagrams and the time in, books and notices out.

use std::time::{Duration, Instant};

use recinto_codec::market_data::Channel;
use recinto_codec::{DecodeError, Packet, PacketHeader};

use super::books::{Books, check};
use super::tracker::{Incoming, Tracker};
use super::{Book, Notice};

/// Keeps every instrument's book from one partition's feed.
///
/// Give it every datagram of the channels that you want, and of their snapshots, from either line
/// and in any order. It takes the first copy of each packet, and turns to the snapshots when it
/// joins late or both lines lose one. Restarts and new days need nothing from you.
///
/// [`Subscriber`](super::Subscriber) joins one to sockets.
#[derive(Debug)]
pub struct FeedHandler {
    partition: u16,
    patience: Duration,
    trackers: [Tracker; 3],
    books: Books,
    /// For expanding a compressed packet.
    room: Vec<u8>,
}

/// A handler for partition 0.
impl Default for FeedHandler {
    fn default() -> Self {
        Self::new(0)
    }
}

impl FeedHandler {
    /// A handler that ignores other partitions' packets.
    pub fn new(partition: u16) -> Self {
        Self {
            partition,
            patience: Duration::from_millis(50),
            trackers: Channel::ALL.map(Tracker::new),
            books: Books::new(Channel::ByLevel),
            room: Vec::new(),
        }
    }

    /// Sets how long a missing packet is waited for, up to a minute, in place of 50 ms. It should
    /// be more than one line ever lags the other.
    #[must_use]
    pub fn with_patience(self, patience: Duration) -> Self {
        Self { patience: patience.min(Duration::from_secs(60)), ..self }
    }

    /// Takes trades, phases, collars and indicative prices from the channel by order, for a user
    /// who does not listen to the one by level.
    #[must_use]
    pub fn led_by_order(self) -> Self {
        Self { books: Books::new(Channel::ByOrder), ..self }
    }

    /// Takes a datagram, and tells `notify` what follows from it. One that is refused changes
    /// nothing, so the handler can go on.
    pub fn handle_datagram(
        &mut self,
        datagram: &[u8],
        now: Instant,
        mut notify: impl FnMut(Notice),
    ) -> Result<(), DecodeError> {
        let id = PacketHeader::of(datagram)?.channel();
        for (channel, tracker) in Channel::ALL.into_iter().zip(&mut self.trackers) {
            let is_live = id == channel.live_id(self.partition);
            if is_live || id == channel.snapshot_id(self.partition) && !tracker.is_in_sync {
                let packet = Packet::expand(datagram, &mut self.room)?;
                packet.frames().try_for_each(|frame| check(&frame))?;
                let incoming = Incoming { packet, now, deadline: now + self.patience };
                if is_live {
                    tracker.handle_live(incoming, &mut self.books, &mut notify);
                } else {
                    tracker.handle_snapshot(incoming, &mut self.books, &mut notify);
                }
            }
        }
        Ok(())
    }

    /// Gives up on packets that are overdue, and notices a channel's silence.
    pub fn handle_time(&mut self, now: Instant, mut notify: impl FnMut(Notice)) {
        for tracker in &mut self.trackers {
            tracker.handle_time(now, &mut self.books, &mut notify);
        }
    }

    /// When [`Self::handle_time`] next has something to do.
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.trackers.iter().filter_map(Tracker::next_deadline).min()
    }

    /// An instrument's book as it was last known, if the feed has mentioned it.
    pub fn book(&self, instrument: u32) -> Option<&Book> {
        self.books.all.get(&instrument)
    }

    /// Every book, by `symbolIndex`.
    pub fn books(&self) -> impl Iterator<Item = (u32, &Book)> {
        self.books.all.iter().map(|(&instrument, book)| (instrument, book))
    }

    /// Whether the books hold all that a channel is known to have said.
    pub fn is_in_sync(&self, channel: Channel) -> bool {
        self.trackers[channel as usize].is_in_sync
    }

    /// Whether what a book has from a channel can be relied on: the channel is in sync, and is not
    /// in the middle of sending this book again.
    pub fn is_book_in_sync(&self, instrument: u32, channel: Channel) -> bool {
        self.is_in_sync(channel) && self.book(instrument).is_some_and(|book| book.is_whole(channel))
    }
}
