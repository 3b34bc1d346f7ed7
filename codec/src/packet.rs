//! A market-data datagram: a header, then whole frames.

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{DecodeError, Frame};

const COMPRESSED: u16 = 1;
const RESTARTS_SHIFT: u32 = 1;
const SEQUENCE_SHIFT: u32 = 4;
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

    /// Reads a datagram, having checked that its frames fill it exactly.
    pub fn parse(datagram: &'a [u8]) -> Result<Self, DecodeError> {
        let (header, body) =
            PacketHeader::ref_from_prefix(datagram).map_err(|_| DecodeError::Truncated)?;
        if header.flags & COMPRESSED != 0 {
            return Err(DecodeError::Compressed);
        }
        let packet = Self { header, body };
        let framed: usize = packet.frames().map(|frame| frame.bytes().len()).sum();
        if framed == body.len() { Ok(packet) } else { Err(DecodeError::Truncated) }
    }

    /// Its messages, in order.
    pub fn frames(&self) -> impl Iterator<Item = Frame<'a>> + use<'a> {
        let mut rest = self.body;
        std::iter::from_fn(move || {
            let frame = Frame::split(rest).ok()??;
            rest = &rest[frame.bytes().len()..];
            Some(frame)
        })
    }
}
