//! The three real-time channels, and packing their messages into packets.

use bytes::BytesMut;
use recinto_codec::field::U64;
use recinto_codec::{Packet, PacketHeader};

/// By order, by price level, then reference data and trades.
pub(crate) const CHANNELS: usize = 3;

const MAX_BODY_BYTES: usize = Packet::MAX_BYTES - size_of::<PacketHeader>();

/// Messages waiting to be sent, already divided into packets.
#[derive(Debug, Default)]
pub(super) struct Channel {
    bytes: BytesMut,
    /// Where each packet but the first starts.
    cuts: Vec<usize>,
}

impl Channel {
    /// Adds the message that `encode` writes, in a new packet if it overflows the last one.
    #[inline]
    pub(super) fn push(&mut self, encode: impl FnOnce(&mut BytesMut)) {
        let start = self.bytes.len();
        encode(&mut self.bytes);
        if self.bytes.len() - self.cuts.last().unwrap_or(&0) > MAX_BODY_BYTES {
            self.cuts.push(start);
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Channels {
    pub(super) by_order: Channel,
    pub(super) by_level: Channel,
    pub(super) trades: Channel,
    /// The `mDSeqNum` that all three share.
    sequence: u64,
}

impl Channels {
    /// The number of the latest message.
    pub(crate) fn sequence(&self) -> u64 {
        self.sequence
    }

    /// Numbers a message. One that goes on several channels has the same number on each.
    #[inline]
    pub(super) fn number(&mut self) -> U64 {
        self.sequence += 1;
        self.sequence.into()
    }

    /// Hands over the body of every waiting packet, with its channel's position.
    #[inline]
    pub(crate) fn drain(&mut self, mut send: impl FnMut(usize, &[u8])) {
        let channels = [&mut self.by_order, &mut self.by_level, &mut self.trades];
        for (position, Channel { bytes, cuts }) in channels.into_iter().enumerate() {
            let mut start = 0;
            for end in cuts.drain(..).chain((!bytes.is_empty()).then(|| bytes.len())) {
                send(position, &bytes[std::mem::replace(&mut start, end)..end]);
            }
            bytes.clear();
        }
    }
}
