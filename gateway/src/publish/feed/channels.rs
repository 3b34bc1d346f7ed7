//! The three channels' messages: their numbers, and their division into packets.

use bytes::BytesMut;
use recinto_codec::Packet;
use recinto_codec::field::{U8, U64};
use recinto_codec::market_data::Channel;
use recinto_engine::Date;
use serde::{Deserialize, Serialize};

/// One channel's messages that are waiting to be sent, already divided into packets.
#[derive(Debug, Default)]
pub(super) struct Queue {
    bytes: BytesMut,
    /// Where each packet but the first starts.
    cuts: Vec<usize>,
    is_muted: bool,
}

impl Queue {
    /// Adds the message that `encode` writes, in a new packet if it overflows the last one.
    #[inline]
    pub(super) fn push(&mut self, encode: impl FnOnce(&mut BytesMut)) {
        if self.is_muted {
            return;
        }
        let start = self.bytes.len();
        encode(&mut self.bytes);
        if self.bytes.len() - self.cuts.last().unwrap_or(&0) > Packet::MAX_BODY_BYTES {
            self.cuts.push(start);
        }
    }
}

/// A stretch of the feed in which numbers only rise. One begins each morning and at each start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Epoch {
    /// Tells it from every other. It is not sent.
    pub(super) serial: u32,
    /// How often the venue has started since the morning.
    pub(super) restarts: u8,
    /// The trading day, once there is one.
    pub(super) date: Option<Date>,
    /// Whether that day is over.
    pub(super) has_ended: bool,
}

/// What a message is about. In an image it carries the number of the last live one of its kind.
#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    State,
    Orders,
    Best,
    Levels,
    Collars,
    Indicative,
    Prices,
    Statistics,
    Timetable,
    Other,
}

/// How messages are being said.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Voice {
    #[default]
    News,
    /// Again, under new numbers.
    Repeat,
    /// Again, under their old numbers.
    Image,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Channels {
    #[serde(skip)]
    pub(super) by_order: Queue,
    #[serde(skip)]
    pub(super) by_level: Queue,
    #[serde(skip)]
    pub(super) trades: Queue,
    pub(super) epoch: Epoch,
    #[serde(skip)]
    pub(super) voice: Voice,
    /// What was still waiting when this epoch began.
    #[serde(skip)]
    pub(super) earlier: Option<Box<Self>>,
    /// The `mDSeqNum` that all three share.
    sequence: u64,
    latest: [u64; Kind::Other as usize + 1],
}

impl Channels {
    /// From now on, messages are numbered and dropped.
    pub(crate) fn mute(&mut self) {
        [self.by_order, self.by_level, self.trades] =
            Channel::ALL.map(|_| Queue { is_muted: true, ..Queue::default() });
    }

    /// Empty channels, for an image of what these have said.
    pub(super) fn for_image(&self) -> Self {
        let Self { epoch, sequence, latest, .. } = *self;
        Self { epoch, sequence, latest, voice: Voice::Image, ..Self::default() }
    }

    /// Starts the numbers again. Messages that are waiting keep their own epoch.
    pub(super) fn begin_epoch(&mut self, restarts: u8) {
        let is_muted = self.trades.is_muted;
        let epoch = Epoch { serial: self.epoch.serial.wrapping_add(1), restarts, ..self.epoch };
        let mut earlier = std::mem::replace(self, Self { epoch, ..Self::default() });
        if is_muted {
            self.mute();
            // Nobody drains muted channels, so their past must not pile up.
            earlier.earlier = None;
        }
        self.earlier = Some(Box::new(earlier));
    }

    /// Changes whenever the numbers start again.
    pub(crate) fn epoch_serial(&self) -> u32 {
        self.epoch.serial
    }

    /// Drops whatever was waiting when this epoch began.
    pub(crate) fn forget_earlier(&mut self) {
        self.earlier = None;
    }

    /// The number of the latest message.
    pub(crate) fn sequence(&self) -> u64 {
        self.sequence
    }

    /// Numbers a message. One that goes on several channels has the same number on each.
    #[inline]
    pub(super) fn number(&mut self, kind: Kind) -> U64 {
        if self.voice != Voice::Image {
            self.sequence += 1;
            self.count_as(kind);
        }
        self.latest[kind as usize].into()
    }

    /// Makes the latest message the last of this kind too.
    #[inline]
    pub(super) fn count_as(&mut self, kind: Kind) {
        self.latest[kind as usize] = self.sequence;
    }

    #[inline]
    pub(super) fn rebroadcast(&self) -> U8 {
        u8::from(self.voice != Voice::News).into()
    }

    /// Hands over the body of each packet of this epoch that is waiting, and drops any earlier.
    #[inline]
    pub(crate) fn drain(&mut self, mut send: impl FnMut(Channel, &[u8])) {
        self.earlier = None;
        let queues = [&mut self.by_order, &mut self.by_level, &mut self.trades];
        for (channel, Queue { bytes, cuts, .. }) in Channel::ALL.into_iter().zip(queues) {
            let mut start = 0;
            for end in cuts.drain(..).chain((!bytes.is_empty()).then(|| bytes.len())) {
                send(channel, &bytes[std::mem::replace(&mut start, end)..end]);
            }
            bytes.clear();
        }
    }
}
