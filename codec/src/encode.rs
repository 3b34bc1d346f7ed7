//! Encoding, straight into the buffer that a socket sends from.

use std::marker::PhantomData;

use bytes::BytesMut;
use zerocopy::IntoBytes;

use crate::frame::Header;
use crate::{Block, HasGroup, Message};

const MAX_ENTRIES: usize = 254;

/// A frame being written. Give it groups in the schema's order; those left out are empty.
#[derive(Debug)]
#[must_use = "the frame is not whole until `finish` is called"]
pub struct Encoder<'a, M> {
    out: &'a mut BytesMut,
    start: usize,
    next_group: usize,
    message: PhantomData<M>,
}

impl<'a, M: Message> Encoder<'a, M> {
    #[inline]
    pub(crate) fn new(root: &M, out: &'a mut BytesMut) -> Self {
        let start = out.len();
        let header = Header {
            frame_bytes: 0.into(),
            block_bytes: (size_of::<M>() as u16).into(),
            template: M::TEMPLATE.into(),
            schema: M::SCHEMA.0.into(),
            version: M::SCHEMA.1.into(),
        };
        out.extend_from_slice(header.as_bytes());
        out.extend_from_slice(root.as_bytes());
        Self { out, start, next_group: 0, message: PhantomData }
    }

    /// Writes a group.
    ///
    /// # Panics
    ///
    /// If a later group has been written, or there are more than 254 entries.
    #[inline]
    pub fn group<E: Block>(mut self, entries: impl IntoIterator<Item = E>) -> Self
    where
        M: HasGroup<E>,
    {
        assert!(M::POSITION >= self.next_group, "groups must come in the schema's order");
        self.leave_empty_until(M::POSITION + 1);
        let count_at = self.out.len() - 1;
        let mut count = 0;
        for entry in entries {
            self.out.extend_from_slice(entry.as_bytes());
            count += 1;
        }
        assert!(count <= MAX_ENTRIES, "a group holds at most {MAX_ENTRIES} entries");
        self.out[count_at] = count as u8;
        self
    }

    /// Completes the frame.
    #[inline]
    pub fn finish(mut self) {
        self.leave_empty_until(M::GROUPS.len());
        let length = (self.out.len() - self.start) as u16;
        self.out[self.start..][..2].copy_from_slice(&length.to_le_bytes());
    }

    #[inline]
    fn leave_empty_until(&mut self, position: usize) {
        for group in &M::GROUPS[self.next_group..position] {
            self.out.extend_from_slice(&[group.entry_bytes, 0]);
        }
        self.next_group = position;
    }
}
