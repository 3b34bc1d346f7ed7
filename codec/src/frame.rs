//! Framing: a length, the SBE header, then one message.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{DecodeError, Decoded, Message, own};

pub(crate) const SCHEMA_ID: u16 = 0;
pub(crate) const SCHEMA_VERSION: u16 = 367;

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    /// Of the whole frame, these two bytes included.
    pub(crate) frame_bytes: U16,
    pub(crate) block_bytes: U16,
    pub(crate) template: U16,
    pub(crate) schema: U16,
    pub(crate) version: U16,
}

/// One whole message, not yet decoded.
#[derive(Debug, Clone, Copy)]
pub struct Frame<'a> {
    pub(crate) header: &'a Header,
    bytes: &'a [u8],
}

impl<'a> Frame<'a> {
    /// The length that the frame at the start of `stream` claims, once that much has arrived.
    #[inline]
    pub fn claimed_length(stream: &[u8]) -> Option<usize> {
        stream.first_chunk().map(|&length| u16::from_le_bytes(length).into())
    }

    /// The frame at the start of `stream`, or `None` if it has not all arrived.
    #[inline]
    pub fn split(stream: &'a [u8]) -> Result<Option<Self>, DecodeError> {
        let Some(length) = Self::claimed_length(stream) else { return Ok(None) };
        if length < size_of::<Header>() {
            return Err(DecodeError::ShortFrame);
        }
        Ok(stream.get(..length).and_then(|bytes| {
            Header::ref_from_prefix(bytes).ok().map(|(header, _)| Self { header, bytes })
        }))
    }

    /// The whole frame, its length included.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The `templateId`, if the frame is of Optiq's schema or of [our own](crate::own), which have
    /// none in common.
    #[inline]
    pub fn template(&self) -> Option<u16> {
        let template = self.header.template.get();
        let schema = if own::TEMPLATES.contains(&template) { own::SCHEMA.0 } else { SCHEMA_ID };
        (self.header.schema == schema).then_some(template)
    }

    /// Whether the frame holds an `M`, of whichever schema.
    #[inline]
    pub fn is<M: Message>(&self) -> bool {
        self.header.schema == M::SCHEMA.0 && self.header.template == M::TEMPLATE
    }

    /// The root block and the groups.
    #[inline]
    pub fn body(&self) -> &'a [u8] {
        &self.bytes[size_of::<Header>()..]
    }

    /// Reads the frame as an `M`, having checked that every length in it is sound.
    #[inline(always)]
    pub fn decode<M: Message>(&self) -> Result<Decoded<'a, M>, DecodeError> {
        Decoded::new(self)
    }
}
