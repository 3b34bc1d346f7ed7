//! Decoding, which steps by the lengths on the wire and so takes older and newer senders.

use std::borrow::Cow;
use std::ops::Deref;

use crate::{Block, Frame, Group, HasGroup, Message};

/// Why bytes are not a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// A frame claims to be shorter than its own header.
    #[error("a frame is shorter than its header")]
    ShortFrame,
    /// The frame holds another message than the one asked for.
    #[error("the frame holds another kind of message")]
    WrongTemplate,
    /// A block, a group or a frame runs past what contains it.
    #[error("a length runs past the end of the data")]
    Truncated,
    /// A packet's body is compressed, and was not or could not be expanded.
    #[error("the packet's compressed body cannot be read")]
    Compressed,
}

/// A message read from a frame. It dereferences to the root block.
#[derive(Debug, Clone)]
pub struct Decoded<'a, M: Message> {
    root: Cow<'a, M>,
    /// The groups that the sender knows, already checked to be whole.
    groups: &'a [u8],
}

impl<'a, M: Message> Decoded<'a, M> {
    #[inline(always)]
    pub(crate) fn new(frame: &Frame<'a>) -> Result<Self, DecodeError> {
        if !frame.is::<M>() {
            return Err(DecodeError::WrongTemplate);
        }
        let block_bytes = frame.header.block_bytes.get().into();
        let (root, groups) =
            frame.body().split_at_checked(block_bytes).ok_or(DecodeError::Truncated)?;
        let (version, mut rest) = (frame.header.version, groups);
        // A number that is known when compiling lets the loop be unrolled.
        if M::GROUPS.iter().all(|group| version >= group.since) {
            for _ in M::GROUPS {
                (_, rest) = Entries::split(rest).ok_or(DecodeError::Truncated)?;
            }
        } else {
            rest = after_groups(rest, M::GROUPS, version.get()).ok_or(DecodeError::Truncated)?;
        }
        Ok(Self { root: read(root), groups: &groups[..groups.len() - rest.len()] })
    }

    /// The entries of one of the message's groups.
    #[inline]
    pub fn group<E: Block>(&self) -> impl ExactSizeIterator<Item = E> + use<'a, M, E>
    where
        M: HasGroup<E>,
    {
        let mut found = (Entries::default(), self.groups);
        for _ in 0..=M::POSITION {
            found = Entries::split(found.1).unwrap_or_default();
        }
        let Entries { bytes, entry_bytes, count } = found.0;
        (0..count).map(move |at| read::<E>(&bytes[at * entry_bytes..][..entry_bytes]).into_owned())
    }

    /// The first entry of a group, or one of nulls if it is empty: how optional fields are read.
    #[inline]
    pub fn first<E: Block>(&self) -> E
    where
        M: HasGroup<E>,
    {
        self.group().next().unwrap_or_default()
    }
}

impl<M: Message> Deref for Decoded<'_, M> {
    type Target = M;

    #[inline]
    fn deref(&self) -> &M {
        &self.root
    }
}

#[derive(Default)]
struct Entries<'a> {
    bytes: &'a [u8],
    entry_bytes: usize,
    count: usize,
}

impl<'a> Entries<'a> {
    /// The group at the start of `bytes`, and what follows it.
    #[inline]
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (&[entry_bytes, count], rest) = bytes.split_first_chunk()?;
        if count == 0 {
            return Some((Self::default(), rest));
        }
        // Most groups are empty. With that as a branch, the next is found without waiting for this.
        std::hint::cold_path();
        let (entry_bytes, count) = (usize::from(entry_bytes), usize::from(count));
        let (bytes, rest) = rest.split_at_checked(entry_bytes * count)?;
        Some((Self { bytes, entry_bytes, count }, rest))
    }
}

/// What follows the groups that an older sender knows.
#[cold]
fn after_groups<'a>(bytes: &'a [u8], groups: &[Group], version: u16) -> Option<&'a [u8]> {
    let mut known = groups.iter().filter(|group| version >= group.since);
    known.try_fold(bytes, |bytes, _| Some(Entries::split(bytes)?.1))
}

/// Borrows a block. Only an older sender's shorter one is copied, its missing fields left null.
#[inline]
fn read<B: Block>(bytes: &[u8]) -> Cow<'_, B> {
    if let Ok((block, _newer_fields)) = B::ref_from_prefix(bytes) {
        return Cow::Borrowed(block);
    }
    std::hint::cold_path();
    let mut block = B::default();
    block.as_mut_bytes()[..bytes.len()].copy_from_slice(bytes);
    Cow::Owned(block)
}
