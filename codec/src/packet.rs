//! A market-data datagram: a header, then whole frames.

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{DecodeError, Frame};

const COMPRESSED: u16 = 1;
const RESTARTS_SHIFT: u32 = 1;
const SEQUENCE_SHIFT: u32 = 4;
const SNAPSHOT_START: u16 = 1 << 7;
const SNAPSHOT_END: u16 = 1 << 8;
const STATUS: u16 = 1 << 9;

/// The first 16 bytes of a packet.
#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct PacketHeader {
    time_ns: U64,
    sequence: U32,
    flags: U16,
    channel: U16,
}

impl PacketHeader {
    /// A header. Only 35 bits of `sequence` and 3 of `restarts` are sent.
    pub fn new(channel: u16, sequence: u64, restarts: u8, time_ns: u64) -> Self {
        let high_bits = (sequence >> 32) as u16 & 7;
        let flags = u16::from(restarts & 7) << RESTARTS_SHIFT | high_bits << SEQUENCE_SHIFT;
        Self {
            time_ns: time_ns.into(),
            sequence: (sequence as u32).into(),
            flags: flags.into(),
            channel: channel.into(),
        }
    }

    /// Marks a packet that holds a `HealthStatus`, `StartOfDay` or `EndOfDay`.
    #[must_use]
    pub fn with_status(self) -> Self {
        Self { flags: self.flags | STATUS, ..self }
    }

    /// Marks a packet that holds a `StartOfSnapshot`.
    #[must_use]
    pub fn with_snapshot_start(self) -> Self {
        Self { flags: self.flags | SNAPSHOT_START, ..self }
    }

    /// Marks a packet that holds an `EndOfSnapshot`.
    #[must_use]
    pub fn with_snapshot_end(self) -> Self {
        Self { flags: self.flags | SNAPSHOT_END, ..self }
    }

    /// Marks a packet whose body came from [`Packet::compress`].
    #[must_use]
    pub fn with_compression(self) -> Self {
        Self { flags: self.flags | COMPRESSED, ..self }
    }

    /// The header of a datagram, whatever follows it.
    pub fn of(datagram: &[u8]) -> Result<&Self, DecodeError> {
        Ok(Self::split(datagram)?.0)
    }

    fn split(datagram: &[u8]) -> Result<(&Self, &[u8]), DecodeError> {
        Self::ref_from_prefix(datagram).map_err(|_| DecodeError::Truncated)
    }

    /// The header as it is sent.
    pub fn to_bytes(self) -> [u8; 16] {
        zerocopy::transmute!(self)
    }

    /// The channel's id.
    pub fn channel(&self) -> u16 {
        self.channel.get()
    }

    /// The packet's number on its channel, from 1 at each start of the venue.
    pub fn sequence(&self) -> u64 {
        u64::from(self.flags.get() >> SEQUENCE_SHIFT & 7) << 32 | u64::from(self.sequence.get())
    }

    /// How often the venue has restarted, modulo 8.
    pub fn restarts(&self) -> u8 {
        (self.flags.get() >> RESTARTS_SHIFT & 7) as u8
    }

    /// When it was sent, in nanoseconds since 1970 UTC.
    pub fn time_ns(&self) -> u64 {
        self.time_ns.get()
    }
}

/// A received packet.
#[derive(Debug, Clone, Copy)]
pub struct Packet<'a> {
    /// Its header.
    pub header: &'a PacketHeader,
    body: &'a [u8],
}

impl<'a> Packet<'a> {
    /// The largest datagram, header included.
    pub const MAX_BYTES: usize = 1400;

    /// The largest body, as it is sent.
    pub const MAX_BODY_BYTES: usize = Self::MAX_BYTES - size_of::<PacketHeader>();
    /// The most that a compressed body expands to.
    const MAX_EXPANDED_BYTES: usize = 8192;

    /// Reads a plain datagram, having checked that its frames fill it exactly.
    pub fn parse(datagram: &'a [u8]) -> Result<Self, DecodeError> {
        let (header, body) = PacketHeader::split(datagram)?;
        if header.flags & COMPRESSED != 0 {
            return Err(DecodeError::Compressed);
        }
        Self::checked(header, body)
    }

    /// Reads any datagram. A compressed body is expanded into `room`.
    pub fn expand(datagram: &'a [u8], room: &'a mut Vec<u8>) -> Result<Self, DecodeError> {
        let (header, body) = PacketHeader::split(datagram)?;
        if header.flags & COMPRESSED == 0 {
            return Self::checked(header, body);
        }
        room.resize(Self::MAX_EXPANDED_BYTES, 0);
        let bytes =
            lz4_flex::block::decompress_into(body, room).map_err(|_| DecodeError::Compressed)?;
        Self::checked(header, &room[..bytes])
    }

    /// Frames as one LZ4 block, if that is shorter than they are and may be sent in one packet.
    pub fn compress(frames: &[u8]) -> Option<Vec<u8>> {
        (frames.len() <= Self::MAX_EXPANDED_BYTES)
            .then(|| lz4_flex::block::compress(frames))
            .filter(|block| block.len() < frames.len() && block.len() <= Self::MAX_BODY_BYTES)
    }

    fn checked(header: &'a PacketHeader, body: &'a [u8]) -> Result<Self, DecodeError> {
        let packet = Self { header, body };
        let framed: usize = packet.frames().map(|frame| frame.bytes().len()).sum();
        if framed == body.len() { Ok(packet) } else { Err(DecodeError::Truncated) }
    }

    /// Its messages, in order.
    pub fn frames(&self) -> impl Iterator<Item = Frame<'a>> + use<'a> {
        Self::frames_of(self.body)
    }

    /// Its messages, as bytes.
    pub fn body(&self) -> &'a [u8] {
        self.body
    }

    /// The messages of a [body](Self::body) that was kept.
    pub fn frames_of(mut rest: &'a [u8]) -> impl Iterator<Item = Frame<'a>> + use<'a> {
        std::iter::from_fn(move || {
            let frame = Frame::split(rest).ok()??;
            rest = &rest[frame.bytes().len()..];
            Some(frame)
        })
    }
}
