//! TCP at its worst: bytes come late and cut anywhere, and a connection can die unannounced.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::World;

/// What one direction holds before its writer has to wait.
const WINDOW_BYTES: usize = 4_096;

#[derive(Debug, Default)]
pub(super) struct Pipe {
    /// Each with the time at which it arrives, unless an earlier one holds it up.
    pieces: VecDeque<(Duration, Vec<u8>)>,
    bytes: usize,
    /// The writer has closed its side.
    pub(super) closed: bool,
    /// Nothing gets through any more, not even the close.
    severed: bool,
}

pub(super) enum Received {
    Bytes(Vec<u8>),
    End,
}

impl Pipe {
    /// Takes some of `bytes`, and tells how many.
    pub(super) fn write(&mut self, bytes: &[u8], world: &mut World) -> usize {
        let fits = if self.closed { 0 } else { bytes.len().min(WINDOW_BYTES - self.bytes) };
        let taken = if world.one_in(3) { world.random.usize(..=fits) } else { fits };
        if taken > 0 {
            self.bytes += taken;
            self.pieces.push_back((world.later(5), bytes[..taken].to_vec()));
        }
        taken
    }

    pub(super) fn read(&mut self, world: &World) -> Option<Received> {
        if self.severed {
            return None;
        }
        let Some((_, piece)) = self.pieces.pop_front_if(|(due, _)| *due <= world.time) else {
            return (self.closed && self.pieces.is_empty()).then_some(Received::End);
        };
        self.bytes -= piece.len();
        Some(Received::Bytes(piece))
    }

    /// Loses some of what is on its way. The reader is told of the end, or else never hears again.
    fn cut(&mut self, world: &mut World) {
        self.pieces.truncate(world.random.usize(..=self.pieces.len()));
        self.closed = true;
        self.severed |= world.one_in(3);
    }
}

#[derive(Debug, Default)]
pub(super) struct Stream {
    pub(super) to_venue: Pipe,
    pub(super) to_member: Pipe,
}

impl Stream {
    pub(super) fn cut(&mut self, world: &mut World) {
        self.to_venue.cut(world);
        self.to_member.cut(world);
    }
}

pub(super) type Link = Rc<RefCell<Stream>>;
