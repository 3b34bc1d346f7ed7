//! What every block and message is.

use std::fmt::Debug;

use bytes::BytesMut;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::Encoder;

/// A run of fixed-size fields: a message's root block, or one entry of a repeating group.
pub trait Block:
    Copy + Debug + Default + FromBytes + IntoBytes + Immutable + KnownLayout + Unaligned
{
}

/// A repeating group of a message.
#[derive(Debug, Clone, Copy)]
pub struct Group {
    pub(crate) entry_bytes: u8,
    /// The schema version that introduced it. An older sender writes no header for it.
    pub(crate) since: u16,
}

/// A message, which is its root block.
pub trait Message: Block {
    /// Its `templateId`.
    const TEMPLATE: u16;
    /// Its `schemaId` and that schema's version: Optiq's, unless the message is one of our own.
    const SCHEMA: (u16, u16);
    /// The groups that follow the root block.
    const GROUPS: &[Group];

    /// Appends the message as a frame, with every group empty.
    #[inline]
    fn encode(&self, out: &mut BytesMut) {
        self.encoder(out).finish();
    }

    /// Starts a frame whose groups the caller fills.
    #[inline]
    fn encoder<'a>(&self, out: &'a mut BytesMut) -> Encoder<'a, Self> {
        Encoder::new(self, out)
    }
}

/// Says that a message has a group whose entries are `E`.
pub trait HasGroup<E: Block>: Message {
    /// The group's position among the message's groups.
    const POSITION: usize;
}
